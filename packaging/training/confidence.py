"""Fitting the confidence to a model's own mistakes."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from sklearn.neural_network import MLPClassifier

from training.trial_pages import Text
from training.trials import Passage
from uncial.arrays import Array
from uncial.cores import forked_map
from uncial.reading.confidence import LAYER_NAMES
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.evidence import in_passage
from uncial.reading.model import Model
from uncial.reading.passage import decode_passage

NETWORKS, HIDDEN = 5, 24


def _faults(read: list[str], text: Text) -> Array:
    """Per letter: whether it is wrong, and whether one is missing before it and after it."""
    wrong, missing = np.zeros(len(read), bool), np.zeros(len(read) + 1, bool)
    for edit in Levenshtein.editops(read, text):
        (missing if edit.tag == "insert" else wrong)[edit.src_pos] = True
    return np.column_stack([wrong, missing[:-1], missing[1:]])


def outcomes(model: Model, trials: Sequence[Passage]) -> list[tuple[Array, Array]]:
    """The measures and the faults of each line, read with context and now and then without."""

    def of(number: int) -> list[tuple[Array, Array]]:
        lines, texts = trials[number]
        rows: list[tuple[Array, Array]] = []
        for context in (DEFAULT_CONTEXT, 0)[: 1 + (number % 5 < 2)]:
            found = decode_passage(lines, model, context)
            measures = in_passage([evidence for _, evidence in found], bool(context))
            faults = map(_faults, (decoded.labels for decoded, _ in found), texts)
            rows += zip(measures, faults, strict=True)
        return rows

    return [row for rows in forked_map(of, len(trials)) for row in rows]


def fit_confidence(model: Model, trials: Sequence[Passage]) -> dict[str, Array]:
    """Fit the layers that reading/confidence.py uses to a `model`'s mistakes on the `trials`."""
    return confidence_layers(outcomes(model, trials))


def confidence_layers(lines: Sequence[tuple[Array, Array]]) -> dict[str, Array]:
    """Those of one network that gives the mean log odds of several, which is steadier on hands
    unlike any here. The standardising of the measures is folded into the first."""
    measures, wanted = map(np.concatenate, zip(*lines, strict=True))
    print(f"{len(wanted)} letters, {wanted[:, 0].mean():.0%} of them wrong", flush=True)
    mean, spread = measures.mean(axis=0), measures.std(axis=0)
    settings = {"alpha": 0.03, "batch_size": 1024, "learning_rate_init": 0.003, "tol": 5e-4}
    networks = [
        MLPClassifier((HIDDEN,), "tanh", random_state=seed, **settings).fit(
            (measures - mean) / spread, wanted
        )
        for seed in range(NETWORKS)
    ]
    hidden = np.hstack([network.coefs_[0] for network in networks]) / spread[:, None]
    hidden_bias = np.hstack([network.intercepts_[0] for network in networks]) - mean @ hidden
    output = np.vstack([network.coefs_[1] for network in networks]) / NETWORKS
    layers = hidden, hidden_bias, output, np.mean([x.intercepts_[1] for x in networks], axis=0)
    return dict(zip(LAYER_NAMES, layers, strict=True))
