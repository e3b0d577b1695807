"""Finds writing from the other side of the leaf by comparing it with the whole page, which the
network cannot do. Faded ink is as sharp as dark ink, and shades into it; show-through is a class
apart, both paler and softer."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.binarizers.relief import EVEN, MARGIN, Relief, packed
from uncial.imaging.binarizers.tiles import tiled, tiles
from uncial.progress import tick

# In shares of the page's strong ink: marks are pale below the first and dark above the second.
PALE, DARK = 0.55, 0.75
# Pale marks are show-through if they have at most this share of the dark ones' sharpness,
SOFTER = 0.9
# if the marks between the two have at most this share of their area,
BETWEEN = 0.4
# and if they have this share of the dark ones' area: fewer may be a note in pencil.
PLENTY = 0.1
# Not so low that a lower strictness or the brush could not bring them back.
DOUBTED = packed(np.array(-2.0))


def _marks(relief: Relief, odds: Array, rows: slice, columns: slice) -> tuple[Array, Array]:
    """Each pixel's connected mark, 0 for none; and rows of each mark's area, darkness and
    sharpness, which is its slope over its darkness."""
    tick()
    is_ink = odds[rows, columns] > EVEN
    labels = cv2.connectedComponents(is_ink.view(np.uint8))[1]
    dark = cv2.GaussianBlur(relief.darkness(rows, columns), (0, 0), 0.6)
    slope = cv2.magnitude(cv2.Sobel(dark, -1, 1, 0), cv2.Sobel(dark, -1, 0, 1))
    peaks = (cv2.dilate(x, np.ones((5, 5), np.uint8))[is_ink] for x in (dark, slope))
    area, darkness, steepness = (np.bincount(labels[is_ink], x, 1) for x in (None, *peaks))
    sharpness = steepness / np.maximum(darkness, 1e-3)
    return labels, np.stack([area, darkness / np.maximum(area, 1), sharpness])


def without_show_through(relief: Relief, odds: Array) -> Array:
    """Lower the `packed` `odds` of ink on any show-through that the page's `relief` has."""
    tables = [_marks(relief, odds, *tile.own)[1] for tile in tiles(odds.shape, 0)]
    area, darkness, sharpness = np.hstack(tables)
    pale, dark = area * (darkness < PALE), area * (darkness > DARK)
    between = area.sum() - pale.sum() - dark.sum()
    if not (pale.sum() > PLENTY * dark.sum() > 0 and between < BETWEEN * pale.sum()):
        return odds
    usual = np.average(sharpness, weights=dark)
    if np.average(sharpness, weights=pale) > SOFTER * usual:
        return odds

    def work(rows: slice, columns: slice) -> Array:
        labels, (area, darkness, sharpness) = _marks(relief, odds, rows, columns)
        is_behind = (area > 0) & (darkness < (PALE + DARK) / 2) & (sharpness < usual)
        return np.where(is_behind[labels], DOUBTED, odds[rows, columns])

    return tiled(odds.shape, MARGIN, work)
