"""Where a finding stands in a manuscript, and what the page looks like there."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Glyph, Line, Page, Point
from uncial.imaging.ink import resized
from uncial.imaging.orientation import upright
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import MARGIN, STRIP_HEIGHT, Strip

EXCERPT_HEIGHT, EXCERPT_WIDTH = 52, 640
UNDERLINE = 192, 38, 211
_ROWS = slice((STRIP_HEIGHT - EXCERPT_HEIGHT) // 2, (STRIP_HEIGHT + EXCERPT_HEIGHT) // 2)
_LINE_BREAK = np.full((EXCERPT_HEIGHT, 4, 3), 255, np.uint8)


class Place(NamedTuple):
    """Where something stands in a manuscript.

    Attributes:
        page: The page's id in its project, or its position among the inputs.
        name: The page's name.
        column: From 1. Writing outside the columns is in column 0.
        line: From 1, or 0 for a whole page or column.
        glyphs: The ids of its letters.
        point: Where the first of them stood, which still tells the place after a new reading has
            replaced it.
    """

    page: int
    name: str
    column: int = 0
    line: int = 0
    glyphs: tuple[int, ...] = ()
    point: Point | None = None

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else (", aside" if self.line else "")
        return self.name + column + (f", line {self.line}" if self.line else "")


def numbered_lines(page: Page) -> list[tuple[int, int, Line]]:
    """List the lines of `page` as (column, line number, line) in reading order. Titles and margins
    come last, as column 0."""
    aside = [line for region in page.asides for line in region.lines]
    columns = [*enumerate((column.lines for column in page.columns), 1), (0, aside)]
    return [(at, number, x) for at, lines in columns for number, x in enumerate(lines, 1)]


def place_of(page_id: int, page: Page, glyph_ids: Iterable[int]) -> Place:
    """Return the place of the first of the `glyph_ids` in reading order on `page`, which has this
    `page_id`. If it has none of them, the place is the whole page."""
    ids = tuple(glyph_ids)
    wanted = set(ids)
    for column, number, line in numbered_lines(page):
        if first := next((glyph for glyph in line.glyphs if glyph.id in wanted), None):
            return Place(page_id, page.name, column, number, ids, first.anchor)
    return Place(page_id, page.name)


def glyphs_at(place: Place, page: Page) -> list[Glyph]:
    """Return the letters of `place` that `page` still has, or else the one letter nearest to it."""
    letters, wanted = [glyph for glyph in page.glyphs() if glyph.is_letter], set(place.glyphs)
    found = [glyph for glyph in letters if glyph.id in wanted]
    if found or place.point is None or not letters:
        return found
    distances = np.hypot(*(np.array([glyph.anchor for glyph in letters]) - place.point).T)
    return [letters[int(distances.argmin())]]


def photo_sheet(colour: Array, page: Page) -> Sheet:
    """Turn `colour`, the RGB image of `page` as its file shows it, upright, and shrink it to the
    size that `excerpt` needs."""
    small = resized(colour, min(1.0, WORKING_PITCH / page.pitch))
    return Sheet(upright(small, page.orientation), page.width, page.height)


def excerpt(photo: Sheet, page: Page, place: Place, width: int = EXCERPT_WIDTH) -> Array:
    """Cut a picture of a place, with its letters underlined in the middle of their context.

    Args:
        photo: From `photo_sheet`.
        page: The page that the place is on.
        place: The letters to show.
        width: Of the picture, in pixels.

    Returns:
        RGB uint8, (EXCERPT_HEIGHT, width, 3), with the lines straightened and set end to end. It is
        white if the page has no letter to show.
    """
    ids = {glyph.id for glyph in glyphs_at(place, page)}
    canvas = np.full((EXCERPT_HEIGHT, width, 3), 255, np.uint8)
    lines = _lines_around(page, ids)
    if not lines:
        return canvas
    pieces = [piece for line in lines for piece in (_marked(line, photo, ids), None)][:-1]
    pixels = np.hstack([_LINE_BREAK if x is None else x[0] for x in pieces])
    is_hit = np.concatenate([np.zeros(4, bool) if x is None else x[1] for x in pieces])
    pixels[-3:, is_hit] = UNDERLINE
    first, last = np.flatnonzero(is_hit)[[0, -1]]
    start = min((first + last - width) // 2, first - WORKING_PITCH)
    shown = pixels[:, max(start, 0) : start + width]
    canvas[:, max(-start, 0) :][:, : shown.shape[1]] = shown
    # A line that runs leftwards was straightened as its mirror image.
    return canvas[:, ::-1].copy() if lines[0].path[0][0] > lines[0].path[-1][0] else canvas


def _lines_around(page: Page, ids: set[int]) -> Sequence[Line]:
    for lines in page.main_lines, *(aside.lines for aside in page.asides):
        if holding := [at for at, x in enumerate(lines) if any(g.id in ids for g in x.glyphs)]:
            return lines[max(holding[0] - 1, 0) : min(holding[-1], holding[0] + 4) + 2]
    return ()


def _marked(line: Line, photo: Sheet, ids: set[int]) -> tuple[Array, Array]:
    """The line's pixels, and whether each of their columns belongs to the place."""
    strip = Strip.along(line, photo)
    is_hit = np.zeros(strip.length, bool)
    step = float(np.hypot(*strip.down))
    for glyph in (glyph for glyph in line.glyphs if glyph.id in ids):
        column = int(np.clip(strip.column_of(glyph.box.centre), MARGIN, strip.length - MARGIN))
        reach = round(glyph.box.width / step / 2) + 3
        is_hit[max(column - reach, 0) : column + reach] = True
    is_hit = np.maximum.accumulate(is_hit) & np.maximum.accumulate(is_hit[::-1])[::-1]
    kept = slice(MARGIN - 6, strip.length - MARGIN + 6)
    return strip.ink[_ROWS, kept], is_hit[kept]
