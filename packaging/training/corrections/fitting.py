"""Training the network that finds corrections. It needs PyTorch."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from training.corrections.pages import MIDDLE, SIDE, SIZE, Corrected
from training.unet import Muon, UNet, pace
from uncial.arrays import Array
from uncial.corrections.network import LAYERS, planes_of, wire

CROP, BATCH, RATE = 192, 6, 0.012
# Each step draws one new page, and takes its batch from the latest ones.
FIRST, KEPT = 100, 800
# Of each map but the size: main, added, deleting, sign, over and middle.
WEIGHTS = (0.3, 2, 3, 3, 2, 3)


def _example(page: Corrected) -> tuple[Array, Array]:
    planes, maps = planes_of(*page.photograph()), page.maps.copy()
    maps[:MIDDLE] = np.clip(2.5 * maps[:MIDDLE] - 0.25, 0, 1)
    return planes.astype(np.float16), maps.astype(np.float16)


def _loss(outputs: Any, wanted: Any) -> Any:
    errors = functional.binary_cross_entropy_with_logits(
        outputs[:, :SIZE], wanted[:, :SIZE], reduction="none"
    )
    sizes = functional.smooth_l1_loss(outputs[:, SIZE], wanted[:, SIZE], reduction="none", beta=0.1)
    return errors.mean((0, 2, 3)) @ torch.tensor(WEIGHTS) + 2 * (sizes * wanted[:, MIDDLE]).mean()


def train(make: Callable[[np.random.Generator], Corrected], steps: int, path: Path) -> None:
    """The file is written every few hundred steps."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random, network = np.random.default_rng(0), UNet(LAYERS, wire)
    # Most pixels are of no kind.
    network.convolutions[-1].bias.data[: 4 * SIZE] = -4
    optimiser, losses = Muon(network), []
    pages = [_example(make(random)) for _ in range(FIRST)]
    for step in range(steps):
        pages, batch = [*pages[-KEPT:], _example(make(random))], []
        for at in random.choice(len(pages), BATCH):
            rows, columns = (slice(x, x + CROP) for x in random.integers(SIDE - CROP, size=2))
            batch.append((pages[at][0][rows, columns], pages[at][1][:, rows, columns]))
        planes, wanted = (torch.from_numpy(np.stack(x)).float() for x in zip(*batch, strict=True))
        loss = _loss(network(planes), wanted)
        optimiser.step(loss, RATE * pace(step, steps))
        losses.append(loss.item())
        if step % 250 == 249 or step == steps - 1:
            print(f"step {step + 1} of {steps}: loss {np.mean(losses[-250:]):.4f}", flush=True)
            network.save(path)
