"""A small U-Net that shows where lines of writing run, however faint, and how large they are. It
learned from drawn pages; packaging/build_lines.py makes its weights."""

from collections.abc import Callable
from typing import Any, NamedTuple

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array, quantile
from uncial.networks import run_unet

WEIGHTS = uncial_resources.MODELS / "lines.npz"
# It is at its best with this many pixels between lines, and useful from half to twice as many.
PITCH = 16
# Its maps have half the size of its input, whose sides must be multiples of GRAIN.
GRAIN = 32
PLANES, MAPS = 3, 6
# Channels in and out, and stride, of each 3 × 3 convolution.
LAYERS = (
    (4 * PLANES, 16, 1), (16, 32, 2), (32, 32, 1), (32, 48, 2), (48, 48, 1), (48, 48, 2),
    (48, 48, 1), (48, 48, 2), (48, 48, 1), (48, 48, 1), (48, 32, 1), (32, 32, 1), (32, 4 * MAPS, 1),
)  # fmt: skip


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


def wire(x: Any, layer: Callable[[int, Any], Any], doubled: Callable[[Any], Any]) -> Any:
    """How the layers are joined, for numpy here and for PyTorch in training."""
    quarter = layer(2, layer(1, layer(0, x)))
    eighth = layer(4, layer(3, quarter))
    sixteenth = layer(6, layer(5, eighth))
    x = layer(8, layer(7, sixteenth))
    for index, finer in (9, sixteenth), (10, eighth), (11, quarter):
        x = layer(index, doubled(x) + finer)
    return layer(12, x)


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
    """`grey` is uint8. The maps have half its height and width."""
    height, width = grey.shape
    x = planes_of(np.pad(grey, ((0, -height % GRAIN), (0, -width % GRAIN)), "edge"))
    down, across = x.shape[0] // 2, x.shape[1] // 2
    x = run_unet(x, WEIGHTS, LAYERS, wire)
    maps = x.reshape(down // 2, across // 2, MAPS, 2, 2).transpose(2, 0, 3, 1, 4)
    maps = maps.reshape(MAPS, down, across)[:, : -(-height // 2), : -(-width // 2)]
    return LineMaps(*(0.5 + 0.5 * np.tanh(maps[:4] / 2)), *maps[4:])
