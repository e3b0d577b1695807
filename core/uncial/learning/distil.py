"""Distillation: a model with another rank or kernel, learned from the answers of the first when
its pages are not at hand."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from uncial.classifiers.machine import Kernel
from uncial.learning.examples import Examples
from uncial.learning.training import Settings, fit_letters
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import Model

EXAMPLES = 40_000
NEIGHBOURS = 12


def distil_model(model: Model, changes: dict[str, Any], progress: Progress = silent) -> Model:
    """Fit one new SVM to a `model`'s own answers at points among its landmarks.

    `changes` are fields of `Settings`, and `progress` is told how far it is. The result cannot have
    other features, or a higher rank, than the old model.
    """
    settings = replace(Settings(landmarks=2500, **changes), features=model.basis.features.name)
    random = np.random.default_rng(settings.seed)
    progress(0, "Changing the model")
    known = np.concatenate([machine.landmarks for machine in model.machines])[:6000]
    count = min(NEIGHBOURS, len(known) - 1)
    near = np.argpartition(-Kernel().matrix(known, known), count, axis=1)[:, :count]
    own = random.integers(len(known), size=EXAMPLES)
    other = near[own, random.integers(near.shape[1], size=EXAMPLES)]
    points = known[own] + random.uniform(-0.3, 0.6, (EXAMPLES, 1)) * (known[other] - known[own])
    # Bare parchment is too easy to have become a landmark.
    blank = model.basis(np.zeros((1, len(model.basis.mean)), np.float32))
    points[::20] += random.uniform(0.5, 1, (len(points[::20]), 1)) * (blank - points[::20])
    points = points.astype(np.float32)
    teacher = replace(model, machines=tuple(replace(x, gate=None) for x in model.machines))
    answers = []
    for done, part in enumerate(np.array_split(points, 20)):
        progress(done / 60, "Changing the model")
        answers.append(teacher.outputs(part))
    examples = Examples(points[:, : settings.rank], np.concatenate(answers))
    return replace(
        model,
        basis=replace(model.basis, components=model.basis.components[: settings.rank]),
        # These examples are nearly all letters, so they could not teach a gate.
        machines=(
            replace(fit_letters(examples, settings, random, part_of(progress, 0.4, 1)), gate=None),
        ),
        held_out={},
        provenance={**model.provenance, "settings": asdict(settings)},
    )
