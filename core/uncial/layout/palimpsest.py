"""Whether other writing lies under a page's lines."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Orientation
from uncial.imaging.ink import contrast, resized
from uncial.imaging.orientation import upright
from uncial.layout.detection import Detection, detect
from uncial.layout.scale import Ruling

# The pixels between lines at which the upper ink is taken away, and the undertext's likely ones.
PITCH, CLOSER, CROSSWISE = 32, 22, 26
LIKELY = 0.42
# Of the area that the upper lines fill.
LEAST_COVERAGE = 0.25
# What shows through from the other side has the same pitch, within this factor.
SAME_PITCH = 1.15


def has_undertext(grey: Array, detection: Detection) -> bool:
    """Tell whether the lines of a `detection` lie over other writing. `grey` is the file's image.

    They do if the network sees it, or if with the darkest ink gone there are lines of another pitch
    or direction.
    """
    if detection.undertext > LIKELY:
        return True
    scale = PITCH / detection.ruling.pitch
    if scale > 2:
        return False
    rest = _without_upper_ink(
        upright(resized(grey, scale), detection.orientation), detection, scale
    )
    along = detect(rest, Ruling(CLOSER, detection.ruling.angle), Orientation())
    least = LEAST_COVERAGE * detection.coverage
    if along.coverage > least and abs(np.log(along.ruling.pitch / PITCH)) > np.log(SAME_PITCH):
        return True
    return detect(rest, Ruling(CROSSWISE, detection.ruling.angle), Orientation(1)).coverage > least


def _without_upper_ink(grey: Array, detection: Detection, scale: float) -> Array:
    ink = cv2.blur(contrast(grey, PITCH / 2), (2, 2))
    is_on_line = (
        cv2.warpAffine(detection.maps.main, detection.placing * scale, grey.shape[::-1]) > 0.5
    )
    is_upper = ink > quantile(np.append(ink[is_on_line], 0), 0.75)
    kept = 1 - cv2.dilate(is_upper.astype(np.uint8), np.ones((3, 3), np.uint8)).astype(np.float32)
    ground = cv2.blur(grey * kept, (25, 25)) / (cv2.blur(kept, (25, 25)) + 1e-3)
    return np.where(kept, grey, ground).astype(np.uint8)
