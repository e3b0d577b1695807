"""Aids for faded ink. They change what is shown, and never what is read."""

from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState

CHANNELS = "Red", "Green", "Blue"
# The shares of a picture that are darker than its ink and than its parchment; and the least
# difference between the two that is stretched, so that bare parchment does not turn to noise.
INK, PARCHMENT, LEAST_RANGE = 0.02, 0.85, 36


class InkAids(NamedTuple):
    channel: int | None = None
    is_stretched: bool = False


class FadedInk:
    def __init__(self, state: ProjectState) -> None:
        self.choice = InkAids()
        self.changed: Event[[]] = Event()

    def choose(self, choice: InkAids) -> None:
        self.choice = choice
        self.changed.emit()

    def shown(self, pixels: Array) -> Array:
        """uint8 grey or RGB pixels in the chosen channel and contrast. The contrast is fitted to
        these pixels, so a faded passage gains most when it is seen alone."""
        channel, is_stretched = self.choice
        if channel is not None and pixels.ndim == 3:
            pixels = pixels[..., channel]
        if is_stretched and pixels.size:
            step = max(1, round((pixels.shape[0] * pixels.shape[1] / 8000) ** 0.5))
            dark, light = np.quantile(pixels[::step, ::step], (INK, PARCHMENT), axis=(0, 1))
            span = max(float(np.mean(light - dark)), LEAST_RANGE)
            levels = 238 + 215 * np.subtract.outer(np.arange(256), light) / span
            table = levels.clip(0, 255).astype(np.uint8).reshape(256, 1, -1)
            pixels = cv2.LUT(np.ascontiguousarray(pixels), table)
        return np.ascontiguousarray(pixels)
