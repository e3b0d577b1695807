"""Where a run of words stands in a book, by the phrases that the book has only once."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from uncial.collation.apparatus.written import Seam, Written
from uncial.collation.edition import Edition
from uncial.progress import tick

PHRASE = 3
# If this share of the phrases is in the same verse on both sides, the verses are numbered alike.
SAME_VERSES = 0.95
# In words. With more than these between two anchors, the text has left the edition's.
LONGEST_ADDITION, LONGEST_REWRITING = 250, 60

# A position among the written words, and the edition's word that it is.
Anchor = tuple[int, int]


class Anchors:
    def __init__(self, edition: Edition) -> None:
        self._spelled = [*map(edition.spelled, range(len(edition.words)))]
        self._verse = edition.verse
        self.books = [range(*x) for x in pairwise(edition.edges) if x[0] < x[1]]
        self._phrases: dict[range, dict[tuple[str, ...], int]] = {}

    def chains(self, words: Sequence[Written], book: range) -> Iterator[list[Anchor]]:
        """The most anchors that are in the same order on both sides, cut where the texts part."""
        phrases, texts = self._phrases_of(book), [word.text for word in words]
        found = [
            (at, to)
            for at in range(len(words) - PHRASE + 1)
            if (to := phrases.get(tuple(texts[at : at + PHRASE]), -1)) >= 0
            and all(x.seam < Seam.LACUNA for x in words[at + 1 : at + PHRASE])
        ]
        # A phrase that the scribe repeats in the next verse must not draw the text there.
        in_verse = [x for x in found if _place(words[x[0]].verse) == _place(self._verse(x[1]))]
        found = in_verse if len(in_verse) >= SAME_VERSES * len(found) else found
        chain: list[Anchor] = []
        for start, first in _longest_rising(found):
            for at, to in ((start + n, first + n) for n in range(PHRASE)):
                own, printed = (at - chain[-1][0], to - chain[-1][1]) if chain else (1, 1)
                # A whole page between two anchors is out of its place, and no addition.
                turns = sum(x.seam == Seam.PAGE for x in words[at - own + 1 : at + 1])
                if own > LONGEST_ADDITION or min(own, printed) > LONGEST_REWRITING or turns > 1:
                    yield chain
                    chain = []
                if min(own, printed) > 0 or not chain:
                    chain.append((at, to))
        if chain:
            yield chain

    def _phrases_of(self, book: range) -> dict[tuple[str, ...], int]:
        """One that is repeated has the place -1."""
        if book not in self._phrases:
            tick()
            places: dict[tuple[str, ...], int] = {}
            for to in range(book.start, book.stop - PHRASE + 1):
                phrase = tuple(self._spelled[to : to + PHRASE])
                places[phrase] = -1 if phrase in places else to
            self._phrases[book] = places
        return self._phrases[book]


def _place(reference: str) -> str:
    return reference.rpartition(" ")[2]


def _longest_rising(anchors: Sequence[Anchor]) -> list[Anchor]:
    ends, lasts, before = list[int](), list[int](), list[int]()
    for at, (_, to) in enumerate(anchors):
        size = bisect_left(ends, to)
        before.append(lasts[size - 1] if size else -1)
        ends[size : size + 1], lasts[size : size + 1] = [to], [at]
    chain, at = [], lasts[-1] if lasts else -1
    while at >= 0:
        chain.append(anchors[at])
        at = before[at]
    return chain[::-1]
