"""The log odds of what stands over the letters: final strokes, overlines and diaereses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import BEAR_A_DIAERESIS
from uncial.document.page import Line, Mark
from uncial.reading.marks import ink
from uncial.reading.marks.overlines import find_overlines
from uncial.reading.marks.passage import CERTAIN, MarkedPassage, Odds, OpenInk
from uncial.reading.model import Model
from uncial.reading.passage import ink_of_letters, may_end_in_a_stroke
from uncial.reading.running_text import RunningText
from uncial.reading.word_network import TextOdds

FINAL_STROKE = Odds(0.0, 1.3, 0.6)
# What a stroke counts less for if it looks like an overline; and the odds from which one is plain.
AS_AN_OVERLINE, PLAIN_STROKE = 0.5, 0.5
# With less than this share of the usual letter's ink, a last letter may be only the stroke.
THIN = 0.75
DIAERESIS = Odds(0.5, 1.0, 0.9)


def without_strokes_as_letters(
    lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model
) -> tuple[list[Line], dict[int, OpenInk]]:
    """Context wants a letter where a final stroke is, and a model that has learned a manuscript
    may see one there. Where the stroke is plain, the letter thin, and the words have no room for
    both, the letter goes."""
    lines, inks = list(lines), dict(inks)
    for at, line in enumerate(lines):
        letters = line.letters if line.id in inks else ()
        if len(letters) < 3 or letters[-1].label != model.alphabet.final_stroke:
            continue
        (image, final_odds), labels = inks[line.id], [glyph.label for glyph in letters]
        if final_odds > 0 or any(glyph.is_fixed or glyph.is_unread for glyph in letters[-2:]):
            continue
        columns = image.strip.columns_of([glyph.anchor for glyph in letters])
        seen = ink.odds_at(image.mark_odds(model), ink.FINAL_STROKE, columns[-2:-1])[0]
        if seen > PLAIN_STROKE and may_end_in_a_stroke(
            labels, ink_of_letters(image.profile, columns, labels, model), THIN, model
        ):
            lines[at] = replace(line, glyphs=tuple(g for g in line.glyphs if g is not letters[-1]))
            inks[line.id] = OpenInk(image, 0.0)
    return lines, inks


def final_strokes(passage: MarkedPassage, seen: Array, said: Array) -> Array:
    return np.where(passage.is_last & passage.is_open, FINAL_STROKE(seen, said), -np.inf)


def add_level_strokes(passage: MarkedPassage, found: dict[Mark, Array], said: Array) -> None:
    """On papyrus a final stroke lies squarely over its letter. It is one if no word explains it as
    an overline, and it is no diaeresis."""
    overlines = found[Mark.OVERLINE]
    level = final_strokes(passage, passage.seen[ink.OVERLINE] - AS_AN_OVERLINE, said)
    level -= 2 * np.maximum(np.maximum(overlines, found[Mark.DIAERESIS]) - 0.5, 0)
    found[Mark.FINAL_NU] = np.maximum(found[Mark.FINAL_NU], level)
    for at in np.flatnonzero(level > 0).tolist():
        overlines[overlines == overlines[at]] = min(overlines[at], -level[at])


def overlines_in(
    passage: MarkedPassage,
    text: RunningText,
    said: TextOdds | None,
    listed: Mapping[str, int],
    has_stroke: Array,
) -> Array:
    seen = np.full(len(text.letters), -CERTAIN)
    # A final stroke may reach back over the letter before.
    is_explained = has_stroke | np.roll(has_stroke, -1) & (np.diff(passage.columns, append=0) < 20)
    seen[text.places] = np.where(is_explained, -CERTAIN, passage.seen[ink.OVERLINE])
    for at, glyph in zip(text.places.tolist(), passage.glyphs, strict=True):
        if Mark.OVERLINE in glyph.checked:
            seen[at] = CERTAIN if Mark.OVERLINE in glyph.marks else -CERTAIN
    odds = np.full(len(text.letters), -np.inf)
    for letters, own in find_overlines(text.letters, seen, said, listed):
        odds[letters] = own
    return odds[text.places]


def diaereses(passage: MarkedPassage, word: Array, overlines: Array, has_stroke: Array) -> Array:
    """Mostly on a word's first letter. A joined one looks like a short overline, and where both
    are read on one letter alone, it is the diaeresis."""
    odds = DIAERESIS(passage.seen[ink.DIAERESIS], word)
    odds[[glyph.label not in BEAR_A_DIAERESIS for glyph in passage.glyphs]] = -np.inf
    is_alone = (overlines != np.roll(overlines, 1)) & (overlines != np.roll(overlines, -1))
    overlines[is_alone] -= np.logaddexp(0, odds[is_alone])
    return odds - 4 * ((overlines > 0) | has_stroke)
