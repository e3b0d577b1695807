"""Word-sized pieces: equal windows on a line's strip, whatever the length of the line."""

from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.survey.scripts.strip import HEIGHT, strip_of

WIDTH = 80
# Fewer pixels of stroke than this are a speck or a full stop.
LEAST_STROKES = 40


class Example(NamedTuple):
    """One line or word, as grey uint8 of any size. A `group` is a writer or a manuscript."""

    image: Array
    script: str
    group: str = ""


def pieces_of(grey: Array) -> Array:
    """uint8 (n, HEIGHT, WIDTH), 1 on the strokes."""
    return windows(strip_of(grey))


def windows(strip: Array, step: int = WIDTH) -> Array:
    """A short word is repeated to fill its window: blank space would tell words from lines."""
    length = strip.shape[1]
    if strip.sum() < LEAST_STROKES:
        return np.zeros((0, HEIGHT, WIDTH), np.uint8)
    if length < WIDTH:
        return strip[None, :, np.arange(WIDTH) % length]
    starts = np.linspace(0, length - WIDTH, round((length - WIDTH) / step) + 1).astype(int)
    cut = np.array([strip[:, start : start + WIDTH] for start in starts])
    return cut[cut.sum(axis=(1, 2)) >= LEAST_STROKES]


def inked(piece: Array) -> Array:
    """The strokes as one soft pen would draw them: float32, 0 to 1."""
    return np.minimum(2 * cv2.GaussianBlur(piece.astype(np.float32), (5, 5), 0.7), 1)
