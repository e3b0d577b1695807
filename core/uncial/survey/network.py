"""A small convolutional network that sorts images into kinds, and its training."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.errors import UncialError
from uncial.networks.building import Builder
from uncial.networks.losses import cross_entropy, softmax
from uncial.networks.network import Network
from uncial.networks.training import Batches, Recipe, Trainer
from uncial.progress import Progress, silent

# Makes a varied copy of a batch of images (n, height, width). It may change their size.
Augment = Callable[[Array, np.random.Generator], Array]

CHANNELS = (16, 32, 48, 64)
# Pixels to a cell of the last convolution.
CELL = 8
# A step takes two batches of this size.
BATCH = 32
LABEL_SMOOTHING = 0.05
# So many pixels at a time stay in the processor's cache.
_BATCH_PIXELS = 1 << 15


@dataclass(frozen=True, eq=False)
class ImageClassifier:
    """Classifies images by a small convolutional network.

    Its `network` ends with the mean over the image, and then a linear layer. Images are (n, height,
    width) of ink from 0 to 1, at any size, though best at the height that it learned.
    """

    network: Network

    @property
    def feature_count(self) -> int:
        return self.network.weights[f"{self.network.operations[-1].name}.kernel"].shape[2]

    def probabilities(self, images: Array) -> Array:
        """(n, kinds)"""
        return softmax(self.scores(self.features(images)))

    def scores(self, features: Array) -> Array:
        """(n, kinds) of log odds."""
        name, weights = self.network.operations[-1].name, self.network.weights
        return features @ weights[f"{name}.kernel"][0, 0] + weights[f"{name}.bias"]

    def features(self, images: Array) -> Array:
        """(n, feature_count): what the last layer decides from."""
        features = np.empty((len(images), self.feature_count), np.float32)
        lacking = [(0, 0), *((0, max(0, CELL - side)) for side in images.shape[1:])]
        step = max(1, _BATCH_PIXELS // max(1, images.shape[1] * images.shape[2]))
        for start in range(0, len(images), step):
            part = np.pad(images[start : start + step].astype(np.float32, copy=False), lacking)
            (means,) = self.network.results(part[..., None], self.network.operations[-1].inputs)
            features[start : start + step] = means[:, 0, 0]
        return features

    @classmethod
    def from_file(
        cls, header: Mapping[str, Any], arrays: Mapping[str, Array], prefix: str
    ) -> "ImageClassifier":
        """Load a classifier from a model file's `header`, whose "network" describes it, and from
        its `arrays` that have this `prefix`. Version 1 had no description, and numbered its
        layers."""
        if header["version"] > 1:
            return cls(Network.from_data(header["network"], arrays, prefix))
        count = sum(name.startswith(f"{prefix}kernel") for name in arrays)
        layers = [[arrays[f"{prefix}{x}{at}"] for x in ("kernel", "bias")] for at in range(count)]
        layers.append([arrays[f"{prefix}weights"][None, None], arrays[f"{prefix}offsets"]])
        network = _new_network([len(bias) for _, bias in layers[:-1]], len(layers[-1][1]), 0)
        weights = {
            f"{layer.name}.{part}": array
            for layer, own in zip(network.convolutions, layers, strict=True)
            for part, array in zip(("kernel", "bias"), own, strict=True)
        }
        return cls(replace(network, weights=weights))


def _new_network(channels: Sequence[int], kinds: int, seed: int) -> Network:
    builder = Builder(1, seed)
    builder.convolve(channels[0], (5, 5), (2, 2))
    for layer, count in enumerate(channels[1:], 1):
        builder.convolve(count)
        if layer < 3:
            builder.reshape("pool")
    builder.reshape("mean")
    builder.convolve(kinds, (1, 1), rectified=False)
    return builder.network()


def train_classifier(
    images: Array,
    kinds: Array | Sequence[int],
    *,
    epochs: int,
    seed: int,
    augment: Augment | None = None,
    progress: Progress = silent,
) -> ImageClassifier:
    """Train a small convolutional network to classify images. A rare class counts as much as a
    common one.

    Args:
        images: (n, height, width), of ink from 0 to 1.
        kinds: (n,), their classes, numbered from 0.
        epochs: How many times each image is seen, on average.
        seed: For the first weights and the batches.
        augment: Varies a batch at random.
        progress: Called with the share done and the current step.
    """
    numbers = np.asarray(kinds, np.int64)
    counts = np.bincount(numbers)
    if np.count_nonzero(counts) < 2:
        raise UncialError("Training a network needs examples of at least two kinds.")
    wanted = (1 - LABEL_SMOOTHING) * np.eye(len(counts))[numbers] + LABEL_SMOOTHING / len(counts)
    wanted *= counts[counts > 0].mean() / counts[numbers, None] / BATCH

    def batches(random: np.random.Generator) -> Batches:
        while True:
            chosen = random.integers(len(images), size=BATCH)
            batch = images[chosen].astype(np.float32)
            batch = np.asarray(augment(batch, random), np.float32) if augment else batch
            yield batch[..., None], partial(cross_entropy, wanted=wanted[chosen, None, None])

    recipe = Recipe(epochs * -(-len(images) // (2 * BATCH)))
    sources = list(map(batches, np.random.default_rng(seed).spawn(2)))
    network = Trainer(_new_network(CHANNELS, len(counts), seed), recipe).train(sources, progress)
    provenance = {"images": len(images), "steps": recipe.steps}
    return ImageClassifier(replace(network, provenance=provenance))
