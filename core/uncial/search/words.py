"""Matching a query against every stretch of slots at once."""

import math
from collections.abc import Iterable

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.search.hits import Hit, Text, best_apart
from uncial.search.query import Query
from uncial.search.slots import CHOICES, IMPOSSIBLE, UNIT, cost

# A path holds its cost above the number of slots that it has passed, so one minimum settles both.
_SHIFT = 10
_PASSED = (1 << _SHIFT) - 1
# So many slots' paths stay in the processor's cache.
_CHUNK = 1 << 15
# A search for whole words is for counting them, so it leaves out the weakest hits.
LEAST_WHOLE_SCORE = 0.3


def find_words(query: Query, text: Text, most: int) -> list[Hit]:
    """Return up to `most` matches of `query` in `text`, best first. A score is the geometric mean,
    over the query's letters, of the match's probability."""
    # A longer query is less often matched by chance, so it may stray further from the reading.
    limit = min(UNIT * (3 + 1.5 * query.length), IMPOSSIBLE - 1)
    if query.word_starts:
        limit = min(limit, query.length * cost(LEAST_WHOLE_SCORE))
    found = [np.zeros((3, 0), int)]
    for start in range(0, len(text.slots), _CHUNK):
        tick()
        lead = min(start, 4 * query.length)
        # With one slot more, which says whether a word ends before it.
        slots = text.slots[start - lead : start + _CHUNK + 1]
        paths = _paths(query, slots)[lead + 1 :][:_CHUNK]
        ends = np.flatnonzero((paths >> _SHIFT <= limit) & (paths & _PASSED > 0))
        stops = start + ends + 1
        found.append(np.array([stops - (paths[ends] & _PASSED), stops, paths[ends] >> _SHIFT]))
    starts, stops, costs = np.hstack(found)
    hits = (
        text.hit(starts[at], stops[at], math.exp(-costs[at] / UNIT / query.length))
        for at in best_apart(starts, stops, costs, 2 * most)
    )
    return _distinct(hits, most)


def find_nomina_sacra(text: Text, most: int) -> list[Hit]:
    """Return up to `most` nomina sacra of `text` in reading order, with those outside the main text
    last. A score is that of the letters."""
    slots = text.slots
    is_first = slots["is_sacred"] & (slots["sacred"] == 0)
    ends = np.append(np.flatnonzero(is_first | ~slots["is_sacred"]), len(slots))

    def hit(start: int) -> Hit:
        stop = int(ends[np.searchsorted(ends, start, "right")])
        own = slots[start:stop]
        return text.hit(start, stop, math.exp(-own["costs"][own["skip"] > 0, 0].mean() / UNIT))

    return _distinct(map(hit, np.flatnonzero(is_first).tolist()), most)


def _distinct(hits: Iterable[Hit], most: int) -> list[Hit]:
    """The letters round a correction are in the text twice."""
    kept: dict[object, Hit] = {}
    for hit in hits:
        kept.setdefault((hit.place.page, hit.place.glyphs[0]), hit)
        if len(kept) == most:
            break
    return list(kept.values())


def _paths(query: Query, slots: Array) -> Array:
    """For each gap between slots, the cheapest way for the query to end there."""
    matches = _match_costs({x for edge in query.edges for x in edge.codes}, slots)
    skips = _as_steps(slots["skip"]) + 1
    misses = _as_steps(np.append(IMPOSSIBLE, slots["miss"]))
    starts, joined = _as_steps(np.append(slots["start"], 0)), _as_steps(slots["joined"])
    reached = {0: np.zeros(len(slots) + 1, np.int32)}
    for edge in query.edges:
        paths = reached[edge.start] + np.int32(edge.cost << _SHIFT)
        for at, letter in enumerate(edge.codes):
            if edge.start or at:
                for _ in range(2):
                    np.minimum(paths[1:], paths[:-1] + skips, out=paths[1:])
            steps = matches[letter]
            if edge.is_contraction:
                # Each of its letters stands for several, and counts for as many in the score.
                weight = (edge.stop - edge.start) / len(edge.codes)
                costs = (steps >> _SHIFT) + (slots["joined"] if at else slots["sacred"])
                paths[1:] = paths[:-1] + _as_steps(np.ceil(weight * costs.clip(0, IMPOSSIBLE))) + 1
                paths[0] = IMPOSSIBLE << _SHIFT
                continue
            if not at and edge.start in query.word_starts:
                paths += starts
            elif query.word_starts:
                steps = steps + joined
            matched = paths[:-1] + steps
            paths += misses
            np.minimum(paths[1:], matched, out=paths[1:])
        # Whole words pay for their breaks anyway.
        if edge.is_contraction and not query.word_starts:
            paths += starts
        reached[edge.stop] = (
            np.minimum(reached[edge.stop], paths) if edge.stop in reached else paths
        )
    return reached[query.length] + starts if query.word_starts else reached[query.length]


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
