"""Putting the letters that a scholar reads in an illegible place."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.alignment.laying import place_letters, spare_room
from uncial.document.alphabet import Alphabet
from uncial.document.gaps import holds
from uncial.document.page import WORD_MARKS, Box, Glyph, Line, Mark, Origin, new_id
from uncial.document.unread import LETTER_WIDTH
from uncial.errors import UncialError
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import INK_START, MARGIN
from uncial.project.edits import narrowed, point_on
from uncial.reading.model import Model
from uncial.reading.reader import PageReader

# In letters: the least that is still a gap, and the share of its width that a letter may shrink to.
LEAST_REST, TIGHTEST = 0.6, 0.35


class Typed(NamedTuple):
    id: int
    label: str


def fill_gap(
    line: Line,
    gap: Glyph,
    typed: Sequence[Typed],
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
) -> Line:
    """Put typed letters, confirmed, at the start of a gap. What they leave of it stays a gap.

    Args:
        line: It may hold an earlier filling, whose letters are then placed afresh.
        gap: As it was before any filling.
        typed: All the letters so far, each with the id that it is to have.
        reader: Has the page's ink.
        alphabet: Gives the letters' usual widths.
        model: Finds their ink. Without one, they are spread evenly.

    Raises:
        UncialError: If the gap has no room for them.
    """
    labels = [each.label for each in typed]
    widths = [alphabet.letter(label).width for label in labels]
    if labels[1:] and TIGHTEST * sum(widths) * LETTER_WIDTH * line.pitch > gap.box.width:
        raise UncialError("The gap has no room for another letter; Ctrl+drag draws a box for it.")
    image = reader.image(_stretch(line, gap.box))
    first = replace(gap, marks=gap.marks & {*WORD_MARKS, Mark.PARAGRAPHOS}, form="", extent=0)
    plain = Glyph(gap.box, gap.anchor, "")
    letters = [replace(plain if at else first, label=x) for at, x in enumerate(labels)]
    if (room := spare_room(labels, image, alphabet, model)) >= LEAST_REST:
        widths.append(room)
    rest = [replace(gap, extent=1)] * (len(widths) - len(labels))
    placed = place_letters([*letters, *rest], image, alphabet, model, ())
    if not all(holds(gap, glyph) for glyph in placed):
        placed = _side_by_side(placed, widths, line, gap.box)
    new = [
        replace(glyph, origin=Origin.CONFIRMED, confidence=1.0, id=each.id)
        for glyph, each in zip(placed, typed, strict=False)
    ]
    if rest:
        bare = replace(plain, label=gap.label, origin=gap.origin, confidence=gap.confidence)
        bare = replace(bare, marks=frozenset({Mark.GAP}), extent=gap.extent, id=new_id())
        new.append(narrowed(bare, line, *_after(new[-1], placed[-1], gap.box, line)))
    ids = {gap.id, *(each.id for each in typed)}
    kept = (
        glyph
        for glyph in line.glyphs
        if glyph.id not in ids
        and not (holds(gap, glyph) and (glyph.is_illegible or not glyph.has_work))
    )
    return replace(line, glyphs=line.in_order([*kept, *new]))


def _is_leftwards(line: Line) -> bool:
    return line.path[0] > line.path[-1]


def _stretch(line: Line, box: Box) -> Line:
    """A line whose ink is just that of the box."""
    lead = (INK_START - MARGIN) * line.pitch / WORKING_PITCH
    inner = sorted(x for x, _ in line.path if box.left < x < box.right)
    path = [(x, point_on(line, x)[1]) for x in (box.left - lead, *inner, box.right + lead)]
    return Line(tuple(path[:: -1 if _is_leftwards(line) else 1]), line.pitch)


def _side_by_side(
    glyphs: Sequence[Glyph], widths: Sequence[float], line: Line, box: Box
) -> list[Glyph]:
    shares = np.cumsum([0, *widths]) / sum(widths)
    edges = (box.left + box.width * (1 - shares if _is_leftwards(line) else shares)).tolist()
    placed = []
    for glyph, one, other in zip(glyphs, edges, edges[1:], strict=False):
        left, right = sorted(map(round, (one, other)))
        own, x = box._replace(left=left, right=max(right, left + 1)), (one + other) / 2
        placed.append(replace(glyph, box=own, anchor=(round(x, 1), point_on(line, x)[1])))
    return placed


def _after(letter: Glyph, rest: Glyph, box: Box, line: Line) -> tuple[int, int]:
    """The left and right of what the box holds beyond the last letter."""
    if _is_leftwards(line):
        return box.left, max(letter.box.left, round(rest.anchor[0]) + 1)
    return min(letter.box.right, round(rest.anchor[0]) - 1), box.right
