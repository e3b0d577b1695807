"""The SVD and SVM of the page reader, on strokes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.classifiers.solver import fit_machine
from uncial.pen.description import describe
from uncial.pen.drawing import Drawing, labels_of
from uncial.progress import tick

# What each part of the description weighs. The last two bypass the SVD.
WEIGHTS = 0.3, 0.4, 1.0, 1.3, 0.45, 0.3, 0.7
RANK, LANDMARKS, GAMMA, PENALTY = 120, 3000, 0.5, 0.02
# A small set is varied into so many drawings, with at most so many copies of each.
ENOUGH, MOST_COPIES = 8000, 12
# A drawing so many deviations from the usual size and place comes from another tablet.
_FOREIGN = 8.0
_SHARPNESS = 11.0


def varied(drawing: Drawing, random: np.random.Generator) -> Drawing:
    """Slanted, turned and stretched a little, and now and then in another order of strokes."""
    centre = np.concatenate(drawing.strokes).mean(axis=0)
    change = np.eye(2) + random.normal(0, [[0.1, 0.07], [0.14, 0.07]])
    strokes = [(stroke - centre) @ change + centre for stroke in drawing.strokes]
    if random.random() < 0.25:
        order = random.permutation(len(strokes))
        strokes = [strokes[at][:: -1 if random.random() < 0.2 else 1] for at in order]
    return replace(drawing, strokes=tuple(strokes))


@dataclass(frozen=True, eq=False)
class StrokeSVM:
    """Classifies drawings by an SVD of their descriptions and an RBF least-squares SVM.

    A description less its `mean` and times its `gains` is reduced by `components` (rank, all but
    the last two parts), and scored by an RBF machine with an output for each label.
    """

    labels: Array
    mean: Array
    gains: Array
    components: Array
    gamma: Array
    landmarks: Array
    weights: Array
    bias: Array

    @classmethod
    def fit(cls, drawings: Sequence[Drawing], with_size: bool = True, seed: int = 0) -> Self:
        """Train on labelled `drawings`, adding varied copies if they are few. `with_size` lets a
        drawing's size and height count, which tell c from C. `seed` decides the copies and the
        landmarks."""
        from uncial.features.svd import SVD1D

        random = np.random.default_rng(seed)
        copies = min(ENOUGH // len(drawings), MOST_COPIES) - 1
        drawings = [*drawings, *(varied(x, random) for x in drawings for _ in range(copies))]
        parts = describe(drawings)
        spreads = (float(np.sqrt(part.var(axis=0, dtype=float).sum())) for part in parts)
        factors = [w / x if x > 1e-6 else 0 for w, x in zip(WEIGHTS, spreads, strict=True)]
        factors[-1] *= with_size
        gains = np.repeat(factors, [part.shape[1] for part in parts]).astype(np.float32)
        rows = np.hstack(parts)
        mean, reduced = rows.mean(axis=0), sum(part.shape[1] for part in parts[:-2])
        rows = (rows - mean) * gains
        order = random.permutation(len(rows))
        components = SVD1D(RANK).fit(rows[order[:ENOUGH], :reduced]).components_
        points = np.hstack([rows[:, :reduced] @ components.T, rows[:, reduced:]])
        labels, kinds = np.unique(labels_of(drawings), return_inverse=True)
        kernel = Kernel("rbf", GAMMA / (float(points.var(axis=0).sum()) or 1.0))
        targets, landmarks = np.eye(len(labels), dtype=np.float32)[kinds], points[order[:LANDMARKS]]
        fitted = fit_machine(
            points, targets, landmarks, kernel, PENALTY, progress=lambda *_: tick()
        )
        gamma = np.array(kernel.gamma)
        return cls(labels, mean, gains, components, gamma, landmarks, fitted.weights, fitted.bias)

    def weighed(self, drawings: Sequence[Drawing]) -> Array:
        """Describe the `drawings` as centred and weighted rows, (drawings, features), before the
        SVD."""
        parts = describe(drawings)
        rows = (np.hstack(parts) - self.mean) * self.gains
        place = rows[:, -parts[-1].shape[1] :]
        place[np.abs(place).max(axis=1) > _FOREIGN * WEIGHTS[-1] / np.sqrt(place.shape[1])] = 0
        return rows

    def scores(self, rows: Array) -> Array:
        """Score `rows` from `weighed`, as (drawings, labels): near 1 for the label that is drawn,
        and near 0 for the others."""
        reduced = self.components.shape[1]
        points = np.hstack([rows[:, :reduced] @ self.components.T, rows[:, reduced:]])
        kernel = Kernel("rbf", float(self.gamma))
        return KernelMachine(kernel, self.landmarks, self.weights, self.bias)(points)

    def log_odds(self, drawings: Sequence[Drawing]) -> Array:
        return _SHARPNESS * self.scores(self.weighed(drawings))
