"""Running small convolutional networks on numpy alone."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from uncial.arrays import Array
from uncial.cores import meanwhile, scoring_threads
from uncial.errors import FileError
from uncial.progress import tick

# So many pixels are multiplied at a time, which keeps them in the processor's cache.
BAND = 1024
# Joins a U-Net's layers: given the input, a layer by its number, and a doubling of the size.
Wiring = Callable[[Any, Callable[[int, Any], Any], Callable[[Any], Any]], Any]


def convolve(
    images: Array, kernel: Array, stride: int | tuple[int, int] = 1, threads: int = 1
) -> Array:
    """`images` is (n, height, width, in) and `kernel` (side, side, in, out). Beyond the edge is
    zero. As in PyTorch, the kernel is not flipped."""
    margin, (count, height, width, inputs) = len(kernel) // 2, images.shape
    padded = np.zeros((count, height + 2 * margin, width + 2 * margin, inputs), np.float32)
    padded[:, margin : margin + height, margin : margin + width] = images
    down, across = (stride, stride) if isinstance(stride, int) else stride
    windows = sliding_window_view(padded, kernel.shape[:3], (1, 2, 3))[:, ::down, ::across, 0]
    matrix = kernel.reshape(-1, kernel.shape[3])
    result = np.empty((*windows.shape[:3], kernel.shape[3]), np.float32)
    # Bands are of rows in one large image, or of several small images.
    parts, outputs = (windows[0], result[0]) if count == 1 else (windows, result)
    step = max(1, BAND * kernel.shape[3] // outputs[0].size)

    def multiply(first: int) -> None:
        for start in range(first * step, len(parts), threads * step):
            columns = np.ascontiguousarray(parts[start : start + step]).reshape(-1, len(matrix))
            np.matmul(columns, matrix, out=outputs[start : start + step].reshape(len(columns), -1))

    others = [meanwhile(partial(multiply, first)) for first in range(1, threads)]
    multiply(0)
    for wait in others:
        wait()
    return result


@cache
def shipped_weights(path: Path) -> dict[str, Array]:
    try:
        with np.load(path, allow_pickle=False) as stored:
            return {name: stored[name].astype(np.float32) for name in stored}
    except (OSError, ValueError) as error:
        raise FileError(path, "it is missing or damaged; install Uncial again") from error


def run_unet(planes: Array, path: Path, layers: Sequence[tuple[int, ...]], wire: Wiring) -> Array:
    """A U-Net (Ronneberger, Fischer and Brox, 2015) on `planes` (height, width, channels), which it
    takes 2 × 2 pixels at a time. `layers` are channels in and out, and stride."""
    weights = shipped_weights(path)

    def layer(index: int, x: Array) -> Array:
        tick()
        x = convolve(x[None], weights[f"weight{index}"], layers[index][2], scoring_threads())[0]
        rows = x.reshape(len(x), -1)
        rows += np.tile(weights[f"bias{index}"], x.shape[1])
        return x if index == len(layers) - 1 else np.maximum(x, 0, out=x)

    down, across = planes.shape[0] // 2, planes.shape[1] // 2
    x = planes.reshape(down, 2, across, -1).swapaxes(1, 2).reshape(down, across, -1)
    return wire(x, layer, lambda coarse: coarse.repeat(2, 1).repeat(2, 0))
