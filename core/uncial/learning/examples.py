"""Windows of a labelled line, with what the machines should answer for each."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import NOT_A_LETTER
from uncial.features.strip_features import StripFeatures
from uncial.features.windows import STEP, stop_count
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.model import FIRST_LABEL, LEFT_GAP, RIGHT_GAP

# In strip pixels: how fast a target falls off a letter's centre, and how far a window may miss it.
REACH = 2.5
JITTER = 1.2
SHARE_BETWEEN = 0.12


class Examples(NamedTuple):
    """`features` (n, window size) or their SVD coefficients, and `targets` (n, outputs)."""

    features: Array
    targets: Array

    @classmethod
    def joined(cls, parts: Iterable["Examples"]) -> "Examples":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def weighted_choice(odds: Array, count: int, random: np.random.Generator) -> Array:
    """Up to `count` different indices, in random order."""
    return np.argsort(random.exponential(size=len(odds)) / (odds + 1e-12))[:count]


class Sampler:
    """Takes one window on each known letter and a share of those between letters. A label's
    target falls from 1 at its centre to 0 a few pixels away, so that scores peak at centres."""

    def __init__(
        self, widths: dict[str, float], alphabet: Alphabet, features: StripFeatures
    ) -> None:
        self._features = features
        self._widths = widths
        self._output = {label: FIRST_LABEL + index for index, label in enumerate(widths)}
        self._letters = {label for label in widths if not alphabet.letter(label).punctuation}

    def __call__(self, lines: Sequence[LabelledLine], random: np.random.Generator) -> Examples:
        stops = [self.stops(line, random) for line in lines]
        features = self._features([line.ink for line in lines], stops)
        targets = (self.targets(line, at * STEP) for line, at in zip(lines, stops, strict=True))
        return Examples.joined(map(Examples, features, targets))

    def stops(self, labelled: LabelledLine, random: np.random.Generator) -> Array:
        spacing = self._features.spacing
        usable = np.arange(0, stop_count(labelled.ink), spacing)
        known = np.flatnonzero(labelled.known)
        jittered = labelled.centres[known] + random.normal(0, JITTER, len(known))
        nearest = np.clip(np.rint(jittered / STEP / spacing).astype(int), 0, len(usable) - 1)
        between = usable[random.random(len(usable)) < SHARE_BETWEEN * spacing]
        between = between[self.is_accounted_for(labelled, between * STEP)]
        return np.concatenate([usable[nearest], between])

    def is_accounted_for(self, labelled: LabelledLine, columns: Array) -> Array:
        widths = np.array([self._widths.get(label, 16.0) for label in labelled.labels])
        return labelled.accounts_for(columns, widths)

    def targets(self, labelled: LabelledLine, columns: Array) -> Array:
        wanted = np.zeros((len(labelled.labels), FIRST_LABEL + len(self._widths)), np.float32)
        for index, label in enumerate(labelled.labels):
            if label != NOT_A_LETTER and label in self._output:
                wanted[index, self._output[label]] = 1
        letters = [index for index, label in enumerate(labelled.labels) if label in self._letters]
        if len(letters) > 1:
            widths = np.array([self._widths[labelled.labels[index]] for index in letters])
            usual = (widths[1:] + widths[:-1]) / 2
            excess = np.clip(np.diff(labelled.centres[letters]) / usual - 1, -0.8, 0.3)
            wanted[letters, LEFT_GAP] = np.append(excess[0], excess)
            wanted[letters, RIGHT_GAP] = np.append(excess, excess[-1])
        closeness = np.exp(-0.5 * ((columns[:, None] - labelled.centres) / REACH) ** 2)
        return closeness.astype(np.float32) @ wanted
