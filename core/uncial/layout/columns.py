"""Columns: where ink keeps the rhythm of the lines, and the gutters between."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array, quantile

# Layout works on a levelled copy of the ink with this many pixels between lines.
PITCH = 16
NARROWEST_GUTTER = 0.5 * PITCH
WIDEST_OVERHANG = 4 * PITCH


@dataclass(frozen=True)
class Band:
    """One column, as x per row of the levelled ink. Lines start near `left` and end near `right`,
    and may overhang as far as the fences."""

    left: Array
    right: Array
    left_fence: Array
    right_fence: Array

    @property
    def width(self) -> float:
        return float(self.right[0] - self.left[0])


def runs(flags: Array, bridge: float = 0) -> list[tuple[int, int]]:
    """(start, stop) of each stretch of true values, joining gaps of up to `bridge`."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    joined: list[tuple[int, int]] = []
    for start, stop in edges.reshape(-1, 2).tolist():
        if joined and start - joined[-1][1] <= bridge:
            start = joined.pop()[0]
        joined.append((start, stop))
    return joined


def line_rhythm(ink: Array, along: float, across: float) -> Array:
    """Complex amplitude of the lines' stripe pattern, smoothed over so many pitches."""
    phase = np.arange(len(ink), dtype=np.float32)[:, None] * np.float32(2 * np.pi / PITCH)
    wave = cv2.merge([ink * np.cos(phase), ink * -np.sin(phase)])
    return soften(wave, along * PITCH, across * PITCH).view(np.complex64)[..., 0]


def soften(image: Array, sigma_x: float, sigma_y: float) -> Array:
    """Nearly a Gaussian blur, at a cost that does not grow with its width."""
    size = (round(2 * sigma_x) | 1, round(2 * sigma_y) | 1)
    for _ in range(3):
        image = cv2.blur(image, size, borderType=cv2.BORDER_CONSTANT)
    return image


def find_bands(ink: Array) -> list[Band]:
    """The columns of levelled ink, left to right, slivers included."""
    rhythm = np.abs(line_rhythm(ink, 0.2, 2.0)) ** 2
    profile, drift = _sharpest_profile(rhythm)
    if profile.max() <= 0:
        return []
    threshold = 0.2 * quantile(profile[profile > 0.15 * profile.max()], 0.75)
    cores = runs(profile > threshold, NARROWEST_GUTTER)
    crowding = soften(ink, 0.2 * PITCH, 0.3 * PITCH)
    bands: list[Band] = []
    for index, (left, right) in enumerate(cores):
        left_fence = left - WIDEST_OVERHANG + drift
        right_fence = right + WIDEST_OVERHANG + drift
        if bands:
            left_fence = np.maximum(left_fence, bands[-1].right_fence)
        if index + 1 < len(cores):
            gutter = _gutter(crowding, right, cores[index + 1][0], drift)
            right_fence = np.minimum(right_fence, gutter)
        bands.append(Band(left + drift, right + drift, left_fence, right_fence))
    return bands


def _sharpest_profile(rhythm: Array) -> tuple[Array, Array]:
    """Rhythm summed down the page along the lean that makes the gutters deepest, and how far
    that lean carries each row. A camera held askew leans the columns but not the lines."""
    height, width = rhythm.shape
    rows = np.arange(0, height, PITCH // 2)
    best = np.zeros(width), np.zeros(height)
    for lean in np.linspace(-0.08, 0.08, 17):
        drift = lean * (np.arange(height) - height / 2)
        x, y = np.broadcast_arrays(np.arange(width) + drift[rows, None], rows[:, None])
        leant = cv2.remap(rhythm, x.astype(np.float32), y.astype(np.float32), cv2.INTER_LINEAR)
        profile = leant.mean(axis=0)
        if profile @ profile > best[0] @ best[0]:
            best = profile, drift
    return best


def _gutter(crowding: Array, left: int, right: int, drift: Array) -> Array:
    """The emptiest way down between two columns, which bends round overhanging letters."""
    height, width = crowding.shape
    rows = np.arange(0, height, 2)
    offsets = np.arange(left - PITCH // 2, right + PITCH // 2)
    x = np.clip(offsets + np.rint(drift[rows, None]).astype(int), 0, width - 1)
    # Lines overrun on the right by more than they hang on the left.
    preferred = max((left + right) / 2, right - 0.9 * PITCH)
    cost = crowding[rows[:, None], x] + 0.02 * np.abs(offsets - preferred) / PITCH
    for row in range(1, len(rows)):
        before = cost[row - 1]
        best = before.copy()
        np.minimum(best[1:], before[:-1], out=best[1:])
        np.minimum(best[:-1], before[1:], out=best[:-1])
        cost[row] += best
    way = [int(cost[-1].argmin())]
    for row in range(len(rows) - 2, -1, -1):
        low = max(0, way[-1] - 1)
        way.append(low + int(cost[row, low : way[-1] + 2].argmin()))
    return np.interp(np.arange(height), rows, offsets[way[::-1]]) + drift
