"""The synthetic leaf with places left unread, although their ink is plain."""

from dataclasses import replace
from functools import cache

from support.projects import leaf_page
from uncial.document.gaps import unread_gap
from uncial.document.geometry import bounds, corners
from uncial.document.page import Box, Line, Region, RegionKind
from uncial.document.unread import unread_places
from uncial.project import edits

# By line, the letters that are unread: one, five, and all.
HIDDEN = {1: slice(4, 5), 3: slice(3, 8), 5: slice(None)}


def with_gap(page, number, hidden):
    line = page.main_lines[number]
    letters = line.glyphs[hidden]
    box = bounds(corner for glyph in letters for corner in corners(glyph.box))
    gap = unread_gap(box, edits.point_on(line, box.centre[0]))
    kept = [glyph for glyph in line.glyphs if glyph not in letters]
    return edits.with_line(page, replace(line, glyphs=line.in_order([*kept, gap])))


def with_gaps(page):
    for number, hidden in HIDDEN.items():
        page = with_gap(page, number, hidden)
    box = Box(4, 200, 4 + round(1.4 * page.pitch), 230)
    note = Line(((box.left, 215), (box.right, 215)), page.pitch, (unread_gap(box, box.centre),))
    return replace(page, regions=(*page.regions, Region(RegionKind.MARGIN, (note,))))


@cache
def gapped_page():
    return with_gaps(leaf_page())


def gaps_of(page):
    """The narrow one, the wide one, the whole line, and the one in the margin."""
    return [place.glyph for place in unread_places(page)]
