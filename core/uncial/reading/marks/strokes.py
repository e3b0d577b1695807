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
from uncial.reading.passage import STROKE_INK_IF_SEEN, ink_of_letters, may_end_in_a_stroke
from uncial.reading.word_network import RunningText, TextOdds

FINAL_STROKE = Odds(0.0, 1.3, 0.6)
# What a stroke counts less for if it looks like an overline; and the odds from which one is plain.
AS_AN_OVERLINE, PLAIN_STROKE = 0.5, 0.5
DIAERESIS = Odds(0.5, 1.0, 0.9)
# Roughly what `find_overlines` will make of a letter's stroke and its odds of being contracted.
ROUGH_OVERLINE = Odds(-1.5, 1.0, 0.5, 4.0)


def without_strokes_as_letters(
    lines: Sequence[Line], inks: Mapping[int, OpenInk], model: Model
) -> tuple[list[Line], dict[int, OpenInk]]:
    """Drop last letters that are only final strokes, and return the `lines` and `inks` anew.

    Context wants a letter there, and a `model` that has learned a manuscript may see one. It goes
    where the stroke is plain, the letter thin, and the words have no room for both.
    """
    lines, inks = list(lines), dict(inks)
    for at, line in enumerate(lines):
        letters = line.letters if line.id in inks else ()
        if len(letters) < 3 or letters[-1].label != model.alphabet.final_stroke:
            continue
        (image, final_odds), labels = inks[line.id], [glyph.label for glyph in letters]
        if final_odds > 0 or any(glyph.is_fixed or glyph.is_unread for glyph in letters[-2:]):
            continue
        columns = image.strip.columns_of([glyph.anchor for glyph in letters])
        inked = ink_of_letters(image.profile, columns, labels, model)
        if not may_end_in_a_stroke(labels, inked, STROKE_INK_IF_SEEN, model):
            continue
        if ink.odds_at(image.mark_odds(model), ink.FINAL_STROKE, columns[-2:-1])[0] > PLAIN_STROKE:
            lines[at] = replace(line, glyphs=tuple(g for g in line.glyphs if g is not letters[-1]))
            inks[line.id] = OpenInk(image, 0.0)
    return lines, inks


def final_strokes(passage: MarkedPassage, said: Array) -> Array:
    passage.look(
        passage.stops_for(ink.FINAL_STROKE, _at_the_end(passage, ink.FINAL_STROKE, said)),
        passage.stops_for(ink.OVERLINE, _at_the_end(passage, ink.OVERLINE, said)),
    )
    return _at_the_end(passage, ink.FINAL_STROKE, said)


def _at_the_end(passage: MarkedPassage, kind: int, said: Array) -> Array:
    seen = passage.seen(kind) - (AS_AN_OVERLINE if kind == ink.OVERLINE else 0)
    return np.where(passage.is_last & passage.is_open, FINAL_STROKE(seen, said), -np.inf)


def add_level_strokes(passage: MarkedPassage, found: dict[Mark, Array], said: Array) -> None:
    """Count as final strokes, in the log odds `found` for a `passage`, those that lie level.

    On papyrus a final stroke lies squarely over its letter. It is one if no word explains it as an
    overline, and it is no diaeresis. `said` are the log odds from context.
    """
    overlines = found[Mark.OVERLINE]
    level = _at_the_end(passage, ink.OVERLINE, said)
    level -= 2 * np.maximum(np.maximum(overlines, found[Mark.DIAERESIS]) - 0.5, 0)
    found[Mark.FINAL_NU] = np.maximum(found[Mark.FINAL_NU], level)
    for at in np.flatnonzero(level > 0).tolist():
        overlines[overlines == overlines[at]] = min(overlines[at], -level[at])


def places_over(passage: MarkedPassage, word: Array, contraction: Array) -> list[Array]:
    """The stops at which there may be an overline or a diaeresis."""
    overlines = ROUGH_OVERLINE(passage.seen(ink.OVERLINE), contraction)
    return [
        passage.stops_for(ink.OVERLINE, overlines),
        passage.stops_for(ink.DIAERESIS, _on_a_vowel(passage, word)),
    ]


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
    seen[text.places] = np.where(is_explained, -CERTAIN, passage.seen(ink.OVERLINE))
    for at, glyph in zip(text.places.tolist(), passage.glyphs, strict=True):
        if Mark.OVERLINE in glyph.checked:
            seen[at] = CERTAIN if Mark.OVERLINE in glyph.marks else -CERTAIN
    odds = np.full(len(text.letters), -np.inf)
    for letters, own in find_overlines(text.letters, seen, said, listed):
        odds[letters] = own
    return odds[text.places]


def diaereses(passage: MarkedPassage, word: Array, overlines: Array, has_stroke: Array) -> Array:
    """Return the log odds of a diaeresis on each letter of a `passage`.

    It is likelier by the odds that a `word` starts there, and unlikely where a letter `has_stroke`.
    A joined one looks like a short overline, so those on one letter alone are lowered in
    `overlines`, in place.
    """
    odds = _on_a_vowel(passage, word)
    is_alone = (overlines != np.roll(overlines, 1)) & (overlines != np.roll(overlines, -1))
    overlines[is_alone] -= np.logaddexp(0, odds[is_alone])
    return odds - 4 * ((overlines > 0) | has_stroke)


def _on_a_vowel(passage: MarkedPassage, word: Array) -> Array:
    may_bear = [glyph.label in BEAR_A_DIAERESIS for glyph in passage.glyphs]
    return np.where(may_bear, DIAERESIS(passage.seen(ink.DIAERESIS), word), -np.inf)
