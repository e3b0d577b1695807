"""A page's text as its correctors left it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from uncial.document.alphabet import Alphabet
from uncial.document.page import UNLABELLED, WORD_MARKS, Glyph, Line, Mark, Origin, Page, new_id
from uncial.document.text import Token, stretches

FIRST, CORRECTED = "first", "corrected"
# The hand of a correction that the model proposes, and that nobody has checked.
PROPOSED = "proposed"
PROPOSED_CONFIDENCE = 0.5
_STRUCK = {Mark.DELETED, Mark.ERASED}


def hands_on(page: Page) -> list[str]:
    return list(dict.fromkeys(x.hand for glyph in page.glyphs() for x in glyph.corrections))


def as_left_by(hand: str, page: Page, alphabet: Alphabet) -> Page:
    """`hand` is FIRST, a corrector's name, or CORRECTED for the last word of them all, which also
    leaves out the letters that are marked as deleted. New letters have the box of the one in whose
    place they stand."""
    if hand == FIRST:
        return page

    def corrected(line: Line) -> Line:
        return replace(
            line, glyphs=tuple(x for g in line.glyphs for x in letters_left_by(hand, g, alphabet))
        )

    return page.with_lines(corrected)


def letters_left_by(wanted: str, glyph: Glyph, alphabet: Alphabet) -> list[Glyph]:
    made = [x for x in glyph.corrections if wanted in (x.hand, CORRECTED)]
    if not made:
        return [] if wanted == CORRECTED and glyph.marks & _STRUCK else [glyph]
    (hand, text), kept = made[-1], replace(glyph, corrections=(), marks=glyph.marks - _STRUCK)
    tokens = list(_tokens(text, alphabet))
    labels = [token.label for token in tokens]
    own = (
        0 if labels[:1] == [glyph.label] else len(labels) - 1 if glyph.label in labels[-1:] else -1
    )
    added = Glyph(glyph.box, glyph.anchor, "", glyph.origin, hand=hand)
    if hand == PROPOSED:
        added = replace(added, origin=Origin.PREDICTED, confidence=PROPOSED_CONFIDENCE)
    letters = [
        kept if at == own else replace(added, label=label, marks=marks, id=new_id())
        for at, (label, marks) in enumerate(tokens)
    ]
    if letters and own < 0:
        marks = letters[0].marks | (glyph.marks & WORD_MARKS)
        letters[0] = replace(letters[0], id=glyph.id, marks=marks, verse=glyph.verse)
    return letters


def _tokens(text: str, alphabet: Alphabet) -> Iterator[Token]:
    for at, part in enumerate(re.split(r"\[[^\]]*\]", text)):
        if at:
            yield Token(UNLABELLED, frozenset({Mark.GAP}))
        for token, form in stretches(part, alphabet, is_own_script=True):
            if token or form.isalpha():
                yield token or Token(form)
