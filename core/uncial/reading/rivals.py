"""How close other readings of a line come to the one that was chosen."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.reading.decode import LOOK_AHEAD, BestPath, Context, ContextFit
from uncial.reading.lattice import Lattice

# In strip pixels: candidates this close are readings of the same ink.
SAME_PLACE = 5
# Scores below these are no rival to a letter, and no letter that might have been passed over.
FAINTEST_RIVAL, FAINTEST_PASSED = 0.05, 0.06
# A letter with a higher score than this is surely something.
PLAIN = 0.6
CONTEXT_WEIGHT, NO_ODDS = 0.35, -7.0


def by_shape(lattice: Lattice, choice: BestPath) -> list[Array]:
    """Per letter, over all ways through the lattice: its own share; and the log shares of the
    ways that lack it, that have nothing in its place, and that have more before and after it."""
    columns, labels = lattice.columns[choice.read], np.array(lattice.labels)
    is_near = np.abs(lattice.columns[:, None] - columns) <= SAME_PLACE
    own = choice.shares @ (is_near & (labels[:, None] == labels[choice.read]))
    slots = np.searchsorted(columns, lattice.columns)
    extra = np.bincount(slots, choice.shares * ~is_near.any(axis=1), len(columns) + 1)
    doubts = np.array([1 - own, 1 - choice.shares @ is_near, extra[:-1], extra[1:]])
    return [own.clip(0, 1), *np.log(doubts.clip(1e-4, 1)) / 4]


def in_context(
    text: Sequence[str],
    own: Array,
    rivals: Array,
    passed: Array,
    fit: ContextFit,
    language: Context,
    labels: Sequence[str],
) -> list[Array]:
    """Per letter, the log odds with the next few letters in view: for its best rival, for leaving
    it out, and for a letter before and after it; and how well it fits as it is. `rivals` are the
    other labels' scores at each letter, and `passed` the best scores in each slot."""
    letters, states = [*text, *fit.onward], fit.states
    # As they stand: each letter with those that follow it.
    standing = np.convolve(fit.gains, np.ones(LOOK_AHEAD), "valid")
    added = np.full(len(states), NO_ODDS)
    for at in np.flatnonzero(passed.max(axis=1) > FAINTEST_PASSED).tolist():
        kind = int(passed[at].argmax())
        gain = (
            language.run(states[at], [labels[kind], *letters[at : at + LOOK_AHEAD]]) - standing[at]
        )
        added[at] = np.log(passed[at, kind] + 0.01) + CONTEXT_WEIGHT * gain
    kept = fit.gains[: len(text)] + standing[1:]
    after = [letters[at + 1 : at + 1 + LOOK_AHEAD] for at in range(len(text))]
    dropped = np.full(len(text), NO_ODDS)
    for at in np.flatnonzero(own < PLAIN).tolist():
        dropped[at] = CONTEXT_WEIGHT * (language.run(states[at], after[at]) - kept[at])
    best = np.argsort(-rivals, axis=1)[:, :2]
    scores, gains = np.take_along_axis(rivals, best, axis=1), np.full(best.shape, -np.inf)
    for at, rank in np.argwhere(scores > FAINTEST_RIVAL + 0.1 * own[:, None]).tolist():
        gains[at, rank] = language.run(states[at], [labels[best[at, rank]], *after[at]]) - kept[at]
    swapped = (np.log((scores + 0.02) / (own[:, None] + 0.02)) + CONTEXT_WEIGHT * gains).max(axis=1)
    odds = [swapped, dropped, added[:-1], added[1:], CONTEXT_WEIGHT * kept]
    return list(np.clip(odds, NO_ODDS, 4) / 3)
