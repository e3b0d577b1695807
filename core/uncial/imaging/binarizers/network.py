"""A small U-Net that gives each pixel's odds of being ink. It runs on numpy alone."""

from collections.abc import Callable
from typing import Any

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.networks import run_unet

WEIGHTS = uncial_resources.MODELS / "binarizer.npz"
# Sides must be multiples of this.
GRAIN = 16
# Channels in and out, and stride, of each 3 × 3 convolution. The first takes 2 × 2 pixels as one
# and the last gives them back, so that nothing is worked at full size.
LAYERS = (
    (16, 16, 1), (16, 16, 1), (16, 32, 2), (32, 32, 1), (32, 48, 2), (48, 48, 1),
    (48, 48, 2), (48, 48, 1), (48, 48, 1), (48, 32, 1), (32, 16, 1), (16, 16, 1), (16, 4, 1),
)  # fmt: skip


def wire(x: Any, layer: Callable[[int, Any], Any], doubled: Callable[[Any], Any]) -> Any:
    """How the layers are joined, for numpy here and for PyTorch in training."""
    half = layer(1, layer(0, x))
    quarter = layer(3, layer(2, half))
    eighth = layer(5, layer(4, quarter))
    x = layer(8, layer(7, layer(6, eighth)))
    for index, finer in (9, eighth), (10, quarter), (11, half):
        x = layer(index, doubled(x) + finer)
    return layer(12, x)


def log_odds(planes: Array) -> Array:
    """float32 (height, width), from the planes of a `Relief`."""
    height, width = planes.shape[:2]
    x = np.pad(planes, ((0, -height % GRAIN), (0, -width % GRAIN), (0, 0)), "symmetric")
    down, across = x.shape[0] // 2, x.shape[1] // 2
    x = run_unet(x, WEIGHTS, LAYERS, wire)
    return x.reshape(down, across, 2, 2).swapaxes(1, 2).reshape(2 * down, -1)[:height, :width]
