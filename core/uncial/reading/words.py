"""Where words start, in a script that leaves no spaces."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from uncial.document.alphabet import Alphabet
from uncial.document.page import Glyph, Line, Mark, Page
from uncial.document.text import in_full
from uncial.document.typed import is_hyphenated
from uncial.progress import tick
from uncial.reading.language import LanguageModel

LONGEST_WORD = 24
# The share of words that a list is expected to lack, and the order of the n-gram that spells them.
UNLISTED, SPELLING_ORDER = 0.3, 5
_SPACE = " "


class Lexicon:
    """A word is as likely as its count in the corpus, mixed with the likelihood of its spelling."""

    def __init__(self, language: LanguageModel) -> None:
        letters = np.array([_SPACE, *language.letters], object)[language.words].tolist()
        ends = np.flatnonzero(language.words == 0).tolist()
        words = (tuple(letters[a + 1 : b]) for a, b in zip([-1, *ends], ends, strict=False))
        shares = (1 - UNLISTED) * (language.word_counts - 0.5) / language.word_counts.sum()
        self._shares = dict(zip(words, shares.tolist(), strict=True))
        self._spelling = LanguageModel.from_text([[_SPACE], letters], SPELLING_ORDER)

    def starts(self, letters: Sequence[str], said: Sequence[bool | None]) -> set[int]:
        """Where the words of the likeliest division start. `said` is for each letter whether a
        word must start there, must not, or may."""
        step, numbers = self._spelling.step, [*map(self._spelling.number, letters)]
        space, count = self._spelling.number(_SPACE), len(letters)
        best, back = [0.0] + [-math.inf] * count, [0] * (count + 1)
        for start in range(count):
            if start and said[start] is False:
                continue
            tick()
            spelled, state = 0.0, step(0, space)[1]
            for stop in range(start + 1, count + 1):
                gain, state = step(state, numbers[stop - 1])
                spelled += gain
                rule = said[stop] if stop < count else True
                if rule is False:
                    continue
                worth = math.log(UNLISTED) + spelled + step(state, space)[0]
                if share := self._shares.get(tuple(letters[start:stop])):
                    worth = math.log(share + math.exp(worth))
                if best[start] + worth > best[stop]:
                    best[stop], back[stop] = best[start] + worth, start
                if rule or stop - start >= LONGEST_WORD:
                    break
        found, at = set(), count
        while at:
            found.add(at := back[at])
        return found


@lru_cache(maxsize=2)
def _lexicon(language: LanguageModel | None) -> Lexicon | None:
    return Lexicon(language) if language and len(language.word_counts) else None


def word_starts(page: Page, alphabet: Alphabet, language: LanguageModel | None) -> set[int]:
    """The ids of the letters that start words: those marked so, and those proposed. Without a
    word list, only the starts of lines are proposed."""
    passages = [page.main_lines, *(aside.lines for aside in page.asides)]
    return {i for lines in passages for i in _starts_in(lines, alphabet, _lexicon(language))}


def _starts_in(lines: Sequence[Line], alphabet: Alphabet, lexicon: Lexicon | None) -> set[int]:
    letters: list[str] = []
    said: list[bool | None] = []
    ids: dict[int, int] = {}
    runs_on = False
    for line in lines:
        is_first = True
        for glyph in line.letters:
            if not (spelled := in_full([glyph], alphabet)):
                continue
            if glyph.marks & {Mark.WORD_START, Mark.JOINED}:
                rule: bool | None = Mark.WORD_START in glyph.marks
            elif runs_on if is_first else line.is_divided:
                rule = False
            else:
                rule = None if lexicon else is_first
            ids[len(letters)], is_first = glyph.id, False
            letters += spelled
            said += [rule] + [False] * (len(spelled) - 1)
        runs_on = is_hyphenated(line.letters)
    starts = lexicon.starts(letters, said) if lexicon else {at for at, x in enumerate(said) if x}
    return {ids[at] for at in starts if at in ids and said[at] is not False}


def with_starts(line: Line, starts: set[int]) -> Line:
    def marked(glyph: Glyph) -> Glyph:
        return replace(glyph, marks=glyph.marks | {Mark.WORD_START})

    return replace(line, glyphs=tuple(marked(g) if g.id in starts else g for g in line.glyphs))


def divided(page: Page, alphabet: Alphabet, language: LanguageModel | None) -> Page:
    """The page with the proposed starts of words marked."""
    starts, is_sure = word_starts(page, alphabet, language), _lexicon(language) is not None
    return page.with_lines(
        lambda line: replace(with_starts(line, starts), is_divided=line.is_divided or is_sure)
    )
