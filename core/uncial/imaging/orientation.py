"""From a file's image to the upright one."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Orientation

_TURNS = (cv2.ROTATE_90_COUNTERCLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_CLOCKWISE)


def upright(pixels: Array, orientation: Orientation) -> Array:
    """Mirror, turn and invert uint8 `pixels`, grey or in colour, as the `orientation` says."""
    pixels = np.ascontiguousarray(pixels)
    if orientation.is_mirrored:
        pixels = cv2.flip(pixels, 1)
    if turns := orientation.quarter_turns % 4:
        pixels = cv2.rotate(pixels, _TURNS[turns - 1])
    return 255 - pixels if orientation.is_negative else pixels


def as_in_file(pixels: Array, orientation: Orientation) -> Array:
    """Undo the turning and mirroring of upright `pixels` by an `orientation`, but not inversion."""
    turned = upright(pixels, Orientation(-orientation.quarter_turns))
    return upright(turned, Orientation(is_mirrored=orientation.is_mirrored))


def held_otherwise(pixels: Array, held: Orientation, wanted: Orientation) -> Array:
    """Change `pixels` that were made upright by the orientation `held` to the one `wanted`."""
    is_inverted = held.is_negative != wanted.is_negative
    return upright(as_in_file(pixels, held), wanted._replace(is_negative=is_inverted))
