"""Telling a smaller copy of an image, as in a pyramid TIFF, from another page."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import Size

LARGEST_SHARE = 0.8
COMPARED_SIDE = 512
# Below this, an image holds no writing to compare or to lose.
SMALLEST_PAGE = 48
# Shares of the larger image's detail: the most that may differ overall, and in any one place.
MOST_OVERALL, MOST_LOCAL = 0.5, 0.6
# In grey levels: what compression alone may change.
NOISE = 1.5


def could_be_level(size: Size, larger: Size) -> bool:
    """Tell whether `size` is a smaller copy of the `larger` size, however its sides were
    rounded."""
    (width, height), (wide, high) = size, larger
    is_alike = abs(width * high - height * wide) <= wide + high
    return is_alike and width <= LARGEST_SHARE * wide


def is_level(grey: Array, larger: Array) -> bool:
    """Tell whether the image `grey` is a smaller copy of the `larger` one. In doubt it is not.

    Leaves of one book are alike from afar, so it is the fine detail that must agree, everywhere.
    """
    height, width = grey.shape
    if max(height, width) < SMALLEST_PAGE:
        return abs(float(grey.mean()) - float(larger.mean())) < 12
    scale = min(0.5, COMPARED_SIDE / max(height, width))
    size = max(1, round(width * scale)), max(1, round(height * scale))
    small, large = (_softened(image, size) for image in (grey, larger))
    detail = _strength(large - cv2.GaussianBlur(large, (0, 0), 4))
    difference = _strength(small - large)
    return bool(
        difference.mean() < MOST_OVERALL * detail.mean() + NOISE
        and difference.max() < MOST_LOCAL * detail.max() + NOISE
    )


def _softened(grey: Array, size: Size) -> Array:
    """So that it does not matter how a level was resampled."""
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA).astype(np.float32)
    return cv2.GaussianBlur(small, (0, 0), 1.0)


def _strength(values: Array) -> Array:
    return cv2.blur(np.abs(values), (12, 12))
