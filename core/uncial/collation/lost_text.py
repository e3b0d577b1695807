"""The edition's letters as one column's scribe would have written them."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from uncial.collation import greek
from uncial.collation.citing import plain_book
from uncial.collation.edition import code_of
from uncial.collation.fragments import Fragment, Survivor
from uncial.collation.identification import NEARLY_ALL, FragmentFinder, Shortening
from uncial.document.alphabet import itacisms
from uncial.document.page import Mark
from uncial.document.scripture import book_named

_SYLLABLES = re.compile(greek.SYLLABLE_BREAK)


class LostLetter(NamedTuple):
    """A letter to be supplied, which stands for the letter `to` of the edition."""

    to: int
    label: str
    starts_word: bool
    is_overlined: bool


class LostText:
    """A word of which something survives keeps to that. Of the others, the chief nomina sacra are
    contracted in a biblical text, unless the scribe is seen to write one out."""

    def __init__(
        self, finder: FragmentFinder, fragment: Fragment, lines: Sequence[Sequence[Survivor]]
    ) -> None:
        self._finder, self._edition = finder, finder.edition
        edition, letters = finder.edition, fragment.witness.letters
        self._labels = {code_of(x, edition.alphabet): x for x in edition.alphabet.labels}
        self._is_greek = bool(itacisms(edition.alphabet))
        # By word: its letters that survive, and those after which some are skipped.
        self._seen: dict[int, set[int]] = {}
        self._short: set[int] = set()
        for line in lines:
            for last, own in pairwise([Survivor(-2, None), *line]):
                if own.to is None:
                    continue
                word = edition.word_at(own.to)
                start = int(edition.starts[word])
                self._seen.setdefault(word, set()).add(own.to - start)
                skips = last.to is not None and start <= last.to < own.to - 1
                is_skipped = skips and not fragment.is_parted(last.at, own.at)
                if is_skipped or Mark.OVERLINE in letters[own.at].glyph.marks:
                    self._short.add(word)
        chief = [word for word in self._seen if any(map(_is_usual, self._ways(word)))]
        is_biblical = book_named(plain_book(edition.book_and_place(min(self._seen))[0]))
        self._contracts = any(word in self._short for word in chief) or (
            bool(is_biblical) and all(self._possible(word) for word in chief)
        )

    def of(self, letters: range, shortened: Collection[int] = ()) -> list[LostLetter]:
        """Return these `letters` of the edition as the scribe would have written them, with the
        `shortened` words contracted too."""
        words = self._edition.words_of(letters) if letters else ()
        every = (x for word in words for x in self._written(word, word in shortened))
        return [x for x in every if x.to in letters]

    def contractible(self, letters: range) -> list[int]:
        """The words there that could be shorter than they are given."""
        words = self._edition.words_of(letters) if letters else ()
        return [x for x in words if self._possible(x) and not self._chosen(x, False)]

    def starts_word(self, to: int) -> bool:
        edition = self._edition
        return to >= len(edition.letters) or bool(edition.starts[edition.word_at(to)] == to)

    def starts_verse(self, to: int) -> bool:
        edition = self._edition
        is_first = self.starts_word(to) and edition.starts_passage(edition.word_at(to))
        return is_first or to >= len(edition.letters)

    def starts_syllable(self, to: int) -> bool:
        """Outside Greek, any letter may. A contraction is not divided."""
        word = self._edition.word_at(to)
        if self._chosen(word, False):
            return False
        place = to - int(self._edition.starts[word])
        return not self._is_greek or bool(_SYLLABLES.match(self._edition.spelled(word), place))

    def _ways(self, word: int) -> tuple[Shortening, ...]:
        return self._finder.shortenings(self._edition.spelled(word))

    def _possible(self, word: int) -> list[Shortening]:
        return [x for x in self._ways(word) if self._seen.get(word, set()) <= set(x.kept)]

    def _chosen(self, word: int, is_shortened: bool) -> Shortening | None:
        is_short = is_shortened or word in self._short
        ways = (x for x in self._possible(word) if is_short or (self._contracts and _is_usual(x)))
        return next(ways, None)

    def _written(self, word: int, is_shortened: bool) -> Iterator[LostLetter]:
        short, start = self._chosen(word, is_shortened), int(self._edition.starts[word])
        codes = short.letters if short else self._edition.spelled(word)
        for place, code in zip(short.kept if short else range(len(codes)), codes, strict=True):
            starts = not place and self._edition.has_words
            yield LostLetter(start + place, self._labels.get(code, code), starts, bool(short))


def _is_usual(shortening: Shortening) -> bool:
    return shortening.share == NEARLY_ALL
