"""Features in a window that slides along a straightened line."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT

# Windows are centred on every STEP-th column of a strip; these places are called stops.
STEP = 2
DIRECTIONS = 8
# Cell centres in strip pixels from the window's centre, closest where the letter's body is.
CELL_ROWS = np.array([-19, -13, -9, -5, -1.5, 2, 6, 10.5, 17])
CELL_COLUMNS = np.array([-28, -22, -16, -12, -8, -4, 0, 4, 8, 12, 16, 22, 28])

BAND = slice(STRIP_HEIGHT // 2 - 24, STRIP_HEIGHT // 2 + 24)
_REACH = int(CELL_COLUMNS.max()) // STEP
# Neighbouring letters help, but count for less than the one in the middle.
_TAPER = np.exp(-0.5 * (CELL_COLUMNS / 16.0) ** 2).astype(np.float32)
_POOL_ALONG = 2.0
_SKIPPED = 4
_HALFWAY = np.array([[0.0245, -0.1359, 0.6114, 0.6114, -0.1359, 0.0245]], np.float32).T


def _row_pooling() -> Array:
    rows = (np.arange(STRIP_HEIGHT) - MIDDLE)[BAND]
    spread = 0.55 * np.gradient(CELL_ROWS)
    weights = np.exp(-0.5 * ((rows - CELL_ROWS[:, None]) / spread[:, None]) ** 2)
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


_ROW_POOLING = _row_pooling()


def split_by_direction(dx: Array, dy: Array) -> Array:
    """Split each gradient (`dx`, `dy`) between the axis and the diagonal on either side of it.

    The result is four signed planes: across, down and the two diagonals.
    """
    across, down = np.abs(dx), np.abs(dy)
    diagonal = np.minimum(across, down)
    signed = np.empty((4, *dx.shape), np.float32)
    np.copysign(across - diagonal, dx, out=signed[0])
    np.copysign(down - diagonal, dy, out=signed[1])
    diagonal = np.copysign(diagonal * np.float32(np.sqrt(2)), dx)
    np.multiply(diagonal, dx * dy > 0, out=signed[2])
    np.subtract(diagonal, signed[2], out=signed[3])
    return signed


def direction_cells(ink: Array) -> Array:
    """Pool the gradients of a strip's `ink` by direction and row: (stops, rows × DIRECTIONS)."""
    # The root lets hairlines, which tell Α from Λ, count beside the heavy strokes.
    band = np.sqrt(ink[BAND] + np.float32(0.07))
    signed = split_by_direction(
        cv2.Sobel(band, cv2.CV_32F, 1, 0), cv2.Sobel(band, cv2.CV_32F, 0, 1)
    )
    positive = _ROW_POOLING @ np.maximum(signed, 0)
    pooled = np.concatenate([positive, positive - _ROW_POOLING @ signed])
    cells = cv2.GaussianBlur(pooled.reshape(-1, band.shape[1]), (11, 1), _POOL_ALONG)
    return np.sqrt(np.maximum(cells[:, ::STEP].T, 0), order="C")


def pixel_cells(ink: Array) -> Array:
    """Sample a strip's grey `ink` at each stop, at half the height: (stops, rows)."""
    return cv2.GaussianBlur(ink[BAND], (7, 3), 1.5, sigmaY=0.8)[::2, ::STEP].T * np.float32(2)


def windows(cells: Array, stops: Array | None = None) -> Array:
    """Join the `cells`, (stops, size), round each of the `stops`, or round all, into a vector of
    about unit length: (n, columns × size)."""
    padded = np.zeros((len(cells) + 2 * _REACH, cells.shape[1]), np.float32)
    padded[_REACH:-_REACH] = cells
    at = np.arange(len(cells)) if stops is None else stops
    gathered = padded[at[:, None] + _REACH + CELL_COLUMNS // STEP]
    gathered *= _TAPER[:, None]
    flat = gathered.reshape(len(at), len(CELL_COLUMNS) * cells.shape[1])
    # Faded and dark letters come out alike, while bare parchment stays near zero.
    flat /= np.sqrt(np.einsum("ij,ij->i", flat, flat) + np.float32(8.0))[:, None]
    return flat


def stop_count(ink: Array) -> int:
    """Count the stops along a strip's `ink`."""
    return -(-ink.shape[1] // STEP)


def scanned_stops(ink: Array) -> Array:
    """List the stops of a strip's `ink` that are scored: every other one, but for the ends.

    Scores change so smoothly that `filled_in` can supply the rest, for half the work.
    """
    return np.arange(_SKIPPED, max(stop_count(ink) - _SKIPPED, _SKIPPED + 1), 2)


def filled_in(values: Array, stops: int) -> Array:
    """Interpolate `values` at the `scanned_stops`, (n, outputs), to all the `stops`, by Lanczos's
    filter. The result is (stops, outputs), and zero at the strip's very ends."""
    full = np.zeros((2 * (len(values) + _SKIPPED), values.shape[1]), np.float32)
    full[_SKIPPED:-_SKIPPED:2] = values
    full[_SKIPPED + 1 : -_SKIPPED : 2] = cv2.filter2D(
        values, -1, _HALFWAY, anchor=(0, 2), borderType=cv2.BORDER_REPLICATE
    )
    return full[:stops]
