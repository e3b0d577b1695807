"""Tell scripts apart by a bag of visual words and an SVM.

This is Young and Holley's method (see the package's docstring), with SIFT descriptors in place of
their SURF: D. G. Lowe, "Distinctive Image Features from Scale-Invariant Keypoints", International
Journal of Computer Vision 60 (2004), 91-110.
"""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.classifiers.solver import fit_machine
from uncial.networks.losses import softmax
from uncial.progress import tick
from uncial.survey.scripts.pieces import inked

WORDS, MOST_DESCRIPTORS, MOST_LANDMARKS = 512, 20_000, 1500
# One keypoint for each cell that a stroke crosses. A descriptor spans six times its size.
CELL, KEYPOINT_SIZE = 6, 3.0
KERNEL, PENALTY = Kernel("rbf", 0.5), 0.1
# Turns the SVM's outputs, which aim at 0 and 1, into odds.
SHARPNESS = 8


@dataclass(frozen=True, eq=False)
class SiftWords:
    """A vocabulary of SIFT `words`, (words, 128), and the SVM that classifies their counts."""

    words: Array
    landmarks: Array
    weights: Array
    bias: Array

    def chances(self, pieces: Array) -> Array:
        bags = np.array([_bag(descriptors(piece), self.words) for piece in pieces])
        return softmax(SHARPNESS * self._machine(bags))

    @staticmethod
    def likeness(chances: Array, script: int) -> float:
        """Return how like the examples of `script` some pieces are, from their `chances`: 1 if just
        like them, and 0 if no more like them than like the others."""
        outputs = np.log(chances + 1e-30) / SHARPNESS
        lead = outputs[:, script] - outputs.mean(axis=1)
        return float(lead.mean()) / (1 - 1 / chances.shape[1])

    @cached_property
    def _machine(self) -> KernelMachine:
        return KernelMachine(KERNEL, self.landmarks, self.weights, self.bias)


def train_sift_words(pieces: Array, labels: Array, seed: int) -> SiftWords:
    random = np.random.default_rng(seed)
    described = [descriptors(piece) for piece in pieces]
    words = _vocabulary(np.concatenate(described), random)
    bags = np.array([_bag(x, words) for x in described])
    counts = np.bincount(labels)
    machine = fit_machine(
        bags,
        np.eye(len(counts))[labels],
        bags[random.permutation(len(bags))[:MOST_LANDMARKS]],
        KERNEL,
        PENALTY,
        counts.mean() / counts[labels],
        lambda *_: tick(),
    )
    return SiftWords(words, machine.landmarks, machine.weights, machine.bias)


def descriptors(piece: Array) -> Array:
    """uint8 (keypoints, 128). Upright and of one size, as the piece is: which way a stroke points
    is part of its script."""
    tick()
    rows, columns = np.nonzero(piece)
    _, cells = np.unique(rows // CELL * piece.shape[1] + columns // CELL, return_inverse=True)
    xs, ys = (np.bincount(cells, x) / np.bincount(cells) for x in (columns, rows))
    keypoints = [cv2.KeyPoint(x, y, KEYPOINT_SIZE, 0) for x, y in zip(xs, ys, strict=True)]
    image = (255 * inked(piece)).astype(np.uint8)
    sift = cv2.SIFT.create(nOctaveLayers=1, sigma=1.0)
    return np.asarray(sift.compute(image, keypoints)[1], np.uint8)


def _rooted(counts: Array) -> Array:
    """Unit rows, between which the distance is Hellinger's."""
    counts = counts.astype(np.float32)
    return np.sqrt(counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1))


def _vocabulary(described: Array, random: np.random.Generator) -> Array:
    """k-means on the sphere."""
    points = _rooted(described[random.permutation(len(described))[:MOST_DESCRIPTORS]])
    words = points[: min(WORDS, len(points) // 8 + 1)].copy()
    for _ in range(8):
        tick()
        np.add.at(words, (points @ words.T).argmax(axis=1), points)
        words /= np.maximum(np.linalg.norm(words, axis=1, keepdims=True), 1e-6)
    return words


def _bag(described: Array, words: Array) -> Array:
    """A descriptor is shared among the words that are nearly as close as its nearest."""
    likeness = _rooted(described) @ words.T
    shares = np.exp(40 * (likeness - likeness.max(axis=1, keepdims=True)))
    return _rooted((shares / shares.sum(axis=1, keepdims=True)).sum(axis=0))
