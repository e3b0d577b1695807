"""From a file's image to the upright one."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Orientation

_TURNS = (cv2.ROTATE_90_COUNTERCLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_CLOCKWISE)


def upright(pixels: Array, orientation: Orientation) -> Array:
    """`pixels` are uint8, grey or in colour."""
    pixels = np.ascontiguousarray(pixels)
    if orientation.is_mirrored:
        pixels = cv2.flip(pixels, 1)
    if turns := orientation.quarter_turns % 4:
        pixels = cv2.rotate(pixels, _TURNS[turns - 1])
    return 255 - pixels if orientation.is_negative else pixels
