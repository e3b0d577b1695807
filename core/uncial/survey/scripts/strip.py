"""A crop of one line, redrawn level, at one size and with one pen, so that little is left of the
paper, the scanner and the nib."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.progress import tick
from uncial.survey.scripts.thinning import thinned

HEIGHT = 40
# The mean distance of the strokes from the middle of the line, in the strip's pixels.
SPREAD = 4.5
WORKING_HEIGHT, MOST_WIDTH = 96, 8000
LEAST_HEIGHT = 6
# Ink is darker than its paper by at least this share.
LEAST_CONTRAST = 0.08
SLOPES = np.tan(np.radians(sorted(np.arange(-8, 8.1, 0.5), key=abs)))
WIDEST_GAP = 10


def strip_of(grey: Array) -> Array:
    """Strokes one pixel wide: uint8 (HEIGHT, width), 0 or 1. Without ink the width is 0."""
    tick()
    nothing = np.zeros((HEIGHT, 0), np.uint8)
    if min(grey.shape) < LEAST_HEIGHT:
        return nothing
    ink = _ink(_at_working_size(grey))
    if not ink.any():
        return nothing
    ink = _without_neighbours(ink)
    strokes = thinned(ink)
    rows, columns = np.nonzero(strokes)
    middle = _middle(strokes)
    offsets = rows - middle[columns]
    spread = float(np.minimum(abs(offsets), 3 * quantile(abs(offsets), 0.5)).mean())
    # A rule or an underline has no height to speak of.
    if spread < 1.5:
        return nothing
    return _without_gaps(_redrawn(strokes, middle, SPREAD / spread))


def _at_working_size(grey: Array) -> Array:
    scale = min(WORKING_HEIGHT / grey.shape[0], MOST_WIDTH / grey.shape[1])
    width, height = (max(1, round(side * scale)) for side in grey.shape[::-1])
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return cv2.resize(grey, (width, height), interpolation=how)


def _ink(grey: Array) -> Array:
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.8)
    paper = cv2.blur(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((25, 25))), (15, 15))
    darkness = 255 - cv2.divide(smooth, np.maximum(paper, 1), scale=255)
    darkness[paper == 0] = 0
    _, ink = cv2.threshold(darkness, 0, 1, cv2.THRESH_OTSU)
    if not 0 < ink.mean() < 0.5:
        return np.zeros_like(ink)
    grain, full = darkness[ink == 0], darkness[ink == 1].mean()
    # Otsu's threshold splits even blank paper, but only into halves that lie close together.
    if full - grain.mean() < max(255 * LEAST_CONTRAST, 4 * grain.std()):
        return np.zeros_like(ink)
    _, blobs, stats, _ = cv2.connectedComponentsWithStats(ink)
    is_kept = stats[:, cv2.CC_STAT_AREA] >= 8
    return ink & is_kept[blobs]


def _middle(ink: Array) -> Array:
    """The row of the line's middle in each column: the best straight band, then its bends."""
    height, width = ink.shape
    rows, columns = np.nonzero(ink)
    across = np.arange(width) - width / 2
    # The line that was meant crosses the middle of its box, where its neighbours do not.
    weights = np.hanning(height + 2)[1 + rows]
    profiles = np.array(
        [
            np.bincount(
                np.clip(rows - slope * across[columns] + height, 0, 3 * height - 1).astype(int),
                weights,
                3 * height,
            )
            for slope in SLOPES
        ]
    )
    profiles = cv2.GaussianBlur(profiles, (33, 1), 5)
    # One word has too little length to show a slope.
    best = int((profiles**2).sum(axis=1).argmax()) if width > 3 * height else 0
    middle = SLOPES[best] * across + profiles[best].argmax() - height
    for _ in range(3):
        offsets = rows - middle[columns]
        near = weights * np.exp(-0.5 * (offsets / (2.5 * quantile(abs(offsets), 0.5) + 1)) ** 2)
        sums = np.array([np.bincount(columns, x, width) for x in (near * offsets, near)])
        pull, mass = cv2.blur(cv2.blur(sums, (2 * height + 1, 1)), (2 * height + 1, 1))
        middle = middle + pull / (mass + 0.01)
    return middle


def _without_neighbours(ink: Array) -> Array:
    """Drop what enters from above or below and stays clear of the line's own band."""
    count, blobs = cv2.connectedComponents(ink)
    rows, columns = np.nonzero(ink)
    distances = abs(rows - _middle(ink)[columns])
    is_kept = np.ones(count, bool)
    is_kept[blobs[[0, -1]]] = False
    is_kept[blobs[rows, columns][distances <= quantile(distances, 0.4)]] = True
    return ink & is_kept[blobs]


def _redrawn(strokes: Array, middle: Array, scale: float) -> Array:
    """Moving the strokes' points, not resampling their pixels, leaves none of them broken."""
    strip = np.zeros((HEIGHT, int(strokes.shape[1] * scale) + 2), np.uint8)
    paths = []
    for contour in cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        x, y = contour[:, 0].T
        moved = np.column_stack([x * scale, (y - middle[x]) * scale + HEIGHT / 2])
        paths.append(moved.round().astype(np.int32))
    cv2.polylines(strip, paths, True, (1,))
    return thinned(strip)


def _without_gaps(strip: Array) -> Array:
    """Margins go and wide spaces shrink, so that every window holds writing."""
    written = strip.any(axis=0)
    if not written.any():
        return strip[:, :0]
    is_near = cv2.dilate(written[None].astype(np.uint8), np.ones((1, WIDEST_GAP + 1)))[0]
    return np.ascontiguousarray(strip[:, is_near > 0])
