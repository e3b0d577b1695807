"""Teaching a model more, without the pages it first learned from.

A further machine learns what the model gets wrong on the new labels. The model's own landmarks
stand in for its old examples: there the new machine is asked to change nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine
from uncial.learning.augment import Augmenter
from uncial.learning.examples import Examples, weighted_choice
from uncial.learning.labelled_lines import LabelledLine, count_labels, mean_shapes
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import FIRST_LABEL, Model

# Narrower than the first machine's, so that a label reaches only shapes that are truly like it.
KERNEL = Kernel("rbf", gamma=3.0)
ANCHOR_WEIGHT = 2.0
ANCHOR_SHARE = 0.35
# An old mean shape counts as at most this many examples against the new ones.
OLD_SHAPE_WEIGHT = 20


@dataclass(frozen=True)
class Effort:
    """Bounds that keep the cost the same however many labels there are."""

    landmarks: int
    anchors: int
    copies: int = 0
    letters: int = 0
    composed: float = 0.0
    kernel: Kernel = KERNEL
    penalty: float = 0.1


QUICK = Effort(copies=12, letters=60, landmarks=160, anchors=500, composed=0.0)
THOROUGH = Effort(copies=30, letters=12_000, landmarks=1500, anchors=4000, composed=0.15)


def adapt(
    model: Model,
    labelled_lines: Sequence[LabelledLine],
    effort: Effort = THOROUGH,
    progress: Progress = silent,
) -> Model:
    known = sum(int(labelled.known.sum()) for labelled in labelled_lines)
    if not known:
        return model
    model = _with_letters_of(labelled_lines, model)
    random = np.random.default_rng(0)
    augmenter = Augmenter(
        labelled_lines,
        dict(zip(model.labels, model.widths.tolist(), strict=True)),
        model.alphabet,
        model.basis.features,
    )
    letters = min(effort.letters, known * effort.copies)
    # A handful of labels would only be pieced together into the same line again and again.
    composed = effort.composed if known >= 100 else 0.0
    examples = augmenter.windows(letters, composed, random, model.basis, part_of(progress, 0, 0.5))
    model = corrected(model, examples, effort, random, part_of(progress, 0.5, 1))
    pages = sorted({*model.provenance.get("pages", ()), *(x.page for x in labelled_lines)})
    return replace(model, provenance={**model.provenance, "pages": pages})


def corrected(
    model: Model,
    examples: Examples,
    effort: Effort,
    random: np.random.Generator,
    progress: Progress = silent,
) -> Model:
    """With one more machine. The examples are of SVD coefficients."""
    points = examples.features
    residuals = examples.targets - model.outputs(points)
    misses = (residuals[:, FIRST_LABEL:] ** 2).sum(axis=1)

    own = points[weighted_choice(misses, round(effort.landmarks * (1 - ANCHOR_SHARE)), random)]
    anchors = _nearest(np.concatenate([m.landmarks for m in model.machines]), own, effort.anchors)
    machine = fit_machine(
        np.concatenate([points, anchors]),
        np.concatenate([residuals, np.zeros((len(anchors), residuals.shape[1]), np.float32)]),
        np.concatenate([own, anchors[: round(effort.landmarks * ANCHOR_SHARE)]]),
        effort.kernel,
        effort.penalty,
        np.concatenate([1 + 3 * misses, np.full(len(anchors), ANCHOR_WEIGHT)]),
        progress,
        free_bias=False,
    )
    return replace(model, machines=(*model.machines, machine))


def _nearest(points: Array, others: Array, count: int) -> Array:
    closeness = Kernel().matrix(points, others).max(axis=1)
    return points[np.argsort(-closeness)[:count]]


def _with_letters_of(labelled_lines: Sequence[LabelledLine], model: Model) -> Model:
    """The model with new labels appended, and its counts and mean shapes brought up to date."""
    seen = {label for labelled in labelled_lines for _, label in labelled.examples()}
    labels = (*model.labels, *sorted(seen - set(model.labels)))
    added = len(labels) - len(model.labels)
    widths = np.array([model.width_of(label) for label in labels])
    old_counts, new_counts = np.pad(model.counts, (0, added)), count_labels(labelled_lines, labels)
    trust = new_counts / np.maximum(new_counts + np.minimum(old_counts, OLD_SHAPE_WEIGHT), 1)
    shapes = np.pad(model.shapes, ((0, added), (0, 0), (0, 0)))
    shapes += trust[:, None, None] * (mean_shapes(labelled_lines, labels, widths) - shapes)
    return replace(
        model, labels=labels, widths=widths, shapes=shapes, counts=old_counts + new_counts
    )
