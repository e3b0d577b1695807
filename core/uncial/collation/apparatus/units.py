"""The entries of an apparatus: places in the edition, each with its readings and their hands."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import Change, Testimony, Words, hull, words_at
from uncial.collation.findings import DifferenceKind
from uncial.collation.wording import go_together
from uncial.progress import tick

# An omission of more words is an entry by itself, and does not swallow those within it.
LONGEST_SHORT = 6
# How alike a word and its reading are at most, to be one change with a neighbour, and with an
# addition or an omission.
LOOSE, LOOSE_BESIDE_GAP = 0.5, 0.65
# In place of a reading's number: the hand has lost the place, or omits a longer passage there.
LACUNOSE, WANTING = -1, -2


class VariantReading(NamedTuple):
    """The edition's has no `kind`."""

    text: str
    kind: DifferenceKind | None = None


class Entry(NamedTuple):
    """The first of the `readings` is the edition's. `choices` has the number of each hand's, and
    the hands at the places in `damaged` have theirs partly by restoration. Where one `is_long`,
    any hand that has the passage counts for the edition, whatever its wording."""

    span: range
    reference: str
    readings: tuple[VariantReading, ...]
    choices: tuple[int, ...]
    damaged: frozenset[int] = frozenset()
    is_long: bool = False

    @property
    def words(self) -> range:
        return words_at(self.span)


def entries_of(hands: Sequence[Testimony], reach: Testimony, likeness: Likeness) -> list[Entry]:
    """Wherever a hand departs from the edition, at the positions that are known to `reach`."""
    long, short = set[range](), list[range]()
    for hand in hands:
        tick()
        own = [x for x in hand.changes if reach.knows_any(x.span) and hand.knows(x.span)]
        long.update(x.span for x in own if _is_long(x))
        short += _belonging_together([x for x in own if not _is_long(x)], likeness)
    spans: list[range] = []
    for span in sorted(short, key=lambda x: x.start):
        spans.append(hull((spans.pop(), span)) if spans and span.start < spans[-1].stop else span)
    entries = [_entry(span, hands, likeness) for span in spans]
    entries += (_long_entry(span, hands, likeness) for span in long)
    return sorted(
        (x for x in entries if x.readings[1:]), key=lambda x: (x.span.start, -x.span.stop)
    )


def _is_long(change: Change) -> bool:
    return not change.reading and len(change.words) > LONGEST_SHORT


def _belonging_together(changes: Sequence[Change], likeness: Likeness) -> list[range]:
    """One hand's neighbouring changes are one if they are one change of case or number, or if
    they leave little of the edition's words. A new verse starts a new one."""

    def sides(change: Change) -> tuple[str, str]:
        own, printed = change.reading, likeness.lemma(change.span)
        return "".join(x.text for x in own), "".join(x.text for x in printed)

    def is_joined(last: Change, change: Change) -> bool:
        at = change.words.start
        if last.words.stop != at or (change.words and likeness.edition.starts_passage(at)):
            return False
        less, more = sorted(Levenshtein.normalized_similarity(*sides(x)) for x in (last, change))
        return more <= (LOOSE if less else LOOSE_BESIDE_GAP) or go_together(
            sides(last), sides(change)
        )

    spans = [change.span for change in changes[:1]]
    for last, change in pairwise(changes):
        spans.append(hull((spans.pop(), change.span)) if is_joined(last, change) else change.span)
    return spans


def _entry(span: range, hands: Sequence[Testimony], likeness: Likeness) -> Entry:
    tick()
    lemma, edition = likeness.lemma(span), likeness.edition
    own: dict[int, Words] = {}
    choices = [LACUNOSE] * len(hands)
    for at, hand in enumerate(hands):
        if hand.knows(span) and any(map(_is_long, hand.changes_in(span))):
            choices[at] = WANTING
        elif hand.knows(span):
            own[at] = hand.reading(span, edition)
    rivals = {lemma, *own.values()}
    groups: list[list[Words]] = [[lemma]]
    numbers: dict[Words, int] = {}
    for at, reading in own.items():
        if any(x.pattern for x in reading) and any(likeness.might_be(reading, x) for x in rivals):
            continue
        if reading not in numbers:
            same = (n for n, group in enumerate(groups) if likeness.is_same(group[0], reading))
            numbers[reading] = next(same, len(groups))
            if numbers[reading] == len(groups):
                groups.append([])
        choices[at] = numbers[reading]
        groups[choices[at]].append(reading)
    readings = [VariantReading(edition.printed(words_at(span)))]
    for group in groups[1:]:
        text = Counter(map(likeness.shown, group)).most_common(1)[0][0]
        readings.append(VariantReading(text, _kind(group[0], lemma, likeness)))
    damaged = frozenset(at for at, x in own.items() if any(word.pattern for word in x))
    return Entry(span, _reference(span, likeness), tuple(readings), tuple(choices), damaged)


def _long_entry(span: range, hands: Sequence[Testimony], likeness: Likeness) -> Entry:
    def choice(hand: Testimony) -> int:
        omissions = [x.span for x in hand.changes_in(span) if not x.reading]
        if any(hand.known[at] and not any(at in x for x in omissions) for at in span[::2]):
            return 0
        return LACUNOSE if not hand.knows(span) else 1 if omissions == [span] else WANTING

    readings = (
        VariantReading(likeness.edition.printed(words_at(span))),
        VariantReading("", DifferenceKind.OMISSION),
    )
    choices = tuple(map(choice, hands))
    return Entry(span, _reference(span, likeness), readings, choices, is_long=True)


def _reference(span: range, likeness: Likeness) -> str:
    words = words_at(span)
    last = max(words.stop - 1, 0)
    return likeness.edition.cited(words.start if words else last, last)


def _kind(reading: Words, lemma: Words, likeness: Likeness) -> DifferenceKind:
    def is_within(part: Words, whole: Words) -> bool:
        rest = iter(whole)
        return all(any(likeness.is_same_word(word, x) for x in rest) for word in part)

    if is_within(reading, lemma):
        return DifferenceKind.OMISSION
    if is_within(lemma, reading):
        return DifferenceKind.ADDITION
    is_reordered = len(reading) == len(lemma) and all(
        is_within((word,), other)
        for one, other in ((reading, lemma), (lemma, reading))
        for word in one
    )
    return DifferenceKind.TRANSPOSITION if is_reordered else DifferenceKind.SUBSTITUTION
