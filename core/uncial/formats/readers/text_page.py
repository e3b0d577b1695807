"""A page for a text that has no coordinates: its columns side by side, each between its margins."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate

from uncial.document import geometry
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import Side
from uncial.document.page import Box, Glyph, Line, Page, Point, Region, RegionKind, new_id
from uncial.document.typed import Cell, cells_of, has_spaces
from uncial.formats.readers.draft import Draft, DraftLine, DraftRegion
from uncial.formats.readers.labels import (
    is_foreign,
    is_leftwards,
    nominal_width,
    remarks_on_strangers,
)

# Pixels between the lines, and for each letter.
MADE_UP_PITCH, MADE_UP_WIDTH = 60, 40
_HALF_HEIGHT = 18


def text_page(
    draft: Draft, regions: Sequence[DraftRegion], alphabet: Alphabet | None
) -> tuple[Page, list[str]]:
    """Lay out a page for a `draft` that has no coordinates, and return it with notes for the
    scholar. `regions` has the columns first. The text is spelled in the `alphabet`, but a margin in
    another script keeps its own signs."""
    letters: dict[int, list[Cell]] = {}
    strangers, signs, ornaments = [], 0, 0
    for region in regions:
        is_aside = region.kind != RegionKind.COLUMN
        for line in region.lines:
            is_other = is_aside and alphabet and is_foreign(line.text, alphabet)
            letters[id(line)], odd = cells_of(line.runs, None if is_other else alphabet)
            strangers.append(odd)
            signs += is_aside and not letters[id(line)]
            ornaments += not is_aside and not letters[id(line)] and bool(line.text.strip())
    places, size = _places(regions, letters)
    is_divided = has_spaces(list(letters.values()))

    def built(line: DraftLine) -> Line:
        cells = letters[id(line)]
        path, glyphs = _set(cells, *places[id(line)], is_leftwards(line.text))
        is_whole = any(not glyph.is_unread for glyph in glyphs)
        return Line(path, MADE_UP_PITCH, glyphs, line.section, new_id(), is_whole, is_divided)

    every = (
        Region(x.kind, tuple(built(line) for line in x.lines if id(line) in places))
        for x in regions
    )
    page = Page(draft.name, *size, pitch=MADE_UP_PITCH, citation=draft.citation, is_text_only=True)
    notes = draft.notes + remarks_on_strangers(strangers)
    if signs:
        notes.append(f"left out of its margins, for having no letters: {counted(signs, 'line')}")
    if ornaments:
        notes.append(f"left blank, for having only signs: {counted(ornaments, 'line')}")
    return replace(page, regions=tuple(x for x in every if x.lines)), notes


def _width(cells: Sequence[Cell]) -> int:
    return max(2 * MADE_UP_WIDTH, sum(_room(cell.label, cell.source.extent) for cell in cells))


@lru_cache(maxsize=1024)
def _room(label: str, extent: int) -> int:
    return 2 * round(MADE_UP_WIDTH / 2 * (extent or nominal_width(label)))


def _set(
    cells: Sequence[Cell], left: int, y: int, is_leftwards: bool
) -> tuple[tuple[Point, ...], tuple[Glyph, ...]]:
    """A line's path, and its letters side by side."""
    rooms = [_room(cell.label, cell.source.extent) for cell in cells]
    right, way = left + max(2 * MADE_UP_WIDTH, sum(rooms)), -1 if is_leftwards else 1
    starts = list(accumulate(rooms[::way], initial=left))[:-1][::way]
    top, bottom = y - _HALF_HEIGHT, y + _HALF_HEIGHT
    glyphs = [
        cell.glyph(Box(x + 2, top, x + room - 2, bottom), (x + room // 2, y))
        for cell, x, room in zip(cells, starts, rooms, strict=True)
    ]
    return ((left, y), (right, y))[::way], tuple(glyphs)


def _places(
    regions: Sequence[DraftRegion], letters: dict[int, list[Cell]]
) -> tuple[dict[int, tuple[int, int]], geometry.Size]:
    """Where each line starts, and the page's size. A note is nearest to its own column."""
    columns = [region for region in regions if region.kind == RegionKind.COLUMN]
    above, below, beside = _margins(regions[len(columns) :], columns, letters)
    widths, pitch = {key: _width(cells) for key, cells in letters.items()}, MADE_UP_PITCH
    # In pixels from the left, and in rows.
    places = {id(line): (pitch, row) for row, line in enumerate(above)}
    left = 0
    for at, column in enumerate(columns):
        strips = beside[at, Side.LEFT], [*enumerate(column.lines)], beside[at, Side.RIGHT]
        for strip in filter(None, strips):
            left, widest = left + pitch, max(widths[id(line)] for _, line in strip)
            for row, line in strip:
                indent = (widest - widths[id(line)]) * (strip is strips[0])
                places[id(line)] = left + indent, len(above) + row
            left += widest
        left += pitch * any(beside.values())
    rows = 1 + max((row for _, row in places.values()), default=-1)
    places |= {id(line): (pitch, row) for row, line in enumerate(below, rows)}
    width = max((x + widths[key] for key, (x, _) in places.items()), default=0) + pitch
    pixels = {key: (x, (row + 1) * pitch + pitch // 2) for key, (x, row) in places.items()}
    return pixels, (width, (rows + len(below) + 2) * pitch)


def _margins(
    asides: Sequence[DraftRegion], columns: Sequence[DraftRegion], letters: dict[int, list[Cell]]
) -> tuple[list[DraftLine], list[DraftLine], dict[tuple[int, Side], list[tuple[int, DraftLine]]]]:
    """The lines above the columns, those below, and with their rows those on each column's
    sides."""
    rows = {id(x): (at, row) for at, c in enumerate(columns) for row, x in enumerate(c.lines)}
    above, below = list[DraftLine](), list[DraftLine]()
    beside = defaultdict[tuple[int, Side], list[tuple[int, DraftLine]]](list)
    for aside in asides:
        lines = [line for line in aside.lines if letters[id(line)]]
        if aside.side == Side.BOTTOM:
            below += lines
        elif aside.side == Side.TOP or id(aside.beside) not in rows:
            above += lines
        else:
            at, row = rows[id(aside.beside)]
            margin = beside[at, aside.side or Side.LEFT]
            margin += enumerate(lines, max(row, margin[-1][0] + 1 if margin else 0))
    return above, below, beside
