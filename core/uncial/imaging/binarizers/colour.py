"""One ink among several, told by its colour in Lab."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Point
from uncial.errors import UncialError
from uncial.imaging.binarizers.relief import MARGIN, Relief
from uncial.imaging.binarizers.tiles import tiled
from uncial.progress import Progress

Colour = tuple[int, int, int]
# From OpenCV's eight-bit Lab. Lightness counts half: it changes along a stroke, and hue does not.
WEIGHTS = np.array([0.5 * 100 / 255, 1, 1], np.float32)
# An ink must differ from the surface by this much, and a pixel go this share of the way to it.
LEAST_DIFFERENCE, LEAST_SHARE = 4.0, 0.4
# A click may miss its stroke by this many pixels.
SLACK = 5


def _lab(colours: Array) -> Array:
    return cv2.transform(cv2.cvtColor(colours, cv2.COLOR_RGB2Lab).astype("f4"), np.diag(WEIGHTS))


def _dot(first: Array, second: Array) -> Array:
    return cv2.transform(first * second, np.ones((1, 3), np.float32))


def colour_at(relief: Relief, point: Point) -> Colour:
    """Pick the RGB colour of the ink at or beside a `point` of the page's `relief`."""
    x, y = map(int, point)
    rows, columns = (slice(max(0, at - SLACK), at + SLACK + 1) for at in (y, x))
    patch = np.ascontiguousarray(relief.colour[rows, columns])
    away = _lab(patch) - _lab(relief.surface(rows, columns))
    distance = np.sqrt(_dot(away, away))
    if distance.max() < 2 * LEAST_DIFFERENCE:
        raise UncialError(f"There is no ink at {x},{y} to take a colour from.")
    # Where two inks meet, the one nearest the click is meant.
    inked = np.argwhere(distance >= distance.max() / 2)
    nearest = inked[np.square(inked - (y - rows.start, x - columns.start)).sum(axis=1).argmin()]
    along = away @ (away[tuple(nearest)] / distance[tuple(nearest)])
    along[along < 0.95 * distance] = 0
    red, green, blue = np.median(patch[along >= 0.7 * along.max()], axis=0).round().tolist()
    return int(red), int(green), int(blue)


def of_colour(relief: Relief, ink: Colour, degrees: float, progress: Progress) -> Array:
    """Mark with 1 each pixel of a `relief` that has the colour of this `ink`, reporting to
    `progress`.

    Thin or faded ink lies on the way from the surface's colour to that of full ink. So a pixel
    counts if it departs from the surface in the ink's direction, to within so many `degrees`.
    """
    target = _lab(np.array([[ink]], np.uint8))

    def work(rows: slice, columns: slice) -> Array:
        surface = _lab(relief.surface(rows, columns))
        away, wanted = _lab(relief.colour[rows, columns]) - surface, target - surface
        # Cameras and JPEG record colour more coarsely than lightness.
        hue = cv2.GaussianBlur(away, (0, 0), 1.2)
        length = _dot(wanted, wanted)
        is_alike = _dot(hue, wanted) > np.cos(np.radians(degrees)) * np.sqrt(
            length * _dot(hue, hue)
        )
        is_strong = _dot(away, wanted) > LEAST_SHARE * length
        return is_alike & is_strong & (length > LEAST_DIFFERENCE**2)

    return tiled(relief.shape, MARGIN, work, progress)
