"""Thresholds on a uint8 grey image. Each gives uint8 of the same shape: 1 for ink, and 0.

- Otsu, "A threshold selection method from gray-level histograms", 1979.
- Niblack, "An Introduction to Digital Image Processing", 1986.
- Sauvola and Pietikäinen, "Adaptive document image binarization", 2000.
"""

from collections.abc import Callable

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.binarizers.tiles import tiled

SAUVOLA_RANGE = 128.0
# Past this many pixels, OpenCV's sum of squares would overflow.
WIDEST_WINDOW = 181
# A block whose grey levels span less than this never counts as written on.
LEAST_ENERGY = 16


def otsu_level(values: Array) -> float:
    """Return Otsu's threshold for uint8 `values`."""
    return cv2.threshold(values, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[0]


def otsu(grey: Array) -> Array:
    return (grey <= otsu_level(grey)).view(np.uint8)


def _local(grey: Array, side: int, threshold: Callable[[Array, Array], Array]) -> Array:
    """`threshold` takes the mean and the standard deviation round each pixel."""

    def work(rows: slice, columns: slice) -> Array:
        part = np.ascontiguousarray(grey[rows, columns])
        mean = cv2.boxFilter(part, cv2.CV_32F, (side, side))
        variance = cv2.sqrBoxFilter(part, cv2.CV_32F, (side, side)) - mean * mean
        # Rounding must not make ink of a perfectly even patch.
        return part < threshold(mean, np.sqrt(np.maximum(variance, 0))) - 1e-3

    return tiled(grey.shape, side // 2, work)


def niblack(grey: Array, side: int, k: float) -> Array:
    """Threshold `grey` at `k` standard deviations below the mean of a window `side` pixels wide."""
    return _local(grey, side, lambda mean, spread: mean - k * spread)


def sauvola(grey: Array, side: int, k: float) -> Array:
    """Threshold `grey` by Sauvola's rule, with this `k`, in a window `side` pixels wide."""
    return _local(grey, side, lambda mean, spread: mean * (1 + k * (spread / SAUVOLA_RANGE - 1)))


def stretched(grey: Array, block: int) -> Array:
    """Stretch the contrast of `grey` so that faint ink is black, and return the new grey image.

    Only squares `block` pixels wide that span a wide range of grey are stretched, with their
    neighbours, so that the grain of empty paper is left as it is.
    """
    square, near = np.ones((block, block), np.uint8), np.ones((3, 3), np.uint8)
    centres = tuple(slice(min(block // 2, side - 1), None, block) for side in grey.shape)
    smooth = cv2.blur(grey, (2, 2))
    darkest = cv2.erode(smooth, square)[centres].copy()
    energy = cv2.dilate(smooth, square)[centres] - darkest
    # On a logarithmic scale faint writing sides with dark writing, not with the paper.
    levels = (45 * np.log1p(energy.astype(np.float32))).astype(np.uint8)
    is_busy: Array = ((levels > otsu_level(levels)) & (energy >= LEAST_ENERGY)).view(np.uint8)
    is_busy = cv2.dilate(cv2.morphologyEx(is_busy, cv2.MORPH_CLOSE, near), near)
    means = np.ascontiguousarray(cv2.blur(grey, (block, block))[centres])
    paper = cv2.morphologyEx(means, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
    span = cv2.subtract(paper, cv2.erode(darkest, np.ones((5, 5), np.uint8)))
    # The share of the grey scale that the ink fills now, in 255ths.
    filled: Array = np.clip(
        255.0 * np.maximum(span, 2 * LEAST_ENERGY) / np.maximum(paper, 1), 1, 255
    )
    filled = np.where(is_busy, filled, 255).astype(np.uint8)
    paper, filled = (cv2.resize(x, grey.shape[::-1]) for x in (paper, filled))
    darker = cv2.subtract(paper, grey)
    return cv2.subtract(grey, cv2.subtract(cv2.divide(darker, filled, scale=255), darker))
