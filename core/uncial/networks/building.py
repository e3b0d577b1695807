"""Describing a new network, layer by layer."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.networks.network import Network
from uncial.networks.operations import ADD, CONVOLVE, INPUT, Operation


class Builder:
    """Describes a network. Each call adds an operation on the result of the `last`, and returns its
    name. Convolutions are named layer0, layer1 and so on, and start with small random weights."""

    def __init__(self, channels: int, seed: int = 0) -> None:
        self.last, self._channels = INPUT, channels
        self._random = np.random.default_rng(seed)
        self._operations: list[Operation] = []
        self._weights: dict[str, Array] = {}

    def convolve(
        self,
        channels: int,
        size: tuple[int, int] = (3, 3),
        stride: tuple[int, int] = (1, 1),
        dilation: int = 1,
        rectified: bool = True,
        name: str = "",
    ) -> str:
        name, shape = name or f"layer{len(self._weights) // 2}", (*size, self._channels, channels)
        bound = 1 / np.sqrt(np.prod(shape[:3]))
        kernel = self._random.uniform(-bound, bound, shape).astype(np.float32)
        self._weights |= {f"{name}.kernel": kernel, f"{name}.bias": np.zeros(channels, np.float32)}
        self._channels = channels
        return self._append(Operation(name, CONVOLVE, (self.last,), stride, dilation, rectified))

    def add(self, other: str, name: str = "") -> str:
        name = name or f"{ADD}{len(self._operations)}"
        return self._append(Operation(name, ADD, (self.last, other)))

    def reshape(self, kind: str, more_channels: float = 1) -> str:
        """`kind` is one of RESHAPINGS, which multiplies the channels by `more_channels`."""
        self._channels = round(self._channels * more_channels)
        return self._append(Operation(f"{kind}{len(self._operations)}", kind, (self.last,)))

    def network(self) -> Network:
        return Network(tuple(self._operations), self._weights)

    def _append(self, operation: Operation) -> str:
        self._operations.append(operation)
        self.last = operation.name
        return self.last


def unet(planes: int, down: Sequence[Sequence[int]], up: Sequence[Sequence[int]]) -> Network:
    """A U-Net (Ronneberger, Fischer and Brox, 2015) that takes 2 × 2 pixels as one at both ends.

    Args:
        planes: The channels of its input.
        down: For each size, from the largest, the channels of its 3 × 3 convolutions.
        up: The same on the way back, for as many sizes as are regained. The very last layer has
            four channels for each map of the result.
    """
    builder, finer = Builder(planes), list[str]()
    builder.reshape("fold", 4)
    for channels in down:
        for at, count in enumerate(channels):
            builder.convolve(count, stride=(2, 2) if finer and not at else (1, 1))
        finer.append(builder.last)
    for level, channels in enumerate(up):
        builder.reshape("double")
        builder.add(finer[-2 - level])
        for at, count in enumerate(channels):
            builder.convolve(count, rectified=(level, at) != (len(up) - 1, len(channels) - 1))
    builder.reshape("unfold", 1 / 4)
    return builder.network()
