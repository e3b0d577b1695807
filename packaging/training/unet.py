"""What training the small U-Nets has in common. It needs the `deep` extra."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional


class UNet(torch.nn.Module):
    """`layers` has the channels in and out and the stride of each 3 × 3 convolution."""

    def __init__(self, layers: Sequence[tuple[int, int, int]], wire: Any) -> None:
        super().__init__()
        self.convolutions = torch.nn.ModuleList(
            torch.nn.Conv2d(given, made, 3, stride, 1) for given, made, stride in layers
        )
        self.norms = torch.nn.ModuleList(torch.nn.BatchNorm2d(x[1]) for x in layers[:-1])
        self._wire = wire
        self.to(memory_format=torch.channels_last)

    def _layer(self, index: int, x: Any) -> Any:
        x = self.convolutions[index](x)
        return functional.relu(self.norms[index](x)) if index < len(self.norms) else x

    def forward(self, planes: Any) -> Any:
        count, side = planes.shape[:2]
        x = planes.reshape(count, side // 2, 2, side // 2, -1).transpose(2, 3)
        x = x.reshape(count, side // 2, side // 2, -1).permute(0, 3, 1, 2)
        x = self._wire(
            x, self._layer, lambda coarse: functional.interpolate(coarse, scale_factor=2)
        )
        return functional.pixel_shuffle(x, 2)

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


class Muon:
    """Muon for the hidden convolutions, and Adam for the rest."""

    def __init__(self, network: UNet) -> None:
        self._network = network
        self._matrices = [layer.weight for layer in network.convolutions[:-1]]
        self._momenta = [torch.zeros_like(weight) for weight in self._matrices]
        others = [x for x in network.parameters() if not any(x is y for y in self._matrices)]
        self._adam = torch.optim.Adam(others)

    def step(self, loss: Any, rate: float) -> None:
        self._network.zero_grad()
        loss.backward()
        self._adam.param_groups[0]["lr"] = 0.4 * rate
        self._adam.step()
        with torch.no_grad():
            for weight, momentum in zip(self._matrices, self._momenta, strict=True):
                momentum.mul_(0.92).add_(weight.grad)
                weight.mul_(1 - 0.03 * rate)
                weight.sub_(rate * _orthogonal(weight.grad + 0.92 * momentum))


def pace(step: int, steps: int) -> float:
    """The share of the full learning rate."""
    return min((step + 1) / 30, 1, 1.4 * (1 - step / steps))
