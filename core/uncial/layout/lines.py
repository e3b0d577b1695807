"""The curved lines of one column."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.layout.columns import PITCH, Band, line_rhythm, runs, soften

CLOSEST_LINES = 0.66 * PITCH
FAINTEST_RIDGE = 0.3
INKED = 0.42
# A wider gap outside the column parts a line from a note in the margin.
WIDEST_GAP_IN_MARGIN = 0.5 * PITCH
WIDEST_GAP_IN_COLUMN = 2.5 * PITCH
END_PADDING = 0.3 * PITCH
SHORTEST_TOUCHING_NOTE = 1.3 * PITCH


@dataclass(frozen=True)
class Track:
    """A run of writing in levelled coordinates; `points` has shape (n, 2). `indent` is how far
    from the column's left edge it starts, and `in_margin` whether it lies outside the column.
    `strength` is how clearly it stands out, and `strokes` how many pen strokes cross it."""

    points: Array
    pitch: float
    indent: float
    in_margin: bool
    strength: float
    strokes: float

    @property
    def length(self) -> float:
        return float(self.points[-1, 0] - self.points[0, 0])

    @property
    def level(self) -> float:
        return float(self.points[0, 1])


def find_tracks(ink: Array, band: Band) -> list[Track]:
    """Every run of writing in and beside the column, from the top."""
    first = max(0, int(band.left_fence.min()))
    x = np.arange(first, min(ink.shape[1], int(band.right_fence.max()) + 1))
    fenced = (x >= band.left_fence[:, None]) & (x < band.right_fence[:, None])
    core = (x >= band.left[:, None]) & (x < band.right[:, None])
    column = ink[:, x[0] : x[-1] + 1] * fenced
    rows = _level_rows(column * core, int((band.left.mean() + band.right.mean()) / 2) - first)
    grid = np.broadcast_to(np.arange(len(x), dtype=np.float32), rows.shape).copy()
    flat = cv2.remap(column, grid, rows, cv2.INTER_LINEAR)
    smeared = soften(flat, 0.5 * PITCH, 0)
    ridge = _blur_down(smeared, 0.18 * PITCH) - _blur_down(smeared, 0.5 * PITCH)
    levels = _line_levels(ridge * core)
    tracks = []
    for level, pitch in zip(levels, _local_pitches(levels), strict=True):
        curve = _follow(ridge, level, core[level])
        y = cv2.remap(rows, grid[:1], curve[None], cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)[0]
        body = curve + np.arange(-3, 4, dtype=np.float32)[:, None]
        along_line = cv2.remap(flat, grid[:1].repeat(7, 0), body, cv2.INTER_LINEAR)
        inked = along_line.max(axis=0) > INKED
        crest = cv2.remap(ridge, grid[:1], curve[None], cv2.INTER_LINEAR)[0]
        changes = np.abs(along_line - np.roll(along_line, 1)).sum(axis=0)
        left, right = band.left[level] - first, band.right[level] - first
        stretches = _stretches(inked, left, right)
        if stretches and stretches[0][1] > band.right_fence[level] - first - END_PADDING:
            stretches[:1] = _parted(stretches[0], along_line.sum(axis=0), right)
        for start, stop, in_margin in stretches:
            steps = max(2, round((stop - start) / PITCH) + 1)
            along = np.linspace(start - END_PADDING, stop + END_PADDING, steps)
            points = np.column_stack([along + first, np.interp(along, grid[0], y)])
            strength, strokes = (float(values[start:stop].mean()) for values in (crest, changes))
            tracks.append(Track(points, pitch, float(start - left), in_margin, strength, strokes))
    return tracks


def _blur_down(image: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(image, (1, 0), 0, sigmaY=sigma, borderType=cv2.BORDER_CONSTANT)


def _level_rows(column: Array, middle: int) -> Array:
    """For each pixel of a flattened column, the row it comes from. The phase of the lines' rhythm
    turns along a line that slopes, so short lines borrow the curve of their neighbours."""
    rhythm = line_rhythm(column, 0.4, 1.0)
    half = PITCH // 2
    turn = np.zeros_like(rhythm)
    turn[:, half:-half] = rhythm[:, 2 * half :] * rhythm[:, : -2 * half].conj()
    turn = soften(turn[..., None].view(np.float32), PITCH, 2 * PITCH)
    slope = -np.arctan2(turn[..., 1], turn[..., 0] + 1e-6) / (2 * np.pi)
    rise = np.cumsum(slope, axis=1)
    rise -= rise[:, [np.clip(middle, 0, rise.shape[1] - 1)]]
    return (np.arange(len(column))[:, None] + rise).astype(np.float32)


def _line_levels(ridge: Array) -> list[int]:
    """Rows on which a line lies. Long lines are placed first, so that a short one is found only
    where there is room for it, not between two others."""
    total = np.maximum(ridge, 0).sum(axis=1) + ridge.sum(axis=1).clip(min=0)
    best = ridge.max(axis=1)
    rising = np.diff(total, prepend=0) > 0
    peaks = np.flatnonzero(rising & ~np.append(rising[1:], False))
    if not len(peaks):
        return []
    # The edge of the leaf can be far stronger than any line.
    third_strongest = np.sort(total[peaks])[-3:][0] if len(peaks) > 12 else total[peaks].max()
    typical = quantile(best[peaks[total[peaks] >= 0.4 * third_strongest]], 0.5)
    levels: list[int] = []
    is_free, reach = np.ones(len(total), bool), int(CLOSEST_LINES)
    for row in peaks[np.argsort(-total[peaks])].tolist():
        if is_free[row] and best[row] > FAINTEST_RIDGE * typical:
            levels.append(row)
            is_free[max(0, row - reach) : row + reach + 1] = False
    return sorted(levels)


def _local_pitches(levels: list[int]) -> list[float]:
    """The pitch at each line, which perspective changes down the page."""
    gaps = np.diff(levels)
    regular = np.abs(gaps / PITCH - 1) < 0.25
    if regular.sum() < 12:
        return [float(gaps[regular].mean()) if regular.sum() > 3 else PITCH] * len(levels)
    trend = np.polyfit(np.array(levels[1:])[regular], gaps[regular], 1)
    return np.clip(np.polyval(trend, levels), 0.8 * PITCH, 1.25 * PITCH).tolist()


def _follow(ridge: Array, level: int, core: Array) -> Array:
    """The row of one line at every x: a gentle curve through the crest of its ridge."""
    rows = np.arange(max(0, level - PITCH // 3), min(len(ridge), level + PITCH // 3 + 1))
    mass = np.maximum(ridge[rows], 0) ** 2 * core
    weight = mass.sum(axis=0)
    if weight.max() <= 0:
        return np.full(ridge.shape[1], level, np.float32)
    crest = (rows - level) @ mass / np.maximum(weight, 1e-9)
    weight = np.minimum(weight / max(quantile(weight[weight > 0], 0.6), 1e-9), 1)
    x = np.arange(len(weight))
    inside = np.flatnonzero(core)
    along = (np.clip(x, inside[0], inside[-1]) - x @ weight / weight.sum()) / (len(inside) / 2)
    terms = np.vander(along, 3, increasing=True)
    stiffness = np.diag([0, 0.3, 1.0]) * PITCH
    normal = terms.T * weight
    curve = terms @ np.linalg.solve(normal @ terms + stiffness, normal @ crest)
    return (level + curve).astype(np.float32)


def _stretches(inked: Array, left: float, right: float) -> list[tuple[int, int, bool]]:
    """(start, stop, in the margin) for the line itself and for any notes level with it."""
    pieces = runs(inked, WIDEST_GAP_IN_MARGIN)
    slack = 0.3 * PITCH
    inside = [p for p in pieces if p[1] > left + slack and p[0] < right + slack]
    outside = np.zeros(len(inked), bool)
    for start, stop in set(pieces) - set(inside):
        outside[start:stop] = True
    # A lone speck far beyond the end of a short line is not part of it.
    while len(inside) > 1 and (
        inside[-1][0] - inside[-2][1] > WIDEST_GAP_IN_COLUMN
        and inside[-1][1] - inside[-1][0] < PITCH
    ):
        inside.pop()
    notes = [(a, b, True) for a, b in runs(outside, PITCH) if b - a >= 0.3 * PITCH]
    return [(inside[0][0], inside[-1][1], False), *notes] if inside else notes


def _parted(
    stretch: tuple[int, int, bool], thickness: Array, right: float
) -> list[tuple[int, int, bool]]:
    """A scribe overruns the column, but not the whole gutter: that is a note or a section number
    which touches the line. It is cut off at the thinnest place near the column's edge."""
    start, stop, in_margin = stretch
    if in_margin or stop - right < SHORTEST_TOUCHING_NOTE or start > right - PITCH:
        return [stretch]
    # Most lines end about half a letter short of the band's edge.
    from_usual_end = np.abs(np.arange(len(thickness)) - right + 0.5 * PITCH) / PITCH
    cut = int((thickness + 3 * from_usual_end)[: stop - PITCH].argmin())
    return [(start, cut - 2, False), (cut + 2, stop, True)]
