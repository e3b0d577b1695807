"""Black ink on white. Reading works on grey ink, so no threshold here can change a label."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box
from uncial.errors import UncialError

SAUVOLA_RANGE = 128.0
# Past this many pixels, OpenCV's sum of squares would overflow.
WIDEST_WINDOW = 181


@dataclass(frozen=True)
class Binarization:
    """`window` is the side of the local neighbourhood in line pitches. A higher `strictness`
    keeps less as ink; it is Sauvola's k, and Otsu's method has none."""

    method: str = "sauvola"
    window: float = 1.0
    strictness: float = 0.12


def _otsu(grey: Array, side: int, strictness: float) -> Array:
    if grey.min() == grey.max():
        return np.zeros(grey.shape, bool)
    return grey <= cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[0]


def _sauvola(grey: Array, side: int, strictness: float) -> Array:
    mean = cv2.boxFilter(grey, cv2.CV_32F, (side, side))
    threshold = cv2.sqrBoxFilter(grey, cv2.CV_32F, (side, side)) - mean * mean
    np.sqrt(np.maximum(threshold, 0, out=threshold), out=threshold)
    threshold *= strictness / SAUVOLA_RANGE
    threshold += 1 - strictness
    return grey < threshold * mean


METHODS: dict[str, Callable[[Array, int, float], Array]] = {"sauvola": _sauvola, "otsu": _otsu}


def binarize(grey: Array, pitch: float, settings: Binarization) -> Array:
    """uint8 of the same shape: 0 for ink and 255 for parchment."""
    if settings.method not in METHODS:
        raise UncialError(f"The method must be {' or '.join(METHODS)}, not {settings.method}.")
    side = int(np.clip(round(settings.window * pitch), 3, WIDEST_WINDOW)) | 1
    is_ink = METHODS[settings.method](grey, side, settings.strictness)
    return np.where(is_ink, np.uint8(0), np.uint8(255))


def binarize_part(grey: Array, area: Box, pitch: float, settings: Binarization) -> Array:
    """The same pixels as that area of the whole result, for less work where the method allows."""
    margin = max(grey.shape) if settings.method == "otsu" else WIDEST_WINDOW
    left, top = max(0, area.left - margin), max(0, area.top - margin)
    around = np.ascontiguousarray(grey[top : area.bottom + margin, left : area.right + margin])
    result = binarize(around, pitch, settings)
    return result[area.top - top : area.bottom - top, area.left - left : area.right - left]
