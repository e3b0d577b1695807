"""Why a model reads one letter and not its rival.

The ink that matters is found by occlusion, after Zeiler and Fergus, "Visualizing and understanding
convolutional networks", 2014.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.features.windows import STEP
from uncial.layout.strips import STRIP_HEIGHT
from uncial.progress import tick
from uncial.reading.decode import LOOK_AHEAD, Context
from uncial.reading.model import FIRST_LABEL, Model
from uncial.reading.posteriors import TEMPERATURE

# In strip pixels: the window that the model is shown, the square that is explained, and the patches
# of ink that are taken away in turn.
WINDOW, SIDE, PATCH, STRIDE = 128, 48, 8, 4
FAINTEST_PATCH = 0.06


class Contribution(NamedTuple):
    """The log `odds` for the letter against its rival that one stage, or context, adds."""

    name: str
    odds: float


@dataclass(frozen=True)
class Explanation:
    """`ink` is SIDE × SIDE, and `pull` tells for each pixel how much it speaks for the letter, or
    if negative for the rival. `coefficients` are the letter's on the model's SVD."""

    label: str
    rival: str
    ink: Array
    pull: Array
    voices: tuple[Contribution, ...]
    coefficients: Array


def window_at(ink: Array, column: float, width: int = WINDOW) -> Array:
    """Cut `width` columns from a strip's `ink`, with this `column` in the middle."""
    padded = np.pad(ink, ((0, 0), (width, width)))
    left = round(column) + width // 2
    return padded[:, left : left + width]


def coefficients_of(windows: Sequence[Array], model: Model) -> Array:
    """Project the middle of each of the `windows` on the `model`'s SVD basis: (n, rank)."""
    rows = model.basis.features(windows, [np.array([WINDOW // 2 // STEP])] * len(windows))
    return model.basis(np.concatenate(rows))


def explain(
    window: Array,
    label: str,
    around: tuple[Sequence[str], Sequence[str]],
    model: Model,
    stages: Sequence[tuple[str, Model]],
    context: float,
) -> Explanation:
    """Weigh a letter against its closest rival: by stage of learning, by context and by pixel.

    Args:
        window: The ink round the letter, from `window_at`.
        label: What it is read as. The model must know it.
        around: The labels before it, and those after it.
        model: The present one.
        stages: The model as it was after each thing that it learned, with that thing's name.
        context: The weight of the language model.
    """
    own, coefficients = model.index[label], coefficients_of([window], model)
    earlier = (replace(model, machines=model.machines[: len(x.machines)]) for _, x in stages)
    by_stage = [x.outputs(coefficients)[0, FIRST_LABEL:] for x in earlier]
    scores = np.max(by_stage, axis=0)
    language = Context(model, context)

    def in_context(kind: int) -> float:
        return language.run(0, [*around[0], model.labels[kind], *around[1][:LOOK_AHEAD]])

    # The rival is the one that came closest at any stage, context and all.
    likely = [at for at in np.argsort(-scores)[:4].tolist() if at != own]
    rival = max(likely, key=lambda at: _worth(scores[at], model) + in_context(at))
    voices, so_far = [], 0.0
    for (name, _), outputs in zip(stages, by_stage, strict=True):
        odds = (_worth(outputs[own], model) - _worth(outputs[rival], model)) / TEMPERATURE
        voices.append(Contribution(name, odds - so_far))
        so_far = odds
    if language.weight:
        voices.append(Contribution("context", (in_context(own) - in_context(rival)) / TEMPERATURE))
    top, left = (STRIP_HEIGHT - SIDE) // 2, (WINDOW - SIDE) // 2
    square = slice(top, top + SIDE), slice(left, left + SIDE)
    pull = _pull(window, square, model, own, rival)[square]
    return Explanation(
        label, model.labels[rival], window[square], pull, tuple(voices), coefficients[0]
    )


def _worth(score: float | Array, model: Model) -> float:
    """As the lattice has it."""
    score = max(float(score), 0)
    return float(np.log(score + model.decoder.floor) + model.decoder.slope * score)


def _pull(window: Array, square: tuple[slice, slice], model: Model, own: int, rival: int) -> Array:
    """By occlusion: how much of its lead the letter loses when each patch of ink is taken away."""
    rows, columns = (range(x.start, x.stop - PATCH + 1, STRIDE) for x in square)
    patches = [(slice(y, y + PATCH), slice(x, x + PATCH)) for y in rows for x in columns]
    patches = [patch for patch in patches if window[patch].mean() > FAINTEST_PATCH]
    variants = [window, *(window.copy() for _ in patches)]
    for variant, patch in zip(variants[1:], patches, strict=True):
        variant[patch] = 0
    leads = []
    for start in range(0, len(variants), 12):
        tick()
        scores = model.outputs(coefficients_of(variants[start : start + 12], model))[
            :, FIRST_LABEL:
        ]
        leads += (scores[:, own] - scores[:, rival]).tolist()
    total, count = np.zeros((2, *window.shape), np.float32)
    for patch, lead in zip(patches, leads[1:], strict=True):
        total[patch] += leads[0] - lead
        count[patch] += 1
    return cv2.GaussianBlur(total / np.maximum(count, 1), (0, 0), 1.2)
