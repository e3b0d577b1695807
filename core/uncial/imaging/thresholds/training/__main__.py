"""`python -m uncial.imaging.thresholds.training [STEPS [FILE]]` makes the network's weights.

It needs the `deep` extra, and reads no image: every page it learns from is drawn."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from uncial.imaging.thresholds.network import LAYERS, WEIGHTS, wire
from uncial.imaging.thresholds.relief import Relief
from uncial.imaging.thresholds.training.damage import Forger

STEPS, SEED = 2500, 0
SIDE, HANDS, RATE = 160, 300, 0.012
# Each step draws a few new pages and takes the rest of its batch from the latest ones.
BATCH, FRESH, KEPT = 8, 4, 1500


class Network(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.convolutions = torch.nn.ModuleList(
            torch.nn.Conv2d(given, made, 3, stride, 1) for given, made, stride in LAYERS
        )
        self.norms = torch.nn.ModuleList(torch.nn.BatchNorm2d(x[1]) for x in LAYERS[:-1])

    def _layer(self, index: int, x: Any) -> Any:
        x = self.convolutions[index](x)
        return functional.relu(self.norms[index](x)) if index < len(self.norms) else x

    def forward(self, planes: Any) -> Any:
        count, side = planes.shape[:2]
        x = planes.reshape(count, side // 2, 2, side // 2, -1).transpose(2, 3)
        x = x.reshape(count, side // 2, side // 2, -1).permute(0, 3, 1, 2)
        x = wire(x, self._layer, lambda coarse: functional.interpolate(coarse, scale_factor=2))
        return functional.pixel_shuffle(x, 2)[:, 0]

    def save(self, path: Path) -> None:
        """With each normalisation folded into its convolution."""
        arrays: dict[str, Any] = {}
        for index, layer in enumerate(self.convolutions):
            weight, bias = layer.weight.detach(), layer.bias.detach()
            if index < len(self.norms):
                norm = self.norms[index]
                gain = norm.weight.detach() / (norm.running_var + norm.eps).sqrt()
                weight = weight * gain[:, None, None, None]
                bias = (bias - norm.running_mean) * gain + norm.bias.detach()
            arrays[f"weight{index}"] = weight.permute(2, 3, 1, 0).contiguous().half().numpy()
            arrays[f"bias{index}"] = bias.numpy()
        np.savez_compressed(path, **arrays)


def _orthogonal(step: Any) -> Any:
    """The step with its singular values evened out by Newton-Schulz iteration (Muon), with
    which a short training goes much further than with Adam."""
    x = step.flatten(1) / (step.norm() + 1e-9)
    for _ in range(5):
        square = x @ x.T
        x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
    return x.reshape(step.shape)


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
    network = Network().to(memory_format=torch.channels_last)
    matrices = [layer.weight for layer in network.convolutions[:-1]]
    momenta = [torch.zeros_like(weight) for weight in matrices]
    others = [x for x in network.parameters() if not any(x is weight for weight in matrices)]
    adam, pages = torch.optim.Adam(others), [_example(forger, rng) for _ in range(50)]
    for step in range(steps):
        pace = min((step + 1) / 30, 1, 1.4 * (1 - step / steps))
        pages = pages[-KEPT:] + [_example(forger, rng) for _ in range(FRESH)]
        batch = [pages[i] for i in (*range(-FRESH, 0), *rng.choice(len(pages), BATCH - FRESH))]
        turns = rng.choice(4, BATCH, p=[0.55, 0.15, 0.15, 0.15])
        planes, truth = (
            torch.from_numpy(np.stack([np.rot90(x, k) for x, k in zip(part, turns, strict=True)]))
            for part in zip(*batch, strict=True)
        )
        network.zero_grad()
        loss = _loss(network(planes), truth.float())
        loss.backward()
        adam.param_groups[0]["lr"] = 0.4 * RATE * pace
        adam.step()
        with torch.no_grad():
            for weight, momentum in zip(matrices, momenta, strict=True):
                momentum.mul_(0.92).add_(weight.grad)
                weight.mul_(1 - 0.03 * RATE * pace)
                weight.sub_(RATE * pace * _orthogonal(weight.grad + 0.92 * momentum))
        if step % 250 == 249 or step == steps - 1:
            print(f"step {step + 1} of {steps}: loss {loss.item():.3f}", flush=True)
            network.save(path)


if __name__ == "__main__":
    train(
        int(sys.argv[1]) if sys.argv[1:] else STEPS, Path(sys.argv[2]) if sys.argv[2:] else WEIGHTS
    )
