"""A small U-Net that tells the correctors' ink from the scribe's. It learned from drawn pages;
packaging/build_corrections.py makes its weights."""

from typing import NamedTuple

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array, quantile
from uncial.cores import in_background, on_scoring_threads
from uncial.imaging.ink import FAINTEST_CONTRAST, contrast, ink_map
from uncial.layout.sheet import WORKING_PITCH
from uncial.networks.losses import sigmoid
from uncial.networks.network import load_network

WEIGHTS = uncial_resources.MODELS / "corrections.npz"
PLANES, MAPS, GRAIN = 3, 7, 32
# A page is taken so many rows at a time, and so many more on either side.
BAND, OVERLAP = 640, 64
# The height of the scribe's letters on a sheet, in pixels.
BODY_HEIGHT = 19.5


class InkMaps(NamedTuple):
    """Per pixel, the chance that it is ink of the `main` hand, of `added` writing, of a `deleting`
    dot, stroke or bracket, of a `sign` of insertion, or of a letter written `over` another; and
    that the `middle` of an added line runs there. On that, `size` is the logarithm of its letters'
    height over BODY_HEIGHT."""

    main: Array
    added: Array
    deleting: Array
    sign: Array
    over: Array
    middle: Array
    size: Array


def planes_of(red: Array, blue: Array) -> Array:
    """Make the network's input from a page's `red` and `blue` channels, uint8 at the working pitch.

    Returns:
        (height, width, PLANES): the ink beside its neighbours, the same beside the whole page's,
        and how much browner it is than the page's.
    """
    grey = cv2.addWeighted(red, 0.3, blue, 0.7, 0)
    contrasts = in_background(lambda: [contrast(x, WORKING_PITCH / 2) for x in (red, blue)])
    (ink, typical), (in_red, in_blue) = ink_map(grey, WORKING_PITCH), contrasts()
    scale = np.float32(1 / max(typical, FAINTEST_CONTRAST))
    total, hue = (in_red + in_blue) * scale, cv2.blur(in_blue - in_red, (3, 3)) * scale
    is_stroke = ink[::3, ::3] > 0.6
    ratios = hue[::3, ::3][is_stroke] / (total[::3, ::3][is_stroke] + 0.1)
    hue -= quantile(np.append(ratios, 0), 0.5) * cv2.blur(total, (3, 3))
    return cv2.merge([2 * ink, np.sqrt(total.clip(0, 6)), (4 * hue).clip(-2, 2)])


def ink_maps(planes: Array) -> InkMaps:
    """Run the network on the `planes` of `planes_of`. Each map is float16 (height, width)."""
    height, width = planes.shape[:2]
    maps = np.empty((MAPS, height, width), np.float16)
    network, tops = load_network(WEIGHTS), range(0, height, BAND)

    def fill(number: int) -> None:
        top = tops[number]
        first = max(0, top - OVERLAP)
        band = planes[first : top + BAND + OVERLAP]
        band = np.pad(band, ((0, -len(band) % GRAIN), (0, -width % GRAIN), (0, 0)))
        x = network(band[None])[0, top - first :, :width][: min(BAND, height - top)]
        for at, own in enumerate(cv2.split(x)):
            maps[at, top : top + BAND] = sigmoid(own) if at < MAPS - 1 else own

    list(on_scoring_threads(fill, len(tops)))
    return InkMaps(*maps)
