"""Detect the marks of later hands on a photograph, before any is read or placed in the text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.corrections.separation import Separation
from uncial.document.geometry import as_path, bounds, corners
from uncial.document.page import Box, Line, Page, RegionKind
from uncial.layout.columns import runs
from uncial.layout.later_ink import BODY_HEIGHT
from uncial.layout.sheet import WORKING_PITCH

# Of the network's chances: on the middle of a line, somewhere on it, and in a stroke.
ON_MIDDLE, LEAST_PEAK, STROKE, SURE_STROKE = 0.15, 0.25, 0.3, 0.45
# In pixels of the maps: a gap within a line, and the blurred edge of its ink.
BRIDGED, PADDING = 9, 2
# In heights of its letters: how far a line's ink may reach from its middle.
REACH = 1.15
# In heights of its letters: the widest gap over which a line is followed by its ink alone.
LETTER_GAP = 0.6
# In pixels of the maps.
LEAST_OVERWRITING, LEAST_INK = 25, 20


class Sort(StrEnum):
    WRITING = "writing"
    SIGNS = "signs"
    OVER = "over"
    UNREAD = "unread"


@dataclass(frozen=True)
class Sighting:
    """A patch of later ink that the network found. `strength` is from 0 to 1. Writing has its
    `line`, with no glyphs."""

    sort: Sort
    box: Box
    strength: float
    line: Line | None = None


class _Part(NamedTuple):
    rows: slice
    columns: slice
    chances: Array


def sightings_in(separation: Separation, page: Page) -> list[Sighting]:
    maps = separation.maps
    written = [
        _written(separation, part)
        for part in _parts(maps.middle, ON_MIDDLE, BRIDGED)
        if part.chances.max() > LEAST_PEAK
    ]
    written = [x for x in written if not _is_sign(separation, x.box)]
    found = written + list(_laid_out(separation, page, written))
    for rows, columns, own in _parts(maps.over, STROKE, 7, 7):
        if np.count_nonzero(own) >= LEAST_OVERWRITING:
            box, strength = separation.box_of(rows, columns), quantile(own[own > 0], 0.8)
            found.append(Sighting(Sort.OVER, box, strength, level_line(box, page)))
    return found


def _is_sign(separation: Separation, box: Box) -> bool:
    where, maps = separation.under(box), separation.maps
    return bool(np.sum(maps.sign[where] > STROKE) > np.sum(maps.added[where] > STROKE))


def level_line(box: Box, page: Page) -> Line:
    """Through writing that fills the box."""
    body = min(0.75 * box.height, 0.75 * page.pitch)
    return _line([(box.left, box.centre[1]), (box.right, box.centre[1])], body)


def _line(ends: Sequence[Sequence[float]] | Array, body: float) -> Line:
    """`ends` are those of the ink, and `body` is the height of its letters on the page."""
    pitch = body * WORKING_PITCH / BODY_HEIGHT
    return Line(
        as_path(np.add(ends, [[-0.28 * pitch, 0], [0.28 * pitch, 0]])), round(float(pitch), 2)
    )


def _parts(chances: Array, least: float, across: int, down: int = 1) -> Iterator[_Part]:
    is_in = (chances > least).astype(np.uint8)
    joined = cv2.morphologyEx(is_in, cv2.MORPH_CLOSE, np.ones((down, across), np.uint8))
    _, owners, boxes, _ = cv2.connectedComponentsWithStats(joined)
    for number, (left, top, width, height, _) in enumerate(boxes[1:].tolist(), 1):
        where = slice(top, top + height), slice(left, left + width)
        own = chances[where].astype(np.float32) * (owners[where] == number) * is_in[where]
        yield _Part(*where, own)


def _written(separation: Separation, part: _Part) -> Sighting:
    maps, (rows, columns, chances) = separation.maps, part
    y, x = np.nonzero(chances)
    weights = chances[y, x] ** 2
    body = BODY_HEIGHT * np.exp(np.average(maps.size[rows, columns][y, x], weights=weights))
    middle = np.average([x, y], axis=1, weights=weights)
    # A letter or two tell nothing of the slope.
    spread = np.average((x - middle[0]) ** 2, weights=weights) + body**2
    slope = np.average((x - middle[0]) * (y - middle[1]), weights=weights) / spread
    middle += columns.start, rows.start
    columns = _carried_on(separation, columns, middle[1], body)
    top, left = max(0, rows.start - round(REACH * body)), max(0, columns.start - 3)
    ink = maps.added[top : rows.stop + round(REACH * body), left : columns.stop + 3] > STROKE
    y, x = np.indices(ink.shape) + np.array([top, left])[:, None, None]
    off = np.abs(y - middle[1] - slope * (x - middle[0]))
    owners = cv2.connectedComponents((ink & (off < REACH * body)).astype(np.uint8))[1]
    is_own = (owners > 0) & np.isin(owners, owners[off < 0.4 * body])
    is_middle = (x >= part.columns.start) & (x < part.columns.stop)
    # The middle is drawn out beyond a lone letter, but is all that shows of a faded one.
    is_own |= (off < 0.5 * body) & (is_own.any(axis=0) if is_own.sum() > LEAST_INK else is_middle)
    box = separation.box_of(
        *(slice(z.min() - PADDING, z.max() + 1 + PADDING) for z in (y[is_own], x[is_own]))
    )
    ends = [(at, middle[1] + slope * (at - middle[0])) for at in (x[is_own].min(), x[is_own].max())]
    line = _line(separation.to_page(np.array(ends)), body / separation.scale)
    return Sighting(Sort.WRITING, box, float(quantile(chances.max(axis=0), 0.7)), line)


def _carried_on(separation: Separation, columns: slice, row: float, body: float) -> slice:
    """As far as added ink goes on at the line's level."""
    band = slice(max(0, round(row - 0.4 * body)), round(row + 0.4 * body) + 1)
    is_inked = (separation.maps.added[band] > SURE_STROKE).sum(axis=0) > 1
    is_inked[columns] = True
    spans = runs(is_inked, LETTER_GAP * body)
    return next(slice(*span) for span in spans if span[0] <= columns.start < span[1])


def _laid_out(separation: Separation, page: Page, known: Sequence[Sighting]) -> Iterator[Sighting]:
    """Titles and large notes look like the scribe's own writing, but the line finder has them."""
    kinds = RegionKind.TITLE, RegionKind.MARGIN
    for line in (x for aside in page.asides if aside.kind in kinds for x in aside.lines):
        reach = round(0.36 * line.pitch)
        left, top, right, bottom = bounds(line.path)
        box = Box(left + reach // 2, top - reach, right - reach // 2, bottom + reach)
        where = separation.under(box)
        ink = separation.maps.added[where]
        is_new = sum(overlap(box, x.box) for x in known) < 0.4 * box.width * box.height
        if (
            ink.size
            and is_new
            and separation.is_margin[where].all()
            and line.pitch > page.pitch / 2
        ):
            strength = quantile(ink.max(axis=0).astype(np.float32), 0.6)
            path = tuple(sorted(line.path))
            yield Sighting(Sort.WRITING, box, strength, replace(line, path=path, glyphs=()))


def overlap(one: Box, other: Box) -> int:
    across = min(one.right, other.right) - max(one.left, other.left)
    return max(across, 0) * max(min(one.bottom, other.bottom) - max(one.top, other.top), 0)


def box_round(boxes: Sequence[Box]) -> Box:
    return bounds(corner for box in boxes for corner in corners(box))
