"""The shape of the automatic binarizer's network, its examples and its loss."""

from functools import partial

import numpy as np

from training.binarizer.damage import PatchSynthesizer
from uncial.arrays import Array
from uncial.imaging.binarizers.relief import Relief
from uncial.networks.building import unet
from uncial.networks.losses import binary_cross_entropy, sigmoid
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches

PLANES, SIDE, HANDS = 4, 160, 300
# Each step draws a few new pages and takes the rest of its batch from the latest ones.
BATCH, FRESH, KEPT = 8, 4, 1500
OVERLAP_WEIGHT = 0.3


def new_network() -> Network:
    return unet(PLANES, ([16, 16], [32, 32], [48, 48], [48, 48, 48]), ([32], [16], [16, 4]))


def _example(synthesizer: PatchSynthesizer, random: np.random.Generator) -> Array:
    """The planes and then the truth, as the channels of one image."""
    photo, truth, elsewhere = synthesizer.page()
    relief = Relief(photo)
    relief.depth = min(1, max(relief.depth, elsewhere) * random.uniform(0.85, 1.2))
    return np.dstack([relief.planes(slice(0, SIDE), slice(0, SIDE)), truth]).astype(np.float32)


def loss(truth: Array, log_odds: Array) -> tuple[float, Array]:
    """Cross-entropy, and what Dice's coefficient of overlap lacks of 1."""
    value, gradient = binary_cross_entropy(log_odds, truth, 1 / truth.size)
    chances = sigmoid(log_odds)
    total = float(chances.sum() + truth.sum() + 1)
    overlap = float(2 * (chances * truth).sum() + 1) / total
    gradient -= OVERLAP_WEIGHT * (2 * truth - overlap) / total * chances * (1 - chances)
    return value + OVERLAP_WEIGHT * (1 - overlap), gradient


def batches(random: np.random.Generator, hands: int = HANDS) -> Batches:
    synthesizer = PatchSynthesizer(int(random.integers(2**31)), SIDE, hands)
    for pages in replay_batches(partial(_example, synthesizer, random), random, BATCH, FRESH, KEPT):
        turns = random.choice(4, BATCH, p=[0.55, 0.15, 0.15, 0.15])
        batch = np.stack(list(map(np.rot90, pages, turns)))
        yield batch[..., :PLANES], partial(loss, batch[..., PLANES:])
