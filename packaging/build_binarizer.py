"""Rebuild the network of the automatic binarizer. It needs PyTorch, and draws all its pages.

usage: python packaging/build_binarizer.py [STEPS [FILE]]
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from training.binarizer.damage import Forger
from training.unet import Muon, UNet, pace
from uncial.imaging.binarizers.network import LAYERS, WEIGHTS, wire
from uncial.imaging.binarizers.relief import Relief

STEPS, SEED = 2500, 0
SIDE, HANDS, RATE = 160, 300, 0.012
# Each step draws a few new pages and takes the rest of its batch from the latest ones.
BATCH, FRESH, KEPT = 8, 4, 1500


def _example(forger: Forger, rng: np.random.Generator) -> tuple[Any, Any]:
    photo, truth, elsewhere = forger.page()
    relief = Relief(photo)
    relief.depth = min(1, max(relief.depth, elsewhere) * rng.uniform(0.85, 1.2))
    return relief.planes(slice(0, SIDE), slice(0, SIDE)), truth


def _loss(odds: Any, truth: Any) -> Any:
    chance = odds.sigmoid()
    overlap = (2 * (chance * truth).sum() + 1) / (chance.sum() + truth.sum() + 1)
    return functional.binary_cross_entropy_with_logits(odds, truth) + 0.3 * (1 - overlap)


def train(steps: int, path: Path) -> None:
    torch.manual_seed(SEED)
    rng, forger = np.random.default_rng(SEED), Forger(SEED, SIDE, HANDS)
    network = UNet(LAYERS, wire)
    optimiser, pages = Muon(network), [_example(forger, rng) for _ in range(50)]
    for step in range(steps):
        pages = pages[-KEPT:] + [_example(forger, rng) for _ in range(FRESH)]
        batch = [pages[i] for i in (*range(-FRESH, 0), *rng.choice(len(pages), BATCH - FRESH))]
        turns = rng.choice(4, BATCH, p=[0.55, 0.15, 0.15, 0.15])
        planes, truth = (
            torch.from_numpy(np.stack([np.rot90(x, k) for x, k in zip(part, turns, strict=True)]))
            for part in zip(*batch, strict=True)
        )
        loss = _loss(network(planes)[:, 0], truth.float())
        optimiser.step(loss, RATE * pace(step, steps))
        if step % 250 == 249 or step == steps - 1:
            print(f"step {step + 1} of {steps}: loss {loss.item():.3f}", flush=True)
            network.save(path)


if __name__ == "__main__":
    train(
        int(sys.argv[1]) if sys.argv[1:] else STEPS, Path(sys.argv[2]) if sys.argv[2:] else WEIGHTS
    )
