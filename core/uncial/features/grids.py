"""Grids of ink, zones by kind of stroke, and loops.

After Li, "Handwritten English Alphabet Recognition Using Bigram Cost", 2015.
"""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.features.base import INKED, ImageTransformer, cell_means

STROKES = ("empty", "horizontal", "falling", "vertical", "rising", "curved")
FAINTEST_ZONE = 0.03
# Below this agreement between its gradients, a zone holds a bend or a crossing.
STRAIGHT = 0.45
SMALLEST_LOOP = 3


class Grid(ImageTransformer):
    """The share of inked pixels in each cell, or with a `threshold` whether it is above that."""

    def __init__(self, cells: int = 16, threshold: float | None = None) -> None:
        self.cells = cells
        self.threshold = threshold

    def _describe(self, images: Array) -> Array:
        shares = cell_means((images > INKED).astype(np.float32), self.cells)
        return shares if self.threshold is None else shares > self.threshold


class Zoning(ImageTransformer):
    """Which of the six STROKES each zone holds, one-hot. The zone's structure tensor decides."""

    def __init__(self, zones: int = 3) -> None:
        self.zones = zones

    def _describe(self, images: Array) -> Array:
        smooth = np.stack([cv2.GaussianBlur(image, (3, 3), 0) for image in images])
        padded = np.pad(smooth, ((0, 0), (1, 1), (1, 1)), mode="edge")
        dx, dy = (g[:, 1:-1, 1:-1] for g in np.gradient(padded, axis=(2, 1)))
        xx, yy, xy = (cell_means(product, self.zones) for product in (dx * dx, dy * dy, dx * dy))
        # Gradients run across a stroke, and rows are counted downwards.
        doubled_angle = np.arctan2(-2 * xy, yy - xx)
        kinds = 1 + np.rint(doubled_angle / (np.pi / 2)).astype(int) % 4
        kinds[np.hypot(yy - xx, 2 * xy) < STRAIGHT * (xx + yy)] = STROKES.index("curved")
        kinds[cell_means((images > INKED).astype(np.float32), self.zones) < FAINTEST_ZONE] = 0
        return np.eye(len(STROKES))[kinds]


class Loops(ImageTransformer):
    """1 if the ink encloses some parchment, as in b; otherwise 0, as in m."""

    def _describe(self, images: Array) -> Array:
        return np.array([_has_loop(image) for image in images])


def _has_loop(image: Array) -> bool:
    parchment = np.pad(image <= INKED, 1, constant_values=True).astype(np.uint8)
    stats = cv2.connectedComponentsWithStats(parchment, connectivity=4)[2]
    # The first part is the ink, and the second the parchment all round it.
    return bool((stats[2:, cv2.CC_STAT_AREA] >= SMALLEST_LOOP).any())
