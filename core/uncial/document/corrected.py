"""A page's text as its correctors left it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from uncial.document.alphabet import Alphabet
from uncial.document.leiden import leiden_runs
from uncial.document.page import OPENING_MARKS, STRUCK_MARKS, WORD_MARKS, Glyph, Mark, Origin, Page
from uncial.document.typed import glyphs_of

FIRST, CORRECTED = "first", "corrected"
# The hand of a correction that the model proposes, and that nobody has checked.
PROPOSED = "proposed"
PROPOSED_CONFIDENCE = 0.5
# An alternative reading, or one in a commentary, corrects nothing. Its hand is named as in B (alt).
NOT_CORRECTIONS = "alt", "comm"
_BESIDE = tuple(f" ({kind})" for kind in NOT_CORRECTIONS)


def hands_on(page: Page) -> list[str]:
    return list(dict.fromkeys(x.hand for glyph in page.glyphs() for x in glyph.corrections))


def as_left_by(hand: str, page: Page, alphabet: Alphabet) -> Page:
    """`hand` is FIRST, a corrector's name, or CORRECTED for the last word of them all, which also
    leaves out the letters that are marked as deleted. New letters have the box of the one in whose
    place they stand."""
    if hand == FIRST:
        return page

    left: dict[int, list[Glyph]] = {line.id: [] for line in page.lines}
    for lines in page.main_lines, *(aside.lines for aside in page.asides):
        homes = [line.id for line in lines for _ in line.glyphs]
        glyphs = (glyph for line in lines for glyph in line.glyphs)
        for home, letters in zip(homes, each_left_by(hand, glyphs, alphabet), strict=True):
            left[home] += letters
    return page.with_glyphs({home: tuple(letters) for home, letters in left.items()})


def each_left_by(hand: str, glyphs: Iterable[Glyph], alphabet: Alphabet) -> Iterator[list[Glyph]]:
    """A word or a verse whose first letter was struck out starts at the next."""
    starts_word, verse = False, ""
    for glyph in glyphs:
        letters = letters_left_by(hand, glyph, alphabet)
        if not letters:
            starts_word, verse = starts_word or Mark.WORD_START in glyph.marks, glyph.verse or verse
        elif glyph.is_letter and (starts_word or verse):
            first = letters[0]
            marks = first.marks - WORD_MARKS | {Mark.WORD_START} if starts_word else first.marks
            letters[0] = replace(first, marks=marks, verse=first.verse or verse)
            starts_word, verse = False, ""
        yield letters


def letters_left_by(wanted: str, glyph: Glyph, alphabet: Alphabet) -> list[Glyph]:
    made = [
        x
        for x in glyph.corrections
        if wanted == x.hand or (wanted == CORRECTED and not any(y in x.hand for y in _BESIDE))
    ]
    if not made:
        return [] if wanted == CORRECTED and glyph.marks & STRUCK_MARKS else [glyph]
    hand, text = made[-1]
    typed = _typed(text, alphabet if glyph.label in alphabet or Mark.GAP in glyph.marks else None)
    origin, confidence = glyph.origin, 1.0
    if hand == PROPOSED:
        origin, confidence = Origin.PREDICTED, PROPOSED_CONFIDENCE
    letters = [
        replace(x.at(glyph.box, glyph.anchor), origin=origin, confidence=confidence, hand=hand)
        for x in typed
    ]
    if not letters:
        return []
    own = next((at for at in (0, -1) if typed[at].label == glyph.label), None)
    if own is None:
        letters[0] = replace(letters[0], id=glyph.id)
    else:
        # An imported correction spells out its marks, and so does one that changes nothing else.
        is_exact = typed[own].form or not typed[1:]
        marks = typed[own].marks | (
            set() if is_exact else glyph.marks - STRUCK_MARKS - OPENING_MARKS
        )
        letters[own] = replace(glyph, corrections=(), marks=marks, form=typed[own].form, verse="")
    opening = {Mark.WORD_START} if text[:1].isspace() else glyph.marks & OPENING_MARKS
    letters[0] = replace(letters[0], marks=letters[0].marks | opening, verse=glyph.verse)
    return letters


def _typed(text: str, alphabet: Alphabet | None) -> list[Glyph]:
    """No letter is lost for being foreign to the alphabet."""
    runs = leiden_runs(text, None, symbols=True)
    glyphs, strangers = glyphs_of(runs, alphabet)
    is_point = not glyphs and alphabet and text in alphabet
    return glyphs_of(runs, None)[0] if strangers or is_point else glyphs
