"""Where a line of writing might run, at every size at once.

The sides of strokes crowd along a line. Smoothed along the page and differentiated twice down it,
they make a ridge, which is strongest when the smoothing suits the height of the letters.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.progress import tick

# A size is the deviation of the smoothing down the page: about 0.4 of the height of a small letter.
SIZES = tuple(2.0 * 2 ** (step / 3) for step in range(14))
# In sizes.
SMOOTHING_ALONG = 4.0
CELL_WIDTH, CELL_HEIGHT = 2.0, 0.6
LONG = 45.0
# In sides of strokes to a size. Writing lies between the last two; a paragraph is more crowded.
WEAKEST, SPARSE, CROWDED = 0.07, 0.35, 1.1


@dataclass(frozen=True, eq=False)
class Ridge:
    xs: Array
    ys: Array
    size: float
    merit: float


def find_ridges(ink: Array) -> list[Ridge]:
    """The likeliest first."""
    sides = np.abs(cv2.Sobel(ink, cv2.CV_32F, 1, 0, ksize=1, scale=0.5))
    ridges = []
    for size in SIZES:
        tick()
        cells = round(ink.shape[1] / size / CELL_WIDTH), round(ink.shape[0] / size / CELL_HEIGHT)
        if min(cells) < 3:
            break
        sides = cv2.resize(sides, cells, interpolation=cv2.INTER_AREA)
        ridges += _ridges_at(sides, size, ink.shape)
    return sorted(ridges, key=lambda ridge: -ridge.merit)


def _ridges_at(sides: Array, size: float, shape: tuple[int, ...]) -> list[Ridge]:
    smooth = cv2.GaussianBlur(
        np.pad(sides, ((2, 2), (0, 0))),
        (0, 0),
        SMOOTHING_ALONG / CELL_WIDTH,
        sigmaY=0.9 / CELL_HEIGHT,
        borderType=cv2.BORDER_CONSTANT,
    )
    bend = (2 * smooth[1:-1] - smooth[:-2] - smooth[2:]) * (size / CELL_HEIGHT**2)
    above, here, below = bend[:-2], bend[1:-1], bend[2:]
    is_crest = (here > above) & (here >= below) & (here > WEAKEST)
    count, labels = cv2.connectedComponents(is_crest.view(np.uint8))
    columns, rows = np.nonzero(is_crest.T)
    order = np.argsort(labels[rows, columns], kind="stable")
    at = rows, columns = rows[order], columns[order]
    shift = (above[at] - below[at]) / (2 * (above[at] + below[at] - 2 * here[at]))
    xs = (columns + 0.5) * shape[1] / sides.shape[1]
    ys = (rows + shift + 0.5) * shape[0] / sides.shape[0]
    strengths = here[at]
    # Where a ridge forks, one cell of each column is kept.
    is_first = (np.diff(columns, prepend=-1) != 0) | (np.diff(labels[at], prepend=0) != 0)
    numbers, xs, ys = labels[at][is_first], xs[is_first], ys[is_first]
    lengths = np.bincount(numbers, minlength=count)
    means = np.bincount(numbers, strengths[is_first], count) / np.maximum(lengths, 1)
    merits = (
        np.minimum(means, CROWDED)
        / size**0.75
        * np.minimum(1, means / SPARSE)
        * np.minimum(1, lengths * CELL_WIDTH / LONG) ** 0.7
    )
    ends = np.cumsum(lengths)
    return [
        Ridge(xs[end - length : end], ys[end - length : end], size, merit)
        for end, length, merit in zip(ends.tolist(), lengths.tolist(), merits.tolist(), strict=True)
        if length >= 5
    ]
