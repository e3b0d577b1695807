"""How likely each letter of a reading is to be right, and what else it might be."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Alternative
from uncial.reading.model import FIRST_LABEL, Model

ALTERNATIVES = 4
# Logistic regressions on the columns of `evidence`, fitted to pages left out of training.
WITH_CONTEXT = np.array([5.6, 3.6, -2.5, -2.2, -0.5, 0.69, 0.4, 1.7])
BY_SHAPE = np.array([5.2, 3.0, -5.8, -2.0, -0.85, 0, 0, 3.35])


def scores_near(outputs: Array, stops: Array) -> Array:
    """Each label's best score within a stop of each given one, (n, labels)."""
    around = np.clip(stops[:, None] + np.arange(-1, 2), 0, len(outputs) - 1)
    return outputs[around, FIRST_LABEL:].max(axis=1).clip(0, 1)


def alternatives(scores: Array, model: Model) -> list[tuple[Alternative, ...]]:
    """The likeliest labels by shape alone, for each row of `scores_near`."""
    odds = (scores + 0.02) ** 3
    odds /= odds.sum(axis=1, keepdims=True)
    order = np.argsort(-odds, axis=1)[:, :ALTERNATIVES]
    shares = np.take_along_axis(odds, order, axis=1).astype(float).round(3)
    names = np.array(model.labels, object)[order]
    return [
        tuple(map(Alternative._make, zip(*row, strict=True)))
        for row in zip(names.tolist(), shares.tolist(), strict=True)
    ]


def evidence(
    scores: Array, columns: Array, labels: Sequence[str], surprises: Array, model: Model
) -> Array:
    """Per letter of a line: a constant, its score, its best rival's, how crowded it is, whether it
    ends the line, its own and the next letter's log probability in context, and its log score."""
    rows, kinds = np.arange(len(labels)), np.array([model.index.get(x, 0) for x in labels])
    own = scores[rows, kinds]
    rivals = scores.copy()
    rivals[rows, kinds] = 0
    widths = model.widths[kinds]
    crowding = np.abs(2 * np.diff(columns) / (widths[1:] + widths[:-1]) - 1).clip(max=0.6)
    crowding = np.append(crowding, 0) + np.append(0, crowding)
    is_last = rows == len(labels) - 1
    return np.column_stack(
        [
            np.ones(len(own)),
            own,
            rivals.max(axis=1),
            crowding,
            is_last,
            surprises[:-1],
            surprises[1:],
            np.log(own + 0.02),
        ]
    )


def confidences(evidence: Array, with_context: bool) -> list[float]:
    log_odds = evidence @ (WITH_CONTEXT if with_context else BY_SHAPE)
    return (1 / (1 + np.exp(-log_odds))).round(4).tolist()
