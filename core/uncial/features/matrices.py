"""Ways of turning a letter's matrix of pixels into a vector.

After Sutradhar, "Old English Characters Recognition Using Neural Networks", 2018.
"""

import numpy as np

from uncial.arrays import Array
from uncial.features.base import ImageTransformer


class Pixels(ImageTransformer):
    """Every pixel, taken `by` "rows" or "columns"."""

    def __init__(self, by: str = "rows") -> None:
        self.by = by

    def _describe(self, images: Array) -> Array:
        return images if self.by == "rows" else images.transpose(0, 2, 1)


class SingularVectors(ImageTransformer):
    """A letter's own first `count` left and right singular vectors, each scaled by the root of
    its singular value. Each pair's sign is chosen so that the right vector's largest entry is
    positive."""

    def __init__(self, count: int = 3) -> None:
        self.count = count

    def _describe(self, images: Array) -> Array:
        left, values, right = np.linalg.svd(images, full_matrices=False)
        left, right = left.transpose(0, 2, 1)[:, : self.count], right[:, : self.count]
        largest = np.take_along_axis(right, np.abs(right).argmax(axis=2)[..., None], axis=2)
        scales = np.sign(largest) * np.sqrt(values[:, : self.count, None])
        return np.concatenate([left, right], axis=2) * scales


class Correlation(ImageTransformer):
    """Pearson's correlation between each two "rows" or "columns"; 0 where one of them is flat."""

    def __init__(self, between: str = "rows") -> None:
        self.between = between

    def _describe(self, images: Array) -> Array:
        lines = images if self.between == "rows" else images.transpose(0, 2, 1)
        centred = lines - lines.mean(axis=2, keepdims=True)
        units = centred / np.maximum(np.linalg.norm(centred, axis=2, keepdims=True), 1e-4)
        return units @ units.transpose(0, 2, 1)
