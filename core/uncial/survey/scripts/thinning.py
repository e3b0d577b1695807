"""Thin strokes to one pixel wide. OpenCV has this only in its contrib build.

The method is that of Z. Guo and R. W. Hall, "Parallel thinning with two-subiteration algorithms",
Communications of the ACM 32 (1989), 359-373.
"""

from functools import cache

import cv2
import numpy as np

from uncial.arrays import Array

# A bit for each neighbour, anticlockwise from the east.
_BITS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)


def thinned(ink: Array) -> Array:
    """Return the skeleton of `ink`. Both are uint8, (height, width), of 0 and 1. Every blob and
    every hole survives."""
    while True:
        before = cv2.countNonZero(ink)
        for kept in _tables():
            neighbours = cv2.filter2D(ink, -1, _BITS, borderType=cv2.BORDER_CONSTANT)
            ink = ink & cv2.LUT(neighbours, kept)
        if cv2.countNonZero(ink) == before:
            return ink


@cache
def _tables() -> tuple[Array, Array]:
    """For each of the two passes, whether a pixel with these neighbours stays."""
    around = (np.arange(256) >> np.arange(8)[:, None]) & 1 == 1
    sides, corners = around[::2], around[1::2]
    next_sides = np.roll(sides, -1, axis=0)
    is_simple = (~sides & (corners | next_sides)).sum(axis=0) == 1
    pairs = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_spare = is_simple & (pairs >= 2) & (pairs <= 3)
    first, second = (
        (~is_spare | (x[0] & (x[1] | x[2] | ~x[7]))).astype(np.uint8)
        for x in (around, np.roll(around, 4, axis=0))
    )
    return first, second
