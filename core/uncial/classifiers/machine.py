"""A fitted kernel machine as plain arrays. Reading a page needs only this, not scikit-learn,
whose import takes longer than the reading."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.cores import side_by_side
from uncial.progress import tick

KERNELS = ("linear", "polynomial", "rbf")
# Kernel values are worked out in tiles that stay in the processor's cache.
TILE_ROWS, TILE_LANDMARKS = 512, 256


@dataclass(frozen=True)
class Kernel:
    """linear: γ x·z + 1; polynomial: (γ x·z + 1)^degree; rbf: exp(−γ |x − z|²).

    Two extra coordinates on each side fold the constant terms into one matrix product.
    """

    name: str = "rbf"
    gamma: float = 1.0
    degree: int = 2

    def __post_init__(self) -> None:
        if self.name not in KERNELS:
            raise ValueError(f"the kernel must be one of {', '.join(KERNELS)}, not {self.name!r}")

    def matrix(self, points: Array, landmarks: Array) -> Array:
        """Evaluate the kernel between `points`, (n, features), and `landmarks`, (m, features): (n,
        m)."""
        return self.between(self.lift_points(points), self.lift_landmarks(landmarks))

    def lift_points(self, points: Array) -> Array:
        lifted = np.ones((len(points), points.shape[1] + 2), points.dtype)
        lifted[:, :-2] = points
        if self.name == "rbf":
            lifted[:, -1] = np.einsum("ij,ij->i", points, points)
        return lifted

    def lift_landmarks(self, landmarks: Array) -> Array:
        lifted = np.empty((len(landmarks), landmarks.shape[1] + 2), landmarks.dtype)
        if self.name == "rbf":
            lifted[:, :-2] = 2 * self.gamma * landmarks
            lifted[:, -2] = -self.gamma * np.einsum("ij,ij->i", landmarks, landmarks)
            lifted[:, -1] = -self.gamma
        else:
            lifted[:, :-2] = self.gamma * landmarks
            lifted[:, -2:] = 1, 0
        return lifted

    def between(
        self, lifted_points: Array, lifted_landmarks: Array, out: Array | None = None
    ) -> Array:
        values = np.matmul(lifted_points, lifted_landmarks.T, out=out)
        if self.name == "rbf":
            cv2.exp(values, values)
        elif self.name == "polynomial":
            values **= self.degree
        return values


@dataclass(frozen=True, eq=False)
class KernelMachine:
    """outputs = kernel(x, landmarks) @ weights + bias, with `landmarks` (m, features), `weights`
    (m, outputs) and `bias` (outputs,).

    A `gate` is a much smaller machine with one output, on the first few features. Where that is
    negative the outputs are taken to be zero, and are not worked out. Where none is further from
    zero than the `dead_zone` they are zero too, and they come in full from twice that.
    """

    kernel: Kernel
    landmarks: Array
    weights: Array
    bias: Array
    gate: "KernelMachine | None" = None
    dead_zone: float = 0.0

    def __call__(self, points: Array) -> Array:
        """Return the outputs, (n, outputs), at `points`, (n, features)."""
        if self.gate is None:
            return self._evaluate(points)
        is_open = self.gate(points[:, : self.gate.landmarks.shape[1]])[:, 0] > 0
        outputs = np.zeros((len(points), len(self.bias)), self.bias.dtype)
        outputs[is_open] = self._evaluate(points[is_open])
        return outputs

    def _evaluate(self, points: Array) -> Array:
        outputs = np.tile(self.bias, (len(points), 1))
        lifted = self.kernel.lift_points(points)

        def add_rows(top: int) -> None:
            tick()
            rows = slice(top, top + TILE_ROWS)
            for left in range(0, len(self.landmarks), TILE_LANDMARKS):
                tile = slice(left, left + TILE_LANDMARKS)
                values = self.kernel.between(lifted[rows], self._lifted[tile])
                outputs[rows] += values @ self.weights[tile]

        side_by_side(add_rows, range(0, len(points), TILE_ROWS))
        if self.dead_zone:
            outputs *= np.clip(
                np.abs(outputs).max(axis=1, keepdims=True) / self.dead_zone - 1, 0, 1
            )
        return outputs

    @cached_property
    def _lifted(self) -> Array:
        return self.kernel.lift_landmarks(self.landmarks)
