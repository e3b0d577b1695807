"""The crests of the network's maps, each a stretch of one line."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.layout.network import PITCH, LineMaps

FAINTEST, CLEAR = 0.12, 0.5
# In pixels of the maps.
SHORTEST, LARGEST_JUMP = 2, 1.4


@dataclass(frozen=True, eq=False)
class Ridge:
    """For each of the map's columns `x`, the row `y` of the crest and the `chance` there."""

    x: Array
    y: Array
    chance: Array

    @property
    def length(self) -> int:
        return int(self.x[-1] - self.x[0]) + 1

    @cached_property
    def mass(self) -> float:
        return float(self.chance.sum())

    @property
    def clarity(self) -> float:
        return self.mass / len(self.x)

    @property
    def is_clear(self) -> bool:
        return self.clarity > CLEAR

    def part(self, kept: Array | slice) -> "Ridge":
        return replace(self, x=self.x[kept], y=self.y[kept], chance=self.chance[kept])

    def along(self, values: Array) -> Array:
        """Read a map of `values` at each point of the crest."""
        return values[np.minimum((self.y + 0.5).astype(int), len(values) - 1), self.x]

    def mean_of(self, values: Array) -> float:
        return float(self.along(values) @ self.chance / self.mass)


def joined(ridges: list[Ridge]) -> Ridge:
    """Their points from left to right; where two overlap, those of the first."""
    if len(ridges) == 1:
        return ridges[0]
    x, first = np.unique(np.concatenate([ridge.x for ridge in ridges]), return_index=True)
    y, chance = (np.concatenate([getattr(r, name) for r in ridges]) for name in ("y", "chance"))
    return Ridge(x, y[first], chance[first])


def trace(chances: Array) -> list[Ridge]:
    """Follow the crests of a map of `chances`, (height, width), from left to right."""
    padded = np.pad(cv2.blur(chances, (3, 1)), ((1, 1), (0, 0)))
    above, here, below = padded[:-2], padded[1:-1], padded[2:]
    is_crest = (here > FAINTEST) & (here >= above) & (here > below)
    parts = cv2.connectedComponents(is_crest.astype(np.uint8))[1]
    rows, x = np.nonzero(is_crest)
    order = np.lexsort((-here[rows, x], x, parts[rows, x]))
    rows, x = rows[order], x[order]
    part = parts[rows, x]
    # Where a crest forks, the higher branch is followed.
    is_highest = (np.diff(x, prepend=-1) != 0) | (np.diff(part, prepend=-1) != 0)
    rows, x, part = rows[is_highest], x[is_highest], part[is_highest]
    up, peak, down = (np.log(values[rows, x] + 0.01) for values in (above, here, below))
    y = rows + np.clip((down - up) / (2 * (2 * peak - up - down) + 1e-6), -0.5, 0.5)
    breaks = np.flatnonzero((np.diff(part) != 0) | (np.abs(np.diff(y)) > LARGEST_JUMP)) + 1
    pieces = zip(*(np.split(values, breaks) for values in (x, y, here[rows, x])), strict=True)
    trimmed = (_without_tails(Ridge(*piece)) for piece in pieces if len(piece[0]) >= SHORTEST)
    return [ridge for ridge in trimmed if ridge.length >= SHORTEST]


def _without_tails(ridge: Ridge) -> Ridge:
    firm = np.flatnonzero(ridge.chance >= 0.35 * ridge.chance.max())
    return ridge.part(slice(firm[0], firm[-1] + 1))


def pitch_of(ridges: list[Ridge], maps: LineMaps) -> float:
    """Measure the distance between the clear `ridges`, in pixels of the `maps`. With few of those,
    take the network's guess from the size of their letters."""
    clear = [ridge for ridge in ridges if ridge.is_clear] or ridges
    if not clear:
        return PITCH / 2
    guesses = np.repeat([r.mean_of(maps.pitch) for r in clear], [r.length for r in clear])
    guess = PITCH / 2 * float(np.exp(quantile(guesses, 0.5)))
    x, y = (np.concatenate([getattr(ridge, name) for ridge in clear]) for name in "xy")
    order = np.lexsort((y, x))
    gaps = np.diff(y[order])[np.diff(x[order]) == 0]
    gaps = gaps[(gaps > 0.55 * guess) & (gaps < 1.7 * guess)]
    return quantile(gaps, 0.5) if len(gaps) > 0.3 * len(x) else guess


def slope_of(ridges: list[Ridge]) -> float:
    """Measure the median slope of the `ridges` in degrees, positive if they fall to the right."""
    long = [ridge for ridge in ridges if ridge.is_clear and ridge.length > PITCH]
    slopes = [(r.y[-4] - r.y[3]) / (r.x[-4] - r.x[3]) for r in long]
    lengths = [ridge.length for ridge in long]
    return float(np.degrees(np.arctan(quantile(np.repeat(slopes, lengths), 0.5)))) if long else 0.0
