"""Word segmentation: where words start, in a script that leaves no spaces."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import FILLER, Alphabet
from uncial.document.page import WORD_MARKS, Glyph, Line, Mark, MarkChance, Page
from uncial.progress import tick
from uncial.reading.language import LanguageModel
from uncial.reading.word_network import RunningText, word_network
from uncial.reading.word_pairs import UNKNOWN, WordPairs, levelled, word_pairs

LONGEST_WORD = 24
# The share of words that a list is expected to lack, and the order of the n-gram that spells them.
UNLISTED, SPELLING_ORDER = 0.3, 5
# Where an alphabet has a word network: its weight, and the list's. They know much the same.
NETWORK_WEIGHT, LIST_WEIGHT = 0.45, 0.4
# Log odds: those beyond which the list is not asked, and what a point or a mark adds.
BEYOND_DOUBT, HINT = 4.0, 2.0
# The weight of a model's own word list, beside the alphabet's pairs.
OWN_SHARE = 0.2
# A longer run that must be one word would have no chance at all, in floating point.
LEAST_LOG = -600.0
NEGLIGIBLE = 0.005
_HINTING_MARKS = {Mark.DIAERESIS, Mark.EKTHESIS, Mark.INITIAL, Mark.SPACE}
_SPACE = " "


class Lexicon:
    """A word is as likely as its count in the corpus, mixed with the likelihood of its spelling.
    Where there are `pairs`, their counts are mixed in, given the word before."""

    def __init__(self, language: LanguageModel, pairs: WordPairs | None = None) -> None:
        letters = np.array([_SPACE, *language.letters], object)[language.words].tolist()
        self._pairs, self._spellings = pairs, pairs.spellings if pairs else ()
        words = levelled("".join(letters), self._spellings).split(_SPACE)
        shares = (language.word_counts - 0.5) / language.word_counts.sum()
        self._shares = dict[str, float]()
        for word, share in zip(words, shares.tolist(), strict=False):
            self._shares[word] = self._shares.get(word, 0) + share
        self._spelling = LanguageModel.from_text([[_SPACE], letters], SPELLING_ORDER)

    def starts(self, letters: Sequence[str], said: Sequence[bool | None]) -> set[int]:
        """Where words more likely start than not."""
        return set(np.flatnonzero(self.chances(letters, said) > 0.5).tolist())

    def chances(
        self, letters: Sequence[str], said: Sequence[bool | None], odds: Array | None = None
    ) -> Array:
        """For each letter, the chance that a word starts there, by the forward-backward algorithm.

        Args:
            letters: Labels in full.
            said: For each, whether a word must start there, must not, or may.
            odds: For each, the log odds of a start from other evidence.
        """
        count, weight = len(letters), 1.0 if odds is None else LIST_WEIGHT
        gains = [0.0] * count if odds is None else odds.tolist()
        # At each place, by the number of the word that ends there.
        before, after = ([dict[int, float]() for _ in range(count + 1)] for _ in range(2))
        before[0][UNKNOWN], steps = 0.0, []
        for start, stop, word, alone in self._words(letters, said):
            for last, so_far in before[start].items():
                chance = self._pairs.chance(last, word, alone) if self._pairs else alone
                worth = weight * math.log(chance) + gains[start]
                before[stop][word] = _log_sum(before[stop].get(word, -math.inf), so_far + worth)
                steps.append((start, last, stop, word, worth))
        after[count] = dict.fromkeys(before[count], 0.0)
        for done, (start, last, stop, word, worth) in enumerate(reversed(steps)):
            if done % 256 == 0:
                tick()
            onward = after[stop][word] + worth
            after[start][last] = _log_sum(after[start].get(last, -math.inf), onward)
        total = after[0].get(UNKNOWN, 0.0)
        return np.array(
            [
                sum(math.exp(worth + after[at][last] - total) for last, worth in own.items())
                for at, own in enumerate(before[:count])
            ],
            float,
        )

    def _words(
        self, letters: Sequence[str], said: Sequence[bool | None]
    ) -> Iterator[tuple[int, int, int, float]]:
        """For each run that may be a word, by their starts: its start, its stop, its number among
        the pairs, and its chance alone."""
        step, numbers = self._spelling.step, [*map(self._spelling.number, letters)]
        space, count = self._spelling.number(_SPACE), len(letters)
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
                number, share = self._listed("".join(letters[start:stop]))
                unlisted = math.exp(max(spelled + step(state, space)[0], LEAST_LOG))
                yield start, stop, number, UNLISTED * unlisted + (1 - UNLISTED) * share
                if rule or stop - start >= LONGEST_WORD:
                    break

    def _listed(self, word: str) -> tuple[int, float]:
        """Its number among the pairs, and its share of the listed words."""
        word = levelled(word, self._spellings)
        share = self._shares.get(word, 0.0)
        if self._pairs is None:
            return UNKNOWN, share
        number = self._pairs.numbers.get(word, UNKNOWN)
        in_pairs = 0.0 if number == UNKNOWN else self._pairs.shares[number]
        return number, OWN_SHARE * share + (1 - OWN_SHARE) * in_pairs


def _log_sum(one: float, other: float) -> float:
    low, high = (one, other) if one < other else (other, one)
    return high if low == -math.inf else high + math.log1p(math.exp(low - high))


@lru_cache(maxsize=2)
def _lexicon(language: LanguageModel, pairs: WordPairs | None) -> Lexicon:
    return Lexicon(language, pairs)


def _has_words(language: LanguageModel | None) -> bool:
    return bool(language and len(language.word_counts))


def word_chances(
    lines: Sequence[Line], alphabet: Alphabet, language: LanguageModel | None
) -> dict[int, float]:
    """Return the chance that a word starts at each letter of some `lines`, by the letter's id.

    The lines are one passage. The word list of the `language` model is used, and the word network
    of the `alphabet` if it has one. Without a list, only the starts of lines are proposed.
    """
    text = RunningText.of(lines, alphabet)
    said, network = list(text.said), word_network(alphabet)
    if not (language and _has_words(language) and said):
        chances = np.array(
            [y if x is None else x for x, y in zip(said, text.starts_line, strict=True)], float
        )
    elif network is None:
        chances = _lexicon(language, None).chances(text.letters, said)
    else:
        odds = NETWORK_WEIGHT * text.odds(network).word + _hints(text)
        for at in np.flatnonzero(np.abs(odds) > BEYOND_DOUBT).tolist():
            said[at] = bool(odds[at] > 0) if said[at] is None else said[at]
        chances = _lexicon(language, word_pairs(alphabet)).chances(text.letters, said, odds)
    if said and text.said[0] is False:
        chances[0] = 0
    return dict(zip((g.id for g in text.glyphs), chances[text.places].tolist(), strict=True))


def _hints(text: RunningText) -> Array:
    """The log odds that the scribe's marks add to a start at each letter."""
    hints = np.zeros(len(text.letters))
    for glyph, at, sign in zip(text.glyphs, text.places, text.signs_before, strict=True):
        if sign not in ("", FILLER) or glyph.marks & _HINTING_MARKS:
            hints[at] = HINT
    return hints


def divided(
    page: Page,
    alphabet: Alphabet,
    language: LanguageModel | None,
    in_columns: Mapping[int, float] | None = None,
) -> Page:
    """Mark the proposed starts of words on a page, for showing and exporting. It is never stored.

    Args:
        page: Breaks that have been said stay as they are.
        alphabet: Its word network is used, if it has one.
        language: Has the word list.
        in_columns: The `word_chances` of the main lines, if those are known already.

    Returns:
        The page with WORD_START marks, and with the chance of each start that is in doubt.
    """
    is_known = in_columns is not None
    chances = dict(in_columns or {})
    for lines in ([] if is_known else [page.main_lines]) + [aside.lines for aside in page.asides]:
        chances |= word_chances(lines, alphabet, language)
    return with_word_chances(page, chances, language)


def with_word_chances(
    page: Page, chances: Mapping[int, float], language: LanguageModel | None
) -> Page:
    """Mark words on a `page` by the `chances` of `word_chances`.

    Its lines count as divided only if the `language` model has a word list.
    """
    is_sure = _has_words(language)

    def marked(glyph: Glyph) -> Glyph:
        chance = round(chances.get(glyph.id, 0), 3)
        if chance < NEGLIGIBLE or glyph.marks & WORD_MARKS:
            return glyph
        marks = glyph.marks | {Mark.WORD_START} if chance > 0.5 else glyph.marks
        own = tuple(x for x in glyph.chances if x.mark != Mark.WORD_START)
        if chance < 1 - NEGLIGIBLE:
            own += (MarkChance(Mark.WORD_START, chance),)
        return glyph.marked(marks, own)

    def with_words(line: Line) -> Line:
        tick()
        glyphs = tuple(map(marked, line.glyphs))
        return replace(line, glyphs=glyphs, is_divided=line.is_divided or is_sure)

    return page.with_lines(with_words)
