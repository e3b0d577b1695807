"""Measures of a corrector's ink and letters, beside the scribe's on the same page."""

from collections.abc import Sequence

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.corrections.separation import Separation
from uncial.document.page import Box, Line
from uncial.layout.strips import BODY

NAMES = "brownness", "darkness", "size", "slope", "weight", "contrast of strokes"
# About how much each differs between two long notes by one hand.
SPREADS = np.array([0.15, 0.25, 0.09, 0.05, 0.12, 0.25])
# What a single letter adds to that, by its own shape.
LETTER_SPREADS = np.array([0.08, 0.1, 0.05, 0.08, 0.13, 0.65])


def traits_of(
    separation: Separation, box: Box, lines: Sequence[Line], inks: Sequence[Array], pitch: float
) -> tuple[float, ...]:
    """Measure the writing in this `box` of the `separation`, in the order of NAMES. It has these
    `lines`, straightened as `inks`, on a page of this `pitch`. A mark with no letters has no
    traits."""
    where, maps = separation.under(box), separation.maps
    if not inks or not maps.added[where].size:
        return ()
    planes = separation.planes[where]
    later = maps.added[where].astype(np.float32) + maps.over[where] + 0.02
    weights = later * planes[..., 0] ** 2 + 1e-6
    darkness, hue = (np.average(x, weights=weights) for x in (planes[..., 1] ** 2, planes[..., 2]))
    band = cv2.GaussianBlur(np.hstack(inks)[BODY.start - 3 : BODY.stop + 3], (0, 0), 0.8)
    down, across = np.gradient(band)
    upright, level = float((across**2).sum()) + 1e-6, float((down**2).sum()) + 1e-6
    # Of the strokes that stand more than they lie, how far they lean.
    is_stem = np.abs(across) > np.abs(down)
    slope = float((across * down)[is_stem].sum() / ((across**2)[is_stem].sum() + 1e-6))
    weight = (band.sum() + 1e-6) / (np.hypot(across, down).sum() + 1e-6)
    size = np.mean([line.pitch for line in lines]) / pitch
    logs = np.log([darkness + 0.05, size, weight, upright / level])
    traits = hue / (darkness + 0.2), logs[0], logs[1], slope, logs[2], logs[3]
    return tuple(round(float(x), 3) for x in traits)
