"""The scribe's marks and signs on the lines that have just been read, each with its chance.

The log odds of a mark are what the ink says of it, and what the words say. The constants are chosen
so that the words alone never make a mark sure.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Glyph, Line, Mark, MarkChance
from uncial.document.text import in_full
from uncial.networks.losses import sigmoid
from uncial.reading.marks import ink
from uncial.reading.marks.passage import MarkedPassage, Odds, OpenInk
from uncial.reading.marks.signs import SignPlaces
from uncial.reading.marks.spacing import first_letters, spaces
from uncial.reading.marks.strokes import (
    add_level_strokes,
    diaereses,
    final_strokes,
    overlines_in,
    places_over,
    without_strokes_as_letters,
)
from uncial.reading.model import Model
from uncial.reading.word_network import word_network

# A mark that is less likely than this is not recorded.
NEGLIGIBLE = 0.01
APOSTROPHE = Odds(-6.0, 1.2, 0.5)
# Log odds of a clause at a word's start, where nothing is known.
USUAL_CLAUSE = -3.0


def with_marks(
    lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model, has_context: bool
) -> dict[int, list[Glyph]]:
    """Read the marks, points and fillers of the lines that have just been decoded.

    Args:
        lines: All those of one passage, with their letters.
        inks: By id, the lines whose marks are to be read. The others are only context.
        model: The one that read the letters.
        has_context: Whether the words count, beside the ink.

    Returns:
        By id, those lines' glyphs: the letters with their marks, and then the points and fillers.
    """
    read = {line.id: list(line.glyphs) for line in lines if line.id in inks}
    if all(g.is_illegible or not in_full([g], model.alphabet) for x in read.values() for g in x):
        return read
    lines, inks = without_strokes_as_letters(lines, inks, model)
    passage, alphabet = MarkedPassage(lines, inks, model), model.alphabet
    found: dict[Mark, Array] = {}
    for_stroke = np.zeros(len(passage.glyphs))
    for line_id, (_, final_odds) in inks.items():
        for_stroke[passage.of_line[line_id][-1:]] = final_odds * has_context
    if alphabet.final_stroke:
        found[Mark.FINAL_NU] = final_strokes(passage, for_stroke)
    has_stroke = found.get(Mark.FINAL_NU, np.zeros(len(passage.glyphs))) > 0
    text = passage.text.with_letter_after(has_stroke, alphabet.final_stroke)
    network = word_network(alphabet) if has_context and text.letters else None
    said = text.odds(network) if network else None
    word, clause, contraction = np.array(said)[:, text.places] if said else _unsaid(text.places)
    opening = np.minimum(word, 0) + 0.5 * (clause - USUAL_CLAUSE)
    places = SignPlaces(passage, opening)
    passage.look(
        *places_over(passage, word, contraction),
        places.worth_a_look(),
        passage.stops_for(ink.APOSTROPHE, _apostrophes(passage, word, has_stroke)),
    )
    listed = model.language.abbreviations if has_context and model.language else {}
    found[Mark.OVERLINE] = overlines_in(passage, text, said, listed, has_stroke)
    found[Mark.DIAERESIS] = diaereses(passage, word, found[Mark.OVERLINE], has_stroke)
    if alphabet.final_stroke:
        add_level_strokes(passage, found, for_stroke)
    found[Mark.APOSTROPHE] = _apostrophes(passage, word, has_stroke)
    found[Mark.EKTHESIS], found[Mark.INITIAL] = first_letters(passage, lines, opening, model)
    found[Mark.SPACE] = spaces(passage, lines, inks, opening)
    marked, signs = _marked(passage, found), places.signs(lines, inks, model)
    return {
        line.id: [marked.get(glyph.id, glyph) for glyph in line.glyphs] + signs[line.id]
        for line in lines
        if line.id in inks
    }


def _unsaid(places: Array) -> Array:
    """The log odds of a word, a clause and a contraction, where no word network gives them."""
    return np.outer([-1.5, USUAL_CLAUSE, 0], np.ones(len(places)))


def _apostrophes(passage: MarkedPassage, word: Array, has_stroke: Array) -> Array:
    odds = APOSTROPHE(passage.seen(ink.APOSTROPHE), np.roll(word, -1))
    return np.where(has_stroke, -np.inf, odds)


def _marked(passage: MarkedPassage, found: Mapping[Mark, Array]) -> dict[int, Glyph]:
    kinds, chances = list(found), sigmoid(np.array(list(found.values())).T).round(3)
    marked = {}
    for at in np.flatnonzero((chances >= NEGLIGIBLE).any(axis=1) & passage.is_open).tolist():
        pairs = zip(kinds, chances[at].tolist(), strict=True)
        glyph = passage.glyphs[at]
        own = tuple(
            MarkChance(x, p) for x, p in pairs if p >= NEGLIGIBLE and x not in glyph.checked
        )
        said = glyph.marks & glyph.checked
        marked[glyph.id] = glyph.marked(said.union(x for x, p in own if p > 0.5), own)
    return marked
