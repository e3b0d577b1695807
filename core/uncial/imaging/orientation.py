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


def as_in_file(pixels: Array, orientation: Orientation) -> Array:
    """An upright image turned and mirrored back, but not inverted."""
    turned = upright(pixels, Orientation(-orientation.quarter_turns))
    return upright(turned, Orientation(is_mirrored=orientation.is_mirrored))


def held_otherwise(pixels: Array, held: Orientation, wanted: Orientation) -> Array:
    """An image that was made upright in one way, as it would be in another."""
    is_inverted = held.is_negative != wanted.is_negative
    return upright(as_in_file(pixels, held), wanted._replace(is_negative=is_inverted))
