"""Resample a drawing at evenly spaced points, and give each point the eight features of Sundaram
and Ramakrishnan, whose paper `subspaces` cites."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.pen.drawing import Drawing
from uncial.progress import tick

POINTS = 60


class Traces(NamedTuple):
    """Some drawings, resampled at evenly spaced points.

    `points` (n, count, 2) run along the joined strokes, centred in a unit square with their
    proportions kept. `is_down` (n, count − 1) is the share of each step that left ink. `boxes` (n,
    4) are the drawings' own left, top, right and bottom.
    """

    points: Array
    is_down: Array
    boxes: Array


def _smoothed(stroke: Array) -> Array:
    smooth = stroke.copy()
    # Sparse points are corners that were meant, not jitter.
    if len(stroke) > 8:
        smooth[1:-1] = (stroke[:-2] + 2 * stroke[1:-1] + stroke[2:]) / 4
    return smooth


def traces_of(drawings: Sequence[Drawing], count: int = POINTS) -> Traces:
    points, is_down = np.empty((len(drawings), count, 2)), np.ones((len(drawings), count - 1))
    boxes, shares = np.empty((len(drawings), 4)), np.linspace(0, 1, count)
    for at, drawing in enumerate(drawings):
        tick()
        path = np.concatenate([_smoothed(stroke) for stroke in drawing.strokes])
        low, high = path.min(axis=0), path.max(axis=0)
        path = (path - (low + high) / 2) / ((high - low).max() or 1.0) + 0.5
        steps = np.append(0, np.hypot(*np.diff(path, axis=0).T))
        along = np.cumsum(steps)
        stops = shares * along[-1]
        for axis in 0, 1:
            points[at, :, axis] = np.interp(stops, along, path[:, axis])
        if len(drawing.strokes) > 1 and along[-1]:
            steps[np.cumsum([len(stroke) for stroke in drawing.strokes[:-1]])] = 0
            is_down[at] = np.diff(np.interp(stops, along, np.cumsum(steps))) / stops[1]
        boxes[at] = *low, *high
    return Traces(points, is_down.clip(0, 1), boxes)


def character_matrices(drawings: Sequence[Drawing]) -> Array:
    """(n, POINTS, 8): x, y, radius and angle about the centroid, the distance to the mean of the
    point's quarter, and the coefficients of y = a x² + b x + c through it and its neighbours."""
    points = traces_of(drawings).points
    centred = points - points.mean(axis=1, keepdims=True)
    quarters = points.reshape(len(points), 4, POINTS // 4, 2)
    apart = np.linalg.norm(quarters - quarters.mean(axis=2, keepdims=True), axis=3)
    polar = np.hypot(*centred.T).T, np.arctan2(centred[..., 1], centred[..., 0])
    return np.dstack([points, *polar, apart.reshape(-1, POINTS), local_quadratics(points)])


def local_quadratics(points: Array, ridge: float = 1e-3) -> Array:
    """(n, count, 3), with the last point next to the first. No parabola passes through three points
    of an upright stroke, so the coefficients are drawn towards zero by the `ridge`."""
    near = np.stack([np.roll(points, shift, axis=1) for shift in (1, 0, -1)], axis=2)
    powers = near[..., :1] ** np.array([2, 1, 0])
    across = powers.swapaxes(2, 3)
    return np.linalg.solve(across @ powers + ridge * np.eye(3), across @ near[..., 1:])[..., 0]
