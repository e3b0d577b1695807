"""Fitting a one-versus-all least-squares SVM on a fixed set of landmarks.

The loss is that of Suykens and Vandewalle, "Least squares support vector machine classifiers",
1999. Only the landmarks carry weights, as in Williams and Seeger, "Using the Nyström method to
speed up kernel machines", 2001.
"""

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.cores import large_products
from uncial.progress import Progress, silent

BLOCK_ROWS = 8192


def fit_machine(
    points: Array,
    targets: Array,
    landmarks: Array,
    kernel: Kernel,
    penalty: float,
    weights: Array | None = None,
    progress: Progress = silent,
    free_bias: bool = True,
) -> KernelMachine:
    """Fit the machine f that minimises Σ weight · |f(x) − target|² + penalty · |f|².

    Args:
        points: The examples x, (n, features).
        targets: (n, outputs).
        landmarks: The points at which the kernel is centred, (m, features).
        kernel: Its norm is the |f| above.
        penalty: A higher one gives a smoother machine.
        weights: (n,), or None for all 1.
        progress: Is told how far the work is, and may raise Cancelled.
        free_bias: Whether a constant is fitted too. Without one, an rbf machine's outputs fall to
            zero far from its landmarks.
    """
    norm = kernel.matrix(landmarks, landmarks)
    dtype = norm.dtype
    roots = np.sqrt(np.ones(len(points)) if weights is None else weights).astype(dtype)[:, None]
    wanted = np.column_stack([targets, np.ones(len(targets))]).astype(dtype) * roots
    # Kernel values are mostly a shared offset, which would swamp single-precision sums.
    offset = norm.mean(axis=0) * free_bias
    system = penalty * norm.astype(np.float64)
    cross = np.zeros((len(landmarks), wanted.shape[1]))
    lifted = kernel.lift_landmarks(landmarks)
    # Fresh memory for every block would cost as much as filling it.
    room, square = np.empty((min(BLOCK_ROWS, len(points)), len(norm)), dtype), np.empty_like(norm)
    for start in range(0, len(points), BLOCK_ROWS):
        progress(start / len(points), "Learning the letters")
        part = slice(start, start + BLOCK_ROWS)
        block = room[: len(wanted[part])]
        with large_products():
            kernel.between(kernel.lift_points(points[part]), lifted, block)
            block -= offset
            block *= roots[part]
            system += np.matmul(block.T, block, out=square)
            cross += block.T @ wanted[part]
    totals = (wanted * roots).sum(axis=0, dtype=np.float64)
    means, sums = totals[:-1] / totals[-1] * free_bias, cross[:, -1] * free_bias
    system -= np.outer(sums, sums / totals[-1])
    solution = _solve_positive(system, cross[:, :-1] - np.outer(sums, means), np.finfo(dtype).eps)
    bias = means - (sums / totals[-1] + offset) @ solution
    return KernelMachine(kernel, landmarks, solution.astype(dtype), bias.astype(dtype))


def _solve_positive(system: Array, wanted: Array, precision: float) -> Array:
    """Twin landmarks make the system singular; lift its diagonal until rounding cannot."""
    lift = 30 * float(precision) * max(float(np.trace(system)) / len(system), 1e-9)
    for _ in range(12):
        system[np.diag_indices_from(system)] += lift
        try:
            with large_products():
                lower = np.linalg.cholesky(system.T)
            return _substitute(lower.T[::-1, ::-1], _substitute(lower, wanted)[::-1])[::-1]
        except np.linalg.LinAlgError:
            lift *= 10
    raise np.linalg.LinAlgError("the examples hold values that are not finite")


def _substitute(lower: Array, wanted: Array) -> Array:
    """Solve a lower triangular system. scipy could, but its threads would fight numpy's."""
    solution = np.empty_like(wanted)
    for start in range(0, len(lower), 128):
        rows = slice(start, start + 128)
        rest = wanted[rows] - np.ascontiguousarray(lower[rows, :start]) @ solution[:start]
        solution[rows] = np.linalg.solve(lower[rows, rows], rest)
    return solution
