"""A page's ink at the one scale that the later stages work in."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.ink import ink_map, resized
from uncial.imaging.surface import backing_of, filled

WORKING_PITCH = 40
# An ink map past this many pixels means the pitch is wrong, not that the page is huge.
MOST_WORKING_PIXELS = 40e6
# In pitches: no stroke is wider, and a hole takes the tone of the surface within about this.
WIDEST_STROKE = 0.3


@dataclass(frozen=True)
class Sheet:
    """`ink` covers the whole page, whose own size is `width` by `height`. `contrast` is how
    much darker than the parchment its strokes are, as a share. A broken leaf has a mask, of
    the size of its ink, of where its surface is `lost`."""

    ink: Array
    width: int
    height: int
    contrast: float = 0.0
    lost: Array | None = None

    @classmethod
    def from_grey(cls, grey: Array, pitch: float) -> "Sheet":
        """Find the ink of upright `grey`, uint8 (height, width), with lines `pitch` pixels
        apart."""
        scale = min(WORKING_PITCH / pitch, float(np.sqrt(MOST_WORKING_PIXELS / grey.size)))
        working, lost, stroke = resized(grey, scale), None, WIDEST_STROKE * pitch * scale
        if backing := backing_of(grey):
            lost = backing.mask(working, stroke)
            working = filled(working, lost, stroke)
        ink, contrast = ink_map(working, pitch * scale, lost)
        return cls(ink, grey.shape[1], grey.shape[0], contrast, lost)

    @property
    def scale(self) -> Array:
        """Ink pixels per page pixel, as (x, y)."""
        return np.array([self.ink.shape[1] / self.width, self.ink.shape[0] / self.height])

    def sample(self, points: Array, shifts: Array) -> Array:
        """Read the ink at each of the `points`, (n, 2), moved by each of the `shifts`, (m, 2).

        The result is (m, n). Both are in page pixels, of which the first has its centre at (0.5,
        0.5).
        """
        return self._sample(self.ink, points, shifts)

    def lost_at(self, points: Array, shifts: Array) -> Array:
        """Tell where the surface is lost, 1 or 0, at the `points` and `shifts` of `sample`."""
        if self.lost is None:
            return np.zeros((len(shifts), len(points)), np.uint8)
        return self._sample(self.lost, points, shifts, cv2.BORDER_REPLICATE)

    def _sample(
        self, plane: Array, points: Array, shifts: Array, border: int = cv2.BORDER_CONSTANT
    ) -> Array:
        starts = (points * self.scale - 0.5).T.astype(np.float32)
        steps = (shifts * self.scale).T.astype(np.float32)[..., None]
        x, y = starts[0] + steps[0], starts[1] + steps[1]
        return cv2.remap(plane, x, y, cv2.INTER_LINEAR, borderMode=border)
