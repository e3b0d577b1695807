"""Gaps that take room on a line: their size in letters, and what is left when part is read."""

from dataclasses import replace

from uncial.document.page import UNLABELLED, Box, Glyph, Line, Mark, Point
from uncial.document.unread import letters_in


def unread_gap(box: Box, anchor: Point) -> Glyph:
    return Glyph(box, anchor, UNLABELLED, confidence=0, marks=frozenset({Mark.GAP}))


def is_lost(glyph: Glyph) -> bool:
    """Whether it is a lacuna, and not ink that cannot be read."""
    return Mark.GAP in glyph.marks and not glyph.is_illegible


def extent_of(glyph: Glyph, line: Line) -> int:
    """About how many letters an illegible place holds, and 0 for any other glyph."""
    return (glyph.extent or letters_in(glyph, line)) if glyph.is_illegible else 0


def extent_in(box: Box, line: Line) -> int:
    """About how many of the line's letters would fill the box."""
    return letters_in(unread_gap(box, box.centre), line)


def measured(line: Line) -> Line:
    """The line with an `extent` on each unread place, so that it can be spelled on its own."""
    if not any(glyph.is_unread for glyph in line.glyphs):
        return line
    glyphs = (replace(g, extent=extent_of(g, line)) if g.is_unread else g for g in line.glyphs)
    return replace(line, glyphs=tuple(glyphs))


def holds(gap: Glyph, other: Glyph) -> bool:
    """Whether the first is an illegible place in which the other stands."""
    return gap.is_illegible and gap.box.left <= other.anchor[0] < gap.box.right
