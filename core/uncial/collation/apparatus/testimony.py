"""What one hand of a manuscript reads at each place of the edition.

Word `n` of the edition is at position `2n + 1`, and an addition before it is at `2n`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from uncial.collation.edition import Edition
from uncial.collation.entries import AT_EDGE
from uncial.collation.findings import Collation, Difference, DifferenceKind


class Word(NamedTuple):
    """A word in plain letters. One that is partly restored has a `pattern` of what survives."""

    text: str
    is_overlined: bool = False
    pattern: str = ""


Words = tuple[Word, ...]


def positions_of(words: range) -> range:
    """Return the positions of the edition's `words`. An empty range gives the position of an
    addition there."""
    start, stop = 2 * words.start, 2 * words.stop
    return range(start + 1, stop) if words else range(start, start + 1)


def words_at(span: range) -> range:
    return range(span.start // 2, span.stop // 2)


def hull(spans: Iterable[range]) -> range:
    every = list(spans)
    return range(min(x.start for x in every), max(x.stop for x in every))


class Change(NamedTuple):
    """The `reading` that stands for the edition's text at these positions. Spelling is no
    change."""

    span: range
    reading: Words

    @property
    def words(self) -> range:
        return words_at(self.span)


@dataclass
class Testimony:
    """What one hand reads, as its changes to the edition.

    `known` says for each position whether the hand's text is there to be compared. `changes` are in
    order and do not overlap. `damaged` has the patterns of the words that agree with the edition,
    but are partly restored.
    """

    known: bytearray
    changes: list[Change] = field(default_factory=list)
    damaged: dict[int, str] = field(default_factory=dict)

    @classmethod
    def blank(cls, edition: Edition) -> "Testimony":
        return cls(bytearray(2 * len(edition.words) + 1))

    def set_known(self, span: range, is_known: bool = True) -> None:
        self.known[span.start : span.stop] = bytes([is_known]) * len(span)

    def knows(self, span: range) -> bool:
        return self.known.find(0, span.start, span.stop) < 0

    def knows_any(self, span: range) -> bool:
        return self.known.find(1, span.start, span.stop) >= 0

    def add(self, change: Change) -> None:
        if not self.changes_in(change.span):
            at = bisect_left(self.changes, change.span.start, key=attrgetter("span.start"))
            self.changes.insert(at, change)

    def changes_in(self, span: range) -> Sequence[Change]:
        first = bisect_right(self.changes, span.start, key=attrgetter("span.stop"))
        stop = bisect_left(self.changes, span.stop, first, key=attrgetter("span.start"))
        return self.changes[first:stop]

    def reading(self, span: range, edition: Edition) -> Words:
        """Return the hand's words for this `span` of positions in the `edition`. Only an omission
        may reach beyond the span."""
        words, at = list[Word](), span.start
        for change in (*self.changes_in(span), Change(range(span.stop, span.stop), ())):
            agreeing = range(at // 2, change.span.start // 2)
            words += (Word(edition.spelled(x), False, self.damaged.get(x, "")) for x in agreeing)
            words += change.reading
            at = change.span.stop
        return tuple(words)

    def take(self, collation: Collation) -> None:
        """A page that was collated letter by letter. What may be a misreading is a change, but is
        not known. Of a passage that is written twice, the first counts."""
        fresh = [x for x in map(positions_of, collation.seen) if not self.knows(x)]
        for span in fresh:
            self.set_known(span)
        for difference in collation.differences:
            if difference.spelling or difference.by_shape:
                continue
            span = positions_of(difference.words)
            if is_whole(difference):
                self.add(change_of(difference))
            if difference.doubt or not is_whole(difference):
                self.set_known(span, False)


def change_of(difference: Difference) -> Change:
    written = difference.manuscript.split()
    if len(written) != len(difference.spelled):
        written = [difference.manuscript] * len(difference.spelled)
    words = (Word(x, "\u0305" in y) for x, y in zip(difference.spelled, written, strict=True))
    return Change(positions_of(difference.words), tuple(words))


def is_whole(difference: Difference) -> bool:
    """Whether both its readings are all there, so that a witness can be said to share one."""
    is_jump = difference.kind == DifferenceKind.TRANSPOSITION and not difference.words
    is_cut = "…" in difference.manuscript or "[" in difference.manuscript
    return not (is_jump or is_cut or AT_EDGE in difference.note or "lacuna" in difference.note)
