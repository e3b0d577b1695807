"""Matching a query against every stretch of slots at once."""

import math

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.search.hits import Hit, Text, best_apart
from uncial.search.query import Query
from uncial.search.slots import CHOICES, IMPOSSIBLE, UNIT

# A path holds its cost above the number of slots that it has passed, so one minimum settles both.
_SHIFT = 10
_PASSED = (1 << _SHIFT) - 1
# So many slots' paths stay in the processor's cache.
_CHUNK = 1 << 15


def find_words(query: Query, text: Text, most: int) -> list[Hit]:
    """Best first. The score is the probability of the match, as a mean for each letter."""
    # A longer query is less often matched by chance, so it may stray further from the reading.
    limit = min(UNIT * (3 + 1.5 * query.length), IMPOSSIBLE - 1)
    found = [np.zeros((3, 0), int)]
    for start in range(0, len(text.slots), _CHUNK):
        tick()
        lead = min(start, 4 * query.length)
        paths = _paths(query, text.slots[start - lead : start + _CHUNK])[lead + 1 :]
        ends = np.flatnonzero((paths >> _SHIFT <= limit) & (paths & _PASSED > 0))
        stops = start + ends + 1
        found.append(np.array([stops - (paths[ends] & _PASSED), stops, paths[ends] >> _SHIFT]))
    starts, stops, costs = np.hstack(found)
    # The letters round a correction are in the text twice.
    hits: dict[object, Hit] = {}
    for at in best_apart(starts, stops, costs, most):
        hit = text.hit(starts[at], stops[at], math.exp(-costs[at] / UNIT / query.length))
        hits.setdefault((hit.place.page, hit.place.glyphs[0]), hit)
    return list(hits.values())


def _paths(query: Query, slots: Array) -> Array:
    """For each gap between slots, the cheapest way for the query to end there."""
    matches = _match_costs({x for edge in query.edges for x in edge.codes}, slots)
    skips = _as_steps(slots["skip"]) + 1
    misses = _as_steps(np.append(IMPOSSIBLE, slots["miss"]))
    reached = {0: np.zeros(len(slots) + 1, np.int32)}
    for edge in query.edges:
        paths = reached[edge.start] + np.int32(edge.cost << _SHIFT)
        for at, letter in enumerate(edge.codes):
            if edge.start or at:
                for _ in range(2):
                    np.minimum(paths[1:], paths[:-1] + skips, out=paths[1:])
            matched = paths[:-1] + matches[letter]
            paths += misses
            np.minimum(paths[1:], matched, out=paths[1:])
        reached[edge.stop] = (
            np.minimum(reached[edge.stop], paths) if edge.stop in reached else paths
        )
    return reached[query.length]


def _match_costs(letters: set[int], slots: Array) -> dict[int, Array]:
    rows = np.zeros(1 << 16, np.uint8)
    rows[list(letters)] = np.arange(1, len(letters) + 1)
    table = np.tile(slots["other"], (len(letters) + 1, 1))
    columns = np.arange(len(slots))
    for choice in reversed(range(CHOICES)):
        table[rows[slots["codes"][:, choice]], columns] = slots["costs"][:, choice]
    return {letter: _as_steps(table[rows[letter]]) + 1 for letter in letters}


def _as_steps(costs: Array) -> Array:
    return costs.astype(np.int32) << _SHIFT
