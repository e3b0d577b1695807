"""The whole words that a correction touches, before it and after it."""

from collections.abc import Sequence
from dataclasses import replace

from uncial.corrections.alteration import Alteration, passage_of, setting_of, worked_out
from uncial.corrections.recording import entered
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import each_left_by
from uncial.document.corrections import Record, hands_of, records_on, with_whole_spans
from uncial.document.page import STRUCK_MARKS, Glyph, Mark, Page, Region, RegionKind, Stand
from uncial.document.text import written
from uncial.errors import UncialError
from uncial.reading.language import LanguageModel
from uncial.reading.words import with_word_chances, word_chances

# On either side, where the text has no word breaks; and the lines in which a word's end is sought.
MOST_LETTERS, MOST_LINES = 14, 2


def in_words(page: Page, alphabet: Alphabet, language: LanguageModel | None) -> Page:
    """Return `page` with its likely word breaks marked where none was given, by the `language`
    model for the `alphabet`."""
    if all(line.is_divided for line in page.main_lines):
        return page
    return with_word_chances(page, word_chances(page.main_lines, alphabet, language), language)


def words_round(
    alteration: Alteration, page: Page, alphabet: Alphabet, order: Sequence[str] = ()
) -> tuple[str, str]:
    """Return the whole words that a correction touches, before it and after it.

    Args:
        alteration: Proposed or accepted.
        page: Its page, from `in_words`.
        alphabet: The page's.
        order: The correctors, as the scholar has ordered them.

    Returns:
        The words as the earlier hands left them, and as this one does. An added or deleted word
        comes with its neighbours. Both are empty if it changes no letter.
    """
    setting = setting_of(alteration, page)
    if setting is None:
        return "", ""
    lines = passage_of(setting.line.id, page)
    first = [line.id for line in lines].index(setting.line.id)
    near = lines[max(first - MOST_LINES, 0) : first + len(setting.lines) + MOST_LINES]
    page = with_whole_spans(replace(page, regions=(Region(RegionKind.COLUMN, near),)))
    if not alteration.is_in_text:
        alteration = worked_out(alteration, page)
        try:
            page = entered(alteration, page, order)
        except UncialError:
            return "", ""
    record = next((x for x in records_on(page) if x.id == alteration.id), None)
    if record is None:
        return "", ""
    glyphs = [x for x in page.glyphs() if x.is_letter or any(y.text for y in x.corrections)]
    words = _both(record, _window(record, glyphs, False), alphabet, order)
    return words if all(words) else _both(record, _window(record, glyphs, True), alphabet, order)


def _window(record: Record, glyphs: list[Glyph], is_wider: bool) -> list[Glyph]:
    ids = {x.glyph.id for x in record.held}
    places = [at for at, glyph in enumerate(glyphs) if glyph.id in ids]
    if not places:
        return []
    stand, spaces = (
        record.held[0].part.stand,
        (record.reading[:1] == " ", record.reading[-1:] == " "),
    )
    # An addition that only goes on with its letter's word needs no neighbour.
    is_apart = any(spaces) or not record.reading
    has_previous = is_apart and stand == Stand.BEFORE and spaces != (True, False)
    has_next = is_apart and stand == Stand.AFTER and spaces != (False, True)
    start, stop = places[0] - (is_wider or has_previous), places[-1] + 1 + (is_wider or has_next)
    start, stop = max(start, 0), min(stop, len(glyphs))
    # A point is no word.
    while 0 < start < places[0] and not glyphs[start].label.isalpha():
        start -= 1
    while places[-1] + 1 < stop < len(glyphs) and not glyphs[stop - 1].label.isalpha():
        stop += 1
    least, most = max(start - MOST_LETTERS, 0), min(stop + MOST_LETTERS, len(glyphs))
    while start > least and Mark.WORD_START not in glyphs[start].marks:
        start -= 1
    while stop < most and Mark.WORD_START not in glyphs[stop].marks:
        stop += 1
    return glyphs[start:stop]


def _both(
    record: Record, glyphs: list[Glyph], alphabet: Alphabet, order: Sequence[str]
) -> tuple[str, str]:
    hand, own = record.hand, {(x.glyph.id, x.part) for x in record.held}
    hands = hands_of(glyphs, order)
    earlier = hands[: hands.index(hand)] if hand in hands else []

    def text(has_it: bool) -> str:
        def shown(glyph: Glyph) -> Glyph:
            parts = glyph.corrections
            kept = (x for x in parts if x.hand != hand or (has_it and (glyph.id, x) in own))
            return replace(glyph, corrections=tuple(kept), marks=glyph.marks - STRUCK_MARKS)

        left = each_left_by(hand, map(shown, glyphs), alphabet, earlier)
        return written(letter for letters in left for letter in letters)

    return text(False), text(True)
