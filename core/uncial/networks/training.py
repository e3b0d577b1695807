"""The one training loop: Muon for hidden kernels, and Adam for the rest.

- Jordan et al., "Muon: an optimizer for hidden layers in neural networks", 2024. Here a step is
  orthogonalised by an eigendecomposition.
- Kingma and Ba, "Adam: a method for stochastic optimization", 2015.
"""

import io
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.cores import core_count, in_this_context, single_threaded_algebra
from uncial.networks.gradients import LEAST_VARIANCE, Gradients, Loss, gradients
from uncial.networks.network import Network
from uncial.progress import Progress, silent, ticking

# Batches without end: the images, and the loss of the network's result for them.
Batches = Iterator[tuple[Array, Loss]]

MOMENTUM, DECAY, ADAM_SHARE = 0.92, 0.03, 0.4
WARMING_STEPS = 30
# How much of a batch's mean and variance enters the running ones.
MOMENTS_SHARE = 0.05


@dataclass(frozen=True)
class Recipe:
    """A network that starts from nothing is `normalised` over each batch while it learns. For one
    that has learned already, `rate` is relative to the size of each kernel instead. The `frozen`
    convolutions do not learn."""

    steps: int
    rate: float = 0.012
    normalised: bool = True
    frozen: Collection[str] = ()

    def rate_at(self, step: int) -> float:
        warming = min(WARMING_STEPS, self.steps / 4)
        return self.rate * min((step + 1) / warming, 1, 1.4 * (1 - step / self.steps))


class Trainer:
    """Trains a copy of a network. `state` is all that it needs to go on after an interruption."""

    def __init__(self, network: Network, recipe: Recipe) -> None:
        self.recipe, self.losses = recipe, list[float]()
        self._network = replace(network, weights={k: x.copy() for k, x in network.weights.items()})
        hidden = [x.name for x in network.convolutions if x.rectified]
        sizes = {x: len(network.weights[f"{x}.bias"]) for x in hidden if recipe.normalised}
        self._gains = {f"{x}.gain": np.ones(size, np.float32) for x, size in sizes.items()}
        self._moments = {x: np.ones((2, size), np.float32) for x, size in sizes.items()}
        self._learned = self._network.weights | self._gains
        self._means = {name: np.zeros_like(x) for name, x in self._learned.items()}
        self._scales = {
            f"{x}.kernel": 1.0 if recipe.normalised else _size(network.weights[f"{x}.kernel"])
            for x in hidden
        }
        self._squares = {
            name: np.zeros_like(x) for name, x in self._learned.items() if name not in self._scales
        }

    def train(
        self, sources: Sequence[Batches], progress: Progress = silent, until: int | None = None
    ) -> Network:
        """Take steps, to the recipe's last or `until` an earlier one, and return the network.

        A step is on one batch from each of the `sources`, and is reported to `progress`. They run
        side by side, so they must share no generator of random numbers; the result does not depend
        on the number of cores.
        """

        def of(source: Batches) -> Gradients:
            return gradients(self._network, *next(source), self._gains, self.recipe.frozen)

        last = min(until or self.recipe.steps, self.recipe.steps)
        with single_threaded_algebra(), ThreadPoolExecutor(min(len(sources), core_count())) as pool:
            while len(self.losses) < last:
                with ticking(
                    progress, len(self.losses) / self.recipe.steps, "Training the network"
                ):
                    parts = list(pool.map(in_this_context(of), sources))
                self._count(parts)
                list(pool.map(partial(self._move, parts), parts[0].of))
        return self.network()

    def network(self) -> Network:
        """Return the network as it now is, with each normalisation folded into its convolution."""
        weights = {name: x.copy() for name, x in self._network.weights.items()}
        for name, (mean, variance) in self._moments.items():
            scale = self._gains[f"{name}.gain"] / np.sqrt(variance + np.float32(LEAST_VARIANCE))
            weights[f"{name}.kernel"] *= scale
            weights[f"{name}.bias"] -= mean * scale
        return replace(self._network, weights=weights).rounded()

    def state(self) -> bytes:
        np.savez(buffer := io.BytesIO(), losses=self.losses, **self._arrays())
        return buffer.getvalue()

    def resume(self, state: bytes) -> None:
        with np.load(io.BytesIO(state), allow_pickle=False) as stored:
            self.losses = stored["losses"].tolist()
            for name, array in self._arrays().items():
                array[:] = stored[name]

    def _arrays(self) -> dict[str, Any]:
        groups: tuple[dict[str, Array], ...] = (
            self._learned,
            self._moments,
            self._means,
            self._squares,
        )
        return {f"{at} {name}": x for at, group in enumerate(groups) for name, x in group.items()}

    def _count(self, parts: Sequence[Gradients]) -> None:
        self.losses.append(sum(part.loss for part in parts) / len(parts))
        for name, running in self._moments.items():
            batch = np.mean([part.moments[name] for part in parts], axis=0)
            # In a short training, the weights soon leave older batches behind.
            share = max(MOMENTS_SHARE, 1 / len(self.losses), min(20 / self.recipe.steps, 0.5))
            running += share * (batch - running)

    def _move(self, parts: Sequence[Gradients], name: str) -> None:
        rate, count = self.recipe.rate_at(len(self.losses) - 1), len(self.losses)
        gradient = sum(part.of[name] for part in parts) / np.float32(len(parts))
        weight, mean = self._learned[name], self._means[name]
        mean += (1 - MOMENTUM) * (gradient - mean)
        if name in self._scales:
            if self.recipe.normalised:
                weight *= 1 - DECAY * rate
            ahead = (1 - MOMENTUM) * gradient + MOMENTUM * mean
            weight -= rate * self._scales[name] * _orthogonal(ahead)
        else:
            squares = self._squares[name]
            squares += 0.001 * (gradient * gradient - squares)
            spread = np.sqrt(squares / (1 - 0.999**count)) + 1e-8
            weight -= ADAM_SHARE * rate / (1 - MOMENTUM**count) * mean / spread


def _size(kernel: Array) -> float:
    """The root mean square of its singular values."""
    return float(np.linalg.norm(kernel) / np.sqrt(min(kernel[..., 0].size, kernel.shape[3])))


def _orthogonal(step: Array) -> Array:
    """With its singular values evened out, all but those that are mere noise. A short training then
    goes much further than with Adam."""
    matrix = step.reshape(-1, step.shape[3]) / (np.linalg.norm(step) + np.float32(1e-20))
    values, vectors = np.linalg.eigh(matrix.T @ matrix)
    inverse_root = (vectors / np.sqrt(np.maximum(values, 0) + 1e-5)) @ vectors.T
    return (matrix @ inverse_root).reshape(step.shape)


def replay_batches(
    make: Callable[[], Any], random: np.random.Generator, batch: int, fresh: int, kept: int
) -> Iterator[list[Any]]:
    """Yield lists of `batch` examples without end, where an example is slow to `make`.

    Each list has so many `fresh` ones. The rest are drawn at `random` from the latest `kept`.
    """
    made = [make() for _ in range(min(kept, 10 * batch))]
    while True:
        made = made[-kept:] + [make() for _ in range(fresh)]
        yield made[-fresh:] + [made[at] for at in random.integers(len(made), size=batch - fresh)]
