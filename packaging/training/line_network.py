"""Training the network that finds lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import torch
from torch.nn import functional

from training.ageing import Photograph, Studio
from training.drawn_pages import Role
from training.scribes import Writing
from training.unet import Muon, UNet, pace
from uncial.arrays import Array
from uncial.layout.network import LAYERS, MAPS, PITCH, planes_of, wire

SIDE, CROP, BATCH, RATE = 320, 224, 6, 0.012
# Each step draws one new page, and takes the rest of its batch from the latest ones.
FIRST, KEPT = 200, 3000
# In pixels of the maps.
RIDGE_SPREAD = 0.85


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


def example(studio: Studio) -> tuple[Array, Array]:
    """Writing on its side or in negative is to be passed over, so that the right way shows."""
    random = studio.random
    spread = random.choice([0.14, 0.45], p=[0.65, 0.35])
    photograph = studio.photograph(PITCH * np.exp(np.clip(random.normal(0, spread), -0.85, 0.9)))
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
    return planes_of(tones.astype(np.uint8)[grey]), maps.astype(np.float32)


def _loss(outputs: Any, wanted: Any) -> Any:
    errors = functional.binary_cross_entropy_with_logits(
        outputs[:, :4], wanted[:, :4], reduction="none"
    )
    on_main, on_any = wanted[:, 0] ** 2, wanted[:, :2].amax(dim=1) ** 2
    sizes = functional.smooth_l1_loss(outputs[:, 4:], wanted[:, 4:], reduction="none", beta=0.1)
    # On a palimpsest, the lines that are found may be those of the undertext.
    on_found = on_main + outputs[:, 0].detach().sigmoid() ** 2
    on_lines = (0.4 * errors[:, 2] + sizes[:, 0]) * on_main + 0.5 * errors[:, 3] * on_found
    return (errors[:, 0] + 1.5 * errors[:, 1] + on_lines + sizes[:, 1] * on_any).mean()


def train(hands: Sequence[Writing], prints: Sequence[Writing], steps: int, path: Path) -> None:
    torch.manual_seed(0)
    studio, network = Studio(0, SIDE, hands, prints), UNet(LAYERS, wire)
    random, optimiser = studio.random, Muon(network)
    pages, losses = [example(studio) for _ in range(FIRST)], []
    for step in range(steps):
        pages = [*pages[-KEPT:], example(studio)]
        batch = [_cropped(*pages[at], random) for at in (-1, *random.choice(len(pages), BATCH - 1))]
        planes, wanted = (torch.from_numpy(np.stack(part)) for part in zip(*batch, strict=True))
        loss = _loss(network(planes), wanted)
        optimiser.step(loss, RATE * pace(step, steps))
        losses.append(loss.item())
        if step % 250 == 249 or step == steps - 1:
            print(f"step {step + 1} of {steps}: loss {np.mean(losses[-250:]):.4f}", flush=True)
            network.save(path)
