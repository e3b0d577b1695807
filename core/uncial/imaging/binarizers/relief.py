"""What the binarizers work on: a page's relief, which is how each pixel differs from the writing
surface round it, and the log odds of ink at a byte a pixel."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile

# The surface is a median, which unlike a closing or a mean keeps the edges of holes and of the
# leaf in place. It is found at a quarter of the size, over at least this many of those pixels.
STEP, SURFACE_SIDE = 4, 21
# A page whose darkest marks are fainter than this is not amplified further: it may be blank.
FAINTEST_DEPTH = 0.15
# In grey levels; keeps the noise on a black backing from being amplified.
DARKEST_SURFACE = 30.0
# From RGB to lightness, red against blue, and green against both.
OPPONENTS = np.array([[0.3, 0.59, 0.11], [1, 0, -1], [-0.75, 1.5, -0.75]], np.float32)
# A page on which nothing is darker than this has no marks at all.
FAINTEST_MARK = 0.05
# Round a tile: enough for the small filters that are run on it.
MARGIN = 24
EVEN, STEPS = 127.5, 12


def _taper(length: int) -> Array:
    """1, but falling to nothing over the fifth at either end."""
    places = (np.arange(length) + 0.5) / length
    return np.minimum(1, 5 * np.minimum(places, 1 - places)) ** 3


class Relief:
    """`colour` is uint8 RGB; `reach` widens the surface's median, in pixels, for large writing.
    `depth` is how much darker than the surface the page's strong ink is, as a share."""

    def __init__(self, colour: Array, reach: float = 0) -> None:
        self.colour, self.shape = colour, colour.shape[:2]
        size = -(-colour.shape[1] // STEP), -(-colour.shape[0] // STEP)
        small = cv2.resize(colour, size, interpolation=cv2.INTER_AREA)
        rim = int(np.clip(reach / STEP, SURFACE_SIDE, 201)) // 2
        mirrored = cv2.copyMakeBorder(small, rim, rim, rim, rim, cv2.BORDER_REFLECT)
        self._surface = cv2.medianBlur(mirrored, 2 * rim + 1)[rim:-rim, rim:-rim]
        peaks = self._peaks(size)
        grain, order = quantile(peaks, 0.1), np.argsort(peaks, axis=None)
        # Dark marks weigh most, so that empty margins do not count; and those in the middle, so
        # that the edge of the leaf, a ruler or a colour bar does not.
        weights = np.maximum(peaks - grain, 0) ** 2 * np.outer(*map(_taper, peaks.shape))
        total = np.cumsum(weights.ravel()[order])
        strong = peaks.ravel()[order[np.searchsorted(total, 0.6 * total[-1])]]
        self.depth = max(float(strong), FAINTEST_DEPTH)
        self.is_blank = bool(peaks.max() < FAINTEST_MARK + grain < FAINTEST_DEPTH)

    def _peaks(self, size: tuple[int, int]) -> Array:
        """The depth of the darkest mark in each small block."""
        grey = cv2.blur(cv2.cvtColor(self.colour, cv2.COLOR_RGB2GRAY), (2, 2))
        darkest = cv2.resize(cv2.erode(grey, np.ones((STEP, STEP), np.uint8)), size)
        surface = cv2.cvtColor(self._surface, cv2.COLOR_RGB2GRAY)
        depths = cv2.subtract(surface, darkest) / np.maximum(surface, np.float32(DARKEST_SURFACE))
        return cv2.dilate(depths, np.ones((4, 4), np.uint8))[::4, ::4]

    def surface(self, rows: slice, columns: slice) -> Array:
        """uint8 RGB: that part of the page as it would be with no writing."""
        height, width = self.colour[rows, columns].shape[:2]
        (top, y), (left, x) = divmod(rows.start, STEP), divmod(columns.start, STEP)
        small = self._surface[top : top + height // STEP + 2, left : left + width // STEP + 2]
        return cv2.resize(small, None, fx=STEP, fy=STEP)[y : y + height, x : x + width]

    def _unit(self, surface: Array) -> Array:
        """The grey levels by which strong ink lies below this surface."""
        lightness = np.maximum(cv2.cvtColor(surface, cv2.COLOR_RGB2GRAY), DARKEST_SURFACE)
        return lightness.astype(np.float32) * np.float32(self.depth)

    def darkness(self, rows: slice, columns: slice) -> Array:
        """float32: 0 on the surface, and about 1 in strong ink."""
        surface = self.surface(rows, columns)
        greys = [cv2.cvtColor(x, cv2.COLOR_RGB2GRAY) for x in (surface, self.colour[rows, columns])]
        return cv2.subtract(greys[0], greys[1], dtype=cv2.CV_32F) / self._unit(surface)

    def planes(self, rows: slice, columns: slice) -> Array:
        """float32 (height, width, 4): three differences of colour, with strong ink at about -1
        in the first; and how many grey levels that 1 stands for, as a logarithm."""
        colour, surface = self.colour[rows, columns], self.surface(rows, columns)
        unit = self._unit(surface)
        difference = cv2.transform(cv2.subtract(colour, surface, dtype=cv2.CV_32F), OPPONENTS)
        scaled = [np.clip(plane / unit, -2, 1.5) for plane in cv2.split(difference)]
        return cv2.merge([*scaled, np.log(unit / 80) / 2])


def packed(log_odds: Array) -> Array:
    """Store `log_odds` as uint8, STEPS to a unit, so that a value above EVEN means ink."""
    return np.clip(log_odds * STEPS + (EVEN + 0.5), 0, 255).astype(np.uint8)


def unpacked(odds: Array) -> Array:
    """Turn `packed` `odds` back into float32 log odds."""
    return (odds.astype(np.float32) - EVEN) / STEPS
