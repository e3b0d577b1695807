"""The shape of the network that finds lines, its examples and its loss."""

from collections.abc import Sequence
from functools import partial

import cv2
import numpy as np

from training.ageing import PageSynthesizer, Photograph
from training.drawn_pages import Role
from training.scribes import Writing
from uncial.arrays import Array
from uncial.layout.network import MAPS, PITCH, PLANES, planes_of
from uncial.networks.building import unet
from uncial.networks.losses import binary_cross_entropy, huber, sigmoid
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches

SIDE, CROP, BATCH = 320, 224, 6
# Each step draws one new page, and takes the rest of its batch from the latest ones.
KEPT = 3000
# In pixels of the maps.
RIDGE_SPREAD = 0.85


def new_network() -> Network:
    down = [16], [32, 32], [48, 48], [48, 48], [48, 48]
    return unet(PLANES, down, ([48], [32], [32, 4 * MAPS]))


def targets_of(photograph: Photograph) -> Array:
    """The maps that the network should give, (MAPS, side / 2, side / 2)."""
    side = len(photograph.grey) // 2
    maps = np.zeros((MAPS, side, side), np.float32)
    maps[3], maps[4] = photograph.is_palimpsest, np.log(photograph.pitch / PITCH)
    rows = np.arange(side)[:, None]
    for line in photograph.lines:
        if len(line.path) < 2:
            continue
        along, level = ((line.path - 0.5) / 2).T
        x = np.arange(max(0, round(along[0])), min(side, round(along[-1]) + 1))
        if not len(x) or level.min() > side + 2 or level.max() < -2:
            continue
        ridge = np.exp(-0.5 * ((rows - np.interp(x, along, level)) / RIDGE_SPREAD) ** 2)
        own = maps[:, :, x[0] : x[-1] + 1]
        is_nearest = ridge > own[:2].max(axis=0)
        own[2][is_nearest] = line.role == Role.PRINT
        own[5][is_nearest] = np.log(line.body / PITCH)
        kind = int(line.role == Role.NOTE)
        np.maximum(own[kind], ridge, out=own[kind])
    maps[:2] *= photograph.visible[::2, ::2]
    return maps


def example(synthesizer: PageSynthesizer) -> tuple[Array, Array]:
    """Writing on its side or in negative is to be passed over, so that the right way shows."""
    random = synthesizer.random
    spread = random.choice([0.14, 0.45], p=[0.65, 0.35])
    photograph = synthesizer.photograph(
        PITCH * np.exp(np.clip(random.normal(0, spread), -0.85, 0.9))
    )
    grey, maps, kind = photograph.grey, targets_of(photograph), random.random()
    if kind < 0.07:
        grey = 255 - grey if kind < 0.035 else cv2.transpose(grey)
        maps[:2] = 0
    return grey, maps.astype(np.float16)


def _cropped(grey: Array, maps: Array, random: np.random.Generator) -> tuple[Array, Array]:
    top, left = random.integers(0, (SIDE - CROP) // 2 + 1, 2)
    grey = grey[2 * top :, 2 * left :][:CROP, :CROP]
    maps = maps[:, top:, left:][:, : CROP // 2, : CROP // 2]
    # The way up is not yet known when lines are found.
    for axis in -1, -2:
        if random.random() < 0.25:
            grey, maps = np.flip(grey, axis), np.flip(maps, axis)
    tones = 255 * (np.arange(256) / 255) ** np.exp(random.normal(0, 0.25))
    return planes_of(tones.astype(np.uint8)[grey]), np.moveaxis(maps, 0, -1).astype(np.float32)


def loss(wanted: Array, results: Array) -> tuple[float, Array]:
    """Both are (n, height, width, MAPS). All but the lines themselves counts only on a line."""
    on_main, on_any = wanted[..., 0] ** 2, np.maximum(wanted[..., 0], wanted[..., 1]) ** 2
    # On a palimpsest, the lines that are found may be those of the undertext.
    on_found, everywhere = on_main + sigmoid(results[..., 0]) ** 2, np.ones_like(on_main)
    by_map = everywhere, 1.5 * everywhere, 0.4 * on_main, 0.5 * on_found, on_main, on_any
    weights = np.stack(by_map, axis=-1) / on_main.size
    kinds = binary_cross_entropy(results[..., :4], wanted[..., :4], weights[..., :4])
    sizes = huber(results[..., 4:], wanted[..., 4:], weights[..., 4:])
    return kinds[0] + sizes[0], np.concatenate([kinds[1], sizes[1]], axis=-1)


def batches(
    hands: Sequence[Writing], prints: Sequence[Writing], random: np.random.Generator
) -> Batches:
    synthesizer = PageSynthesizer(int(random.integers(2**31)), SIDE, hands, prints)
    for pages in replay_batches(partial(example, synthesizer), random, BATCH, 1, KEPT):
        crops = (_cropped(grey, maps, random) for grey, maps in pages)
        planes, wanted = map(np.stack, zip(*crops, strict=True))
        yield planes, partial(loss, wanted)
