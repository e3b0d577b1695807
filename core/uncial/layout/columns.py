"""Columns: where lines stand above one another, and the gutters between."""

from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.layout.ridges import Ridge

# A gutter is crossed by at most this share of the lines on its emptier side.
DEEPEST_SHARE = 0.36
# In pitches: how far a line may run over the middle of a gutter and still be of one column.
WIDEST_OVERHANG = 2.0


def runs(flags: Array, bridge: float = 0) -> list[tuple[int, int]]:
    """List the (start, stop) of each run of true `flags`, joined over gaps of up to `bridge`."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    joined: list[tuple[int, int]] = []
    for start, stop in edges.reshape(-1, 2).tolist():
        if joined and start - joined[-1][1] <= bridge:
            start = joined.pop()[0]
        joined.append((start, stop))
    return joined


@dataclass(frozen=True)
class ColumnAxis:
    """The direction down the columns. A camera held askew makes them `lean`, and `converge`."""

    centre: tuple[float, float]
    lean: float = 0.0
    converge: float = 0.0

    def across(self, x: Array, y: Array) -> Array:
        """Where points would lie if they were moved along their column to the centre's height."""
        down = y - self.centre[1]
        return self.centre[0] + (x - self.centre[0] - self.lean * down) / (1 + self.converge * down)

    def x_at(self, across: float, y: float) -> float:
        down = y - self.centre[1]
        return across + (self.lean + self.converge * (across - self.centre[0])) * down


@dataclass(frozen=True)
class Band:
    """The ridges in and beside one column, which most lines fill from `left` to `right`, as
    measured across the `plumb`."""

    ridges: list[Ridge]
    left: float
    right: float
    plumb: ColumnAxis

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def mass(self) -> float:
        return sum(ridge.mass for ridge in self.ridges)

    def span(self, ridge: Ridge) -> tuple[float, float]:
        start, stop = self.plumb.across(ridge.x[[0, -1]], ridge.y[[0, -1]])
        return float(start), float(stop)


def find_bands(ridges: list[Ridge], pitch: float, is_one: bool = False) -> list[Band]:
    """Group `ridges` into bands from left to right: columns, slivers and notes in the margin.

    `pitch` is in map pixels. If the scholar says that the text `is_one` column, no gutter is
    sought.
    """
    clear = [ridge for ridge in ridges if ridge.is_clear]
    if not clear:
        return []
    plumb = _plumb(clear, pitch)
    places = [plumb.across(ridge.x, ridge.y) for ridge in ridges]
    origin = min(float(across[0]) for across in places) - 2
    depth = np.zeros(int(max(across[-1] for across in places) - origin) + 4, np.float32)
    for ridge, across in zip(ridges, places, strict=True):
        depth[round(across[0] - origin) : round(across[-1] - origin) + 1] += ridge.clarity**2
    depth = cv2.blur(depth[None], (3, 1))[0]
    fences = [0, *([] if is_one else _gutters(depth, 0, len(depth), pitch)), len(depth)]
    members: list[list[Ridge]] = [[] for _ in fences[1:]]
    for ridge, across in zip(ridges, places, strict=True):
        for index, part in _shared_out(ridge, across - origin, fences, pitch):
            members[index].append(part)
    bands = []
    for own, (start, stop) in zip(members, pairwise(fences), strict=True):
        if any(ridge.is_clear for ridge in own):
            filled = np.flatnonzero(depth[start:stop] >= 0.3 * depth[start:stop].max())
            left, right = (filled[[0, -1]] + start + origin).tolist()
            bands.append(Band(own, left, right, plumb))
    return bands


def _plumb(ridges: list[Ridge], pitch: float) -> ColumnAxis:
    """The one along which the ends of the lines stand most nearly above one another."""
    long = [ridge for ridge in ridges if ridge.length > 2 * pitch] or ridges
    x, y = (np.array([getattr(ridge, name)[[0, -1]] for ridge in long]).T for name in "xy")
    centre = float(x.mean()), float(y.mean())
    if len(long) < 8:
        return ColumnAxis(centre)

    def flushness(plumb: ColumnAxis) -> float:
        ends = np.sort(plumb.across(x, y), axis=1) / pitch
        return float(np.exp(-2 * (ends[:, 3:] - ends[:, :-3])).sum()) - 3 * abs(plumb.lean)

    reach = max(float(np.abs(x - centre[0]).max()), float(np.abs(y - centre[1]).max()))
    best = ColumnAxis(centre)
    for step in 0.04, 0.01:
        shifts = step * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6])
        trials = product(best.lean + shifts, best.converge + shifts[:9] / reach)
        best = max((ColumnAxis(centre, *trial) for trial in trials), key=flushness)
    return best


def _gutters(depth: Array, start: int, stop: int, pitch: float) -> list[int]:
    """The deepest valley in the count of lines, and then those to either side of it."""
    part = depth[start:stop]
    shores = np.minimum(np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1])
    shares = (part + 0.15) / (shores + 0.15)
    if shares.min(initial=1) > DEEPEST_SHARE:
        return []
    deepest = int(shares.argmin())
    floor = runs(part <= part[deepest] + 0.04 * shores[deepest] + 0.05)
    left, right = next(run for run in floor if run[0] <= deepest < run[1])
    # Lines overrun on the right by more than they hang on the left.
    cut = start + int(max((left + right) / 2, right - 1.2 * pitch))
    return [*_gutters(depth, start, cut, pitch), cut, *_gutters(depth, cut, stop, pitch)]


def _shared_out(
    ridge: Ridge, across: Array, fences: list[int], pitch: float
) -> list[tuple[int, Ridge]]:
    """The band of a ridge, or of each of its parts if it runs on through a gutter."""
    owners = np.clip(np.searchsorted(fences, across) - 1, 0, len(fences) - 2)
    counts = np.bincount(owners)
    long = np.flatnonzero(counts > WIDEST_OVERHANG * pitch)
    if len(long) < 2:
        return [(int(counts.argmax()), ridge)]
    owners = long[np.abs(owners[:, None] - long).argmin(axis=1)]
    return [(index, ridge.part(owners == index)) for index in long.tolist()]
