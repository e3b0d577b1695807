"""Black ink on white. Reading works on grey ink, so no threshold here can change a label."""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Point
from uncial.errors import UncialError
from uncial.imaging.binarizers import classical
from uncial.imaging.binarizers.automatic import ink_odds
from uncial.imaging.binarizers.brush import Stroke, apply_strokes
from uncial.imaging.binarizers.colour import Colour, colour_at, of_colour
from uncial.imaging.binarizers.graph import by_segments
from uncial.imaging.binarizers.relief import EVEN, STEPS, Relief, packed
from uncial.progress import Progress, part_of, silent

METHODS = ("auto", "otsu", "niblack", "sauvola", "stretched", "colour", "graph")
WINDOWED = ("niblack", "sauvola", "stretched")
USUAL_STRICTNESS = 0.12
# The log odds that the brush takes a plain yes or no for.
VERDICTS = packed(np.array([-2.0, 2.0]))


@dataclass(frozen=True)
class Binarization:
    """`window` is the side of the neighbourhood of the WINDOWED methods, in line pitches. A
    higher `strictness` keeps less as ink. It is Sauvola's k; the other methods move their own
    threshold with it, but Otsu's has none."""

    method: str = "auto"
    window: float = 1.0
    strictness: float = USUAL_STRICTNESS


@dataclass(frozen=True)
class Hints:
    """What the scholar has shown on one page: brush strokes, and the ink for the colour filter."""

    strokes: tuple[Stroke, ...] = ()
    colour: Colour | None = None


class Binarizer:
    """Binarizes one page: `colour` is uint8 RGB (height, width, 3), with its lines `pitch` pixels
    apart. What is slow to work out is kept, so that a change of strictness or another brush stroke
    is answered quickly."""

    def __init__(self, colour: Array, pitch: float) -> None:
        self._colour, self._pitch = colour, pitch
        self._automatic: tuple[Relief, Array] | None = None

    @cached_property
    def _relief(self) -> Relief:
        return Relief(self._colour, self._pitch)

    def require_inside(self, point: Point) -> None:
        (height, width), (x, y) = self._colour.shape[:2], point
        if not (0 <= x < width and 0 <= y < height):
            size = f"{width} × {height} pixels"
            raise UncialError(f"The point {x:.0f},{y:.0f} is outside the image of {size}.")

    def colour_at(self, point: Point) -> Colour:
        """Pick the RGB colour of the ink at a `point`. Raise UncialError if there is none."""
        self.require_inside(point)
        return colour_at(self._relief, point)

    def __call__(
        self, settings: Binarization, hints: Hints | None = None, progress: Progress = silent
    ) -> Array:
        """Binarize by these `settings` and the scholar's `hints`, reporting to `progress`.

        Returns:
            uint8 (height, width): 0 for ink and 255 for the rest.
        """
        hints, (height, width) = hints or Hints(), self._colour.shape[:2]
        share = 0.6 if hints.strokes else 1
        relief, odds = self._odds(settings, hints.colour, part_of(progress, 0, share))
        if hints.strokes:
            scale = odds.shape[1] / width
            odds = apply_strokes(relief, odds, hints.strokes, scale, part_of(progress, share, 1))
        return cv2.threshold(cv2.resize(odds, (width, height)), EVEN, 255, cv2.THRESH_BINARY_INV)[1]

    def _odds(
        self, settings: Binarization, ink: Colour | None, progress: Progress
    ) -> tuple[Relief, Array]:
        if settings.method != "auto":
            return self._relief, VERDICTS[self._verdicts(settings, ink, progress)]
        self._automatic = self._automatic or ink_odds(self._colour, self._pitch, progress)
        relief, odds = self._automatic
        shift = round(2 * STEPS * math.log(max(settings.strictness, 0.01) / USUAL_STRICTNESS))
        return relief, np.clip(np.arange(256) - shift, 0, 255).astype(np.uint8)[odds]

    def _verdicts(self, settings: Binarization, ink: Colour | None, progress: Progress) -> Array:
        method, strictness = settings.method, max(settings.strictness, 0.01) / USUAL_STRICTNESS
        if method not in METHODS:
            raise UncialError(f"The method must be one of {', '.join(METHODS)}; not {method}.")
        if method == "colour":
            if ink is None:
                raise UncialError("The colour filter needs the colour of an ink.")
            return of_colour(self._relief, ink, 18 / math.sqrt(strictness), progress)
        # Otsu's and Niblack's methods would make ink of half the grain.
        if self._relief.is_blank:
            return np.zeros(self._relief.shape, np.uint8)
        if method == "graph":
            return by_segments(self._relief, 0.5 * math.sqrt(strictness), progress)
        grey = cv2.cvtColor(self._colour, cv2.COLOR_RGB2GRAY)
        side = int(np.clip(round(settings.window * self._pitch), 3, classical.WIDEST_WINDOW)) | 1
        if method == "otsu":
            return classical.otsu(grey)
        if method == "niblack":
            return classical.niblack(grey, side, 0.2 * strictness)
        if method == "sauvola":
            return classical.sauvola(grey, side, settings.strictness)
        # At full contrast, the k that Sauvola proposed is the right one.
        grey = classical.stretched(grey, max(4, side // 4))
        return classical.sauvola(grey, side, 0.5 * math.sqrt(strictness))
