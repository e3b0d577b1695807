"""Finding a run of letters in an edition, by seeding with exact matches and chaining them."""

from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick

SEED = 6
MOST_PLACES_OF_A_SEED = 400
CANDIDATES = 4
# In letters. Text that goes on further away than this has moved, rather than lost a passage.
LONGEST_OMISSION = 3000
_BIN = 64
_RUNS_BACK = 200


class Run(NamedTuple):
    """`length` letters that are the same from `at` in the manuscript and `to` in the edition."""

    at: int
    to: int
    length: int


class Chain(NamedTuple):
    """`score` is the letters in the runs, less a price for the jumps between them."""

    runs: tuple[Run, ...]
    score: float


def _seeds(text: str) -> Array:
    codes = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
    count = max(len(codes) - SEED + 1, 0)
    hashes = np.zeros(count, np.uint32)
    for step in range(SEED):
        tick()
        hashes = hashes * np.uint32(0x9E3779B1) + codes[step : step + count]
    return hashes


class Index:
    """The places in an edition's `letters` of every run of SEED letters."""

    def __init__(self, letters: str) -> None:
        self._seeds = _seeds(letters)
        self._places = np.argsort(self._seeds, kind="stable").astype(np.int32)
        self._sorted = self._seeds[self._places]

    def chains(self, text: str) -> list[Chain]:
        """Find the likeliest places of a `text` in the edition, best first."""
        seeds = _seeds(text)
        chains: list[Chain] = []
        for offset in self._offsets(seeds):
            tick()
            chain = _best_chain(self._runs(seeds, offset), offset)
            if all(set(chain.runs).isdisjoint(other.runs) for other in chains):
                chains.append(chain)
        return sorted(chains, key=lambda chain: -chain.score)

    def _offsets(self, seeds: Array) -> list[int]:
        """Where the text would start, by the votes of its seeds; a rare one counts for more."""
        ats, found, counts = _pairs(seeds, self._sorted)
        if not len(ats):
            return []
        bins, which = np.unique((self._places[found] - ats) // _BIN, return_inverse=True)
        votes = np.bincount(which, counts**-0.5)
        # A passage that straddles two bins must not lose to one that does not.
        votes[:-1] += votes[1:] * (np.diff(bins) == 1)
        chosen: list[int] = []
        for at in np.argsort(-votes, kind="stable")[: 3 * CANDIDATES].tolist():
            if votes[at] > 0.4 * votes.max() and all(abs(bins[at] - x) > 1 for x in chosen):
                chosen.append(int(bins[at]))
        return [(x + 1) * _BIN for x in chosen[:CANDIDATES]]

    def _runs(self, seeds: Array, offset: int) -> Array:
        """(n, 3) in the manuscript's order, from the edition near this offset."""
        first = max(offset - LONGEST_OMISSION, 0)
        near = self._seeds[first : max(offset + len(seeds), 0) + LONGEST_OMISSION]
        order = np.argsort(near, kind="stable")
        ats, found, _ = _pairs(seeds, near[order])
        shifts = order[found] + first - ats
        ats, shifts = (x[np.lexsort((ats, shifts))] for x in (ats, shifts))
        starts = np.flatnonzero(np.append(True, (np.diff(ats) != 1) | (np.diff(shifts) != 0)))
        lengths = np.diff(np.append(starts, len(ats))) + SEED - 1
        runs = np.column_stack([ats[starts], (ats + shifts)[starts], lengths])
        return runs[np.argsort(runs[:, 0], kind="stable")]


def _pairs(seeds: Array, among: Array) -> tuple[Array, Array, Array]:
    """Each equal pair: its place in `seeds`, in the sorted `among`, and the seed's count there."""
    firsts = among.searchsorted(seeds)
    counts = np.minimum(among.searchsorted(seeds, side="right") - firsts, MOST_PLACES_OF_A_SEED)
    ats = np.repeat(np.arange(len(seeds)), counts)
    return ats, firsts[ats] + np.arange(len(ats)) - (counts.cumsum() - counts)[ats], counts[ats]


def _best_chain(runs: Array, offset: int) -> Chain:
    ats, tos, lengths = runs.T
    shifts, ends = tos - ats, ats + lengths
    # Of two equal passages, the one that was asked about wins.
    worth = np.where(np.abs(shifts - offset) <= _BIN, 1.0, 0.99)
    scores, before = lengths * worth, np.full(len(runs), -1)
    for at in range(1, len(runs)):
        last = slice(max(at - _RUNS_BACK, 0), at)
        overlap = np.maximum(ends[last] - ats[at], tos[last] + lengths[last] - tos[at]).clip(0)
        jump = np.abs(shifts[at] - shifts[last])
        price = np.minimum(0.4 * jump, 4 + 1.6 * np.log2(1 + jump))
        price += 0.02 * (ats[at] - ends[last]).clip(0, 300)
        totals = scores[last] + (lengths[at] - overlap) * worth[at] - price
        totals[overlap >= lengths[at]] = 0
        if totals.max() > scores[at]:
            scores[at], before[at] = totals.max(), last.start + totals.argmax()
    chain, at = [], int(scores.argmax())
    while at >= 0:
        chain.append(Run(*runs[at].tolist()))
        at = int(before[at])
    return Chain(tuple(chain[::-1]), float(scores.max()))
