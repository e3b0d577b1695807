"""A difference as it is shown: each side's line round it, and where its ink is."""

from typing import NamedTuple

from uncial.comparison.difference import Difference, Topic
from uncial.comparison.differences import Compared
from uncial.comparison.pairing import Letter
from uncial.document.geometry import bounds, corners
from uncial.document.page import WORD_MARKS, Box, Glyph, Mark
from uncial.document.text import composed, pieces

# In letters, on either side.
CONTEXT = 12


class InContext(NamedTuple):
    before: str
    own: str
    after: str


class Shown(NamedTuple):
    """What is shown of a difference.

    `boxes` are on the first version's image. `glyphs` are the ids of its letters there, or else of
    the nearest one.
    """

    texts: tuple[InContext, InContext]
    boxes: tuple[Box, ...]
    glyphs: tuple[int, ...]


def shown(compared: Compared, difference: Difference) -> Shown:
    """Return what to show of a `difference` on the `compared` page: each version's text round it,
    and the boxes of its ink."""
    span = difference.span
    own = compared.letters(span, 0) or _neighbours(compared, span)[:1]
    texts = _in_context(compared, span, 0), _in_context(compared, span, 1)
    return Shown(texts, _boxes(compared, difference), tuple(x.glyph.id for x in own))


def _in_context(compared: Compared, span: range, side: int) -> InContext:
    """A stroke stands for a line's end."""
    places = range(max(span.start - CONTEXT, 0), min(span.stop + CONTEXT, len(compared.pairs)))
    letters = [(at, x) for at in places for x in compared.letters(range(at, at + 1), side)]
    glyphs = [_with_start(x.glyph, bool(compared.starts(at, side))) for at, x in letters]
    parts, last = ["", "", ""], None
    for (at, letter), text in zip(letters, pieces(glyphs), strict=True):
        part = (at >= span.start) + (at >= span.stop)
        if last and letter.line is not last.line:
            parts[0 if at == span.start else part] += "│"
        parts[part], last = parts[part] + text, letter
    return InContext(*map(composed, parts))


def _with_start(glyph: Glyph, starts: bool) -> Glyph:
    return glyph.marked(glyph.marks - WORD_MARKS | ({Mark.WORD_START} if starts else set()), ())


def _neighbours(compared: Compared, span: range) -> list[Letter]:
    """The first version's letters on either side, and only those of its line if that has any."""
    ends = compared.neighbour(span.start - 1, -1, 0), compared.neighbour(span.stop, 1, 0)
    near, home = [x for x in ends if x], compared.pairs[span.start].home
    return [x for x in near if x.line is home] or near[:1]


def _boxes(compared: Compared, difference: Difference) -> tuple[Box, ...]:
    span, by_place = difference.span, compared.pairing.by_place
    own = compared.letters(span, 0)
    theirs = [x for x in compared.letters(span, 1) if by_place and x.glyph.is_placed]
    letters, boxes = own or theirs or _neighbours(compared, span), list[Box]()
    for line in dict.fromkeys(x.line.id for x in letters):
        same = [x for x in letters if x.line.id == line] + (
            theirs if difference.topic == Topic.GLYPHS else []
        )
        boxes.append(bounds(corner for x in same for corner in corners(x.glyph.box)))
    if difference.topic == Topic.CORRECTION:
        parts = (part for x in (*own, *theirs) for part in x.glyph.corrections)
        boxes += (part.ink.box for part in parts if part.ink)
    return tuple(boxes)
