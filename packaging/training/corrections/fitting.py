"""The shape of the network that finds corrections, its examples and its loss."""

from collections.abc import Callable
from functools import partial

import numpy as np

from training.corrections.pages import MIDDLE, SIDE, SIZE, Corrected
from uncial.arrays import Array
from uncial.layout.later_ink import MAPS, PLANES, planes_of
from uncial.networks.building import unet
from uncial.networks.losses import binary_cross_entropy, huber
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches

# Each step draws one new page, and takes the rest of its batch from the latest ones.
CROP, BATCH, KEPT = 192, 6, 800
# Of each map but the size: main, added, deleting, sign, over and middle.
WEIGHTS = np.array([0.3, 2, 3, 3, 2, 3], np.float32)


def new_network() -> Network:
    down = [16], [32, 32], [48, 48], [64, 64], [64, 64]
    network = unet(PLANES, down, ([48], [32], [16], [4 * MAPS]))
    # Most pixels are of no kind.
    network.weights[f"{network.convolutions[-1].name}.bias"][: 4 * SIZE] = -4
    return network


def _example(page: Corrected) -> Array:
    """The planes and then the maps, as the channels of one image."""
    planes, maps = planes_of(*page.photograph()), page.maps.copy()
    maps[:MIDDLE] = np.clip(2.5 * maps[:MIDDLE] - 0.25, 0, 1)
    return np.dstack([planes, *maps]).astype(np.float16)


def loss(wanted: Array, results: Array) -> tuple[float, Array]:
    """Both are (n, height, width, MAPS)."""
    pixels, on_middle = wanted[..., 0].size, wanted[..., MIDDLE, None]
    kinds = binary_cross_entropy(results[..., :SIZE], wanted[..., :SIZE], WEIGHTS / pixels)
    sizes = huber(results[..., SIZE:], wanted[..., SIZE:], 2 * on_middle / pixels)
    return kinds[0] + sizes[0], np.concatenate([kinds[1], sizes[1]], axis=-1)


def batches(
    make: Callable[[np.random.Generator], Corrected], random: np.random.Generator
) -> Batches:
    for pages in replay_batches(lambda: _example(make(random)), random, BATCH, 1, KEPT):
        corners = random.integers(SIDE - CROP, size=(BATCH, 2))
        crops = [page[y:, x:][:CROP, :CROP] for page, (y, x) in zip(pages, corners, strict=True)]
        batch = np.stack(crops).astype(np.float32)
        yield batch[..., :PLANES], partial(loss, batch[..., PLANES:])
