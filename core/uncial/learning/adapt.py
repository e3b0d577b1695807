"""Adapting a model to new labels quickly, without the pages that it first learned from.

A further SVM learns what the model gets wrong on the new labels. As with a hinge loss, a letter
that is already read by a clear margin asks for no change, and only holds the model as it is. So do
the model's own landmarks, which stand in for its old examples.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine
from uncial.document.page import NOT_A_LETTER
from uncial.features.windows import STEP, scanned_stops
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler, weighted_choice
from uncial.learning.labelled_lines import LabelledLine, count_labels, mean_shapes
from uncial.progress import Progress, part_of, silent
from uncial.reading.line_image import LINES_AT_ONCE
from uncial.reading.model import FIRST_LABEL, Model

# Narrower than the first machine's, so that a label reaches only shapes that are truly like it.
KERNEL = Kernel("rbf", gamma=3.0)
# Where a network knows the letters already, most mistakes are in damaged ink that is like no other,
# and a lesson that reached further would spoil more than it mends.
NARROW = Kernel("rbf", gamma=18.0)
# The faint pull of a few lessons on unlike ink is noise, and would tip close decisions either
# way. That of many adds up to something.
DEAD_ZONE, FEW_LESSONS = 0.05, 8
ANCHOR_WEIGHT = 2.0
ANCHOR_SHARE = 0.35
# A letter's lead over its best rival: from the first it needs no teaching, and at the second all.
CLEAR_LEAD, NO_LEAD = 0.3, -0.2
# In strip pixels: how far from its place a letter's score may peak.
OFF_CENTRE = 6
# A score below this is none to speak of.
FAINT = 0.1
# An old mean shape counts as at most this many examples against the new ones.
OLD_SHAPE_WEIGHT = 20


@dataclass(frozen=True)
class Effort:
    """Bounds that keep the cost the same however many labels there are. Each letter that was
    misread is also learned from so many warped `copies`, up to a number of `letters` in all."""

    landmarks: int
    anchors: int
    copies: int = 0
    letters: int = 0
    kernel: Kernel = KERNEL
    penalty: float = 0.1


QUICK = Effort(copies=4, letters=24, landmarks=160, anchors=500, kernel=NARROW, penalty=0.3)
THOROUGH = Effort(copies=4, letters=3000, landmarks=1500, anchors=4000, kernel=NARROW, penalty=0.3)
MOST_LINES, MOST_WINDOWS = 1500, 40_000


def adapt(
    model: Model,
    labelled_lines: Sequence[LabelledLine],
    effort: Effort = THOROUGH,
    progress: Progress = silent,
) -> Model:
    """Teach a model the known letters of some lines.

    Args:
        model: It is not changed.
        labelled_lines: They may have labels that the model lacks.
        effort: QUICK for a few letters while the scholar waits, or THOROUGH.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        The model with its counts and mean shapes brought up to date, and one more SVM if any letter
        was misread or a close call. With no known letters, it is the same model.
    """
    if not any(labelled.known.any() for labelled in labelled_lines):
        return model
    model = with_residual_svm(
        _with_letters_of(labelled_lines, model), labelled_lines, effort, progress
    )
    pages = sorted({*model.provenance.get("pages", ()), *(x.page for x in labelled_lines)})
    return replace(model, provenance={**model.provenance, "pages": pages})


def with_residual_svm(
    model: Model,
    labelled_lines: Sequence[LabelledLine],
    effort: Effort = THOROUGH,
    progress: Progress = silent,
) -> Model:
    """Add one SVM to a `model` for the known letters of the `labelled_lines` that it reads badly.

    It must have all their labels. `effort` and `progress` are as for `adapt`.
    """
    lines, random = [x for x in labelled_lines if x.known.any()], np.random.default_rng(0)
    widths = dict(zip(model.labels, model.widths.tolist(), strict=True))
    sampler = Sampler(widths, model.alphabet, model.basis.features)
    lines = [lines[at] for at in np.sort(random.permutation(len(lines))[:MOST_LINES])]
    parts, needs = _changes(lines, model, sampler, part_of(progress, 0, 0.4))
    lessons = [(x, at) for x, own in zip(lines, needs, strict=True) for at in np.flatnonzero(own)]
    if not lessons:
        return model
    familiar = {NOT_A_LETTER, *model.labels[: len(model.machines[0].bias) - FIRST_LABEL]}
    if (
        any(line.labels[at] not in familiar for line, at in lessons)
        or model.basis.features.network is None
    ):
        effort = replace(effort, kernel=KERNEL, penalty=Effort.penalty)
    odds = np.concatenate([own[own > 0] for own in needs])
    count = min(effort.letters, round(effort.copies * odds.sum()))
    chosen = (lessons[at] for at in random.choice(len(lessons), count, p=odds / odds.sum()))
    copies = [distorted(line.part(at, at), random, is_reinked=False) for line, at in chosen]
    parts += _changes(copies, model, sampler, part_of(progress, 0.4, 0.6))[0]
    points, changes = Examples.joined(parts)
    kept = weighted_choice(np.where(changes.any(axis=1), 1e3, 1), MOST_WINDOWS, random)
    watch = part_of(progress, 0.6, 1)
    model = fit_residuals(model, Examples(points[kept], changes[kept]), effort, random, watch)
    if effort.kernel != NARROW:
        return model
    last = replace(
        model.machines[-1], dead_zone=DEAD_ZONE * min(1, FEW_LESSONS / float(odds.sum()))
    )
    return replace(model, machines=(*model.machines[:-1], last))


def _changes(
    lines: Sequence[LabelledLine], model: Model, sampler: Sampler, progress: Progress
) -> tuple[list[Examples], list[Array]]:
    """For each line: its windows with the change that each asks for in the model's outputs, and
    how much each of its glyphs needs teaching, from 0 to 1."""
    parts, needs = [], []
    for start in range(0, len(lines), LINES_AT_ONCE):
        progress(start / len(lines), "Trying the labels")
        group = lines[start : start + LINES_AT_ONCE]
        found = model.basis.scan([line.ink for line in group])
        ends = np.cumsum([len(points) for points in found])[:-1]
        scanned = np.split(model.outputs(np.concatenate(found)), ends)
        for line, points, outputs in zip(group, found, scanned, strict=True):
            columns = STEP * scanned_stops(line.ink)
            nearest = np.abs(columns[:, None] - line.centres).argmin(axis=1)
            is_known = sampler.is_accounted_for(line, columns)
            scores = outputs[:, FIRST_LABEL:] * is_known[:, None]
            need, centres = _needs(line, columns, nearest, scores, model)
            changes = sampler.targets(replace(line, centres=centres), columns) - outputs
            changes *= (need[nearest] * is_known)[:, None]
            # Transcriptions leave out points and fillers, so a letter's cell may hold one.
            is_sign = np.isin(line.labels, [NOT_A_LETTER, *_signs(model)])
            changes[:, FIRST_LABEL:] *= ~model.is_punctuation | is_sign[nearest, None]
            # The line's other letters were seen and left, and are held as they are. A likeness of
            # the mended one may be among them, but is seldom the only one.
            is_held = is_known | (line.known.sum() < len(line.labels) - 2)
            parts.append(Examples(points[is_held], changes[is_held]))
            needs.append(need)
    return parts, needs


def _signs(model: Model) -> list[str]:
    return [x for x, is_sign in zip(model.labels, model.is_punctuation, strict=True) if is_sign]


def _needs(
    line: LabelledLine, columns: Array, nearest: Array, scores: Array, model: Model
) -> tuple[Array, Array]:
    """How much each glyph needs teaching; and its centre, which moves to where the model sees it,
    so that a box a little out of place teaches nothing."""
    needs, centres = np.zeros(len(line.labels), np.float32), line.centres.copy()
    for at in np.flatnonzero(line.known).tolist():
        cell, places = scores[nearest == at], columns[nearest == at]
        kind = model.index.get(line.labels[at])
        if kind is None:
            needs[at] = cell.max(initial=0) > FAINT
            continue
        near = (cell[:, kind] * (np.abs(places - centres[at]) <= OFF_CENTRE)).clip(0, 1)
        if (own := near.max(initial=0)) > FAINT:
            centres[at] = near**2 @ places / (near @ near)
        cell[:, kind] = 0
        cell[:, model.is_punctuation] *= model.is_punctuation[kind]
        needs[at] = np.interp(own - cell.max(initial=0), (NO_LEAD, CLEAR_LEAD), (1, 0))
    return needs, centres


def fit_residuals(
    model: Model,
    changes: Examples,
    effort: Effort,
    random: np.random.Generator,
    progress: Progress = silent,
) -> Model:
    """Add one machine to a model, fitted to the changes that are wanted in its outputs.

    Args:
        model: Its landmarks nearest to the changes are examples that ask for no change.
        changes: SVD coefficients, (n, rank), with what to add to the outputs there, (n, outputs).
        effort: The kernel, the penalty, and the numbers of landmarks and anchors.
        random: Chooses the landmarks.
        progress: Is told how far the work is, and may raise Cancelled.
    """
    points, residuals = changes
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
