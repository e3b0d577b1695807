"""Which letters an overline belongs to. It often covers only the middle of its word, so the word
is found from what the letters can be."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.abbreviations import is_numeral
from uncial.layout.columns import runs
from uncial.reading.word_network import TextOdds

LONGEST, LONGEST_NUMERAL = 8, 3
# All are log odds. With less from the ink and from the text than these, no overline is looked for.
FAINTEST, UNLIKELIEST = -2.5, -1.0
# Of an overline, before the ink is seen: on a contraction that the corpus lists, on a run that can
# be a numeral, and on any other.
LISTED, NUMERAL, OTHER = 0.0, -2.0, -6.0
# The most that the text may say for a contraction, so that the ink must bear it too.
SUREST_TEXT = 3.5
# The most that an unlikely word break at either end says against a listed one, and a numeral.
WORST_BREAK, WORST_BREAK_AT_A_NUMERAL = -5.0, -1.0
INK_WEIGHT = 1.2


class Overline(NamedTuple):
    letters: range
    odds: float


def find_overlines(
    letters: Sequence[str], ink: Array, text: TextOdds | None, listed: Mapping[str, int]
) -> list[Overline]:
    """The likeliest at each place where there may be one, however unlikely.

    Args:
        letters: Labels in full.
        ink: For each, the log odds of a stroke over it.
        text: What the letters say, where the alphabet has a word network.
        listed: The contractions of the corpus.
    """
    is_possible = ink > FAINTEST
    if text:
        is_possible |= text.contraction > UNLIKELIEST
    found = [
        each
        for start, stop in runs(is_possible)
        for each in _candidates(letters, ink, text, listed, range(start, stop))
    ]
    is_taken, chosen = np.zeros(len(letters), bool), []
    for _, overline in sorted(found, key=lambda x: -x[0]):
        own = slice(overline.letters.start, overline.letters.stop)
        if not is_taken[own].any():
            is_taken[own] = True
            chosen.append(overline)
    return chosen


def _candidates(
    letters: Sequence[str],
    ink: Array,
    text: TextOdds | None,
    listed: Mapping[str, int],
    place: range,
) -> Iterator[tuple[float, Overline]]:
    """Each with its rank among its rivals."""
    low, high = max(0, place.start - LONGEST + 1), min(len(letters), place.stop + LONGEST - 1)
    own = ink[low:high].tolist()
    breaks, contracted = [0.0] * (high - low + 1), [-np.inf] * (high - low)
    if text:
        # As logarithms of chances.
        breaks = (-np.logaddexp(0, -np.append(text.word[low : high + 1], 0))).tolist()
        contracted = text.contraction[low:high].tolist()
    for first in range(place.stop - low):
        for stop in range(max(first, place.start - low) + 1, min(first + LONGEST, high - low) + 1):
            word, ends = "".join(letters[low + first : low + stop]), (breaks[first], breaks[stop])
            covered, priors = own[first:stop], []
            # The word network may see the contraction in a word that is misread.
            if min(contracted[first:stop]) > -4 and stop - first > 1:
                priors.append(
                    min(float(np.mean(contracted[first:stop])), SUREST_TEXT) + sum(ends) + 1
                )
            if word in listed and stop - first > 1:
                priors.append(LISTED + sum(max(x, WORST_BREAK) for x in ends))
            if min(covered) > FAINTEST:
                if len(word) <= LONGEST_NUMERAL and is_numeral(word):
                    priors.append(NUMERAL + sum(max(x, WORST_BREAK_AT_A_NUMERAL) for x in ends))
                priors.append(OTHER)
            if priors:
                odds = max(priors) + INK_WEIGHT * max(covered)
                # Of two readings of one stroke, the better leaves less of it over.
                rank = odds + 0.3 * sum(max(x, 0) for x in covered) + 0.2 * len(covered)
                yield rank, Overline(range(low + first, low + stop), odds)
