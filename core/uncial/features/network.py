"""Learned features: a small convolutional network that slides along a strip. It learned to find and
name the letters of many drawn scribes; packaging/build_starter.py makes its weights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.features.windows import BAND
from uncial.networks import convolve, shipped_weights
from uncial.progress import tick

WEIGHTS = uncial_resources.MODELS / "letters.npz"
# There are features at every so many columns of a strip.
STRIDE = 4
# Channels in and out, and the strides down and across, of each 3 × 3 convolution. The first takes
# 2 × 2 pixels as one.
PLANE_LAYERS = (4, 16, (1, 1)), (16, 40, (2, 2)), (40, 40, (1, 1)), (40, 56, (2, 1))
# The six rows that are left then become channels. Each further layer looks at a column and at those
# so far to either side of it.
ROWS, CHANNELS, DILATIONS = 6, 144, (1, 1, 2, 3)
# Strips are joined with so many blank columns between them, which is as far as the network sees.
_APART = 40


def wire(x: Any, layer: Callable[[int, Any], Any], flattened: Callable[[Any], Any]) -> list[Any]:
    """How the layers are joined, for numpy here and for PyTorch in training. Of the two results,
    the first still knows the shape and the last little but the letter."""
    for index in range(len(PLANE_LAYERS)):
        x = layer(index, x)
    x = early = layer(len(PLANE_LAYERS), flattened(x))
    for index in range(1, len(DILATIONS)):
        x = x + layer(len(PLANE_LAYERS) + index, x)
    return [early, x]


def planes_of(bands: Array) -> Array:
    """(n, 24, length / 2, 4) from the middle rows of strips, (n, 48, length)."""
    count, height, length = bands.shape
    # The root lets hairlines, which tell Α from Λ, count beside the heavy strokes.
    roots = 2 * np.sqrt(bands + np.float32(0.0625)) - np.float32(0.5)
    blocks = roots.reshape(count, height // 2, 2, length // 2, 2).swapaxes(2, 3)
    return blocks.reshape(count, height // 2, length // 2, 4)


@dataclass(frozen=True, eq=False)
class LetterNetwork:
    """`weights` has a weightN (rows, columns, in, out) and a biasN for each layer."""

    weights: dict[str, Array]

    @classmethod
    def shipped(cls) -> "LetterNetwork":
        return cls(shipped_weights(WEIGHTS))

    def __call__(self, inks: Sequence[Array]) -> list[Array]:
        """For each strip, (length / STRIDE, 2 × CHANNELS)."""
        counts = [-(-ink.shape[1] // STRIDE) for ink in inks]
        starts = np.cumsum([0, *(count + _APART // STRIDE for count in counts)]).tolist()
        band = np.zeros((1, BAND.stop - BAND.start, starts[-1] * STRIDE), np.float32)
        for ink, start in zip(inks, starts, strict=False):
            band[0, :, start * STRIDE :][:, : ink.shape[1]] = ink[BAND]
        parts = wire(
            planes_of(band), self._layer, lambda x: x[0].swapaxes(0, 1).reshape(x.shape[2], -1)
        )
        features = np.hstack(parts)
        return [features[start : start + n] for start, n in zip(starts, counts, strict=False)]

    def _layer(self, index: int, x: Array) -> Array:
        tick()
        weight, bias = self.weights[f"weight{index}"], self.weights[f"bias{index}"]
        if index < len(PLANE_LAYERS):
            result = convolve(x, weight, PLANE_LAYERS[index][2])
            rows = result.reshape(result.shape[1], -1)
            rows += np.tile(bias, result.shape[2])
        else:
            reach, (left, middle, right) = DILATIONS[index - len(PLANE_LAYERS)], weight[0]
            result = x @ middle + bias
            result[reach:] += x[:-reach] @ left
            result[:-reach] += x[reach:] @ right
        return np.maximum(result, 0, out=result)
