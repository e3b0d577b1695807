"""Straightened lines with their labelled letters, and what counting and averaging those gives."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.corrections import is_stroke
from uncial.document.page import ABSENT_MARKS, NOT_A_LETTER, Line, Mark
from uncial.layout.strips import BODY, MIDDLE, STRIP_HEIGHT, Strip
from uncial.progress import tick
from uncial.reading.forced_alignment import SQUEEZED
from uncial.reading.model import SHAPE_WIDTH, TYPICAL_WIDTH, frame_at


class CheckedMark(NamedTuple):
    """What the scholar has said of a mark on the glyph at a `position` of a line, and the
    `chance` that it had been given."""

    position: int
    mark: Mark
    is_there: bool
    chance: float


@dataclass(frozen=True, eq=False)
class LabelledLine:
    """A strip's `ink`, (STRIP_HEIGHT, length), with its glyphs: what all training starts from.

    For each glyph, `centres` has its strip column, `labels` its label, and `known` whether that may
    be learned; the rest only say where their neighbours end. A line that `is_complete` has no
    letter beyond those listed. `page` and `ids` say where it came from.
    """

    ink: Array
    centres: Array
    labels: tuple[str, ...]
    known: Array
    page: str = ""
    ids: tuple[int, ...] = ()
    is_complete: bool = False
    checked_marks: tuple[CheckedMark, ...] = ()

    @classmethod
    def of(cls, line: Line, strip: Strip, page: str = "") -> "LabelledLine":
        """Make one from a `line` of the `page` of this name, and the line's `strip`."""
        tick()
        placed = sorted(((strip.column_of(g.anchor), g) for g in line.glyphs), key=lambda p: p[0])
        return cls(
            strip.ink,
            np.array([column for column, _ in placed], float),
            tuple(glyph.label for _, glyph in placed),
            np.array([glyph.teaches for _, glyph in placed], bool),
            page,
            tuple(glyph.id for _, glyph in placed),
            checked_marks=tuple(
                CheckedMark(at, mark, mark in glyph.marks, dict(glyph.former_chances).get(mark, 0))
                for at, (_, glyph) in enumerate(placed)
                if glyph.is_letter and not glyph.marks & ABSENT_MARKS
                # A stroke that is a corrector's is there all the same.
                if not any(map(is_stroke, glyph.corrections))
                for mark in sorted(glyph.checked)
            ),
        )

    def examples(self) -> Iterator[tuple[int, str]]:
        """The position and label of each known letter."""
        for index, label in enumerate(self.labels):
            if self.known[index] and label != NOT_A_LETTER:
                yield index, label

    def accounts_for(self, columns: Array, widths: Array) -> Array:
        """Whether the line says what is at these columns, given its glyphs' widths. Unboxed ink may
        well be a letter, unless the known letters fill the line."""
        is_filled = self.known.all() and widths.sum() > 0.7 * (self.ink.shape[1] - 80)
        if not self.labels:
            return np.full(len(columns), self.is_complete)
        distances = np.abs(columns[:, None] - self.centres) / widths
        is_near = distances.min(axis=1) < 0.5
        return self.known[distances.argmin(axis=1)] & (is_near | self.is_complete | is_filled)

    def part(self, first: int, last: int) -> "LabelledLine":
        """The stretch of the line round these glyphs; those beyond them are no longer known."""
        start = max(0, int(self.centres[first]) - SHAPE_WIDTH)
        stop = int(self.centres[last]) + SHAPE_WIDTH
        inside = np.flatnonzero((self.centres >= start) & (self.centres < stop))
        return LabelledLine(
            self.ink[:, start:stop],
            self.centres[inside] - start,
            tuple(self.labels[index] for index in inside),
            self.known[inside] & (inside >= first) & (inside <= last),
            self.page,
        )

    def frame(self, index: int) -> Array:
        return frame_at(self.ink, float(self.centres[index]))


AnyLine = TypeVar("AnyLine", bound=LabelledLine)


def cell_mask(width: float) -> Array:
    """Weigh each column of a frame, 0 to 1, by whether a letter of this `width` covers it."""
    from_centre = np.abs(np.arange(SHAPE_WIDTH) - (SHAPE_WIDTH - 1) / 2)
    return np.clip((width / 2 + 2 - from_centre) / 4, 0, 1).astype(np.float32)


def count_labels(labelled_lines: Sequence[LabelledLine], labels: Sequence[str]) -> Array:
    """Count the known examples of each of the `labels` in the `labelled_lines`."""
    seen = Counter(label for labelled in labelled_lines for _, label in labelled.examples())
    return np.array([seen[label] for label in labels])


def mean_shapes(
    labelled_lines: Sequence[LabelledLine], labels: Sequence[str], widths: Array
) -> Array:
    """Each label's mean ink, without its neighbours; blank for a label that has no example."""
    sums = np.zeros((len(labels), STRIP_HEIGHT, SHAPE_WIDTH), np.float32)
    for labelled in labelled_lines:
        tick()
        for index, label in labelled.examples():
            sums[labels.index(label)] += labelled.frame(index)
    means = (
        sums / np.maximum(count_labels(labelled_lines, labels), 1).astype(np.float32)[:, None, None]
    )
    masks = (cell_mask(width + 8) for width in widths)
    return np.stack(
        [
            _alone(mean * mask) if mean.any() else mean
            for mean, mask in zip(means, masks, strict=True)
        ]
    )


def _alone(mean: Array) -> Array:
    """Without the haze that the letters and lines around leave on a mean shape."""
    tick()
    smooth = cv2.GaussianBlur(mean, (0, 0), 0.8)
    # Level with the letter, faint ink is a hairline.
    floors = np.where(np.abs(np.arange(STRIP_HEIGHT) - MIDDLE) < 12, 0.22, 0.36) * smooth.max()
    _, parts = cv2.connectedComponents((smooth > floors[:, None]).astype(np.uint8))
    own = np.isin(parts, np.setdiff1d(parts[BODY, 10:-10], [0])).astype(np.float32)
    own[:8] = own[-8:] = 0
    return mean * cv2.GaussianBlur(cv2.dilate(own, np.ones((5, 7), np.uint8)), (0, 0), 1.0)


def nominal_widths(alphabet: Alphabet, labels: Sequence[str]) -> Array:
    """Return the width in strip pixels that the `alphabet` gives each of the `labels`."""
    return TYPICAL_WIDTH * np.array([alphabet.letter(label).width for label in labels])


def fit_spacing(
    labelled_lines: Sequence[LabelledLine], labels: Sequence[str], expected: Array
) -> tuple[Array, Array]:
    """Fit each label's width to the distances between neighbours, by robust least squares.

    Args:
        labelled_lines: The last letters of each are left out, as scribes squeeze them.
        labels: They must include every known label of the lines.
        expected: A width for each. One with few examples stays near this, scaled to the hand.

    Returns:
        For each label in strip pixels: its width, and how far right of its marked centre the middle
        of that width lies.
    """
    pairs = [
        (
            labels.index(label),
            labels.index(labelled.labels[i + 1]),
            labelled.centres[i + 1] - labelled.centres[i],
        )
        for labelled in labelled_lines
        for i, label in labelled.examples()
        if i + SQUEEZED < len(labelled.labels) and labelled.labels[i + 1] in labels
    ]
    if len(pairs) < 8:
        return expected.astype(float), np.zeros(len(labels))
    first, second, gaps = (np.array(column) for column in zip(*pairs, strict=True))
    prior = expected * np.median(2 * gaps / (expected[first] + expected[second]))
    one_hot = np.eye(len(labels))
    design = np.hstack([(one_hot[first] + one_hot[second]) / 2, one_hot[first] - one_hot[second]])
    excess = gaps - (prior[first] + prior[second]) / 2
    change = np.zeros(2 * len(labels))
    for _ in range(3):
        # Gaps for punctuation and holes are outliers.
        weighted = design.T / (1 + ((excess - design @ change) / 4) ** 2)
        change = np.linalg.solve(weighted @ design + 0.3 * np.eye(len(change)), weighted @ excess)
    return np.maximum(prior + change[: len(labels)], 6), change[len(labels) :]
