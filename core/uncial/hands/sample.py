"""All that the comparison of hands keeps of a page: small enough to hold a codex in memory."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line, Page
from uncial.errors import UncialError
from uncial.hands.correctors import Flag, find_flags
from uncial.hands.cutting import Cut, cut_letters, usual_extent
from uncial.hands.strokes import SHAPE_SIDE, shape_of
from uncial.layout.page import sheet_of
from uncial.reports.places import Place, place_of

# A column's letters of one kind are dealt into so many heaps, whose means show how they vary.
HEAPS = 4
# The stored value of full ink.
FULL = 200
LEAST_LETTERS = 40
SURE = 0.9
# Scribes squeeze the last letters of a line.
LINE_END = 2
# A letter this many times further from the mean than is usual is blotted or misread.
MISFIT = 2.2


class LetterSample(NamedTuple):
    """One letter of one page, averaged.

    `shapes` (columns, HEAPS, side, side) are the means of `counts` (columns, HEAPS) letters.
    `portrait` is the page's mean letter, whole and sharp, and `example` its most typical one.
    """

    shapes: Array
    counts: Array
    portrait: Array
    extent: Array
    example: Place


@dataclass(frozen=True)
class Sample:
    """What is kept of one page's hand.

    `columns` has the first letter of each, and `spacings` the distance between its lines in strip
    pitches. Shapes of a script that runs leftwards are mirrored, as its strips are.
    """

    place: Place
    columns: tuple[Place, ...]
    spacings: tuple[float, ...]
    letters: dict[str, LetterSample]
    flags: tuple[Flag, ...] = ()
    is_mirrored: bool = False

    @property
    def size(self) -> int:
        return sum(int(letter.counts.sum()) for letter in self.letters.values())


class TooFewLetters(UncialError):
    """A blank page, say: no fault of the file, but nothing to compare."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name} has too few legible letters to tell its hand.")


def take_sample(page_id: int, page: Page, grey: Array) -> Sample:
    """Measure the letters of one page's main hand.

    Args:
        page_id: Its id or position.
        page: As it is read.
        grey: Its image as the file shows it, (height, width).

    Raises:
        TooFewLetters: If too few are legible.
    """
    if page.is_text_only or sum(len(x.letters) for x in page.main_lines) < LEAST_LETTERS:
        raise TooFewLetters(page.name)
    cuts = cut_letters(page, sheet_of(grey, page))
    # Letters that the scholar has given to another hand say nothing of the main one.
    main_hand = Counter(glyph.hand for glyph in page.glyphs()).most_common(1)[0][0]
    cuts = {k: [x for x in own if x.glyph.hand in ("", main_hand)] for k, own in cuts.items()}
    letters = {
        label: _summed(page_id, page, typical)
        for label, own in cuts.items()
        if (typical := _typical(own))
    }
    firsts = ([g.id for x in column.lines for g in x.letters][:1] for column in page.columns)
    columns = (
        place_of(page_id, page, first)._replace(column=at, line=0)
        for at, first in enumerate(firsts, 1)
    )
    path = page.main_lines[0].path
    flags = find_flags(page_id, page, grey, cuts)
    spacings = tuple(_spacing(column.lines) for column in page.columns)
    place = Place(page_id, page.name)
    sample = Sample(place, tuple(columns), spacings, letters, flags, path[0] > path[-1])
    if sample.size < LEAST_LETTERS:
        raise TooFewLetters(page.name)
    return sample


def _spacing(lines: Sequence[Line]) -> float:
    """About 1, but more where the layout has enlarged letters that were small for their lines."""
    gaps = []
    for upper, lower in pairwise(lines):
        across, down = np.subtract(upper.path[-1], upper.path[0])
        x, y = np.mean(lower.path, axis=0) - np.mean(upper.path, axis=0)
        gaps.append(abs(across * y - down * x) / (np.hypot(across, down) * upper.pitch + 1e-9))
    return max(float(np.median(gaps or [1])), 0.5)


def _typical(cuts: list[Cut]) -> list[Cut]:
    def is_sure(cut: Cut) -> bool:
        return cut.glyph.teaches or (cut.glyph.confidence > SURE and not cut.glyph.is_overruled)

    sure = [cut for cut in cuts if cut.column and cut.to_end >= LINE_END and is_sure(cut)]
    usual = float(np.median([1 - cut.likeness for cut in sure] or [0]))
    return [cut for cut in sure if 1 - cut.likeness <= MISFIT * abs(usual) + 1e-4]


def _summed(page_id: int, page: Page, cuts: list[Cut]) -> LetterSample:
    counts = np.zeros((len(page.columns), HEAPS), np.int32)
    sums = np.zeros((*counts.shape, SHAPE_SIDE, SHAPE_SIDE), np.float32)
    for at, cut in enumerate(cuts):
        sums[cut.column - 1, at % HEAPS] += shape_of(cut.ink)
        counts[cut.column - 1, at % HEAPS] += 1
    best = max(cuts, key=lambda cut: cut.likeness)
    return LetterSample(
        _stored(sums / np.maximum(counts, 1)[..., None, None]),
        counts,
        _stored(np.mean([cut.whole for cut in cuts], axis=0)),
        usual_extent(cuts),
        Place(page_id, page.name, best.column, best.line, (best.glyph.id,), best.glyph.anchor),
    )


def _stored(ink: Array) -> Array:
    return np.clip(np.rint(FULL * ink), 0, 255).astype(np.uint8)
