"""Data augmentation: many examples from a few labelled lines."""

from collections.abc import Sequence
from itertools import chain, cycle

import numpy as np

from uncial.cores import forked_map
from uncial.document.alphabet import Alphabet
from uncial.features.strip_features import StripFeatures
from uncial.learning.compose import Composer
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler
from uncial.learning.labelled_lines import LabelledLine
from uncial.progress import Progress, silent, tick
from uncial.reading.model import Basis

LINES_PER_BATCH = 24
FULL_SIZE_LETTERS = 5
COMPOSED_LENGTH = FULL_SIZE_LETTERS + 2


class Augmenter:
    """Goes through the lines as they are, and then again and again distorted."""

    def __init__(
        self,
        labelled_lines: Sequence[LabelledLine],
        widths: dict[str, float],
        alphabet: Alphabet,
        features: StripFeatures,
    ) -> None:
        taught = [labelled for labelled in labelled_lines if labelled.known.any()]
        shuffled = [taught[index] for index in np.random.default_rng(0).permutation(len(taught))]
        again = cycle((_trimmed(labelled), True) for labelled in shuffled)
        self._labelled_lines = chain(((labelled, False) for labelled in shuffled), again)
        self._sampler = Sampler(widths, alphabet, features)
        self._composer = Composer(taught, widths, alphabet)

    def windows(
        self,
        letters: int,
        composed: float,
        random: np.random.Generator,
        basis: Basis | None = None,
        progress: Progress = silent,
    ) -> Examples:
        """Windows over about so many more letters, as coefficients if a `basis` is given.
        A share of the letters stands in newly `composed` lines."""
        new_lines = int(composed * letters / COMPOSED_LENGTH) * self._composer.has_letters
        plan: list[tuple[LabelledLine | None, bool]] = [(None, True)] * new_lines
        letters -= new_lines * COMPOSED_LENGTH
        while letters > 0:
            labelled, distort = next(self._labelled_lines)
            plan.append((labelled, distort))
            letters -= int(labelled.known.sum())
        streams = random.spawn(-(-len(plan) // LINES_PER_BATCH))

        def batch(number: int) -> Examples:
            own, parts = streams[number], []
            for source, distort in plan[number * LINES_PER_BATCH :][:LINES_PER_BATCH]:
                tick()
                labelled = source or self._composer.line(FULL_SIZE_LETTERS, own)
                parts.append(distorted(labelled, own) if distort else labelled)
            joined = self._sampler(parts, own)
            return joined._replace(features=basis(joined.features)) if basis else joined

        batches = []
        for examples in forked_map(batch, len(streams)):
            batches.append(examples)
            progress(len(batches) / len(streams), "Varying the letters")
        return Examples.joined(batches)


def _trimmed(labelled: LabelledLine) -> LabelledLine:
    """Without the stretches before the first known letter and after the last."""
    known = np.flatnonzero(labelled.known)
    return labelled if labelled.known.all() else labelled.part(known[0], known[-1])
