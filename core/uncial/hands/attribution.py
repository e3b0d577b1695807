"""Attribute pages and columns to the hands that the scholar has named."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.hands.distances import LIMIT, Draw, Evidence, letter_evidence
from uncial.hands.measures import Measures
from uncial.progress import tick

NONE_OF_THESE = "none of these"


class Attribution(NamedTuple):
    """The named hand that a page or a column looks like.

    `hand` is None for none of those named. `confidence` is the share of resamplings that say the
    same, and `distances` has every hand that could be compared.
    """

    hand: str | None
    confidence: float
    distances: dict[str, float]


def attribute(
    measures: Measures, names: Mapping[int, str], draws: Sequence[Draw]
) -> list[Attribution | None]:
    """Attribute each unit of the `measures` to one of the hands in `names`, which are by page id,
    with a confidence from the `draws`. A page is never evidence for itself or its columns, so the
    only page of a named hand gets None."""
    given = [names.get(sample.place.page, "") for sample in measures.samples]
    hands = sorted(set(given) - {""})
    if not hands:
        return [None] * len(measures.places)
    found = _evidence(measures, given, hands)
    distances = found.distances()
    verdicts, same = _verdicts(distances, LIMIT), np.zeros(len(distances))
    for draw in draws:
        tick()
        same += _verdicts(found.distances(draw.letters), draw.limit) == verdicts
    results: list[Attribution | None] = []
    for owner, row, verdict, times in zip(measures.owners, distances, verdicts, same, strict=True):
        known = {hand: float(x) for hand, x in zip(hands, row, strict=True) if not np.isnan(x)}
        is_judged = known and (not given[owner] or given[owner] in known)
        hand = hands[verdict] if verdict >= 0 else None
        results.append(Attribution(hand, float(times / len(draws)), known) if is_judged else None)
    return results


def _evidence(measures: Measures, given: Sequence[str], hands: Sequence[str]) -> Evidence:
    """(labels, units, hands), summed over each hand's pages."""
    named = np.flatnonzero([bool(name) for name in given])
    members = np.array([[name == hand for hand in hands] for name in given if name], np.float32)
    units, is_other = np.arange(len(measures.places))[:, None], measures.owners[:, None] != named
    shape = len(measures.labels), len(units), len(hands)
    found = Evidence(np.zeros(shape), np.zeros(shape))
    for at in range(shape[0]):
        sums, weights = letter_evidence(measures, at, units, named)
        found.sums[at], found.weights[at] = (is_other * x @ members for x in (sums, weights))
    return found


def _verdicts(distances: Array, limit: float) -> Array:
    """The nearest hand, or -1 where even that is beyond the limit."""
    known = np.nan_to_num(distances, nan=np.inf)
    return np.where(known.min(axis=1) <= limit, known.argmin(axis=1), -1)
