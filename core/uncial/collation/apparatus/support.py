"""Which witnesses share each of the manuscript's readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum
from typing import TypeVar

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import (
    Change,
    Testimony,
    Word,
    Words,
    change_of,
    hull,
    is_whole,
    positions_of,
    words_at,
)
from uncial.collation.apparatus.witnesses import Witness
from uncial.collation.findings import Difference

# A witness that omits or adds more words than these besides has another reading.
MOST_FURTHER = 3
# So many words on either side of a difference are compared, where the alignments do not settle it.
AROUND = 2

_Stance = TypeVar("_Stance")


class Stance(Enum):
    AGREES = "agree"
    DIFFERS = "differ"
    LACUNOSE = "lacunose"


def cited(
    witness: Witness, stances: Sequence[_Stance], unknown: _Stance
) -> list[tuple[str, str, _Stance]]:
    """The siglum, the hand's sign and its stance. A corrector is cited only where he departs from
    the text before him, and the first hand has its sign only then."""
    later = [
        (witness.siglum, hand.sign, stance)
        for hand, stance in zip(witness.hands[1:], stances[1:], strict=True)
        if stance not in (unknown, stances[hand.follows])
    ]
    return [(witness.siglum, witness.hands[0].sign if later else "", stances[0]), *later]


class Supporter:
    def __init__(self, likeness: Likeness, own: Witness, others: Sequence[Witness]) -> None:
        self._likeness, self._edition = likeness, likeness.edition
        self._own, self._others, self._first = own, others, own.hands[0].testimony

    def supported(self, difference: Difference) -> Difference:
        """A spelling variant is the edition's reading, so it is never singular. No witness is
        cited for a reading that is cut off."""
        first, span, is_variant = self._as_attested(difference)
        if first is not self._first and not is_whole(difference):
            return difference
        alone = change_of(difference)

        def stance_of(theirs: Testimony) -> Stance:
            """Where the difference is part of a larger change, it is enough to have that part."""
            stance = self._stance(first, theirs, span)
            if stance != Stance.DIFFERS or not is_variant:
                return stance
            if span != alone.span and is_whole(difference):
                part = self._stance(Testimony(bytearray(), [alone]), theirs, alone.span)
                stance = part if part == Stance.AGREES else stance
            return Stance.AGREES if self._has_it_there(theirs, alone) else stance

        sigla: dict[Stance, list[str]] = {stance: [] for stance in Stance}
        is_shared = is_opposed = False
        for witness in (self._own, *self._others):
            stances = [stance_of(hand.testimony) for hand in witness.hands]
            if is_own := witness is self._own:
                stances[0] = Stance.AGREES
            else:
                is_shared |= Stance.AGREES in stances
                is_opposed |= Stance.DIFFERS in stances
            for siglum, sign, stance in cited(witness, stances, Stance.LACUNOSE)[is_own:]:
                sigla[stance].append(siglum + sign)
        return replace(
            difference,
            agree=tuple(sigla[Stance.AGREES]),
            differ=tuple(sigla[Stance.DIFFERS]),
            lacunose=tuple(sigla[Stance.LACUNOSE]),
            singular=is_variant and is_opposed and not is_shared,
        )

    def _as_attested(self, difference: Difference) -> tuple[Testimony, range, bool]:
        """The manuscript's testimony, where that has this difference, and whether as a change.
        Where it is not known, or is aligned quite otherwise, the difference stands for it."""
        span, first = positions_of(difference.words), self._first
        if difference.spelling or difference.by_shape:
            return first, _widened(span, [first]), False
        changes, size = first.changes_in(span), len(difference.spelled) - len(difference.words)
        if not first.knows(hull([span, *(x.span for x in changes)])):
            return Testimony(bytearray(), [change_of(difference)]), span, True
        if not (changes or (difference.spelled and difference.words)):
            # Words that are repeated nearby may have been aligned otherwise.
            reach = 2 * abs(size) + 2
            near = first.changes_in(range(span.start - reach, span.stop + reach))
            near = [x for x in near if len(x.reading) - len(x.words) == size] or near
            changes = sorted(near, key=lambda x: abs(x.span.start - span.start))[:1]
        elif difference.words and len(first.reading(span, self._edition)) < len(difference.spelled):
            # Some of an entry's words may have been taken for an addition beside it.
            around = first.changes_in(range(span.start - 1, span.stop + 1))
            own = "".join(difference.spelled)
            changes = [*changes, *(x for x in around if not x.words and x.reading[0].text in own)]
        likeness, alone = self._likeness, change_of(difference)
        if not changes and likeness.is_same(alone.reading, likeness.lemma(span)):
            return first, span, False
        found = hull([x.span for x in changes] or [span])
        for place in (found, _widened(found, [first], beside=True)) if changes else ():
            if likeness.contains(first.reading(place, self._edition), alone.reading):
                return first, place, True
        is_cut = bool(changes) and not is_whole(difference)
        return (first, found, True) if is_cut else (Testimony(bytearray(), [alone]), span, True)

    def _stance(self, first: Testimony, theirs: Testimony, span: range) -> Stance:
        likeness, reading = self._likeness, first.reading(span, self._edition)
        if not reading and words_at(span):
            return self._on_omission(first, theirs, span)
        if not theirs.knows(span):
            return Stance.LACUNOSE
        narrow = _widened(span, [first, theirs])
        own, other = (x.reading(narrow, self._edition) for x in (first, theirs))
        if likeness.might_be(other, own) or likeness.might_be(other, likeness.lemma(narrow)):
            return Stance.LACUNOSE
        if likeness.is_same(own, other):
            return Stance.AGREES
        if not first.changes_in(span):
            # The edition's word, however it is spelled, may stand within a transposition.
            return (
                Stance.AGREES if reading and likeness.contains(other, reading) else Stance.DIFFERS
            )
        # Beside other changes, the same words may have been paired with other words of the edition.
        wide = _widened(narrow, [first, theirs], beside=True)
        if not (reading and theirs.knows(wide)):
            return Stance.DIFFERS
        own, other = (x.reading(wide, self._edition) for x in (first, theirs))
        if words_at(span):
            is_new = not likeness.contains(likeness.lemma(wide), reading)
            is_changed = all(theirs.changes_in(range(at, at + 1)) for at in _replaced(first, span))
            is_there = is_new and is_changed and likeness.contains(other, reading)
        else:
            is_there = self._adds_there(theirs, span, reading)
        return Stance.AGREES if is_there or likeness.is_same(own, other) else Stance.DIFFERS

    def _has_it_there(self, theirs: Testimony, change: Change) -> bool:
        """Whether it has the manuscript's words beside the same neighbour, however the two texts
        were laid along the edition. Repeated words can be laid in several ways."""
        likeness, first, words = self._likeness, self._first, change.words
        count = len(self._edition.words)
        near = range(max(words.start - AROUND, 0), min(words.stop + AROUND, count))
        wide = _widened(positions_of(near), [first, theirs])
        if not (theirs.changes_in(wide) and first.changes_in(wide) and theirs.knows(wide)):
            return False
        own, other = (x.reading(wide, self._edition) for x in (first, theirs))
        lemma, reading, size = likeness.lemma(wide), change.reading, len(change.reading)
        if likeness.is_same(own, other):
            return not likeness.might_be(other, lemma)
        replaced, seen = likeness.lemma(change.span), tuple(map(_seen, other))

        def gain(words: Words) -> int:
            return len(likeness.places(seen, words)) - len(likeness.places(lemma, words))

        # One that still has the edition's words has made another change.
        keeps = any(gain((x,)) >= 0 for x in replaced if not likeness.contains(reading, (x,)))
        is_longer = len(other) - len(lemma) > size - len(replaced) + MOST_FURTHER
        if keeps or is_longer or not (size and (places := likeness.places(own, reading))):
            return False
        expected = len(first.reading(range(wide.start, change.span.start), self._edition))
        at = min(places, key=lambda x: abs(x - expected))
        before, after = own[max(at - 1, 0) : at], own[at + size : at + size + 1]
        # Words that have only moved may meet one neighbour by another change.
        if not replaced and gain(reading) <= 0:
            return gain(before + reading + after) > 0
        return any(len(x) > size and gain(x) > 0 for x in (before + reading, reading + after))

    def _adds_there(self, theirs: Testimony, span: range, added: Words) -> bool:
        """Whether it has the words at that place, with a few more or with another change."""
        likeness = self._likeness
        for change in theirs.changes_in(range(span.start - 1, span.stop + 1)):
            gained = len(change.reading) - len(change.words)
            ends = [change.reading[: len(added)]] if change.span.start >= span.start else []
            if change.span.stop <= span.stop:
                ends.append(change.reading[-len(added) :])
            is_new = not likeness.contains(likeness.lemma(change.span), added)
            is_near = gained - len(added) <= MOST_FURTHER
            if is_new and is_near and any(likeness.is_same(end, added) for end in ends):
                return True
        return False

    def _on_omission(self, first: Testimony, theirs: Testimony, span: range) -> Stance:
        """A witness that has any of the words differs, even if it has lost the rest."""
        omissions = [x for x in theirs.changes_in(span) if not x.reading]
        kept = (x for x in span[::2] if not any(x in omission.span for omission in omissions))
        if any(theirs.known[x] for x in kept):
            wide = _widened(span, [first, theirs], beside=True)
            own, other = (x.reading(wide, self._edition) for x in (first, theirs))
            is_same = theirs.knows(wide) and self._likeness.is_same(own, other)
            return Stance.AGREES if is_same else Stance.DIFFERS
        if not theirs.knows(span):
            return Stance.LACUNOSE
        further = sum(len(x.words) for x in omissions) - len(words_at(span))
        return Stance.AGREES if further <= MOST_FURTHER else Stance.DIFFERS


def _seen(word: Word) -> Word:
    """One that is partly restored is like no other."""
    return Word("?") if word.pattern else word


def _replaced(hand: Testimony, span: range) -> Iterator[int]:
    """The positions of the edition's words that it has changed there."""
    return (at for change in hand.changes_in(span) for at in change.span if at % 2 and at in span)


def _widened(span: range, hands: Sequence[Testimony], beside: bool = False) -> range:
    """Until it cuts no change but an omission, or with `beside` until none even meets it."""
    while (wider := hull([span, *_meeting(span, hands, beside)])) != span:
        span = wider
    return span


def _meeting(span: range, hands: Sequence[Testimony], beside: bool) -> Iterator[range]:
    words = words_at(span)
    reach = range(2 * words.start - 1, 2 * words.stop + 2) if beside else span
    return (x.span for hand in hands for x in hand.changes_in(reach) if beside or x.reading)
