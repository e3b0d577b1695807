"""Classify drawings by a subspace for each class: 2DPCA, and its PCA baseline.

The method is that of S. Sundaram and A. G. Ramakrishnan, "Two Dimensional Principal Component
Analysis for Online Character Recognition".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from uncial.arrays import Array
from uncial.pen.drawing import Drawing, labels_of
from uncial.pen.trace import POINTS, character_matrices
from uncial.progress import tick

SCATTER_KEPT = 0.95
# Added to every variance, in units of the mean variance of a feature within a class.
RIDGE = 0.5
# Turns distances into log odds that are about as sure as they are right.
_TEMPERATURE = 20


def _by_class(drawings: Sequence[Drawing]) -> tuple[Array, Array, Array, list[Array]]:
    """The labels, each feature's scale, the class means, and each class's matrices less its mean.
    Unscaled, the angle alone would be most of the scatter."""
    matrices = character_matrices(drawings)
    labels, kinds = np.unique(labels_of(drawings), return_inverse=True)
    means = np.array([matrices[kinds == kind].mean(axis=0) for kind in range(len(labels))])
    within = matrices - means[kinds]
    scales = np.sqrt((within**2).mean(axis=(0, 1)) + 0.01 * matrices.var(axis=(0, 1))) + 1e-6
    centred = [within[kinds == kind] / scales for kind in range(len(labels))]
    return labels, scales, means / scales, centred


def rank_for(variances: Array) -> int:
    """How many of these, largest first, keep the share of the scatter."""
    totals = np.cumsum(variances)
    return int(np.searchsorted(totals, SCATTER_KEPT * totals[-1])) + 1


@dataclass(frozen=True, eq=False)
class Subspaces2D:
    """A 2DPCA subspace for each class.

    Per class: `means` (classes, POINTS, 8), `axes` (classes, 8, d), and for each axis the matrix
    that whitens a projected vector, `whiteners` (classes, d, POINTS, POINTS). Distances over
    different numbers of axes could not be compared, so d is the most that any class needs.
    """

    labels: Array
    scales: Array
    means: Array
    axes: Array
    whiteners: Array

    @classmethod
    def fit(cls, drawings: Sequence[Drawing]) -> Self:
        """Find each class's axes and covariances from the labelled `drawings`."""
        labels, scales, means, classes = _by_class(drawings)
        values, vectors = np.linalg.eigh([np.tensordot(x, x, ([0, 1], [0, 1])) for x in classes])
        rank = max(rank_for(row[::-1]) if row[-1] > 1e-9 else len(row) for row in values)
        axes, whiteners = vectors[:, :, ::-1][:, :, :rank], []
        for centred, own in zip(classes, axes, strict=True):
            tick()
            projected = (centred @ own).transpose(2, 1, 0)
            covariances = projected @ projected.swapaxes(1, 2) / len(centred)
            whiteners.append(
                np.linalg.inv(np.linalg.cholesky(covariances + RIDGE * np.eye(POINTS)))
            )
        return cls(labels, scales, means, axes, np.array(whiteners, np.float32))

    def distances(self, drawings: Sequence[Drawing]) -> Array:
        """Return the modified Mahalanobis distance from each of the `drawings` to each class,
        (drawings, classes)."""
        matrices = (character_matrices(drawings) / self.scales).astype(np.float32)
        columns = []
        for mean, axes, whiteners in zip(self.means, self.axes, self.whiteners, strict=True):
            tick()
            projected = np.tensordot(
                axes.astype(np.float32), matrices - mean.astype(np.float32), (0, 2)
            )
            columns.append(((projected @ whiteners.swapaxes(1, 2)) ** 2).sum(axis=(0, 2)))
        return np.column_stack(columns)

    def log_odds(self, drawings: Sequence[Drawing]) -> Array:
        return -self.distances(drawings) / _TEMPERATURE


@dataclass(frozen=True, eq=False)
class Subspaces1D:
    """A PCA subspace for each class.

    Per class: `means` (classes, POINTS × 8), `axes` (classes, d, POINTS × 8) and their `variances`
    (classes, d). With a `residual` of 1, what lies outside the subspace counts too; the paper
    leaves it out.
    """

    labels: Array
    scales: Array
    means: Array
    axes: Array
    variances: Array
    residual: Array

    @classmethod
    def fit(cls, drawings: Sequence[Drawing], with_residual: bool = False) -> Self:
        labels, scales, means, classes = _by_class(drawings)
        spectra = []
        for centred in classes:
            tick()
            _, values, vectors = np.linalg.svd(
                centred.reshape(len(centred), -1), full_matrices=False
            )
            spectra.append((values**2 / len(centred), vectors))
        rank = max(rank_for(values) for values, _ in spectra)
        axes = np.zeros((len(labels), rank, means[0].size), np.float32)
        variances = np.zeros((len(labels), rank))
        for kind, (values, vectors) in enumerate(spectra):
            axes[kind, : len(values)], variances[kind, : len(values)] = (
                vectors[:rank],
                values[:rank],
            )
        flat = means.reshape(len(means), -1)
        return cls(labels, scales, flat, axes, variances + RIDGE, np.array(float(with_residual)))

    def distances(self, drawings: Sequence[Drawing]) -> Array:
        rows = (character_matrices(drawings) / self.scales).reshape(len(drawings), -1)
        columns = []
        for mean, axes, variances in zip(self.means, self.axes, self.variances, strict=True):
            tick()
            centred = (rows - mean).astype(np.float32)
            squares = (centred @ axes.T) ** 2
            outside = (centred**2).sum(axis=1) - squares.sum(axis=1)
            columns.append(squares @ (1 / variances) + self.residual * outside / RIDGE)
        return np.column_stack(columns)

    def log_odds(self, drawings: Sequence[Drawing]) -> Array:
        return -self.distances(drawings) / _TEMPERATURE
