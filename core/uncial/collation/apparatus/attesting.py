"""From aligned words to what a witness attests. Whatever is lost, restored or too near a lacuna
to be sure of is left unknown."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import Change, Testimony, Word, Words, hull, positions_of
from uncial.collation.apparatus.written import Seam, Written
from uncial.collation.wording import Link

# More words that are missing at the turn of a page may be on a leaf that was not transcribed.
MOST_AT_A_PAGES_END = 10
# A scrap between two lacunae is placed by no fewer agreeing words.
FEWEST_AGREEING = 2
# A transposition is made of so many changes at most, within so many words.
MOST_MOVES, LONGEST_REORDERED = 4, 12


class Attesting:
    """`unsaid` are the edition's verses for which the transcription has no reference, nor says
    that they are absent. If it `has_verses`, those have been left out of it, or are lost."""

    def __init__(
        self, likeness: Likeness, into: Testimony, unsaid: Sequence[range], has_verses: bool
    ) -> None:
        self._likeness, self._into = likeness, into
        self._unsaid, self._has_verses = unsaid, has_verses

    def take(
        self, words: Sequence[Written], links: Sequence[Link], closed: tuple[bool, bool]
    ) -> None:
        """`closed` says whether the text really starts, and ends, with these links."""
        stretches = self._stretches(words, self._rightmost(words, links))
        for at, stretch in enumerate(stretches):
            opens, closes = closed[0] and not at, closed[1] and at == len(stretches) - 1
            if sum(x.agrees for x in stretch) < FEWEST_AGREEING:
                continue
            sure = [n for n, x in enumerate(stretch) if self._is_sure(words, x)]
            kept = stretch[0 if opens else sure[0] : None if closes else sure[-1] + 1]
            whole = range(kept[0].words.start, kept[-1].words.stop)
            span = range(2 * whole.start + (not opens), 2 * whole.stop + closes)
            # Of a passage that is written twice, the first counts.
            if not self._into.knows_any(span):
                self._into.set_known(span)
                self._take(words, kept)

    def _rightmost(self, words: Sequence[Written], links: Sequence[Link]) -> list[Link]:
        """Where the same words could be omitted or added at several places, the last is taken, so
        that witnesses with one text have one change."""
        moved, agrees = list(links), self._likeness.wording.agrees
        for at in range(len(moved) - 1):
            link, after = moved[at : at + 2]
            if (link.written and link.words) or not after.agrees:
                continue
            own, to = link.written.start, link.words.start
            is_plain = len(after.written) == len(after.words) == 1
            is_plain &= all(x.seam < Seam.PAGE for x in words[own : after.written.stop + 1])
            is_plain &= not self._has_verses or not self._is_verses(link.words)
            if is_plain and agrees(words[own].text, to, words[own].is_overlined):
                moved[at] = Link(range(own, own + 1), range(to, to + 1), after.form, True)
                rest = range(own + 1, after.written.stop), range(to + 1, after.words.stop)
                moved[at + 1] = Link(*rest)
        return moved

    def _is_verses(self, words: range) -> bool:
        edition = self._likeness.edition
        is_inside = bool(words) and words.stop < len(edition.words)
        return is_inside and all(map(edition.starts_passage, (words.start, words.stop)))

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
        return seam == Seam.PAGE and not self._has_verses and len(missing) > MOST_AT_A_PAGES_END

    def _is_sure(self, words: Sequence[Written], link: Link) -> bool:
        """Whether it can be told which of the edition's words this is, with nothing beside it."""
        if link.agrees or not link.form:
            return link.agrees
        word = words[link.written.start]
        return not word.is_cut and Levenshtein.normalized_similarity(word.text, link.form) > 0.5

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
            moved = ((stop, self._reordered(changes[at:stop])) for stop in stops)
            at, change = next(((stop, x) for stop, x in moved if x), (at + 1, changes[at]))
            yield change

    def _reordered(self, changes: Sequence[Change]) -> Change | None:
        """As one change, if together they leave the edition's words in another order."""
        span, likeness = hull(x.span for x in changes), self._likeness
        whole = Change(span, ())
        if not 1 < len(whole.words) <= LONGEST_REORDERED:
            return None
        added = [word for change in changes for word in change.reading]
        taken = [word for change in changes for word in likeness.lemma(change.span)]
        if len(added) != len(taken) or not self._has_all(added, tuple(taken)):
            return None
        part = Testimony(bytearray(), list(changes), self._into.damaged)
        return Change(positions_of(whole.words), part.reading(span, likeness.edition))

    def _has_all(self, words: list[Word], wanted: Words) -> bool:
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
