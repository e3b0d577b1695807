"""What the commands that train a network have in common."""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import uncial_resources
from uncial.cores import keep_freed_memory
from uncial.files import require_folder, write_own_file
from uncial.networks.network import Network, network_to_bytes
from uncial.networks.training import Batches, Recipe, Trainer

STEPS_TO_A_CHECKPOINT = 250


def arguments(
    usage: str | None, steps: int = 0, needs_data: bool = True, **others: dict[str, Any]
) -> argparse.Namespace:
    """Parse the command line of a build script, whose help is `usage`.

    The result has `out`; `data`, if it `needs_data`; and `steps`, if a usual number is given.
    `others` are further options, each with its settings for argparse.
    """
    parser = argparse.ArgumentParser(
        description=usage, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    if needs_data:
        parser.add_argument("data", type=Path, help="laid out as docs/rebuilding.md describes")
    parser.add_argument("out", type=Path, help="where to write; never among the shipped models")
    if steps:
        parser.add_argument("--steps", type=int, default=steps)
    for name, settings in others.items():
        parser.add_argument(f"--{name}", **settings)
    given = parser.parse_args()
    if given.out.resolve().is_relative_to(uncial_resources.MODELS.resolve()):
        parser.error("write the result elsewhere, measure it, and only then copy it into place")
    require_folder(given.out.parent)
    keep_freed_memory()
    return given


def train_to(
    path: Path,
    network: Network,
    recipe: Recipe,
    batches: Callable[[np.random.Generator], Batches],
    learned_from: str,
    sources: int = 1,
) -> None:
    """Train a network, and write it every few hundred steps.

    A run that is cut short goes on from the checkpoint beside the file, with new examples.

    Args:
        path: The .npz file to write.
        network: With its first weights.
        recipe: The steps and the rate.
        batches: Makes a source of batches from a generator of random numbers.
        learned_from: A sentence for the file's provenance.
        sources: How many batches a step takes, side by side.
    """
    trainer, checkpoint = Trainer(network, recipe), path.with_name(f"{path.name}.checkpoint")
    if checkpoint.is_file():
        trainer.resume(checkpoint.read_bytes())
    streams = [batches(np.random.default_rng([at, len(trainer.losses)])) for at in range(sources)]
    start = time.monotonic()
    while (done := len(trainer.losses)) < recipe.steps:
        trained = trainer.train(streams, until=done + STEPS_TO_A_CHECKPOINT)
        provenance = {**network.provenance, "learned from": learned_from}
        provenance["steps"] = len(trainer.losses)
        write_own_file(path, network_to_bytes(replace(trained, provenance=provenance)))
        write_own_file(checkpoint, trainer.state())
        minutes, loss = (time.monotonic() - start) / 60, np.mean(trainer.losses[done:])
        print(f"step {len(trainer.losses)}: loss {loss:.4f}, {minutes:.1f} min", file=sys.stderr)
    checkpoint.unlink(missing_ok=True)
