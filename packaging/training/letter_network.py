"""Training the network of the learned features. It needs PyTorch."""

from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from training.letterforms import HEBREW
from training.line_mix import FOREIGN, LENGTH, LineMix
from training.unet import Muon, UNet, pace
from uncial.arrays import Array
from uncial.features.network import (
    CHANNELS,
    DILATIONS,
    PLANE_LAYERS,
    ROWS,
    STRIDE,
    planes_of,
    wire,
)
from uncial.features.windows import BAND
from uncial.learning.examples import REACH
from uncial.learning.labelled_lines import LabelledLine

BATCH, CROP, RATE = 16, 256, 0.012
# Each step draws a few new lines, and takes its crops from the latest ones.
FRESH, KEPT = 2, 1500
SHARES = {
    "drawn": 0.57,
    "real": 0.26,
    "papyri": 0.03,
    "omniglot": 0.04,
    "hebrew": 0.05,
    "foreign": 0.03,
    "coptic": 0.02,
}
SPACING_WEIGHT = 0.5


class _Network(UNet):
    def __init__(self, outputs: int) -> None:
        super().__init__([], wire)
        plane = [torch.nn.Conv2d(a, b, 3, stride, 1) for a, b, stride in PLANE_LAYERS]
        given = [ROWS * PLANE_LAYERS[-1][1], *[CHANNELS] * (len(DILATIONS) - 1)]
        along = [
            torch.nn.Conv2d(count, CHANNELS, (1, 3), 1, (0, reach), (1, reach))
            for count, reach in zip(given, DILATIONS, strict=True)
        ]
        self.convolutions.extend([*plane, *along, torch.nn.Conv2d(CHANNELS, outputs, 1)])
        self.norms.extend(torch.nn.BatchNorm2d(x.out_channels) for x in (*plane, *along))
        self.to(memory_format=torch.channels_last)

    def forward(self, planes: Any) -> Any:
        def flattened(x: Any) -> Any:
            return x.permute(0, 3, 2, 1).flatten(2)[:, None].permute(0, 3, 1, 2)

        last = wire(planes.permute(0, 3, 1, 2), self._layer, flattened)[-1]
        return self.convolutions[-1](last)[:, :, 0].transpose(1, 2)


def _crop(
    line: LabelledLine, is_whole: bool, index: dict[str, int], random: np.random.Generator
) -> tuple[Array, ...]:
    """The ink, and at each stop: the nearest letter, how near it is, the logarithms of the
    distances to its neighbours, and whether the stop is to be learned."""
    left = int(random.integers(min(LENGTH, line.ink.shape[1]) - CROP))
    top = BAND.start + int(random.integers(-2, 3))
    ink = line.ink[top : top + BAND.stop - BAND.start, left : left + CROP]
    ink = ink.astype(np.float32) * np.float32(random.uniform(0.8, 1.1))
    columns = left + STRIDE * np.arange(CROP // STRIDE)
    centres = np.append(line.centres, 1e4)
    nearest = np.abs(columns[:, None] - centres).argmin(axis=1).clip(max=len(centres) - 2)
    nearness = np.exp(-0.5 * ((columns - centres[nearest]) / REACH) ** 2)
    gaps = np.log(np.diff(centres, prepend=-1e4).clip(8, 60) / 32)
    spacing = np.column_stack([gaps[nearest], gaps[nearest + 1]])
    labels = np.array([index[label] for label in line.labels])[nearest]
    return ink, labels, nearness, spacing, is_whole | (nearness > 0.5)


def _loss(outputs: Any, labels: Any, nearness: Any, spacing: Any, is_known: Any) -> Any:
    """The first output is "no letter here", and the last two are the spacing."""
    odds = outputs[..., :-2].log_softmax(-1)
    own = odds.gather(-1, labels[..., None])[..., 0]
    naming = -(nearness * own + (1 - nearness) * odds[..., 0])
    misfit = functional.smooth_l1_loss(
        outputs[..., -2:], spacing.float(), reduction="none", beta=0.1
    )
    return (is_known * (naming + SPACING_WEIGHT * nearness * misfit.sum(-1))).mean()


def train(mix: LineMix, labels: list[str], steps: int, path: Path) -> None:
    """The file is written every few hundred steps."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    random = np.random.default_rng(0)
    others = [label for script in mix.scripts for label in script]
    index = {label: at for at, label in enumerate([*labels, FOREIGN, *HEBREW, *others], 1)}
    network = _Network(len(index) + 3)
    optimiser, losses = Muon(network), []

    def fresh() -> tuple[LabelledLine, bool]:
        kind = str(random.choice(list(SHARES), p=list(SHARES.values())))
        line = getattr(mix, kind)(random)
        return (line, kind != "papyri") if len(line.labels) else fresh()

    lines = [fresh() for _ in range(100)]
    for step in range(steps):
        lines = lines[-KEPT:] + [fresh() for _ in range(FRESH)]
        chosen = (lines[at] for at in random.integers(len(lines), size=BATCH).tolist())
        crops = [_crop(line, is_whole, index, random) for line, is_whole in chosen]
        inks, *wanted = map(np.stack, zip(*crops, strict=True))
        loss = _loss(network(torch.from_numpy(planes_of(inks))), *map(torch.from_numpy, wanted))
        optimiser.step(loss, RATE * pace(step, steps))
        losses.append(loss.item())
        if step % 500 == 499 or step in (49, steps - 1):
            print(f"step {step + 1} of {steps}: loss {np.mean(losses[-500:]):.4f}", flush=True)
            network.save(path)
