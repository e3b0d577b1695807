"""A page's ink at the one scale that the later stages work in."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.ink import ink_map, resized

WORKING_PITCH = 40
# An ink map past this many pixels means the pitch is wrong, not that the page is huge.
MOST_WORKING_PIXELS = 40e6


@dataclass(frozen=True)
class Sheet:
    """`ink` covers the whole page, whose own size is `width` by `height`. `contrast` is how
    much darker than the parchment its strokes are, as a share."""

    ink: Array
    width: int
    height: int
    contrast: float = 0.0

    @classmethod
    def from_grey(cls, grey: Array, pitch: float) -> "Sheet":
        scale = min(WORKING_PITCH / pitch, float(np.sqrt(MOST_WORKING_PIXELS / grey.size)))
        ink, contrast = ink_map(resized(grey, scale), pitch * scale)
        return cls(ink, grey.shape[1], grey.shape[0], contrast)

    @property
    def scale(self) -> Array:
        """Ink pixels per page pixel, as (x, y)."""
        return np.array([self.ink.shape[1] / self.width, self.ink.shape[0] / self.height])

    def sample(self, points: Array, shifts: Array) -> Array:
        """Ink at each of the page `points` (columns) moved by each of the `shifts` (rows). The
        centre of the page's first pixel is (0.5, 0.5)."""
        starts = (points * self.scale - 0.5).T.astype(np.float32)
        steps = (shifts * self.scale).T.astype(np.float32)[..., None]
        return cv2.remap(self.ink, starts[0] + steps[0], starts[1] + steps[1], cv2.INTER_LINEAR)
