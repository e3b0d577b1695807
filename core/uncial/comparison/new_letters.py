"""Finding room on a page for the letters and lines that only the other version has."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from uncial.comparison.pairing import Pairing
from uncial.document import geometry
from uncial.document.page import ABSENT_MARKS, Glyph, Line, Origin, Page, Region, RegionKind, new_id
from uncial.document.unread import LETTER_WIDTH
from uncial.project.edits import point_on, reaching, with_line
from uncial.project.line_edits import arranged, move_line, with_lines_added
from uncial.project.merging import SAME_LINE

# So many letters stand about where their neighbours leave room. More are left unplaced, or the
# model would learn them from the wrong ink.
MOST_GUESSED = 2


def with_letters(page: Page, pairing: Pairing, span: range, glyphs: Sequence[Glyph]) -> Page:
    """Return `page` with `glyphs` at that `span` of the `pairing`, which it has left empty. They
    keep their boxes if those are on this image, and otherwise share the room between their
    neighbours."""
    home, last = pairing.pairs[span.start].home, pairing.pairs[span.start - 1]
    line, by_place = next(x for x in page.lines if x.id == home.id), pairing.by_place
    after = last.own if span.start and last.home is home else None
    at = 1 + [x.id for x in line.glyphs].index(after.glyph.id) if after else 0
    stop = next(
        (x for x in range(at, len(line.glyphs)) if line.glyphs[x].is_letter), len(line.glyphs)
    )
    before, deleted, rest = line.glyphs[:at], line.glyphs[at:stop], line.glyphs[stop:]
    theirs = (x.other for x in pairing.pairs[span.start : span.stop])
    if is_guessed := not (by_place and all(x.glyph.is_placed for x in theirs if x)):
        glyphs = _spread(glyphs, before[-1:], rest[:1], line, page)
    is_lost = is_guessed and len(glyphs) > MOST_GUESSED
    if is_lost or page.is_text_only or any(not x.is_placed for x in line.glyphs):
        glyphs = [x if x.is_unread else replace(x, origin=Origin.UNPLACED) for x in glyphs]
    # A deleted box would teach that no letter is where one now stands.
    deleted = tuple(x for x in deleted if x.note or x.verse or x.corrections)
    for glyph in glyphs:
        line = replace(line, path=reaching(line, glyph.box))
    on_line = (replace(x, anchor=point_on(line, x.anchor[0])) for x in _unique(glyphs, page))
    every = (*before, *on_line, *rest)
    if line.in_order(every) != every:
        every = geometry.anchored(line, every).glyphs
    line = replace(line, is_whole=line.is_whole and all(x.is_fixed for x in glyphs))
    return with_line(page, replace(line, glyphs=line.in_order([*every, *deleted])))


def _unique(glyphs: Sequence[Glyph], page: Page) -> list[Glyph]:
    taken = {glyph.id for glyph in page.glyphs()}
    unique = []
    for glyph in glyphs:
        unique.append(replace(glyph, id=new_id()) if glyph.id in taken else glyph)
        taken.add(glyph.id)
    return unique


def _spread(
    glyphs: Sequence[Glyph], before: Sequence[Glyph], after: Sequence[Glyph], line: Line, page: Page
) -> list[Glyph]:
    way = 1 if line.path[0] <= line.path[-1] else -1
    width, size = LETTER_WIDTH * line.pitch, (page.width, page.height)
    room = way * width * (len(glyphs) + 1)
    start = before[0].anchor[0] if before else after[0].anchor[0] - room if after else None
    start = line.path[0][0] if start is None else start
    stop = after[0].anchor[0] if after else start + room if before else line.path[-1][0]
    start, stop = (min(max(x, 0), page.width) for x in (start, stop))
    xs = np.linspace(start, stop, len(glyphs) + 2)[1:-1].tolist()
    placed = []
    for glyph, x in zip(glyphs, xs, strict=True):
        is_inkless = glyph.marks & ABSENT_MARKS and not glyph.extent
        anchor = x, point_on(line, x)[1]
        half = 0.5 if is_inkless else width / 2
        placed.append(glyph.at(geometry.box_at(anchor, half, 0.3 * line.pitch, size), anchor))
    return placed


def with_new_line(page: Page, pairing: Pairing, span: range, glyphs: Sequence[Glyph]) -> Page:
    """Return `page` with the other version's line that this `span` of the `pairing` is on, holding
    these `glyphs`."""
    theirs = pairing.pairs[span.start].home
    region = next(x for x in pairing.other.regions if any(y is theirs for y in x.lines))
    is_known = any(x.id == theirs.id for x in page.lines)
    line = replace(theirs, id=new_id() if is_known else theirs.id, glyphs=(*_unique(glyphs, page),))
    if not pairing.by_place:
        glyphs = [x if x.is_unread else replace(x, origin=Origin.UNPLACED) for x in line.glyphs]
        if region.kind == RegionKind.COLUMN and page.columns:
            return _in_text(page, pairing, span, replace(line, glyphs=tuple(glyphs)))
        y, right = min(page.pitch / 2, page.height), min(len(glyphs) * page.pitch, page.width)
        path = ((0, y), (right, y))[:: 1 if line.path[0] <= line.path[-1] else -1]
        line = _strung(replace(line, path=path), glyphs, page)
    elif region.kind == RegionKind.COLUMN:
        return _in_its_column(page, line)
    order, regions = [x.id for x in region.lines], list(page.regions)
    for at, aside in enumerate(regions):
        if aside.kind == region.kind and not is_known and all(x.id in order for x in aside.lines):
            lines = sorted([*aside.lines, line], key=lambda x: order.index(x.id))
            regions[at] = replace(aside, lines=tuple(lines))
            return replace(page, regions=tuple(regions))
    return arranged(page, [*regions, Region(region.kind, (line,))])


def _in_its_column(page: Page, line: Line) -> Page:
    """The pieces of one line come in the order of reading."""
    is_leftwards, start = line.path[0] > line.path[-1], line.path[0]
    page = with_lines_added(page, [line], is_leftwards)

    def precedes(other: Line) -> bool:
        is_level = abs(other.path[-1][1] - start[1]) < SAME_LINE * line.pitch
        return is_level and (other.path[0] > start) == is_leftwards

    for column in page.columns:
        at = next((at for at, x in enumerate(column.lines) if x is line), len(column.lines))
        for _ in takewhile(precedes, column.lines[at + 1 :]):
            page = move_line(page, line.id, 1)
    return page


def _in_text(page: Page, pairing: Pairing, span: range, line: Line) -> Page:
    """After the line that it follows in the text, or at the head of the next column if it opens
    one there."""
    columns, theirs = page.columns, pairing.pairs[span.start].home
    places = {x.id: (at, row) for at, own in enumerate(columns) for row, x in enumerate(own.lines)}
    earlier = (places.get(x.home.id) for x in reversed(pairing.pairs[: span.start]))
    at, row = next(filter(None, earlier), (0, -1))
    is_first = any(x.lines[0] is theirs for x in pairing.other.columns)
    if is_first and row == len(columns[at].lines) - 1 and at + 1 < len(columns):
        at, row = at + 1, -1
    lines, regions = columns[at].lines, list(page.regions)
    path = geometry.lowered(lines[max(row, 0)].path, page.pitch / 2 * (1 if row >= 0 else -1))
    new = _strung(replace(line, path=path), line.glyphs, page)
    regions[at] = replace(regions[at], lines=(*lines[: row + 1], new, *lines[row + 1 :]))
    return replace(page, regions=tuple(regions))


def _strung(line: Line, glyphs: Sequence[Glyph], page: Page) -> Line:
    """Its place is a guess, as its letters say."""
    line, size = replace(line, pitch=page.pitch), (page.width, page.height)
    return geometry.strung(line, glyphs, [1] * len(glyphs), size)
