"""The letters of a page that may serve as specimens, and the measures of its lines."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import STRUCK_MARKS, UNSEEN_MARKS, Glyph, Line, Mark, Page
from uncial.hands.cutting import LEAST_CONFIDENCE
from uncial.hands.measures import spread_over
from uncial.hands.plate.outlines import (
    MARGIN,
    MIDDLE,
    WINDOW_HEIGHT,
    WINDOW_WIDTH,
    Outline,
    outline_in,
    shape_in,
)
from uncial.imaging.ink import is_clearer_in_blue, resized
from uncial.imaging.orientation import upright
from uncial.layout.page import sheet_of
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.progress import tick
from uncial.reports.places import Place, photo_sheet

# The confidence that an unchecked letter needs, and its neighbours: misreadings come together.
SURE, SURE_NEIGHBOUR = 0.99, 0.9
# Of each letter in each position, so many are taken from a page, and so many checked ones.
MOST_OF_A_KIND = 30
# Scribes squeeze so many letters at the end of a line.
LINE_END = 3
# A line's first letter may be an initial if its box is so many times the usual height.
TALL = 1.3
# A line shorter than this share of its column's usual length ends a paragraph.
FULL_LINE = 0.85
LEAST_FULL_LINES = 3
_UNFIT = UNSEEN_MARKS | STRUCK_MARKS
_MARKED = {Mark.OVERLINE, Mark.FINAL_NU, Mark.DIAERESIS, Mark.APOSTROPHE}


class Position(StrEnum):
    WITHIN = "within"
    LINE_END = "line end"
    INITIAL = "initial"


class Candidate(NamedTuple):
    """A letter that may serve as a specimen.

    `across` is the step on the page for a pixel of its window, rightwards along the line. `shape`
    is as `shape_in` gives it. `wear` is the share of its strokes that has flaked, and `contrast` is
    theirs against the page's usual. `tone` is how unlike the letters round it its ink is in
    darkness and colour, in standard deviations.
    """

    label: str
    place: Place
    is_checked: bool
    position: Position
    across: Array
    outline: Outline
    shape: Array
    wear: float
    contrast: float
    tone: float = 0.0

    @property
    def step(self) -> float:
        return float(np.hypot(*self.across))


class PageLetters(NamedTuple):
    """A page's candidates for specimens, and the measures of its lines.

    `labels` are all that were read on it, fit or not. `pitches` are the distances between
    neighbouring lines and `line_lengths` those of the full lines, in the page's pixels.
    """

    candidates: Sequence[Candidate]
    labels: frozenset[str]
    pitches: Sequence[float]
    line_lengths: Sequence[float]


def page_letters(page_id: int, page: Page, colour: Array) -> PageLetters:
    """Find the letters of `page` that may serve as specimens, and measure its lines. `colour` is
    the photograph as its file shows it, and `page_id` goes into their places."""
    is_blue = is_clearer_in_blue(resized(colour, min(1.0, 1000 / max(colour.shape)), exact=False))
    grey = colour[..., 2].copy() if is_blue else cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY)
    sheet, photo = sheet_of(grey, page), photo_sheet(colour, page)
    unsmoothed = Sheet(
        np.ascontiguousarray(upright(grey, page.orientation)), page.width, page.height
    )
    inked = [(x.id, g) for x in page.lines for g in x.letters if _has_ink(g)]
    lines, ids = np.array([(line, g.id) for line, g in inked], np.int64).reshape(-1, 2).T
    boxes = np.array([g.box for _, g in inked], float).reshape(-1, 4)
    centres, halves = (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]) / 2
    found, tones = [], []
    for glyph, line, (column, number), position in _chosen(page):
        tick()
        across = _direction(line) * line.pitch / WORKING_PITCH
        axes = np.array([across, [-across[1], across[0]]])
        points = glyph.anchor + np.outer(np.arange(WINDOW_WIDTH) - MIDDLE[0], axes[0])
        shifts = np.outer(np.arange(WINDOW_HEIGHT) - MIDDLE[1], axes[1])
        near = np.flatnonzero((abs(centres - glyph.anchor) < 3 * line.pitch).all(axis=1))
        middles = (centres[near] - glyph.anchor) @ np.linalg.inv(axes) + MIDDLE
        reach = halves[near] / np.hypot(*across) - 0.5
        seen, is_own = np.hstack([middles - reach, middles + reach]), ids[near] == glyph.id
        if not is_own.any():
            continue
        is_beside = lines[near] == line.id
        outline = outline_in(
            sheet.sample(points, shifts),
            seen[is_own][0],
            seen[is_beside & ~is_own],
            seen[~is_beside],
        )
        if outline and _is_all_there(outline, sheet, points, shifts):
            place = Place(page_id, page.name, column, number, (glyph.id,), glyph.anchor)
            looks = shape_in(outline.ink), *_wear(unsmoothed.sample(points, shifts), outline.ink)
            found.append(
                Candidate(glyph.label, place, glyph.teaches, position, across, outline, *looks)
            )
            tones.append(_tone(photo.sample(points, shifts), outline.ink))
    oddities = _oddities(np.array(tones), np.array([x.place.point for x in found])) if found else []
    usual = float(np.median([x.contrast for x in found] or [1]))
    found = [x._replace(contrast=x.contrast / usual) for x in found]
    labels = (g.label for x in page.main_lines for g in x.letters if _is_sure(g, LEAST_CONFIDENCE))
    return PageLetters(
        [x._replace(tone=tone) for x, tone in zip(found, oddities, strict=True)],
        frozenset(label for label in labels if label.isalpha()),
        [x for column in page.columns for x in _pitches(column.lines)],
        [x for column in page.columns for x in _full_lengths(column.lines, page)],
    )


def _has_ink(glyph: Glyph) -> bool:
    return glyph.is_placed and not glyph.marks & {Mark.GAP, Mark.SUPPLIED}


def _is_sure(glyph: Glyph, least: float) -> bool:
    """Nor has anyone altered it."""
    if glyph.corrections or glyph.marks & _UNFIT or not glyph.is_placed:
        return False
    if glyph.teaches:
        return not glyph.is_doubtful
    return glyph.confidence >= least and not glyph.is_overruled


def _chosen(page: Page) -> Iterator[tuple[Glyph, Line, tuple[int, int], Position]]:
    """The main hand's sure letters, from all over the columns."""
    hands = Counter(glyph.hand for line in page.main_lines for glyph in line.letters)
    own_hands = "", *(hand for hand, _ in hands.most_common(1))
    kinds, heights = defaultdict(list), defaultdict(list)
    for glyph in page.glyphs():
        heights[glyph.label].append(glyph.box.height)
    usual = {label: float(np.median(own)) for label, own in heights.items()}
    for column, region in enumerate(page.columns, 1):
        for number, line in enumerate(region.lines, 1):
            letters = [x for x in line.letters if x.label.isalpha() or x.marks & _UNFIT]
            for at, glyph in enumerate(letters):
                around = letters[max(at - 1, 0) : at + 2]
                if glyph.teaches:
                    is_settled = not any(x.corrections for x in around)
                else:
                    is_settled = all(_is_sure(x, SURE_NEIGHBOUR) for x in around)
                is_plain = glyph.hand in own_hands and not glyph.marks & _MARKED
                if is_settled and is_plain and glyph.label.isalpha() and _is_sure(glyph, SURE):
                    is_tall = not at and glyph.box.height > TALL * usual[glyph.label]
                    position = _position(glyph, len(letters) - 1 - at, is_tall)
                    kinds[glyph.label, position].append((glyph, line, (column, number), position))
    for own in kinds.values():
        checked = [x for x in own if x[0].teaches]
        taken = spread_over(own, MOST_OF_A_KIND) + spread_over(checked, MOST_OF_A_KIND)
        yield from {x[0].id: x for x in taken}.values()


def _position(glyph: Glyph, to_end: int, is_tall: bool) -> Position:
    if is_tall or glyph.marks & {Mark.INITIAL, Mark.EKTHESIS}:
        return Position.INITIAL
    return Position.LINE_END if to_end < LINE_END else Position.WITHIN


def _direction(line: Line) -> Array:
    """Rightwards, whichever way the script runs."""
    chord = np.subtract(max(line.path[0], line.path[-1]), min(line.path[0], line.path[-1]))
    return chord / np.hypot(*chord) if chord.any() else np.array([1.0, 0.0])


def _is_all_there(outline: Outline, sheet: Sheet, points: Array, shifts: Array) -> bool:
    """Neither the photograph's frame nor a hole comes near it."""
    edges = np.rint(outline.edges + MARGIN * np.array([-1, -1, 1, 1])).clip(0).astype(int)
    points, shifts = points[edges[0] : edges[2] + 1], shifts[edges[1] : edges[3] + 1]
    corners = points[[0, -1], None] + shifts[[0, -1]]
    is_framed = ((corners >= 0) & (corners <= (sheet.width, sheet.height))).all()
    return bool(is_framed) and not sheet.lost_at(points, shifts).any()


def _tone(colours: Array, ink: Array) -> Array:
    """The darkness of the strokes in red, and how much darker they are in blue."""
    parchment = cv2.dilate(colours, np.ones((11, 11), np.uint8))
    is_stroke = ink >= 0.75 * ink.max()
    red, _, blue = 1 - colours[is_stroke].mean(axis=0) / (parchment[is_stroke].mean(axis=0) + 1)
    return np.array([red, blue - red])


def _wear(grey: Array, ink: Array) -> tuple[float, float]:
    """Pale pits in the strokes, as a share of the strokes' contrast; and that, in grey levels."""
    is_stroke = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8)) > ink.max() / 2
    pits = cv2.morphologyEx(grey, cv2.MORPH_TOPHAT, np.ones((3, 3), np.uint8))
    darkness = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((15, 15), np.uint8))
    contrast = float(darkness[is_stroke].mean()) + 1
    return float(pits[is_stroke].mean()) / contrast, contrast


def _oddities(tones: Array, points: Array) -> list[float]:
    """Light and wear change gradually across a page, while a corrector's ink comes abruptly."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    departures = tones - np.median(tones[distances.argsort(axis=1)[:, :40]], axis=1)
    deviations = np.maximum(np.quantile(abs(departures), 0.68, axis=0), 0.025)
    return list(abs(departures / deviations).max(axis=1))


def _pitches(lines: Sequence[Line]) -> Iterator[float]:
    """Square to the lines, over the stretch that they share."""
    for upper, lower in pairwise(x for x in lines if x.letters):
        x, y = _direction(upper)
        paths = (np.array(sorted(line.path)) @ [[x, -y], [y, x]] for line in (upper, lower))
        first, second = paths
        start, stop = max(first[0, 0], second[0, 0]), min(first[-1, 0], second[-1, 0])
        if start < stop:
            along = np.linspace(start, stop, 9)
            yield float(abs(np.interp(along, *second.T) - np.interp(along, *first.T)).mean())


def _full_lengths(lines: Sequence[Line], page: Page) -> list[float]:
    """From the first letter's ink to the last's. Lines that are broken, cut by the frame, set out
    into the margin or left short say nothing of the column."""
    lengths, written = [], [line for line in lines if line.letters]
    for line in written:
        letters = [x for x in line.letters if x.label.isalpha() or not _has_ink(x)]
        ends = sorted(letters[:1] + letters[-1:], key=lambda x: x.anchor)
        if len(letters) < 2 or not all(_has_ink(x) and Mark.EKTHESIS not in x.marks for x in ends):
            continue
        left, right = ends[0].box.left, ends[1].box.right
        if min(left, page.width - right) > line.pitch / 2:
            # A box has a margin of one strip pixel.
            margins = 2 * line.pitch / WORKING_PITCH
            lengths.append(float((right - left - margins) / max(_direction(line)[0], 0.1)))
    full = [x for x in lengths if x >= FULL_LINE * np.median(lengths)]
    return full if len(full) >= max(LEAST_FULL_LINES, len(written) / 2) else []
