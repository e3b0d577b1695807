"""Cluster the pages into hands by average linkage, and resample to see how stable the groups
are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from uncial.arrays import Array
from uncial.hands.distances import LIMIT, Draw, evidence
from uncial.hands.measures import Measures
from uncial.progress import tick

# A page with fewer letters is too noisy to shape the groups, and joins one afterwards.
FULL_PAGE = 200
# The standard error of a page's distance is about this, divided by the root of its letters.
ROUGHNESS = 0.5
# Stands for the distance of two pages with no letter in common.
UNRELATED = 10.0


@dataclass(frozen=True)
class Grouping:
    """The pages in groups, and how stable those are.

    `hands` numbers each page's group from 0, in order of appearance. `support` is, for each page,
    the share of resamplings that leave it in its group; `counts` the share that find each number of
    hands, and `stability` the share that find exactly these groups.
    """

    hands: Array
    support: Array
    counts: dict[int, float]
    stability: float

    @property
    def groups(self) -> list[list[int]]:
        return [np.flatnonzero(self.hands == x).tolist() for x in range(self.hands.max() + 1)]


def group(measures: Measures, draws: Sequence[Draw]) -> Grouping:
    pages = measures.pages
    between, sizes = evidence(measures, pages[:, None], pages), measures.sizes[pages]
    hands = _cluster(between.distances(), sizes, LIMIT)
    kept, counts, same = np.zeros(len(pages)), Counter[int](), 0
    for draw in draws:
        tick()
        again = _cluster(between.distances(draw.letters), sizes, draw.limit)
        kept += _stays(hands, again)
        counts[int(again.max()) + 1] += 1
        same += np.array_equal(again, hands)
    shares = {count: times / len(draws) for count, times in counts.most_common()}
    return Grouping(hands, kept / len(draws), shares, same / len(draws))


def _cluster(distances: Array, sizes: Array, limit: float) -> Array:
    """Average linkage, cut at the limit. A fixed limit can find one hand, or a hand of one page,
    which rules that look for the widest gap cannot."""
    distances = np.maximum(np.nan_to_num(distances, nan=UNRELATED), 0)
    is_full = sizes >= min(FULL_PAGE, sizes.max() / 2)
    full, hands = np.flatnonzero(is_full), np.zeros(len(sizes), int)
    hands[full] = 1
    if len(full) > 1:
        tree = linkage(squareform(distances[np.ix_(full, full)], checks=False), "average")
        hands[full] = fcluster(tree, limit, "distance")
    for page in np.flatnonzero(~is_full):
        means = np.bincount(hands, distances[page])[1:] / np.bincount(hands)[1:]
        is_near = means.min() < limit + 2 * ROUGHNESS / np.sqrt(max(sizes[page], 1))
        hands[page] = 1 + (means.argmin() if is_near else len(means))
    _, firsts, kinds = np.unique(hands, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[kinds]


def _stays(hands: Array, again: Array) -> Array:
    """Whether each page is in the new group that is its old group's heir: the two must each have
    more pages in common with the other than with any third."""
    shared = np.zeros((hands.max() + 1, again.max() + 1), int)
    np.add.at(shared, (hands, again), 1)
    is_heir = np.ones(shared.shape, bool)
    for axis in 0, 1:
        is_most = shared == shared.max(axis=axis, keepdims=True)
        is_heir &= is_most & (is_most.sum(axis=axis, keepdims=True) == 1)
    return is_heir[hands, again]
