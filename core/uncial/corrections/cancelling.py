"""Changes that need no writing: deletions and transpositions."""

from collections.abc import Callable, Iterator
from itertools import permutations

import numpy as np

from uncial.arrays import Array
from uncial.corrections import signs
from uncial.corrections.alteration import Kind
from uncial.corrections.choosing import Change
from uncial.corrections.first_hand import FirstHand, Place

# Log odds: against a deletion at a given place, and the least that are worth trying.
DELETING, LEAST_WORTH = -4.5, -7.0
# However well it would read, nothing is deleted unless its ink says so much.
LEAST_INK = 1.0
# What speaks for taking out whole words, and the ending of one.
WHOLE_WORDS, ENDING = 2.5, 0.5
# A text can gain much by losing a rare word. Beyond so much, this share of the gain is not counted.
FAMILIAR, TOO_FAMILIAR = 2.0, 0.5
# In letters: the longest run of dots, the longest in brackets, and the longest that is reordered.
LONGEST, LONGEST_BRACKETED, LONGEST_REORDERED = 40, 150, 40
# The log odds from which a bracket, and a stroke of transposition, is tried.
BRACKET, ORDER = 1.0, -0.5
# Log odds: against a transposition, for each letter of its last part, whose end has no mark, and
# that a sign of insertion is really such a stroke.
REORDERING, FARTHER, LIKE_A_SIGN = -8.5, -0.3, -4.5


def removal(hand: FirstHand, start: int, stop: int, least: float | Array = -np.inf) -> float:
    """What the ink and the words say for taking these slots out. No letter says under `least`."""
    return float((np.maximum(hand.struck[start:stop], least) + hand.still_gained[start:stop]).sum())


def as_words(hand: FirstHand, start: int, stop: int) -> float:
    """What speaks for taking these slots out, if they are whole words or the ending of one."""
    begins, ends = (min(max(float(hand.breaks[at]) / 4 + 0.5, 0), 1) for at in (start, stop))
    return ends * (ENDING + (WHOLE_WORDS - ENDING) * begins)


def deleting(hand: FirstHand, start: int, stop: int) -> float:
    """The log odds that just these slots are struck out, but for the text that results."""
    return DELETING + removal(hand, start, stop) + as_words(hand, start, stop)


def deletions(hand: FirstHand) -> Iterator[Change]:
    totals, count = np.append(0, np.cumsum(hand.struck)), len(hand.slots)
    for start in range(count):
        stops = np.arange(start + 1, min(start + LONGEST, count) + 1)
        for stop in stops[totals[stops] - totals[start] > LEAST_INK].tolist():
            worth = deleting(hand, start, stop)
            if worth > LEAST_WORTH and all(hand.labels[start:stop]):
                worth -= TOO_FAMILIAR * max(hand.gain_of(start, stop, ()) - FAMILIAR, 0)
                yield Change(start, stop, (), worth, about=Kind.DELETION)
    places = [place for line in hand.places for place in line]
    for opening in (x for x in places if x.odds[signs.OPENING] > BRACKET):
        for closing in (x for x in places if 0 < x.at - opening.at <= LONGEST_BRACKETED):
            if closing.odds[signs.CLOSING] > BRACKET:
                odds = float(opening.odds[signs.OPENING] + closing.odds[signs.CLOSING])
                worth = DELETING + odds + as_words(hand, opening.at, closing.at)
                worth += float(hand.still_gained[opening.at : closing.at].sum())
                yield Change(opening.at, closing.at, (), worth, about=Kind.DELETION)


def transpositions(hand: FirstHand, is_taken: Callable[[Place], bool]) -> Iterator[Change]:
    """A corrector puts one stroke over the word that is to come first, and more over the others.
    A sign that `is_taken` by a note is none of these."""
    first, later = (hand.odds[:, sign] for sign in (signs.FIRST, signs.LATER))
    starts = np.flatnonzero(hand.breaks[:-1] > 0).tolist()
    taken = {x.at for line in hand.places for x in line if is_taken(x)}
    # The strokes stand over a word's first letter or its second.
    signed = {x.at: x.sign + LIKE_A_SIGN for line in hand.places for x in line}
    firsts, laters = (
        {
            at: max(float(x[at : at + 2].max()), signed.get(at, -9), signed.get(at + 1, -9))
            if at not in taken
            else -np.inf
            for at in starts
        }
        for x in (first, later)
    )
    for start in (at for at in starts if laters[at] > ORDER):
        words = [at for at in starts if start < at <= start + LONGEST_REORDERED]
        for lead in (at for at in words if firsts[at] > ORDER):
            others = [at for at in words if at != lead and laters[at] > ORDER][:2]
            for stop in (at for at in words if at > lead):
                heads = sorted([start, lead, *(at for at in others if at < stop)])
                runs = {a: hand.labels[a:b] for a, b in zip(heads, [*heads[1:], stop], strict=True)}
                odds = firsts[lead] + sum(laters[at] + 3 for at in heads if at != lead) + 3
                odds += FARTHER * (stop - heads[-1])
                for order in permutations(at for at in heads if at != lead):
                    labels = tuple(label for at in (lead, *order) for label in runs[at])
                    if all(labels):
                        yield Change(
                            start, stop, labels, REORDERING + odds, about=Kind.TRANSPOSITION
                        )
