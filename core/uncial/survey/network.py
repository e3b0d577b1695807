"""A small convolutional network as plain arrays. Only training it needs PyTorch."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array
from uncial.networks import convolve
from uncial.progress import tick

# The first layer steps over every other pixel; these layers are followed by 2 x 2 pooling.
FIRST_STRIDE = 2
POOLED_LAYERS = (1, 2)
# Pixels to a cell of the last layer.
CELL = FIRST_STRIDE * 2 ** len(POOLED_LAYERS)
# So many pixels at a time stay in the processor's cache.
_BATCH_PIXELS = 1 << 15


@dataclass(frozen=True, eq=False)
class ConvolutionalNetwork:
    """Rectified convolutions, the mean over the image, and a linear layer.

    Each of `kernels` is (side, side, inputs, outputs), with batch normalisation folded into it and
    its `biases`. `weights` is (features, classes). Images are (n, height, width) of ink from 0 to
    1, at any size, though best at the height that the network was trained on.
    """

    kernels: tuple[Array, ...]
    biases: tuple[Array, ...]
    weights: Array
    offsets: Array

    def probabilities(self, images: Array) -> Array:
        """(n, classes)"""
        return softmax(self.features(images) @ self.weights + self.offsets)

    def features(self, images: Array) -> Array:
        """(n, features): what the last layer decides from."""
        features = np.empty((len(images), len(self.weights)), np.float32)
        step = max(1, _BATCH_PIXELS // max(1, images.shape[1] * images.shape[2]))
        for start in range(0, len(images), step):
            tick()
            part = slice(start, start + step)
            features[part] = self.feature_maps(images[part]).mean(axis=(1, 2))
        return features

    def feature_maps(self, images: Array) -> Array:
        """(n, height / CELL, width / CELL, features), before the mean is taken."""
        lacking = [(0, 0), *((0, max(0, CELL - side)) for side in images.shape[1:])]
        maps = np.pad(images.astype(np.float32, copy=False), lacking)[..., None]
        for layer, (kernel, bias) in enumerate(zip(self.kernels, self.biases, strict=True)):
            maps = convolve(maps, kernel, 1 if layer else FIRST_STRIDE)
            if layer in POOLED_LAYERS:
                maps = _pooled(maps)
            maps += bias
            np.maximum(maps, 0, out=maps)
        return maps

    def arrays(self, prefix: str = "") -> dict[str, Array]:
        """For a model file; `prefix` keeps them apart from its other arrays."""
        arrays = {"weights": self.weights, "offsets": self.offsets}
        for layer, (kernel, bias) in enumerate(zip(self.kernels, self.biases, strict=True)):
            arrays |= {f"kernel{layer}": kernel, f"bias{layer}": bias}
        return {prefix + name: array for name, array in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], prefix: str = "") -> "ConvolutionalNetwork":
        layers = range(sum(name.startswith(f"{prefix}kernel") for name in arrays))
        return cls(
            tuple(arrays[f"{prefix}kernel{layer}"] for layer in layers),
            tuple(arrays[f"{prefix}bias{layer}"] for layer in layers),
            arrays[f"{prefix}weights"],
            arrays[f"{prefix}offsets"],
        )


def softmax(scores: Array) -> Array:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def _pooled(maps: Array) -> Array:
    height, width = maps.shape[1] // 2 * 2, maps.shape[2] // 2 * 2
    rows = np.maximum(maps[:, 0:height:2], maps[:, 1:height:2])
    return np.maximum(rows[:, :, 0:width:2], rows[:, :, 1:width:2])
