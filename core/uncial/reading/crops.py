"""Letter images from a line whose centres are known. No label is looked at, so none can leak."""

from itertools import pairwise

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.features.windows import BAND
from uncial.layout.strips import BODY
from uncial.reading.model import frame_at

CROP_SIDE = BAND.stop - BAND.start
FAINT = 0.25
WIDEST_REACH = 21


def letter_crops(ink: Array, columns: Array) -> Array:
    """Cut a square round each of the rising `columns` of a strip's `ink`: (n, CROP_SIDE,
    CROP_SIDE).

    A letter owns the ink between the thinnest places on its two sides. Other ink is made negative.
    """
    _, parts = cv2.connectedComponents((ink > FAINT).astype(np.uint8))
    level = np.isin(parts, np.setdiff1d(parts[BODY], [0])).astype(np.uint8)
    on_the_line = cv2.dilate(level, np.ones((3, 3), np.uint8)).astype(np.float32)
    thickness = np.convolve(ink[BODY].sum(axis=0), (0.25, 0.5, 0.25), "same")
    marks = np.concatenate(
        [columns[:1] - 2 * WIDEST_REACH, columns, columns[-1:] + 2 * WIDEST_REACH]
    )
    places = np.arange(len(thickness))
    cuts = [
        np.argmin(thickness + 60 * ((places - (left + right) / 2) / max(right - left, 1)) ** 2)
        for left, right in pairwise(marks)
    ]
    crops = np.zeros((len(columns), CROP_SIDE, CROP_SIDE), np.float32)
    offsets = np.arange(CROP_SIDE) - (CROP_SIDE - 1) / 2
    for at, column in enumerate(columns.tolist()):
        frame, own = (_square(frame_at(plane, column)) for plane in (ink, on_the_line))
        is_between = (offsets + column >= cuts[at]) & (offsets + column <= cuts[at + 1])
        crops[at] = np.where((own > 0.5) & is_between, frame, -frame)
    return crops


def _square(frame: Array) -> Array:
    margin = (frame.shape[1] - CROP_SIDE) // 2
    return frame[BAND, margin : margin + CROP_SIDE]
