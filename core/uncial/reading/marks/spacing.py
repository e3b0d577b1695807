"""The log odds of the marks that are a matter of room: ekthesis, enlarged initials and spaces.

`opening` is for each letter what the words say for a clause that starts there."""

from collections.abc import Mapping, Sequence

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Line
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import BODY
from uncial.reading.marks import ink
from uncial.reading.marks.passage import MarkedPassage, Odds, OpenInk
from uncial.reading.model import TYPICAL_WIDTH, Model
from uncial.reading.protrusion import overhangs

INITIAL = Odds(-2.5, 1.6)
# Here the ink's part is how far the letter stands out, in pitches, and the room that is left blank,
# in letters.
EKTHESIS = Odds(-8.3, 30.0, 1.7)
SPACE = Odds(-7.0, 10.0, 0.5)
# Scribes set the stems of these on the column's edge, so many strip pixels further out.
SET_BY_THE_STEM, STEM_SHIFT = frozenset("ΦΨΤΥΧ"), 3
# In pitches: from here on it matters no more how far. And the log odds of an initial for each.
PLAINLY_OUT, INITIAL_OUT = 0.36, 19.0


def first_letters(
    passage: MarkedPassage, lines: Sequence[Line], opening: Array, model: Model
) -> tuple[Array, Array]:
    """The log odds of ekthesis, and of an enlarged initial."""
    ektheses, by_place = np.full((2, len(passage.glyphs)), -np.inf)
    lines = [line for line in lines if passage.of_line[line.id]]
    firsts, seconds = ([passage.of_line[x.id][:2][end] for x in lines] for end in (0, -1))
    glyphs = [passage.glyphs[at] for at in firsts]
    widths, next_widths = passage.widths[firsts], passage.widths[seconds]
    is_stemmed = np.array([glyph.label in SET_BY_THE_STEM for glyph in glyphs], bool)
    out = overhangs(lines, glyphs, widths / 2 - STEM_SHIFT * is_stemmed)
    out = np.nan_to_num(out, nan=0).clip(-0.1, PLAINLY_OUT)
    # What a corrector adds before a line stands out too. It is smaller, reads worse, or is a sign.
    sizes = 2 * (passage.columns[seconds] - passage.columns[firsts]) / (widths + next_widths)
    confidences = np.array([glyph.confidence for glyph in glyphs])
    is_sign = np.array([bool(model.alphabet.letter(g.label).stands_for) for g in glyphs], bool)
    against = 15 * np.maximum(0.8 - sizes, 0) + 3 * is_sign
    plain = EKTHESIS(out, opening[firsts]) - against - 8 * np.maximum(0.75 - confidences, 0)
    by_place[firsts] = INITIAL_OUT * out - against
    passage.look(passage.stops_for(ink.INITIAL, INITIAL(passage.seen(ink.INITIAL)) + by_place))
    initials = INITIAL(passage.seen(ink.INITIAL)) + by_place
    # Some scribes enlarge the first letter of the line after a break, even within a word.
    ektheses[firsts] = np.maximum(plain, np.minimum(initials[firsts], EKTHESIS(out, 1.0)))
    return ektheses, initials


def spaces(
    passage: MarkedPassage, lines: Sequence[Line], inks: Mapping[int, OpenInk], opening: Array
) -> Array:
    """Return for each letter of a `passage` the log odds of a space before it.

    A space is blank, and far wider than this hand usually leaves. What is usual is measured in all
    the `lines`, and not only in those with `inks`. `opening` is the words' part.
    """
    halves, counts = passage.widths / 2, [len(passage.of_line[line.id]) for line in lines]
    anchors = np.array([glyph.anchor for glyph in passage.glyphs])
    scales = np.repeat([WORKING_PITCH / line.pitch for line in lines], counts)
    apart = scales * np.hypot(*(anchors - np.roll(anchors, 1, axis=0)).T)
    room = (apart - halves - np.roll(halves, 1)) / TYPICAL_WIDTH
    is_clear = ~passage.is_illegible & [glyph.is_placed for glyph in passage.glyphs]
    is_within = is_clear & np.roll(is_clear, 1) & ~passage.is_first
    room -= quantile(np.append(room[is_within], 0), 0.85)
    starts, stops = np.roll(passage.columns + halves, 1), passage.columns - halves
    odds, line_ids = np.full(len(halves), -np.inf), np.repeat([x.id for x in lines], counts)
    for at in np.flatnonzero(is_within & passage.is_open & (room > 0.2)).tolist():
        strip = inks[int(line_ids[at])].image.strip
        between = strip.ink[BODY, max(0, int(starts[at])) : max(0, int(stops[at]))]
        blank = room[at] * np.mean(between.mean(axis=0) < 0.22) if between.size else 0.0
        odds[at] = SPACE(np.minimum(blank, 1), opening[at])
    return odds
