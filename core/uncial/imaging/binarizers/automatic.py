"""The method that needs no settings: a small U-Net that gives each pixel's odds of being ink, run
at a size that suits the pen. packaging/build_binarizer.py makes its weights."""

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.cores import scoring_threads
from uncial.imaging.binarizers.relief import EVEN, Relief, packed
from uncial.imaging.binarizers.show_through import without_show_through
from uncial.imaging.binarizers.tiles import tiled
from uncial.imaging.ink import resized
from uncial.networks.network import load_network
from uncial.progress import Progress, part_of

WEIGHTS = uncial_resources.MODELS / "binarizer.npz"
# Sides must be multiples of this.
GRAIN = 16
# How much of the page round a tile the network is shown.
CONTEXT = 64
# A page is halved as long as its lines and strokes keep these sizes, in pixels.
LEAST_PITCH, LEAST_STROKE = 36, 4.2


def log_odds(planes: Array) -> Array:
    """Run the network on a `Relief`'s `planes`, (height, width, 4); return (height, width)."""
    height, width = planes.shape[:2]
    x = np.pad(planes, ((0, -height % GRAIN), (0, -width % GRAIN), (0, 0)), "symmetric")
    return load_network(WEIGHTS)(x[None], scoring_threads())[0, :height, :width, 0]


def _stroke_width(odds: Array) -> float:
    """Twice the area of the ink over the length of its outline."""
    ink = (odds > EVEN).view(np.uint8)
    outline = cv2.countNonZero(ink) - cv2.countNonZero(cv2.erode(ink, np.ones((3, 3), np.uint8)))
    # On average over all directions, a unit of outline takes 1.27 pixels.
    return 2.54 * cv2.countNonZero(ink) / max(outline, 1)


def _odds_on(relief: Relief, progress: Progress) -> Array:
    odds = tiled(relief.shape, CONTEXT, lambda *at: packed(log_odds(relief.planes(*at))), progress)
    return without_show_through(relief, odds)


def ink_odds(colour: Array, pitch: float, progress: Progress) -> tuple[Relief, Array]:
    """Find the ink of a page, at the smallest size at which its strokes are still wide enough.

    Args:
        colour: uint8 RGB (height, width, 3).
        pitch: The distance between its lines, in pixels.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        The page's relief at that size, and the `packed` log odds of ink at that size.
    """
    halvings = int(np.log2(max(1, min(pitch, *colour.shape[:2]) / LEAST_PITCH)))
    for scale in 0.5 ** np.arange(halvings, 0, -1):
        relief = Relief(resized(colour, scale))
        odds = _odds_on(relief, part_of(progress, scale**2 / 4, scale**2))
        if _stroke_width(odds) >= LEAST_STROKE:
            return relief, odds
    relief = Relief(colour)
    return relief, _odds_on(relief, part_of(progress, 0.25 if halvings else 0, 1))
