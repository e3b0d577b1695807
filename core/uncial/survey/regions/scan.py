"""A page brought to a working size, with its lines level and its ink darker than its paper."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.geometry import bounds, clipped
from uncial.document.page import Box
from uncial.imaging.ink import contrast, resized

MOST_PIXELS = 2.6e6
MOST_SIDE = 8000
# A smaller image is doubled, since its letters may be only a few pixels high.
FEW_PIXELS = 0.55e6
WIDEST_STROKE = 27
FAINTEST_INK = 0.07
# Ink fainter than this share of the page's strong strokes is show-through.
FAINTEST_SHARE = 0.45
MOST_DEGREES = 15
# The line finder follows a slope as slight as this, and turning the page would only blur it.
LEAST_DEGREES = 1.5
# How much more sharply the ink must fall into columns than into rows.
ON_ITS_SIDE = 2.5
_BLOCK = 12


@dataclass(frozen=True, eq=False)
class Scan:
    """A page at the working size, with level lines.

    `grey` is uint8; `ink` is float32, 0 on paper and 1 in a stroke; `in_frame` is false in the
    corners that turning added. `to_page` (2, 3) maps to the page, whose `size` is width, height.
    """

    grey: Array
    ink: Array
    in_frame: Array
    to_page: Array
    size: tuple[int, int]

    def on_page(self, points: Array) -> Array:
        return points @ self.to_page[:, :2].T + self.to_page[:, 2]

    def from_page(self, points: Array) -> Array:
        return (points - self.to_page[:, 2]) @ np.linalg.inv(self.to_page[:, :2]).T

    def page_box(self, points: Array) -> Box:
        on_page = self.on_page(points)
        return clipped(bounds([on_page.min(axis=0), on_page.max(axis=0)]), self.size)

    def turned(self, degrees: float) -> "Scan":
        """Anticlockwise, on a ground large enough to lose nothing."""
        turn, size = _turning(self.grey.shape, degrees)
        return Scan(
            cv2.warpAffine(self.grey, turn, size, borderMode=cv2.BORDER_REPLICATE),
            cv2.warpAffine(self.ink, turn, size),
            cv2.warpAffine(self.in_frame.view(np.uint8), turn, size, flags=cv2.INTER_NEAREST) > 0,
            self.to_page @ np.vstack([cv2.invertAffineTransform(turn), [0, 0, 1]]),
            self.size,
        )

    def part(self, box: Box) -> "Scan":
        area = slice(box.top, box.bottom), slice(box.left, box.right)
        to_page = self.to_page @ np.array([[1, 0, box.left], [0, 1, box.top], [0, 0, 1]])
        return Scan(self.grey[area], self.ink[area], self.in_frame[area], to_page, self.size)


def scan_of(page: Array, is_upright: bool = False) -> Scan:
    """Bring `page`, a grey uint8 image of (height, width), to the working size, dark on light and
    with level lines. Unless it `is_upright`, it gets a quarter turn if its lines run down it."""
    height, width = page.shape
    scale = min(1.0, float(np.sqrt(MOST_PIXELS / page.size))) if page.size > FEW_PIXELS else 2.0
    scale = min(scale, MOST_SIDE / max(height, width))
    grey = page if scale == 1 else resized(page, scale, exact=scale > 0.5)
    if _is_negative(grey):
        grey = 255 - grey
    ink = _ink(grey)
    to_page = np.diag([width / grey.shape[1], height / grey.shape[0], 1])
    scan = Scan(grey, ink, np.ones(grey.shape, bool), to_page[:2], (width, height))
    degrees, sharpness = _slope(ink)
    if not is_upright:
        aside, its_sharpness = _slope(np.rot90(ink, -1))
        if its_sharpness > ON_ITS_SIDE * sharpness > 0:
            degrees = aside - 90
    return scan.turned(degrees) if abs(degrees) >= LEAST_DEGREES else scan


def _is_negative(grey: Array) -> bool:
    """As on microfilm, or silver on purple: the marks are lighter than the ground around them."""
    small = np.ascontiguousarray(grey[::3, ::3])
    if quantile(small, 0.5) > 128:
        return False
    lighter = small.astype(np.int16) - cv2.medianBlur(small, 15)
    return bool((lighter > 25).sum() > 2 * (lighter < -25).sum())


def _ink(grey: Array) -> Array:
    """Each stroke is measured against its neighbours, so that pencil counts beside black type."""
    marks = contrast(grey, WIDEST_STROKE)
    size = -(-grey.shape[1] // _BLOCK), -(-grey.shape[0] // _BLOCK)
    # Most of any neighbourhood is ground, so its median is the grain of the paper or papyrus.
    sample = cv2.convertScaleAbs(marks[::4, ::4], alpha=255)
    grain = cv2.resize(cv2.medianBlur(sample, 31), size).astype(np.float32) / 255
    peaks = cv2.dilate(marks, np.ones((_BLOCK, _BLOCK), np.uint8))[::_BLOCK, ::_BLOCK] - grain
    floor = max(FAINTEST_INK, FAINTEST_SHARE * quantile(peaks, 0.97))
    local: Array = cv2.GaussianBlur(cv2.dilate(peaks, np.ones((3, 5), np.uint8)), (0, 0), 1.0)
    local = np.maximum(local, np.maximum(np.float32(floor), 2 * grain))
    # The ramp runs from 0.3 to 0.7 of the neighbourhood's darkest stroke.
    marks -= cv2.resize(grain + 0.3 * local, grey.shape[::-1])
    marks = cv2.multiply(marks, cv2.resize(2.5 / local, grey.shape[::-1]))
    return np.clip(marks, 0, 1, out=marks)


def _slope(ink: Array) -> tuple[float, float]:
    """The angle in degrees at which the ink falls most sharply into rows, and how sharply."""
    # Only the sides of strokes count: a rule or the page's edge need not lie like the writing.
    rows, columns = np.nonzero(np.abs(np.diff(ink[::2, ::2], axis=1)) > 0.5)
    if len(rows) < 200:
        return 0.0, 0.0
    step = len(rows) // 20000 + 1
    rows, columns = rows[::step], columns[::step]
    # Rows are counted in upright bands, as the lines of two columns need not meet.
    bands = columns // 200

    def sharpness(degrees: float) -> float:
        levels = np.rint(rows - columns * np.tan(np.radians(degrees))).astype(np.intp)
        levels -= levels.min()
        counts = np.bincount(levels + bands * (levels.max() + 1)).astype(np.float32)[:, None]
        return float(np.square(cv2.blur(counts, (1, 3)) - cv2.blur(counts, (1, 41))).sum())

    angles = np.arange(-MOST_DEGREES, MOST_DEGREES + 0.1, 0.5).tolist()
    best = max(angles, key=sharpness)
    return best if sharpness(best) > 1.15 * sharpness(0) else 0.0, sharpness(best) * step**2


def _turning(shape: tuple[int, ...], degrees: float) -> tuple[Array, tuple[int, int]]:
    height, width = shape
    turn = cv2.getRotationMatrix2D((0, 0), degrees, 1)
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ turn[:, :2].T
    turn[:, 2] = -corners.min(axis=0)
    across, down = np.ceil(np.ptp(corners, axis=0)).astype(int).tolist()
    return turn, (across, down)
