"""Which passages of an edition a broken column may be, and how sure each is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.alignment.identifying import SURE, Contraction, Identifier, Placement
from uncial.alignment.locate import LONGEST_OMISSION
from uncial.collation import greek
from uncial.collation.citing import overlap, plain_book, words_cited
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition
from uncial.collation.fragments import Fragment
from uncial.errors import UncialError

# Of scribes who contract a word: one of the chief nomina sacra, and any other.
NEARLY_ALL, SOME = 0.85, 0.35
# Chances: of a passage that is worth naming, and of one that is said and that the letters refute.
POSSIBLE, REFUTED = 0.01, 0.01
# Two editions of a passage share so many of their letters.
SAME_TEXT = 0.6
# Of the texts that have a passage which was said, so many are tried.
MOST_TEXTS = 20


class Candidate(NamedTuple):
    """A passage that a column may be. `chance` is that of the column's being a copy of these
    `words`. If it `is_said` by the scholar, it is how far the letters bear that out."""

    reference: str
    words: range
    chance: float
    placement: Placement
    is_said: bool = False

    @property
    def is_sure(self) -> bool:
        return self.is_said or self.chance >= SURE

    @property
    def fitting_lines(self) -> int:
        return sum(map(bool, self.placement.lines))

    @property
    def sureness(self) -> str:
        """Its chance as a percentage, which is never shown as certain."""
        if self.chance < POSSIBLE or self.chance > 0.99:
            return "over 99%" if self.chance > 0.5 else "under 1%"
        return f"{self.chance:.0%}"


class Identification(NamedTuple):
    """The candidates for one column, likeliest first unless the scholar has `said` which it is.
    `remark` tells what is amiss with that."""

    fragment: Fragment
    candidates: tuple[Candidate, ...] = ()
    said: str = ""
    remark: str = ""

    @property
    def chosen(self) -> Candidate | None:
        """The candidate that the scholar said, or with no such word the one that is sure, or
        None."""
        first = self.candidates[0] if self.candidates else None
        return first if first and (first.is_said if self.said else first.is_sure) else None

    @property
    def possible(self) -> list[Candidate]:
        return [x for x in self.candidates if x.chance >= POSSIBLE]


class Shortening(NamedTuple):
    """A way of contracting a word: its `letters`, the places in the word that those stand for, and
    the `share` of scribes who do so."""

    letters: str
    kept: tuple[int, ...]
    share: float


class FragmentFinder:
    """The edition is indexed when a column first needs it."""

    def __init__(self, edition: Edition, conventions: Conventions) -> None:
        self.edition, self._conventions = edition, conventions
        self.shortenings = lru_cache(maxsize=50_000)(self._shortenings)

    @cached_property
    def identifier(self) -> Identifier:
        return Identifier(self.edition.letters, self._contractions, self._is_same)

    def identify(
        self,
        fragments: Mapping[int, Fragment],
        said: Sequence[str] = (),
        known: Mapping[int, range] | None = None,
    ) -> dict[int, Identification]:
        """Rank the passages for a page's `fragments`, which are keyed by their positions on it.
        `said` has the scholar's reference for each column. A column is likelier to go on from its
        neighbour, whose words may be `known` already."""
        found = {
            at: self._identified(fragment, said[at] if at < len(said) else "")
            for at, fragment in fragments.items()
        }
        leads = {at: (words, 1.0) for at, words in (known or {}).items()}
        for at, own in found.items():
            if first := own.chosen or next(iter(own.possible), None):
                leads[at] = first.words, 1.0 if first.is_said else first.chance
        for at, own in found.items():
            for other in (x for x in (at - 1, at + 1) if x in leads):
                if not (own.chosen or own.said):
                    own = found[at] = self._beside(own, *leads[other], other < at)
        return found

    def within(self, fragment: Fragment, words: range) -> list[Candidate]:
        """Return the candidates for a `fragment` that is known to have some of these `words`."""
        return self._candidates(fragment, self.edition.letters_of(words))

    def among(self, fragment: Fragment, spans: Sequence[range]) -> Candidate | None:
        """Place a `fragment` that the scholar says has some of the words of one of these `spans`,
        or return None."""
        inside = (x for words in spans[:MOST_TEXTS] for x in self.within(fragment, words)[:1])
        said = (x._replace(chance=x.placement.akin, is_said=True) for x in inside)
        return max(said, key=lambda candidate: candidate.chance, default=None)

    def _identified(self, fragment: Fragment, said: str) -> Identification:
        candidates = self._candidates(fragment)
        if not said:
            return Identification(fragment, tuple(candidates))
        try:
            spans = words_cited(self.edition, said)
        except UncialError:
            remark = f"was said to be {said}, which this edition lacks"
            return Identification(fragment, tuple(candidates), said, remark)
        best = self.among(fragment, spans)
        if best is None or best.chance < REFUTED:
            remark = f"was said to be {said}, but its letters do not fit there"
            return Identification(fragment, tuple(candidates), said, remark)
        others = [x for x in candidates if not self._is_one(x, best)]
        remark = (
            f"was said to be {said}, but its letters hardly fit there" if best.chance < 0.5 else ""
        )
        if others and others[0].is_sure:
            remark = f"was said to be {said}, but its letters fit {others[0].reference} better"
        return Identification(fragment, (best, *others), said, remark)

    def _beside(
        self, own: Identification, words: range, chance: float, follows: bool
    ) -> Identification:
        lead = self.edition.letters_of(words)
        near = (
            range(lead.stop, lead.stop + LONGEST_OMISSION)
            if follows
            else range(max(lead.start - LONGEST_OMISSION, 0), lead.start)
        )
        candidates = list(own.candidates)
        for new in self._candidates(own.fragment, near)[:1] if near else ():
            others = [x for x in candidates if not self._is_one(x, new)]
            before = sum(x.chance for x in candidates) - sum(x.chance for x in others)
            gained = chance * max(new.chance - before, 0)
            left = 1 - gained / max(1 - before, 1e-9)
            candidates = [x._replace(chance=x.chance * left) for x in others]
            candidates.append(new._replace(chance=before + gained))
        return own._replace(candidates=tuple(sorted(candidates, key=lambda x: -x.chance)))

    def _candidates(self, fragment: Fragment, within: range | None = None) -> list[Candidate]:
        edition, found = self.edition, []
        for placement in self.identifier.placements(fragment.lines, within):
            words = edition.words_of(placement.letters)
            cited = edition.cited(words.start, words.stop - 1)
            found.append(Candidate(cited, words, placement.chance, placement))
        return found

    def _is_one(self, one: Candidate, other: Candidate) -> bool:
        letters = one.placement.letters, other.placement.letters
        return overlap(*letters) or self._is_same(*letters)

    def _is_same(self, one: range, other: range) -> bool:
        edition = self.edition
        places = [{*map(edition.book_and_place, edition.words_of(x))} for x in (one, other)]
        first, second = ({(plain_book(book), place) for book, place in x} for x in places)
        if first.isdisjoint(second):
            return False
        texts = [edition.letters[x.start : x.stop] for x in (one, other)]
        return Levenshtein.normalized_similarity(*texts) >= SAME_TEXT

    def _shortenings(self, word: str) -> tuple[Shortening, ...]:
        """The shortest first. A numeral's signs stand in the place of its first letters."""
        found = []
        for form in self._conventions.forms(word):
            if form.is_numeral:
                found.append(Shortening(form.letters, tuple(range(len(form.letters))), SOME))
            elif form.is_contracted and (kept := _among(form.letters, word)):
                share = NEARLY_ALL if re.match(greek.CHIEF_NAMES, word) else SOME
                found.append(Shortening(form.letters, kept, share))
        shorter = (x for x in found if len(x.letters) < len(word))
        return tuple(sorted(shorter, key=lambda x: len(x.letters)))

    def _contractions(self, letters: range) -> Iterator[Contraction]:
        edition = self.edition
        first, last = edition.word_at(letters.start), edition.word_at(letters.stop)
        for start, stop in pairwise(edition.starts[first : last + 2].tolist()):
            for _, kept, share in self.shortenings(edition.letters[start:stop]):
                for is_kept, run in groupby(range(stop - start), kept.__contains__):
                    if not is_kept:
                        dropped = list(run)
                        yield Contraction(start + dropped[0], start + dropped[-1] + 1, share)


def _among(short: str, word: str) -> tuple[int, ...]:
    """The places of a contraction's letters in its word: the first, and the rest from the end."""
    kept, stop = [], len(word)
    for letter in short[:0:-1]:
        if (stop := word.rfind(letter, 1, stop)) < 0:
            return ()
        kept.append(stop)
    return 0, *kept[::-1]
