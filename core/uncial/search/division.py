"""What a search knows of the words of a divided page: their breaks, and which are nomina sacra."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from uncial.document.abbreviations import is_nomen_sacrum, kind_of_abbreviation
from uncial.document.alphabet import Alphabet
from uncial.document.gaps import measured
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, MarkChance, Page
from uncial.reading.language import LanguageModel
from uncial.reading.words import divided

# A word break or an overline that is less likely than this is taken not to be there.
LEAST_CHANCE = 0.1
# That an overlined word is a nomen sacrum with a letter misread, or one that looks like a numeral.
_MISREAD, _NO_NUMERAL = 0.5, 0.3


class InWord(NamedTuple):
    """The chances that a word starts at a letter, that one runs on through it, and that a nomen
    sacrum starts there. It `is_sacred` if it is in a word that an export would mark as one."""

    start: float
    joined: float
    sacred: float = 0.0
    is_sacred: bool = False


def divided_page(page: Page, alphabet: Alphabet, language: LanguageModel | None) -> Page:
    """Return `page` divided into words by the `language` model for the `alphabet`. Without a word
    list, no break is proposed."""
    if not (language and len(language.word_counts)):
        return page
    result = divided(page.with_lines(measured), alphabet, language)
    first = next((glyph for line in page.main_lines for glyph in line.letters), None)
    if first is None or first.marks & WORD_MARKS:
        return result

    # The page's first word may have begun on the page before.
    def opened(glyph: Glyph) -> Glyph:
        chances = (*glyph.chances, MarkChance(Mark.WORD_START, 0.5))
        return glyph.marked(glyph.marks, chances) if glyph.id == first.id else glyph

    line = next(line for line in result.main_lines if line.letters)
    return result.with_glyphs({line.id: tuple(map(opened, line.glyphs))})


def has_all_breaks(page: Page) -> bool:
    letters = (x for line in page.main_lines if not line.is_divided for x in line.letters)
    return all(x.marks & WORD_MARKS for x in letters if x.label.isalpha())


def in_words(letters: Sequence[tuple[Glyph, Line]]) -> list[InWord]:
    """Return each letter's standing in its word, for the `letters` of a passage without its
    punctuation."""
    found = [InWord(*_break_at(*letter)) for letter in letters]
    starts = [at for at, (x, _) in enumerate(letters) if not at or Mark.WORD_START in x.marks]
    for start, stop in pairwise([*starts, len(letters)]):
        word = [glyph for glyph, _ in letters[start:stop]]
        kind = kind_of_abbreviation(word)
        if kind == Mark.NOMEN_SACRUM:
            found[start:stop] = (x._replace(is_sacred=True) for x in found[start:stop])
        found[start] = found[start]._replace(sacred=_sacred_chance(word, kind))
    return found


def _break_at(glyph: Glyph, line: Line) -> tuple[float, float]:
    # Where nothing is known, a word may end and may run on.
    if Mark.GAP in glyph.marks and Mark.WORD_START not in glyph.marks:
        return 0.5, 1.0
    if not (glyph.marks & WORD_MARKS or line.is_divided):
        return 0.5, 1.0
    chance = dict(glyph.chances).get(Mark.WORD_START, float(Mark.WORD_START in glyph.marks))
    return _if_likely(chance), _if_likely(1 - chance)


def _sacred_chance(word: Sequence[Glyph], kind: Mark | None) -> float:
    if kind == Mark.NOMEN_SACRUM:
        return 1.0
    if any(Mark.NUMERAL in glyph.marks for glyph in word):
        return 0.0
    if any(Mark.OVERLINE in glyph.marks for glyph in word):
        return _NO_NUMERAL if kind else _MISREAD
    chance = max(dict(glyph.chances).get(Mark.OVERLINE, 0.0) for glyph in word)
    is_possible = chance and is_nomen_sacrum("".join(glyph.label for glyph in word))
    return _if_likely(chance) if is_possible else 0.0


def _if_likely(chance: float) -> float:
    return chance if chance >= LEAST_CHANCE else 0.0
