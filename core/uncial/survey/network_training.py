"""Training the small network, which needs PyTorch."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.errors import UncialError
from uncial.progress import Progress, silent
from uncial.survey.network import FIRST_STRIDE, POOLED_LAYERS, ConvolutionalNetwork

# Makes a varied copy of a batch of images (n, height, width). It may change their size.
Augment = Callable[[Array, np.random.Generator], Array]

CHANNELS = (16, 32, 48, 64)
BATCH = 64
PEAK_RATE = 6e-3
WEIGHT_DECAY = 0.02
LABEL_SMOOTHING = 0.05


def can_train() -> bool:
    return find_spec("torch") is not None


def train_network(
    images: Array,
    kinds: Array | Sequence[int],
    *,
    epochs: int,
    seed: int,
    augment: Augment | None = None,
    progress: Progress = silent,
    channels: Sequence[int] = CHANNELS,
) -> ConvolutionalNetwork:
    """`images` is (n, height, width) of ink from 0 to 1, and `kinds` numbers their classes from 0.
    A rare class counts as much as a common one."""
    if not can_train():
        raise UncialError(
            "Training a network needs PyTorch: install the deep extra, "
            'with pip install "uncial[deep]".'
        )
    kinds = np.asarray(kinds, np.int64)
    if len(np.unique(kinds)) < 2:
        raise UncialError("Training a network needs examples of at least two kinds.")
    import torch

    threads = torch.get_num_threads()
    # With more, the order of the sums, and so the result, would depend on the machine.
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(seed)
            layers = _layers(channels, int(kinds.max()) + 1)
        _fit(layers, images, kinds, epochs, np.random.default_rng(seed), augment, progress)
    finally:
        torch.set_num_threads(threads)
    return _as_arrays(layers)


def _layers(channels: Sequence[int], classes: int) -> Any:
    import torch
    from torch import nn

    layers: list[Any] = []
    for layer, (inputs, outputs) in enumerate(zip((1, *channels), channels, strict=False)):
        side, stride = (3, 1) if layer else (5, FIRST_STRIDE)
        layers.append(nn.Conv2d(inputs, outputs, side, stride, side // 2, bias=False))
        layers.append(nn.BatchNorm2d(outputs))
        if layer in POOLED_LAYERS:
            layers.append(nn.MaxPool2d(2))
        layers.append(nn.ReLU(inplace=True))
    layers += [nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(channels[-1], classes)]
    return nn.Sequential(*layers).to(memory_format=torch.channels_last)


def _fit(
    layers: Any,
    images: Array,
    kinds: Array,
    epochs: int,
    random: np.random.Generator,
    augment: Augment | None,
    progress: Progress,
) -> None:
    import torch

    batches = -(-len(images) // BATCH)
    steps = epochs * batches
    counts = np.bincount(kinds)
    shares = (counts[counts > 0].mean() / counts[kinds]).astype(np.float32)
    optimiser = torch.optim.AdamW(layers.parameters(), PEAK_RATE, weight_decay=WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min((step + 1) / (0.15 * steps + 1), 1 - step / (steps + 1))
    )
    for epoch in range(epochs):
        for number, chosen in enumerate(np.array_split(random.permutation(len(images)), batches)):
            progress((epoch * batches + number) / steps, "Training the network")
            batch = images[chosen].astype(np.float32)
            if augment is not None:
                batch = np.ascontiguousarray(augment(batch, random), np.float32)
            losses = torch.nn.functional.cross_entropy(
                layers(torch.from_numpy(batch)[:, None]),
                torch.from_numpy(kinds[chosen]),
                reduction="none",
                label_smoothing=LABEL_SMOOTHING,
            )
            optimiser.zero_grad()
            (losses * torch.from_numpy(shares[chosen])).mean().backward()
            optimiser.step()
            schedule.step()


def _as_arrays(layers: Any) -> ConvolutionalNetwork:
    from torch import nn

    def plain(tensor: Any) -> Array:
        return np.array(tensor.detach().numpy(), np.float32, order="C")

    convolutions = [layer for layer in layers if isinstance(layer, nn.Conv2d)]
    norms = [layer for layer in layers if isinstance(layer, nn.BatchNorm2d)]
    kernels, biases = [], []
    for convolution, norm in zip(convolutions, norms, strict=True):
        gain = norm.weight / (norm.running_var + norm.eps).sqrt()
        kernels.append(plain(convolution.weight.permute(2, 3, 1, 0) * gain))
        biases.append(plain(norm.bias - norm.running_mean * gain))
    last = layers[-1]
    return ConvolutionalNetwork(
        tuple(kernels), tuple(biases), plain(last.weight.T), plain(last.bias)
    )
