"""The lines of one column, and the places in its ruling where a line should be."""

from dataclasses import dataclass, field
from itertools import pairwise

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.layout.columns import Band
from uncial.layout.ridges import Ridge, joined

# All in pitches. Ridges nearer than the first are of one line; lines are never nearer than the
# second.
SAME_LINE, CLOSEST_LINES = 0.36, 0.64
# How far from its place in the ruling a faint line may lie.
OFF_RULING = 0.25
# Wider gaps part a line from a note in the margin, and from a speck in the column.
WIDEST_GAP_IN_MARGIN, WIDEST_GAP_IN_COLUMN = 0.6, 1.5
END_PADDING = 0.3
SMOOTHING = 0.9


class LineCurvature:
    """How a column's lines slope and bend, as a polynomial in x and y. A point's level is the row
    at which its line crosses the middle of the column."""

    def __init__(self, band: Band, pitch: float) -> None:
        self._band = band
        self._reach = max(band.width / 2, 2 * pitch)
        self._height = max(float(np.ptp([ridge.y[0] for ridge in band.ridges])) / 2, 10 * pitch)
        normal, known = np.diag(np.tile([0.3, 1, 2], 3) * np.repeat([1, 4, 8], 3)), np.zeros(9)
        for ridge in band.ridges:
            if ridge.length > pitch:
                terms = self._terms(ridge.x, ridge.y)
                terms -= terms.mean(axis=0)
                weighted = terms.T * ridge.chance**2
                normal += weighted @ terms
                known += weighted @ (ridge.y - ridge.y.mean())
        self._weights = np.linalg.solve(normal, known)

    def _terms(self, x: Array, y: Array) -> Array:
        band = self._band
        along = (band.plumb.across(x, y) - (band.left + band.right) / 2) / self._reach
        down = ((y - band.plumb.centre[1]) / self._height).clip(-2, 2)
        bend = along.clip(-1.1, 1.1)
        terms = np.empty((3, 3, len(x)))
        terms[:, 0] = along, bend * bend, bend * bend * bend
        for power in 1, 2:
            np.multiply(terms[:, power - 1], down, out=terms[:, power])
        return terms.reshape(9, -1).T

    def levels(self, x: Array, y: Array) -> Array:
        return y - self._terms(x, y) @ self._weights

    def rows(self, x: Array, level: float) -> Array:
        y = np.full(len(x), level)
        for _ in range(2):
            y += level - self.levels(x, y)
        return y


@dataclass
class RidgeRow:
    """The ridges at one level. One with none is a vacant place in the ruling."""

    level: float
    ridges: list[Ridge] = field(default_factory=list)

    @property
    def whole(self) -> Ridge:
        return joined(self.ridges)

    @property
    def is_clear(self) -> bool:
        return any(ridge.is_clear for ridge in self.ridges)


def find_rows(band: Band, curl: LineCurvature, pitch: float) -> tuple[list[RidgeRow], list[Ridge]]:
    """Group the ridges of a `band` by their level under the `curl`. `pitch` is in map pixels.

    Long lines are placed first, so that a short one is found only where there is room for it.

    Returns:
        The rows from the top, and the ridges that belong to none.
    """
    rows: list[RidgeRow] = []
    strays = []
    for ridge in sorted(band.ridges, key=lambda ridge: -float(ridge.chance @ ridge.chance)):
        level = float(curl.levels(ridge.x, ridge.y) @ ridge.chance / ridge.mass)
        nearest = min(rows, key=lambda row: abs(row.level - level), default=None)
        distance = abs(nearest.level - level) / pitch if nearest else np.inf
        start, stop = band.span(ridge)
        if nearest and distance < SAME_LINE:
            nearest.ridges.append(ridge)
        elif distance > CLOSEST_LINES and start < band.right and stop > band.left:
            rows.append(RidgeRow(level, [ridge]))
        else:
            strays.append(ridge)
    for row in rows:
        strays += _shed(row, band, pitch)
    return sorted(rows, key=lambda row: row.level), strays


def _shed(row: RidgeRow, band: Band, pitch: float) -> list[Ridge]:
    """Take off both ends of a row what is level with its line but no part of it."""
    main, ridges, shed = row.ridges[0], sorted(row.ridges, key=lambda ridge: ridge.x[0]), []

    def is_apart(end: Ridge, neighbour: Ridge) -> bool:
        gap = max(end.x[0] - neighbour.x[-1], neighbour.x[0] - end.x[-1]) / pitch
        start, stop = band.span(end)
        if start > band.right or stop < band.left:
            return bool(gap > WIDEST_GAP_IN_MARGIN or end.length > 1.5 * pitch or not end.is_clear)
        return bool(gap > WIDEST_GAP_IN_COLUMN and not end.is_clear and end.mass < 0.6 * pitch)

    for end, neighbour in (0, 1), (-1, -2):
        while ridges[end] is not main and is_apart(ridges[end], ridges[neighbour]):
            shed.append(ridges.pop(end))
    row.ridges = [ridge for ridge in row.ridges if ridge not in shed]
    return shed


def local_pitches(levels: list[float], pitch: float) -> Array:
    """The pitch at each level, which perspective changes down the page and across it."""
    gaps = np.diff(levels)
    if len(gaps) > 5 and 0.65 < quantile(gaps, 0.5) / pitch < 1.5:
        pitch = quantile(gaps, 0.5)
    regular = np.abs(gaps / pitch - 1) < 0.3
    if regular.sum() < 12:
        return np.full(len(levels), gaps[regular].mean() if regular.sum() > 3 else pitch)
    trend = np.polyfit(np.array(levels[1:])[regular], gaps[regular], 1)
    return np.clip(np.polyval(trend, levels), 0.7 * pitch, 1.4 * pitch)


def on_ruling(clear: list[RidgeRow], faint: list[RidgeRow], pitch: float) -> list[RidgeRow]:
    """Fill the room between the `clear` rows, a `pitch` apart, with `faint` rows or vacant ones."""
    rows = clear[:1]
    pitches = local_pitches([row.level for row in clear], pitch)
    for (upper, lower), step in zip(pairwise(clear), pitches, strict=False):
        steps = max(1, int((lower.level - upper.level) / step + 0.35))
        for level in np.linspace(upper.level, lower.level, steps + 1)[1:-1].tolist():
            near = (row for row in faint if abs(row.level - level) < SAME_LINE * step)
            rows.append(next(near, RidgeRow(level)))
        rows.append(lower)
    return rows


def path_of(
    ridge: Ridge, curl: LineCurvature | None, pitch: float, padding: float = END_PADDING
) -> Array:
    """Points (n, 2) about a pitch apart on a smooth course through the ridge. Where that is faint
    or broken, the course follows the neighbouring lines."""
    x = np.arange(ridge.x[0], ridge.x[-1] + 1)
    course = np.full(len(x), float(ridge.y.mean()))
    if curl:
        course = curl.rows(x, float(curl.levels(ridge.x, ridge.y).mean()))
    sums: Array = np.zeros((2, len(x)))
    at = ridge.x - x[0]
    sums[:, at] = np.array([ridge.y - course[at], np.ones(len(at))]) * ridge.chance**2
    sums = cv2.GaussianBlur(sums, (0, 1), SMOOTHING * pitch, borderType=cv2.BORDER_REFLECT)
    course += sums[0] / (sums[1] + 0.02)
    start, stop = x[0] - 0.5 - padding * pitch, x[-1] + 0.5 + padding * pitch
    along = np.linspace(start, stop, max(2, round((stop - start) / pitch) + 1))
    slopes = np.gradient(course)[[0, -1]] if len(x) > pitch else np.zeros(2)
    ends = course[[0, -1]] + slopes * (start - x[0], stop - x[-1])
    return np.column_stack(
        [along, np.interp(along, [start, *x, stop], [ends[0], *course, ends[1]])]
    )


def vacant_ridge(
    level: float, neighbours: list[RidgeRow], band: Band, curl: LineCurvature
) -> Ridge:
    """Make up a ridge at this `level` of a `band`, as long as its `neighbours`, along the
    `curl`."""
    spans = np.array([band.span(row.whole) for row in neighbours])
    start, stop = (band.plumb.x_at(float(np.median(ends)), level) for ends in spans.T)
    x = np.arange(round(start), max(round(stop), round(start) + 1) + 1)
    return Ridge(x, curl.rows(x, level), np.ones(len(x)))
