"""Gaps on a line: lacunae, unread and illegible places, and their size in letters."""

from dataclasses import replace

from uncial.document.page import UNLABELLED, Box, Glyph, Line, Mark, Point
from uncial.document.unread import letters_in


def unread_gap(box: Box, anchor: Point) -> Glyph:
    """Make the glyph for unread ink in this `box`, with this `anchor` on its line."""
    return Glyph(box, anchor, UNLABELLED, confidence=0, marks=frozenset({Mark.GAP}))


def is_lost(glyph: Glyph) -> bool:
    """Tell whether a `glyph` is a lacuna, as against a letter or ink that cannot be read."""
    return Mark.GAP in glyph.marks and not glyph.is_illegible


def extent_of(glyph: Glyph, line: Line) -> int:
    """Estimate how many letters an illegible `glyph` of a `line` holds; 0 for any other glyph."""
    return (glyph.extent or letters_in(glyph, line)) if glyph.is_illegible else 0


def extent_in(box: Box, line: Line) -> int:
    """Estimate how many letters of this `line` would fill the `box`."""
    return letters_in(unread_gap(box, box.centre), line)


def measured(line: Line) -> Line:
    """Record an `extent` on each unread place of a `line`, so that it can be spelled on its own."""
    if not any(glyph.is_unread for glyph in line.glyphs):
        return line
    glyphs = (replace(g, extent=extent_of(g, line)) if g.is_unread else g for g in line.glyphs)
    return replace(line, glyphs=tuple(glyphs))


def holds(gap: Glyph, other: Glyph) -> bool:
    """Tell whether `gap` is an illegible place, and the `other` glyph stands within its width."""
    return gap.is_illegible and gap.box.left <= other.anchor[0] < gap.box.right
