"""Align a transcription's words with the edition's, through a whole book."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from uncial.collation.apparatus.anchors import Anchor, Anchors
from uncial.collation.apparatus.attesting import Attesting
from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import Change, Testimony, positions_of
from uncial.collation.apparatus.written import Seam, Written
from uncial.collation.wording import Link
from uncial.document.scripture import book_named
from uncial.progress import tick

# Words that are aligned beyond the outermost anchors, and further words of the edition for them.
REACH, SLACK = 25, 12
# The share of a passage's words that agree. One that does not name its book needs more, and this
# many words or half of all, so that a parallel in another Gospel is not taken for it.
NAMED, UNNAMED, FEWEST_UNNAMED = 0.5, 0.65, 200
# A run of so many words that is left over is sought again, as it may be out of order.
OWN_PASSAGE = 20


def verse_key(reference: str) -> tuple[str, str]:
    """The book by its usual name, if it is a known one, and the place in it."""
    book, _, place = reference.rpartition(" ")
    return (named.name if (named := book_named(book)) else ""), place


class Layer:
    def __init__(self, likeness: Likeness) -> None:
        self._likeness, self._edition = likeness, likeness.edition
        self.anchors = Anchors(self._edition)
        self._key = lru_cache(maxsize=None)(verse_key)
        # A corrector's text is the first hand's nearly everywhere.
        self._links = lru_cache(maxsize=50_000)(likeness.wording.links)
        self._verses = [
            (self._key(f"{book} {place}"), words)
            for book, place, words in self._edition.passages()
            if words and self._edition.verse(words.start)
        ]

    def lay(self, words: Sequence[Written], absent: Collection[str], into: Testimony) -> int:
        """Align `words`, which end with one of no letters, and record what they attest `into` a
        testimony. `absent` are the verses that the manuscript is said never to have had. Return how
        many words of the edition's books fit nowhere."""
        left_out, unplaced = set(map(self._key, absent)), 0
        keys = [self._key(word.verse) for word in words[:-1]]
        named = {book for book, _ in keys}
        for book in self.anchors.books:
            name = self._key(f"{self._edition.book_and_place(book.start)[0]} 1")[0]
            is_named = bool(name) and name in named
            if name and not is_named and "" not in named:
                continue
            # A title or subscription has no verse's number.
            kept = [not is_named or (own == name and place[:1].isdigit()) for own, place in keys]
            verses = {words: key for key, words in self._verses if words.start in book}
            said = {place for (_, place), is_kept in zip(keys, kept, strict=True) if is_kept}
            gone = [x for x, key in verses.items() if key in left_out or ("", key[1]) in left_out]
            unsaid = [x for x, key in verses.items() if key[1] not in said and x not in gone]
            attesting = Attesting(self._likeness, into, unsaid, any(said))
            runs, is_found = list(_runs(words, kept)), False
            while runs:
                run = runs.pop(0)
                placed = self._lay_run(run, book, attesting, gone, 0 if is_named else len(words))
                is_found |= any(placed)
                if any(placed):
                    runs += (x for x in _runs(run, [not x for x in placed]) if x[OWN_PASSAGE:])
                else:
                    unplaced += (len(run) - 1) * is_named
            for verse in _together(
                x for x in gone if is_found and not into.knows_any(positions_of(x))
            ):
                # What others add after a book's last verse is absent with it.
                span = range(2 * verse.start + 1, 2 * verse.stop + (verse.stop == book.stop))
                into.set_known(span)
                into.add(Change(span, ()))
        return unplaced

    def _lay_run(
        self,
        words: Sequence[Written],
        book: range,
        attesting: Attesting,
        gone: Sequence[range],
        of_all: int,
    ) -> list[bool]:
        """Which words were placed. `of_all` counts the witness's words, if they name no book."""
        placed = [False] * (len(words) - 1)
        for chain in self.anchors.chains(words, book):
            links, closed = self._along(words, chain, book, gone)
            agreeing = sum(len(x.written) for x in links if x.agrees)
            share = agreeing / (chain[-1][0] + 1 - chain[0][0])
            is_long = agreeing >= min(FEWEST_UNNAMED, of_all / 2)
            if is_long and share >= (UNNAMED if of_all else NAMED):
                for at in attesting.take(words, links, closed):
                    placed[at] = True
        return placed

    def _along(
        self, words: Sequence[Written], chain: Sequence[Anchor], book: range, gone: Sequence[range]
    ) -> tuple[list[Link], tuple[bool, bool]]:
        """With whether the text is known to start, and to end, where the links do."""
        (first, start), (last, end), count = chain[0], chain[-1], len(words) - 1
        opens = first <= REACH and start - book.start <= 2 * REACH
        opens = opens and self._is_in_verse(words[0], book.start) and not words[0].is_cut
        opens = opens and words[0].seam < Seam.LACUNA
        stop = next((x.start for x in gone if x.start > end), book.stop)
        closes = count - last <= REACH and stop - end <= 3 * REACH
        closes = closes and self._is_in_verse(words[-2], stop - 1) and words[-1].seam < Seam.LACUNA
        before = range(first, max(first - REACH, 0) - 1, -1)
        at = _within_a_turn(words, before)
        opens = opens and not at
        to = book.start if opens else max(start - (first - at) - SLACK, book.start)
        links, ends = list[Link](), [] if opens else [at]
        for own, printed in chain:
            if own > at or printed > to:
                links += self._between(words, range(at, own), range(to, printed), ends)
            links.append(Link(range(own, own + 1), range(printed, printed + 1), "", True))
            at, to = own + 1, printed + 1
        rest = range(at, _within_a_turn(words, range(at, min(at + REACH, count) + 1)))
        closes = closes and rest.stop == count
        stop = stop if closes else min(to + len(rest) + SLACK, book.stop)
        links += self._between(words, rest, range(to, stop), [] if closes else [rest.stop])
        return links, (opens, closes)

    def _is_in_verse(self, word: Written, printed: int) -> bool:
        verse = self._edition.verse(printed)
        return bool(verse) and self._key(word.verse)[1] == self._key(verse)[1]

    def _between(
        self, words: Sequence[Written], own: range, printed: range, ends: Sequence[int]
    ) -> list[Link]:
        """`ends` are places beyond which nothing is known, as at a lacuna."""
        tick()
        seams = range(own.start, own.stop + 1)
        lacunae = (at - own.start for at in seams if at in ends or words[at].seam == Seam.LACUNA)
        if not printed:
            return [Link(own, range(printed.start, printed.start))] if own else []
        side = len(own) + SLACK
        near = (*printed[:side], *printed[-side:]) if len(printed) > 2 * side else printed
        texts = tuple(words[at].text for at in own)
        overlined = tuple(at - own.start for at in own if words[at].is_overlined)
        return [
            x._replace(written=range(own.start + x.written.start, own.start + x.written.stop))
            for x in self._links(texts, near, overlined, tuple(lacunae))
        ]


def _runs(words: Sequence[Written], kept: Sequence[bool]) -> Iterator[Sequence[Written]]:
    """Each with a word of no letters after it, as `words` has."""
    for is_kept, group in groupby(range(len(kept)), kept.__getitem__):
        if is_kept:
            places = list(group)
            after = words[places[-1] + 1]
            yield [*words[places[0] : places[-1] + 1], Written(after.verse, after.seam)]


def _within_a_turn(words: Sequence[Written], places: range) -> int:
    """The furthest of the places that is not past a second turn of the page."""
    turns = [at for at in places if words[at].seam == Seam.PAGE]
    return turns[1] if turns[1:] else places[-1]


def _together(verses: Iterator[range]) -> list[range]:
    joined: list[range] = []
    for verse in verses:
        goes_on = joined and joined[-1].stop == verse.start
        joined.append(range(joined.pop().start if goes_on else verse.start, verse.stop))
    return joined
