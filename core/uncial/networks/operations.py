"""The steps that a network can take. Each passes on images, (n, height, width, channels)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array

INPUT, CONVOLVE, ADD = "input", "convolve", "add"
MOST_DILATION = 64


class UnknownOperation(ValueError):
    """An operation is of a kind that this version lacks. The argument is that kind."""


@dataclass(frozen=True)
class Operation:
    """`kind` is CONVOLVE, ADD or one of RESHAPINGS, and `inputs` name earlier operations or INPUT.
    The other fields are a convolution's, whose weights are NAME.kernel and NAME.bias."""

    name: str
    kind: str
    inputs: tuple[str, ...]
    stride: tuple[int, int] = (1, 1)
    dilation: int = 1
    rectified: bool = False

    def __post_init__(self) -> None:
        if self.kind not in (CONVOLVE, ADD, *RESHAPINGS):
            raise UnknownOperation(self.kind)
        if len(self.inputs) != (2 if self.kind == ADD else 1):
            raise ValueError(f"{self.name} has the wrong number of inputs")
        if len(self.stride) != 2 or min(self.stride) < 1 or not 1 <= self.dilation <= MOST_DILATION:
            raise ValueError(f"{self.name} has an impossible stride or dilation")


class Reshaping(NamedTuple):
    """An operation with no weights. `backward` gives the gradient of its input, from that input
    and the gradient of its result."""

    forward: Callable[[Array], Array]
    backward: Callable[[Array, Array], Array]


def _blocks(x: Array) -> Array:
    """(n, height / 2, 2, width / 2, 2, channels)"""
    return x.reshape(len(x), x.shape[1] // 2, 2, x.shape[2] // 2, 2, -1)


def _fold(x: Array) -> Array:
    count, height, width, channels = x.shape
    pairs = x.reshape(count, height // 2, 2, width // 2, 2 * channels)
    return pairs.swapaxes(2, 3).reshape(count, height // 2, width // 2, -1)


def _fold_back(x: Array, gradient: Array) -> Array:
    return gradient.reshape(*gradient.shape[:3], 2, -1).swapaxes(2, 3).reshape(x.shape)


def _unfold(x: Array) -> Array:
    count, height, width, _ = x.shape
    blocks = x.reshape(count, height, width, -1, 2, 2).transpose(3, 0, 1, 4, 2, 5)
    # Each channel lies in one piece, since these are maps that are used one at a time.
    return np.moveaxis(blocks.reshape(-1, count, 2 * height, 2 * width), 0, -1)


def _unfold_back(x: Array, gradient: Array) -> Array:
    return _blocks(gradient).transpose(0, 1, 3, 5, 2, 4).reshape(x.shape)


def _pool(x: Array) -> Array:
    height, width = x.shape[1] // 2 * 2, x.shape[2] // 2 * 2
    rows = np.maximum(x[:, 0:height:2], x[:, 1:height:2])
    return np.maximum(rows[:, :, 0:width:2], rows[:, :, 1:width:2])


def _pool_back(x: Array, gradient: Array) -> Array:
    largest, result, left = _pool(x), np.zeros_like(x), gradient.copy()
    for row, column in np.ndindex(2, 2):
        corner = np.s_[:, row : 2 * largest.shape[1] : 2, column : 2 * largest.shape[2] : 2]
        # Of equal pixels, only the first takes the gradient.
        result[corner] = taken = left * (x[corner] == largest)
        left -= taken
    return result


def _double_back(x: Array, gradient: Array) -> Array:
    rows = gradient[:, ::2] + gradient[:, 1::2]
    return rows[:, :, ::2] + rows[:, :, 1::2]


RESHAPINGS = {
    # 2 × 2 pixels become the channels of one, and the reverse.
    "fold": Reshaping(_fold, _fold_back),
    "unfold": Reshaping(_unfold, _unfold_back),
    # Twice and half the size, by repeating pixels and by taking the largest.
    "double": Reshaping(lambda x: x.repeat(2, 2).repeat(2, 1), _double_back),
    "pool": Reshaping(_pool, _pool_back),
    # All rows become the channels of one.
    "stack": Reshaping(
        lambda x: x.swapaxes(1, 2).reshape(len(x), 1, x.shape[2], -1),
        lambda x, gradient: gradient.reshape(len(x), x.shape[2], x.shape[1], -1).swapaxes(1, 2),
    ),
    "mean": Reshaping(
        lambda x: x.mean(axis=(1, 2), keepdims=True),
        lambda x, gradient: np.broadcast_to(gradient / (x.shape[1] * x.shape[2]), x.shape),
    ),
}
