"""How much room one hand gives each letter, and where a column's letters stand along its lines."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from uncial.collation.witness import Letter, Witness
from uncial.document.page import ABSENT_MARKS, UNLABELLED, Glyph, Point

FEWEST_STEPS = 4
# The alphabet's own widths count as so many measurements.
PRIOR = 1.5


class Widths:
    """The widths of one column's letters, in widths of a typical letter, which is `unit` pixels.

    `usual` is the mean of the column's own. Unless it `is_measured` on a photograph, they are the
    alphabet's.
    """

    def __init__(self, witness: Witness) -> None:
        self._letters, self._alphabet = witness.letters, witness.alphabet
        self._own: dict[str, float] = {}
        self._way = _direction(witness)
        pairs = [
            (a, b)
            for a, b in pairwise(witness.letters)
            if a.line == b.line and a.glyph is not b.glyph and is_seen(a) and is_seen(b)
        ]
        steps = np.array([abs(self._along(b.glyph) - self._along(a.glyph)) for a, b in pairs])
        self.is_measured = not witness.is_text_only and np.count_nonzero(steps) >= FEWEST_STEPS
        self.unit = 1.0
        if self.is_measured:
            labels = sorted({x.glyph.label for pair in pairs for x in pair})
            halves = np.array([[sum(x.glyph.label == y for x in p) for y in labels] for p in pairs])
            halves, widths = halves / 2, np.array([*map(self.of_letter, labels)])
            self.unit = float(np.median((steps / (halves @ widths))[steps > 0]))
            misfit = steps / self.unit - halves @ widths
            # A longer step has a space or a hole in it.
            halves, misfit = halves[np.abs(misfit) < 0.6], misfit[np.abs(misfit) < 0.6]
            normal = halves.T @ halves + PRIOR * np.eye(len(labels))
            widths += np.linalg.solve(normal, halves.T @ misfit)
            self._own = dict(zip(labels, widths.clip(0.1).tolist(), strict=True))
        inked = [self.of_letter(x.label) for x in witness.letters if is_seen(x)]
        self.usual = float(np.mean(inked)) if inked else 1.0

    def of_letter(self, label: str) -> float:
        return self._own.get(label) or self._alphabet.letter(label).width

    def of(self, labels: Iterable[str]) -> float:
        return sum(map(self.of_letter, labels))

    def start(self, at: int) -> float:
        """Return where the witness's letter `at` starts, from the image's edge, in the direction of
        writing."""
        glyph = self._letters[at].glyph
        return self._along(glyph) / self.unit - self.of_letter(glyph.label) / 2

    def end(self, at: int) -> float:
        return self.start(at) + self.of_letter(self._letters[at].glyph.label)

    def room(self, before: int, after: int) -> float:
        """Between two letters of a line. It is NaN if a transcription does not say."""
        if self.is_measured:
            return self.start(after) - self.end(before)
        between = [x.glyph for x in self._letters[before + 1 : after]]
        if any(x.label == UNLABELLED and x.marks & ABSENT_MARKS and not x.extent for x in between):
            return math.nan
        sizes = (
            (x.extent or 1) * self.usual if x.label == UNLABELLED else self.of_letter(x.label)
            for x in between
        )
        return sum(sizes)

    def _along(self, glyph: Glyph) -> float:
        return glyph.anchor[0] * self._way[0] + glyph.anchor[1] * self._way[1]


def is_seen(letter: Letter) -> bool:
    return letter.label != UNLABELLED and not letter.glyph.marks & ABSENT_MARKS


def _direction(witness: Witness) -> Point:
    """Of the writing, as a fragment may lie askew."""
    x, y = sum((np.subtract(x.path[-1], x.path[0]) for x in witness.lines), np.zeros(2)).tolist()
    length = math.hypot(x, y)
    return (x / length, y / length) if length else (1.0, 0.0)
