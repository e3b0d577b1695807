"""What the SVM sees of a drawing: its path in order, and maps of its ink that need no order."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.pen.drawing import Drawing
from uncial.pen.trace import Traces, traces_of

_POINTS, _PATH_STEP, _CELLS = 97, 4, 7
_AT_ONCE = 1000


def describe(drawings: Sequence[Drawing]) -> list[Array]:
    """Arrays of (n, size): the path, its headings, maps of flow, ink and tips, the proportions,
    and the place. Only the last depends on the tablet's units."""
    groups = (drawings[at : at + _AT_ONCE] for at in range(0, len(drawings), _AT_ONCE))
    parts = zip(*map(_described, groups), strict=True)
    return [np.concatenate(part).astype(np.float32) for part in parts]


def _described(drawings: Sequence[Drawing]) -> list[Array]:
    traces, count = traces_of(drawings, _POINTS), len(drawings)
    centre, spread = _moments(traces)
    points = (traces.points - centre) / spread
    steps, middles = np.diff(points, axis=1), (points[:, 1:] + points[:, :-1]) / 2
    lengths, angles = np.hypot(*steps.T).T, np.arctan2(steps[..., 1], steps[..., 0])
    path = points[:, ::_PATH_STEP]
    strides = np.diff(path, axis=1)
    headings = strides / (np.linalg.norm(strides, axis=2, keepdims=True) + 1e-3)
    lifted = 1 - traces.is_down.reshape(count, -1, _PATH_STEP).mean(axis=2, keepdims=True)
    shares = _shares(angles, 8)
    inked = _maps(middles, shares * (lengths * traces.is_down)[..., None])
    flow = inked + 0.3 * _maps(middles, shares * (lengths * (1 - traces.is_down))[..., None])
    sides = traces.boxes[:, 2:] - traces.boxes[:, :2]
    longest = sides.max(axis=1, keepdims=True) + 1e-9
    strokes = np.array([[min(len(drawing.strokes), 5)] for drawing in drawings])
    parts = (
        path,
        np.dstack([headings, lifted]),
        np.sqrt(flow),
        np.sqrt(inked[:, :4] + inked[:, 4:]),
        np.sqrt(_tips(drawings, traces, centre, spread)),
        np.hstack([np.log(sides / longest + 0.1), np.log(strokes) / 2]),
        np.hstack([traces.boxes[:, 1::2], sides, longest]),
    )
    return [part.reshape(count, -1) for part in parts]


def _moments(traces: Traces) -> tuple[Array, Array]:
    """The middle of the ink and its spread. A narrow letter is widened only part of the way."""
    middles = (traces.points[:, 1:] + traces.points[:, :-1]) / 2
    weights = traces.is_down[..., None] + 0.1
    weights = weights / weights.sum(axis=1, keepdims=True)
    centre = (weights * middles).sum(axis=1, keepdims=True)
    spread = np.sqrt((weights * (middles - centre) ** 2).sum(axis=1, keepdims=True)) + 1e-6
    widest = spread.max(axis=2, keepdims=True)
    return centre, np.sqrt((spread + 0.1 * widest) * widest)


def _shares(angles: Array, count: int) -> Array:
    """Each angle divided between the two nearest of `count` directions."""
    apart = (angles[..., None] * count / (2 * np.pi) - np.arange(count) + count / 2) % count
    return np.maximum(1 - np.abs(apart - count / 2), 0)


def _maps(points: Array, amounts: Array) -> Array:
    """`amounts` (n, points, planes) pooled on a grid: (n, planes, cells)."""
    cells = np.linspace(-1.6, 1.6, _CELLS)
    near = np.exp(-0.5 * ((points[..., None] - cells) / 0.33) ** 2).astype(np.float32)
    grid = (near[:, :, 1, :, None] * near[:, :, 0, None, :]).reshape(*points.shape[:2], -1)
    return amounts.swapaxes(1, 2).astype(np.float32) @ grid


def _tips(drawings: Sequence[Drawing], traces: Traces, centre: Array, spread: Array) -> Array:
    """Where strokes start and end. A dot has no length, and shows only here."""
    most = 6
    tips, amounts = np.zeros((len(drawings), 2 * most, 2)), np.zeros((len(drawings), 2 * most, 2))
    for at, drawing in enumerate(drawings):
        for number, stroke in enumerate(drawing.strokes[:most]):
            tips[at, 2 * number : 2 * number + 2] = stroke[0], stroke[-1]
            amounts[at, 2 * number : 2 * number + 2] = (1, 0.3), (0.3, 1)
    low, high = traces.boxes[:, None, :2], traces.boxes[:, None, 2:]
    tips = (tips - (low + high) / 2) / ((high - low).max(axis=2, keepdims=True) + 1e-9) + 0.5
    return _maps(np.clip((tips - centre) / spread, -1.8, 1.8), amounts)
