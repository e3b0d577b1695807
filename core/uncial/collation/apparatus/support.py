"""Which witnesses share each of the manuscript's readings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum
from typing import TypeVar

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.testimony import (
    Testimony,
    Words,
    hull,
    is_whole,
    positions_of,
    words_at,
)
from uncial.collation.apparatus.witnesses import Witness
from uncial.collation.findings import Difference

# A witness that omits more words than these besides has another omission, for another cause.
MOST_FURTHER_OMITTED = 3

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
        span, is_variant = self._span(difference)
        if not (is_variant or is_whole(difference) or self._first.knows(span)):
            return difference
        reading = self._first.reading(span, self._edition)
        sigla: dict[Stance, list[str]] = {stance: [] for stance in Stance}
        is_shared = is_opposed = False
        for witness in (self._own, *self._others):
            stances = [self._stance(x.testimony, span, reading) for x in witness.hands]
            if witness is not self._own:
                is_shared |= Stance.AGREES in stances
                is_opposed |= Stance.DIFFERS in stances
            elif stances[0] == Stance.LACUNOSE:
                # Where the scribe's letters are in doubt, a corrector's need not be.
                stances[0] = Stance.AGREES
            for siglum, sign, stance in cited(witness, stances, Stance.LACUNOSE)[
                witness is self._own :
            ]:
                sigla[stance].append(siglum + sign)
        return replace(
            difference,
            agree=tuple(sigla[Stance.AGREES]),
            differ=tuple(sigla[Stance.DIFFERS]),
            lacunose=tuple(sigla[Stance.LACUNOSE]),
            singular=is_variant and is_opposed and not is_shared,
        )

    def _span(self, difference: Difference) -> tuple[range, bool]:
        """Where the manuscript's testimony has this difference, and whether as a change. Words
        that are repeated nearby may have been aligned otherwise there."""
        span, first = positions_of(difference.words), self._first
        if difference.spelling or difference.by_shape:
            return self._widened(span, [first]), False
        changes = first.changes_in(span)
        if not changes:
            reach = 2 * max(len(difference.words), len(difference.spelled)) + 2
            near = first.changes_in(range(span.start - reach, span.stop + reach))
            size = len(difference.spelled) - len(difference.words)
            near = [x for x in near if len(x.reading) - len(x.words) == size] or near
            changes = sorted(near, key=lambda x: abs(x.span.start - span.start))[:1]
            is_moved = not (difference.spelled and difference.words)
            if not (changes and is_moved):
                return span, False
        if difference.spelled and difference.words:
            # The words of one entry may be paired with the edition's in more ways than one.
            around = first.changes_in(range(span.start - 1, span.stop + 1))
            own = "".join(difference.spelled)
            added = (x for x in around if not x.words and x.reading[0].text in own)
            if len(first.reading(span, self._edition)) < len(difference.spelled):
                changes = [*changes, *added]
        return hull(x.span for x in changes), True

    def _stance(self, theirs: Testimony, span: range, reading: Words) -> Stance:
        if not reading:
            return self._on_omission(theirs, span)
        if not theirs.knows(span):
            return Stance.LACUNOSE
        likeness, first = self._likeness, self._first
        narrow = self._widened(span, [first, theirs])
        own, other = (x.reading(narrow, self._edition) for x in (first, theirs))
        if likeness.might_be(other, own) or likeness.might_be(other, likeness.lemma(narrow)):
            return Stance.LACUNOSE
        if likeness.is_same(own, other):
            return Stance.AGREES
        # Beside other changes, the same words may have been paired with other words of the edition.
        wide = self._widened(narrow, [first, theirs], beside=True)
        if wide == span or not theirs.knows(wide):
            return Stance.DIFFERS
        own, other = (x.reading(wide, self._edition) for x in (first, theirs))
        is_changed = bool(theirs.changes_in(span)) or not words_at(span)
        is_new = not likeness.contains(likeness.lemma(wide), reading)
        is_there = is_changed and is_new and likeness.contains(other, reading)
        return Stance.AGREES if is_there or likeness.is_same(own, other) else Stance.DIFFERS

    def _on_omission(self, theirs: Testimony, span: range) -> Stance:
        """A witness that has any of the words differs, even if it has lost the rest."""
        omissions = [x for x in theirs.changes_in(span) if not x.reading]
        kept = (x for x in span[::2] if not any(x in omission.span for omission in omissions))
        if any(theirs.known[x] for x in kept):
            wide = self._widened(span, [self._first, theirs], beside=True)
            own, other = (x.reading(wide, self._edition) for x in (self._first, theirs))
            is_same = theirs.knows(wide) and self._likeness.is_same(own, other)
            return Stance.AGREES if is_same else Stance.DIFFERS
        if not theirs.knows(span):
            return Stance.LACUNOSE
        further = sum(len(x.words) for x in omissions) - len(words_at(span))
        return Stance.AGREES if further <= MOST_FURTHER_OMITTED else Stance.DIFFERS

    def _widened(self, span: range, hands: Sequence[Testimony], beside: bool = False) -> range:
        """Until it cuts no change but an omission, or with `beside` until none even meets it."""
        while (wider := hull([span, *_meeting(span, hands, beside)])) != span:
            span = wider
        return span


def _meeting(span: range, hands: Sequence[Testimony], beside: bool) -> Iterator[range]:
    words = words_at(span)
    reach = range(2 * words.start - 1, 2 * words.stop + 2) if beside else span
    return (x.span for hand in hands for x in hand.changes_in(reach) if beside or x.reading)
