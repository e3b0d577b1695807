"""Turn a witness's aligned words into what it attests. Whatever is lost, restored or too near a
lacuna to be sure of is left unknown."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain

from rapidfuzz.distance import Levenshtein

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import (
    Change,
    Testimony,
    Word,
    hull,
    positions_of,
    words_at,
)
from uncial.collation.apparatus.written import Seam, Written
from uncial.collation.wording import Link

# More words that are missing at the turn of a page may be on a leaf that was not transcribed.
MOST_AT_A_PAGES_END = 10
# A scrap between two lacunae is placed by no fewer agreeing words.
FEWEST_AGREEING = 2
# A transposition is made of so many changes at most, within so many words.
MOST_MOVES, LONGEST_REORDERED = 4, 12
# In letters.
SHORTEST_MOVED = 4


class Attesting:
    """Records what a transcription's aligned words attest.

    `unsaid` are the edition's verses for which the transcription has no reference, nor says that
    they are absent. If it `has_verses`, those have been left out of it, or are lost.
    """

    def __init__(
        self, likeness: Likeness, into: Testimony, unsaid: Sequence[range], has_verses: bool
    ) -> None:
        self._likeness, self._into = likeness, into
        self._unsaid, self._has_verses = unsaid, has_verses

    def take(
        self, words: Sequence[Written], links: Sequence[Link], closed: tuple[bool, bool]
    ) -> range:
        """Record what the `words` attest, as these `links` pair them with the edition. `closed`
        says whether the text really starts, and ends, with the links. Return the words from the
        first that was placed to the last."""
        placed: list[range] = []
        stretches = self._stretches(words, self._settled(words, links))
        for at, stretch in enumerate(stretches):
            opens, closes = closed[0] and not at, closed[1] and at == len(stretches) - 1
            sure = [n for n in range(len(stretch)) if self._is_sure(words, stretch, n)]
            if not sure or sum(x.agrees for x in stretch) < FEWEST_AGREEING:
                continue
            kept = stretch[0 if opens else sure[0] : None if closes else sure[-1] + 1]
            whole = range(kept[0].words.start, kept[-1].words.stop)
            span = range(2 * whole.start + (not opens), 2 * whole.stop + closes)
            # Of a passage that is written twice, the first counts.
            if not self._into.knows_any(span):
                self._into.set_known(span)
                self._take(words, kept)
                placed += kept[0].written, kept[-1].written
        return hull(placed or [range(0)])

    def _settled(self, words: Sequence[Written], links: Sequence[Link]) -> list[Link]:
        """Where the same words could be omitted or added at several places, the one at a verse's
        end is taken, or else the last. Witnesses with one text then have one change."""
        moved, edition = list(links), self._likeness.edition
        for at in range(len(moved) - 1, 0, -1):
            if pair := self._swapped(words, moved[at], moved[at - 1]):
                moved[at - 1 : at + 1] = pair
        for at in range(len(moved) - 1):
            pair = self._swapped(words, moved[at], moved[at + 1])
            if pair and not edition.starts_passage(moved[at].words.stop):
                moved[at : at + 2] = pair
        return moved

    def _swapped(self, words: Sequence[Written], gap: Link, word: Link) -> list[Link]:
        """An addition or omission and the agreeing word beside it, in the other order."""
        if (
            (gap.written and gap.words)
            or not word.agrees
            or len(word.written) + len(word.words) > 2
        ):
            return []
        written, printed = hull((gap.written, word.written)), hull((gap.words, word.words))
        end = 0 if word.words.start >= gap.words.stop else -1
        own, to = written[end], printed[end]
        is_plain = all(x.seam < Seam.LACUNA for x in words[written.start : written.stop + 1])
        if not (
            is_plain and self._likeness.wording.agrees(words[own].text, to, words[own].is_overlined)
        ):
            return []
        agreeing = Link(range(own, own + 1), range(to, to + 1), word.form, True)
        if end:
            return [Link(range(written.start, own), range(printed.start, to)), agreeing]
        return [agreeing, Link(range(own + 1, written.stop), range(to + 1, printed.stop))]

    def _stretches(self, words: Sequence[Written], links: Sequence[Link]) -> list[list[Link]]:
        """The runs of links that have nothing lost within them."""
        stretches: list[list[Link]] = [[]]
        for link in links:
            seams = [x.seam for x in words[link.written.start : link.written.stop]]
            is_lost = Seam.LACUNA in seams[1:] if seams else self._may_be_lost(words, link)
            if is_lost or seams[:1] == [Seam.LACUNA]:
                stretches.append([])
            if not is_lost:
                stretches[-1].append(link)
        return stretches

    def _may_be_lost(self, words: Sequence[Written], omission: Link) -> bool:
        seam, missing = words[omission.written.start].seam, omission.words
        at = bisect_left(self._unsaid, missing.start, key=lambda verse: verse.start)
        lacks_verse = any(x.stop <= missing.stop for x in self._unsaid[at : at + 1])
        if seam == Seam.LACUNA or (lacks_verse and (self._has_verses or seam > Seam.NONE)):
            return True
        return seam == Seam.PAGE and len(missing) > MOST_AT_A_PAGES_END

    def _is_sure(self, words: Sequence[Written], links: Sequence[Link], at: int) -> bool:
        """Whether it can be told which of the edition's words this is, with nothing beyond it.
        The remains of one word may spell another."""
        link = links[at]
        if any(word.is_cut for word in words[link.written.start : link.written.stop]):
            return all(x.agrees for x in links[max(at - 1, 0) : at + 2])
        if link.agrees or not link.form:
            return link.agrees
        return Levenshtein.normalized_similarity(words[link.written.start].text, link.form) > 0.5

    def _take(self, words: Sequence[Written], links: Sequence[Link]) -> None:
        into, changes = self._into, []
        for link in links:
            own, span = words[link.written.start : link.written.stop], positions_of(link.words)
            start, stop = link.written.start, link.written.stop
            if not link.agrees:
                changes.append(Change(span, tuple(x.word for x in own)))
            elif pattern := len(own) == len(link.words) == 1 and own[0].pattern:
                into.damaged[link.words.start] = pattern
            if any(x.is_lost for x in own):
                into.set_known(span, False)
            # That nothing stands between two words is seen only if the letters there survive.
            for at, position in (start, 2 * link.words.start), (stop, 2 * link.words.stop):
                if (at and words[at - 1].seen[-1:] == "0") or words[at].seen[:1] == "0":
                    into.set_known(range(position, position + 1) if own else span, False)
                    into.known[position] = 0
        for change in self._with_transpositions(_with_whole_runs(changes)):
            if not into.knows(change.span):
                into.set_known(change.span, False)
            into.add(change)

    def _with_transpositions(self, changes: Sequence[Change]) -> Iterator[Change]:
        at = 0
        while at < len(changes):
            stops = range(at + 2, min(at + MOST_MOVES, len(changes)) + 1)
            runs = [changes[at:stop] for stop in stops]
            runs = [x for x in runs if x[-1].words.stop - x[0].words.start <= LONGEST_REORDERED]
            moves = chain(filter(self._is_reordered, runs), filter(self._has_moved, runs))
            run = next(moves, changes[at : at + 1])
            yield self._as_one(run) if run[1:] else run[0]
            at += len(run)

    def _as_one(self, changes: Sequence[Change]) -> Change:
        span = hull(x.span for x in changes)
        part = Testimony(bytearray(), list(changes), self._into.damaged)
        return Change(positions_of(words_at(span)), part.reading(span, self._likeness.edition))

    def _is_reordered(self, changes: Sequence[Change]) -> bool:
        """Whether together they leave the edition's words in another order."""
        added = [word for change in changes for word in change.reading]
        taken = [word for change in changes for word in self._likeness.lemma(change.span)]
        return len(added) == len(taken) and self._has_all(added, taken)

    def _has_moved(self, changes: Sequence[Change]) -> bool:
        """Whether what one end omits or adds is at the other, whatever else has changed. Short
        words come and go by chance."""
        for one, other in (changes[0], changes[-1]), (changes[-1], changes[0]):
            taken, there = (self._likeness.lemma(x.span) for x in (one, other))
            moved, found = (taken, other.reading) if taken else (one.reading, there)
            is_telling = sum(len(word.text) for word in moved) >= SHORTEST_MOVED
            if is_telling and not (taken and one.reading) and self._has_all([*found], moved):
                return True
        return False

    def _has_all(self, words: list[Word], wanted: Sequence[Word]) -> bool:
        for word in wanted:
            same = next((x for x in words if self._likeness.is_same_word(x, word)), None)
            if same is None:
                return False
            words.remove(same)
        return True


def _with_whole_runs(changes: Sequence[Change]) -> list[Change]:
    """Two omissions that meet are one, and so are two additions at one place."""
    runs = list(changes[:1])
    for change in changes[1:]:
        last = runs[-1]
        is_omission = not (last.reading or change.reading) and last.words.stop == change.words.start
        if is_omission or last.span == change.span:
            runs[-1] = Change(hull((last.span, change.span)), last.reading + change.reading)
        else:
            runs.append(change)
    return runs
