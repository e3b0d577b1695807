"""How likely each letter of a reading is to be right, and what else it might be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import uncial_resources
from uncial.arrays import Array, quantile
from uncial.document.page import Alternative
from uncial.networks.losses import sigmoid
from uncial.networks.network import shipped_arrays
from uncial.reading.evidence import Evidence, in_passage
from uncial.reading.model import TYPICAL_WIDTH, Model

ALTERNATIVES = 4
# A logistic regression with one hidden layer; packaging/build_confidence.py fits it.
WEIGHTS = uncial_resources.MODELS / "confidence.npz"
LAYER_NAMES = "hidden", "hidden_bias", "output", "output_bias"
# In letters: the least room that is a hole; and the least chance that a letter is missing from one.
HOLE, IN_A_HOLE = 0.7, 0.1


class Risks(NamedTuple):
    """The chance that each letter of a line is `wrong` or invented, and that letters are `missing`
    before the first, between each two, and after the last."""

    wrong: Array
    missing: Array

    @property
    def confidences(self) -> list[float]:
        """The chance that each letter is right, with none missing beside it. Two neighbours share
        the doubt about the slot between them, so that the doubts add up to the errors."""
        whole = 1 - self.missing
        whole[1:-1] **= 0.5
        sound = (1 - self.wrong) * whole[:-1] * whole[1:]
        return sound.astype(float).round(4).tolist()


def alternatives(scores: Array, model: Model) -> list[tuple[Alternative, ...]]:
    """Rank the `model`'s labels by shape alone, for each row of `scores` from `scores_near`."""
    odds = (scores + 0.02) ** 3
    odds /= odds.sum(axis=1, keepdims=True)
    order = np.argsort(-odds, axis=1)[:, :ALTERNATIVES]
    shares = np.take_along_axis(odds, order, axis=1).astype(float).round(3)
    names = np.array(model.labels, object)[order]
    return [
        tuple(map(Alternative._make, zip(*row, strict=True)))
        for row in zip(names.tolist(), shares.tolist(), strict=True)
    ]


def risks(lines: Sequence[Evidence], model: Model, with_context: bool) -> list[Risks]:
    """Estimate the chances of error on the `lines` of one passage, from their evidence.

    The `model`'s own confidence layers are used, or else the shipped ones. `with_context` says
    whether the lines were decoded with the language model.
    """
    layers = model.confidence or shipped_arrays(WEIGHTS)
    hidden, hidden_bias, output, output_bias = map(layers.__getitem__, LAYER_NAMES)
    measures = np.concatenate(in_passage(lines, with_context))
    # Measures are only ever appended, so layers that were fitted earlier take the first ones.
    log_odds = np.tanh(measures[:, : len(hidden)] @ hidden + hidden_bias) @ output + output_bias
    chances = sigmoid(log_odds)
    ends = np.cumsum([len(line.letters) for line in lines])
    found = [_of_line(*part.T) for part in np.split(chances, ends[:-1])]
    for own, is_hole in zip(found, _holes(lines), strict=True):
        own.missing[1:-1] = np.maximum(own.missing[1:-1], IN_A_HOLE * is_hole)
    return found


def _holes(lines: Sequence[Evidence]) -> list[Array]:
    """Between each two letters, whether there is room for another, in a hand that seldom leaves
    any. A letter that was cleanly erased leaves no other trace."""
    rooms = [(x.edges[0, 1:] - x.edges[1, :-1]) / TYPICAL_WIDTH for x in lines]
    usual = quantile(np.concatenate([*rooms, [0]]), 0.95)
    return [room > max(HOLE, usual + HOLE / 2) for room in rooms]


def _of_line(wrong: Array, missing_before: Array, missing_after: Array) -> Risks:
    """The chance of a missing letter is the mean of what the letters on its two sides give."""
    if not len(wrong):
        return Risks(wrong, np.ones(1))
    between = (missing_before[1:] + missing_after[:-1]) / 2
    return Risks(wrong, np.concatenate([missing_before[:1], between, missing_after[-1:]]))
