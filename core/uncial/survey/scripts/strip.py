"""A crop of one line, redrawn level and upright, at one size and with one pen, so that little is
left of the paper, the scanner and the nib."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.progress import tick
from uncial.survey.scripts.thinning import thinned

HEIGHT = 40
# The mean distance of the strokes from the middle of the line, in the strip's pixels.
SPREAD = 4.5
WORKING_HEIGHT, MOST_WIDTH = 96, 8000
LEAST_HEIGHT, LEAST_BLOB = 6, 8
# Ink is darker than its paper by at least this share.
LEAST_CONTRAST = 0.08
SLOPES = np.tan(np.radians(sorted(np.arange(-8, 8.1, 0.5), key=abs)))
SLANTS = np.array(sorted(np.arange(-0.6, 1.65, 0.1), key=abs))
# Pixels of the strip from one stroke to the next, and how far a line is stretched to get there.
PITCH, MOST_STRETCH = 8.0, 1.6
WIDEST_GAP = 10


def strip_of(grey: Array) -> Array:
    """Redraw `grey`, the crop of one line, in strokes one pixel wide. Return uint8 (HEIGHT, width),
    of 0 and 1. Without ink the width is 0."""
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
    scale = SPREAD / spread
    slant = _slant(scale * columns, scale * offsets)
    upright = _redrawn(strokes, middle, scale, slant, 1)
    return _redrawn(strokes, middle, scale, slant, _stretch(upright))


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
    return np.take(stats[:, cv2.CC_STAT_AREA] >= LEAST_BLOB, np.asarray(blobs, int)) * ink


def _middle(ink: Array) -> Array:
    """The row of the line's middle in each column: the best straight band, then its bends."""
    height, width = ink.shape
    rows, columns = (x[::3] for x in np.nonzero(ink))
    across = np.arange(width) - width / 2
    weights = _centrality(rows, height)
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
        near = weights * np.exp(-0.5 * (offsets / (2.5 * _median(abs(offsets), weights) + 1)) ** 2)
        sums = np.array([np.bincount(columns, x, width) for x in (near * offsets, near)])
        pull, mass = cv2.blur(cv2.blur(sums, (2 * height + 1, 1)), (2 * height + 1, 1))
        middle = middle + pull / (mass + 0.01)
    return middle


def _without_neighbours(ink: Array) -> Array:
    """Drop what lies far from the line's own band, or enters from above or below and stays clear
    of it."""
    blobs: Array = cv2.connectedComponents(ink)[1]
    rows, columns = np.nonzero(ink)
    distances = abs(rows - _middle(ink)[columns])
    nearest = np.full(blobs.max() + 1, np.inf)
    np.minimum.at(nearest, blobs[rows, columns], distances)
    reach = np.full(len(nearest), 4.5)
    reach[blobs[[0, -1]]] = 1
    usual = _median(distances, _centrality(rows, len(ink)) ** 2)
    return (nearest <= reach * usual)[blobs].astype(np.uint8)


def _centrality(rows: Array, height: int) -> Array:
    """The line that was meant crosses the middle of its box, where its neighbours do not."""
    return np.hanning(height + 2)[1 + rows]


def _median(values: Array, weights: Array) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def _slant(xs: Array, ys: Array) -> float:
    """The shear that stacks the strokes' points into the tallest columns."""
    is_inside = abs(ys) < HEIGHT / 2
    xs, ys = xs[is_inside] + HEIGHT, ys[is_inside]
    stacks = (np.bincount((2 * (xs + slant * ys)).astype(int)) for slant in SLANTS)
    return float(SLANTS[np.argmax([(np.convolve(x, [1, 2, 2, 1]) ** 2).sum() for x in stacks])])


def _stretch(strip: Array) -> float:
    """What brings a sprawling or a cramped hand to the usual distance between strokes."""
    core = strip[round(HEIGHT / 2 - SPREAD) : round(HEIGHT / 2 + SPREAD)]
    crossings = np.count_nonzero(core[:, 1:] > core[:, :-1])
    return float(np.clip(PITCH * crossings / max(core.size, 1), 1 / MOST_STRETCH, MOST_STRETCH))


def _redrawn(strokes: Array, middle: Array, scale: float, slant: float, stretch: float) -> Array:
    """Moving the strokes' points, not resampling their pixels, leaves none of them broken."""
    strip = np.zeros((HEIGHT, int((strokes.shape[1] * scale + 2 * HEIGHT) * stretch)), np.uint8)
    paths = []
    for contour in cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        columns, rows = np.asarray(contour[:, 0], int).T
        ys = (rows - middle[columns]) * scale
        xs = (columns * scale + slant * ys + HEIGHT) * stretch
        paths.append(np.column_stack([xs, ys + HEIGHT / 2]).round().astype(np.int32))
    cv2.polylines(strip, paths, True, (1,))
    return _without_gaps(thinned(strip))


def _without_gaps(strip: Array) -> Array:
    """Margins go and wide spaces shrink, so that every window holds writing."""
    written = strip.max(axis=0)
    if not written.any():
        return strip[:, :0]
    is_near = cv2.dilate(written[None], np.ones((1, WIDEST_GAP + 1)))[0]
    return np.ascontiguousarray(strip[:, is_near > 0])
