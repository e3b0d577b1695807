"""A small U-Net that gives each pixel's odds of being ink. It runs on numpy alone."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.errors import FileError
from uncial.progress import tick

WEIGHTS = uncial_resources.MODELS / "binarizer.npz"
# Sides must be multiples of this.
GRAIN = 16
# Channels in and out, and stride, of each 3 × 3 convolution. The first takes 2 × 2 pixels as one
# and the last gives them back, so that nothing is worked at full size.
LAYERS = (
    (16, 16, 1), (16, 16, 1), (16, 32, 2), (32, 32, 1), (32, 48, 2), (48, 48, 1),
    (48, 48, 2), (48, 48, 1), (48, 48, 1), (48, 32, 1), (32, 16, 1), (16, 16, 1), (16, 4, 1),
)  # fmt: skip
# So many pixels are multiplied at a time, which keeps them in the processor's cache.
BAND = 1024


def wire(x: Any, layer: Callable[[int, Any], Any], doubled: Callable[[Any], Any]) -> Any:
    """How the layers are joined, for numpy here and for PyTorch in training."""
    half = layer(1, layer(0, x))
    quarter = layer(3, layer(2, half))
    eighth = layer(5, layer(4, quarter))
    x = layer(8, layer(7, layer(6, eighth)))
    for index, finer in (9, eighth), (10, quarter), (11, half):
        x = layer(index, doubled(x) + finer)
    return layer(12, x)


@cache
def _weights() -> list[tuple[Array, Array]]:
    try:
        with np.load(WEIGHTS, allow_pickle=False) as stored:
            return [
                (stored[f"weight{i}"].astype(np.float32), stored[f"bias{i}"].astype(np.float32))
                for i in range(len(LAYERS))
            ]
    except (OSError, ValueError, KeyError) as error:
        raise FileError(WEIGHTS, "it is missing or damaged; install Uncial again") from error


def convolve(x: Array, weight: Array, bias: Array, stride: int) -> Array:
    """`x` is (height, width, in) and `weight` (3, 3, in, out). Beyond the edge is zero."""
    padded = np.pad(x, ((1, 1), (1, 1), (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, weight.shape[:3])
    windows, matrix = windows[::stride, ::stride, 0], weight.reshape(-1, len(bias))
    height, width = windows.shape[:2]
    result, rows = np.empty((height, width, len(bias)), np.float32), max(1, BAND // width)
    for top in range(0, height, rows):
        band = result[top : top + rows]
        columns = np.ascontiguousarray(windows[top : top + rows]).reshape(-1, len(matrix))
        np.matmul(columns, matrix, out=band.reshape(-1, len(bias)))
    flat = result.reshape(height, -1)
    flat += np.tile(bias, width)
    return result


def _layer(index: int, x: Array) -> Array:
    tick()
    x = convolve(x, *_weights()[index], LAYERS[index][2])
    return x if index == len(LAYERS) - 1 else np.maximum(x, 0, out=x)


def log_odds(planes: Array) -> Array:
    """float32 (height, width), from the planes of a `Relief`."""
    height, width = planes.shape[:2]
    x = np.pad(planes, ((0, -height % GRAIN), (0, -width % GRAIN), (0, 0)), "symmetric")
    down, across = x.shape[0] // 2, x.shape[1] // 2
    x = x.reshape(down, 2, across, -1).swapaxes(1, 2).reshape(down, across, -1)
    x = wire(x, _layer, lambda coarse: coarse.repeat(2, 1).repeat(2, 0))
    return x.reshape(down, across, 2, 2).swapaxes(1, 2).reshape(2 * down, -1)[:height, :width]
