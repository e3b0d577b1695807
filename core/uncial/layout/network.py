"""A small U-Net that shows where lines of writing run, however faint, and how large they are. It
learned from drawn pages; packaging/build_lines.py makes its weights."""

from typing import NamedTuple

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array, quantile
from uncial.cores import scoring_threads
from uncial.networks.losses import sigmoid
from uncial.networks.network import load_network

WEIGHTS = uncial_resources.MODELS / "lines.npz"
# It is at its best with this many pixels between lines, and useful from half to twice as many.
PITCH = 16
# Its maps have half the size of its input, whose sides must be multiples of GRAIN.
GRAIN = 32
PLANES, MAPS = 3, 6


class LineMaps(NamedTuple):
    """Per pixel, the chance that the middle of a `main` line runs there, or of a `note` in smaller
    writing. On such a line: the chances that it is `print` and that it lies over an `undertext`,
    and the logarithms of the lines' `pitch` and of the letters' `body` height, over PITCH."""

    main: Array
    note: Array
    print: Array
    undertext: Array
    pitch: Array
    body: Array


def planes_of(grey: Array) -> Array:
    """(height, width, PLANES): each pixel against its surroundings, the same against the contrast
    that is usual there, and how light the surroundings are."""
    height, width = grey.shape

    def around(image: Array, sigma: float) -> Array:
        small = cv2.resize(image, (width // 4, height // 4), interpolation=cv2.INTER_AREA)
        return cv2.resize(cv2.GaussianBlur(small, (0, 0), sigma / 4), (width, height))

    light = cv2.LUT(grey, np.log(np.arange(256, dtype=np.float32) + 12))
    ground = around(light, 5)
    relief = ground - light
    spread = np.abs(relief)
    against_usual = np.clip(relief / (around(spread, 8) + 0.008), -5, 5) * 0.6
    ground -= quantile(ground[::8, ::8], 0.8)
    return cv2.merge([4 * relief / np.sqrt(spread + 0.05), against_usual, ground])


def line_maps(grey: Array) -> LineMaps:
    """Run the network on `grey`, uint8 (height, width). The maps have half that height and
    width."""
    height, width = grey.shape
    x = planes_of(np.pad(grey, ((0, -height % GRAIN), (0, -width % GRAIN)), "edge"))
    maps = np.moveaxis(load_network(WEIGHTS)(x[None], scoring_threads())[0], -1, 0)
    maps = maps[:, : -(-height // 2), : -(-width // 2)]
    return LineMaps(*sigmoid(maps[:4]), *maps[4:])
