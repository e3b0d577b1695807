"""Many examples from few lessons."""

from collections.abc import Sequence
from itertools import chain, cycle

import numpy as np

from uncial.cores import each
from uncial.document.alphabet import Alphabet
from uncial.learning.compose import Composer
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler
from uncial.learning.lessons import Lesson
from uncial.progress import Progress, silent, tick
from uncial.reading.model import Basis

LINES_PER_BATCH = 24
FULL_SIZE_LETTERS = 5
COMPOSED_LENGTH = FULL_SIZE_LETTERS + 2


class Practice:
    """Goes through the lessons as they are, and then again and again distorted."""

    def __init__(
        self, lessons: Sequence[Lesson], widths: dict[str, float], alphabet: Alphabet, features: str
    ) -> None:
        taught = [lesson for lesson in lessons if lesson.known.any()]
        shuffled = [taught[index] for index in np.random.default_rng(0).permutation(len(taught))]
        again = cycle((_trimmed(lesson), True) for lesson in shuffled)
        self._lessons = chain(((lesson, False) for lesson in shuffled), again)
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
        plan: list[tuple[Lesson | None, bool]] = [(None, True)] * new_lines
        letters -= new_lines * COMPOSED_LENGTH
        while letters > 0:
            lesson, distort = next(self._lessons)
            plan.append((lesson, distort))
            letters -= int(lesson.known.sum())
        streams = random.spawn(-(-len(plan) // LINES_PER_BATCH))

        def batch(number: int) -> Examples:
            own, parts = streams[number], []
            for source, distort in plan[number * LINES_PER_BATCH :][:LINES_PER_BATCH]:
                tick()
                lesson = source or self._composer.line(FULL_SIZE_LETTERS, own)
                parts.append(self._sampler(distorted(lesson, own) if distort else lesson, own))
            joined = Examples.joined(parts)
            return joined._replace(features=basis(joined.features)) if basis else joined

        batches = []
        for examples in each(batch, len(streams)):
            batches.append(examples)
            progress(len(batches) / len(streams), "Varying the letters")
        return Examples.joined(batches)


def _trimmed(lesson: Lesson) -> Lesson:
    """Without the stretches before the first known letter and after the last."""
    known = np.flatnonzero(lesson.known)
    return lesson if lesson.known.all() else lesson.part(known[0], known[-1])
