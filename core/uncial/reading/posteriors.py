"""Posterior odds by shape alone, from the forward-backward algorithm on a lattice.

See Rabiner, "A tutorial on hidden Markov models and selected applications in speech recognition",
1989.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.reading.lattice import IMPOSSIBLE, Lattice

LINES_AT_ONCE = 8
# Paths' worths are divided by the first to give odds. One that is worse than the best by the second
# has no odds to speak of.
TEMPERATURE, HOPELESS = 0.6, 6.0

# (place, the place before, worth). Place 0 is the start of the line, place i + 1 is candidate i,
# and the last place is its end.
Step = tuple[int, int, float]


class Posteriors(NamedTuple):
    """The `steps` that are worth trying, and each candidate's `share` of all readings."""

    steps: Iterable[Step]
    shares: Array


def posteriors(lattices: Sequence[Lattice], margin: float) -> Iterator[Posteriors]:
    """Yield the posteriors of each of the `lattices`.

    The steps are those on paths within `margin` of the best path's worth. Context cannot rescue the
    others, and they are most of the work.
    """
    for start in range(0, len(lattices), LINES_AT_ONCE):
        group = lattices[start : start + LINES_AT_ONCE]
        tables = [_step_table(lattice) for lattice in group if not lattice.is_settled]
        # Each table reversed gives the best way onward, as it stands the best way there.
        reach = iter(_best_arrivals([x for table in tables for x in (table, table.T[::-1, ::-1])]))
        remaining = iter(tables)
        for lattice in group:
            if lattice.is_settled:
                count = len(lattice.labels)
                yield Posteriors([(at + 1, at, 0.0) for at in range(count + 1)], np.ones(count))
                continue
            table, there, onward = next(remaining), next(reach), next(reach)[::-1]
            is_near = there + table + onward[:, None] >= there[-1] - margin - 1e-6
            places, befores = np.nonzero(is_near)
            steps = zip(places.tolist(), befores.tolist(), table[is_near].tolist(), strict=True)
            yield Posteriors(steps, _shares(table, there, onward))


def _shares(table: Array, there: Array, onward: Array) -> Array:
    """The forward-backward sums, as two triangular systems. Measured from the best way to each
    place, no step has odds above 1."""
    kept = np.flatnonzero(there + onward > there[-1] - HOPELESS)
    losses = table[np.ix_(kept, kept)] + there[kept] - there[kept, None]
    identity = np.eye(len(kept))
    system = identity - np.exp(losses.clip(-50, 0) / TEMPERATURE) * np.tri(len(kept), k=-1)
    forward, backward = (
        np.linalg.solve(system, identity[0]),
        np.linalg.solve(system.T, identity[-1]),
    )
    shares = np.zeros(len(table))
    shares[kept] = forward * backward / forward[-1]
    return shares[1:-1]


def _step_table(lattice: Lattice) -> Array:
    size = len(lattice.labels) + 2
    steps = np.full((size, size), IMPOSSIBLE)
    steps[1:-1, 0], steps[1:-1, 1:-1] = lattice.entries, lattice.steps
    steps[-1, 0], steps[-1, 1:-1] = lattice.blank, lattice.exits
    return steps


def _best_arrivals(tables: list[Array]) -> list[Array]:
    """The worth of the best path to each place. One loop serves all the tables."""
    size = max(map(len, tables), default=0)
    stacked = np.full((size, len(tables), size), IMPOSSIBLE)
    for number, table in enumerate(tables):
        stacked[: len(table), number, : len(table)] = table
    best = np.zeros((len(tables), size))
    for place in range(1, size):
        np.maximum.reduce(best[:, :place] + stacked[place, :, :place], axis=1, out=best[:, place])
    return [row[: len(table)] for row, table in zip(best, tables, strict=True)]
