"""A line's photograph, made level, with its letters where they stand on the page."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line

# In pitches: the height of the picture, and what it shows beyond the line's ends.
HEIGHT, BEYOND = 1.2, 0.6
WIDEST = 8000


class Span(NamedTuple):
    """The page's columns that the picture of a line shows."""

    left: float
    right: float

    @classmethod
    def of(cls, line: Line) -> "Span":
        xs, room = [x for x, _ in line.path], BEYOND * line.pitch
        return cls(min(xs) - room, max(xs) + room)


def line_photo(line: Line, levels: Sequence[Array], page_width: int, pitch: float) -> Array:
    """Cut a line from its photograph, and make it level.

    Columns of pixels only slide up or down, so a letter keeps its place across the page.

    Args:
        line: The line.
        levels: The upright photograph at falling sizes.
        page_width: The width of the page, in the pixels of the line's path.
        pitch: How many pixels of the result make one line pitch.

    Returns:
        An image that is HEIGHT pitches high, and shows the columns of `Span.of(line)`.
    """
    zoom, (left, right) = pitch / line.pitch, Span.of(line)
    level = next((x for x in levels[::-1] if x.shape[1] >= zoom * page_width), levels[0])
    across = left + np.arange(min(max(round((right - left) * zoom), 1), WIDEST)) / zoom
    xs, ys = np.array(sorted(line.path)).T
    rows = (np.arange(round(HEIGHT * pitch)) - HEIGHT * pitch / 2) / zoom
    x, y = np.broadcast_arrays(across, np.interp(across, xs, ys) + rows[:, None])
    scale = level.shape[1] / page_width
    x, y = ((z * scale - 0.5).astype(np.float32) for z in (x, y))
    # OpenCV takes only so large a source, and the rest of the page is of no use.
    top, first = (int(np.clip(z.min(), 0, side - 1)) for z, side in zip((y, x), level.shape))  # noqa: B905
    part = level[top : max(int(y.max()), top) + 3, first : max(int(x.max()), first) + 3]
    return cv2.remap(part, x - first, y - top, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
