"""Labels from a chosen method, on the letters that the SVD and SVM have found.

The run of labels is chosen by shape and n-gram, after Li, "Handwritten English Alphabet Recognition
Using Bigram Cost", 2015.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.method import Method
from uncial.document.page import Alternative
from uncial.reading.confidence import ALTERNATIVES
from uncial.reading.crops import letter_crops
from uncial.reading.glyphs import Decoded, Opinion
from uncial.reading.language import LanguageModel, up_to
from uncial.reading.model import Model

CANDIDATES = 5
# A bigram has no more states than candidates, so its search is exact.
MOST_STATES = 25


def best_run(
    probabilities: Array, labels: Sequence[str], language: LanguageModel | None, alpha: float
) -> list[int]:
    """Return the index of the label that is chosen for each letter in turn.

    A label costs −α log P(label | those before) − (1 − α) log P(label | its shape).

    Args:
        probabilities: By shape, (letters, labels).
        labels: The names of its columns.
        language: With None, shape alone decides.
        alpha: α, from 0 to 1.
    """
    if language is None or not alpha:
        return probabilities.argmax(axis=1).tolist()
    numbers = [language.number(label) for label in labels]
    ranked = np.argsort(-probabilities, axis=1, kind="stable")[:, :CANDIDATES]
    chances = np.take_along_axis(probabilities, ranked, axis=1)
    costs = -(1 - alpha) * np.log(np.maximum(chances, 1e-300))
    paths: list[tuple[int, tuple[float, object]]] = [(0, (0.0, None))]
    for kinds, shape_costs in zip(ranked.tolist(), costs.tolist(), strict=True):
        options: dict[int, tuple[float, object]] = {}
        for state, (so_far, trail) in paths:
            for kind, shape_cost in zip(kinds, shape_costs, strict=True):
                log_probability, after = language.step(state, numbers[kind])
                cost = so_far + shape_cost - alpha * log_probability
                if after not in options or cost < options[after][0]:
                    options[after] = cost, (kind, trail)
        paths = sorted(options.items(), key=lambda item: item[1][0])[:MOST_STATES]
    chosen, trail = [], paths[0][1][1]
    while isinstance(trail, tuple):
        kind, trail = trail
        chosen.append(kind)
    return chosen[::-1]


def relabelled(
    lines: Sequence[Decoded], inks: Sequence[Array | None], model: Model, with_context: bool
) -> list[Decoded]:
    """Give decoded `lines` the labels that the `model`'s chosen method sees in their `inks`.

    `with_context`, the n-gram helps. A line with no ink is only context, and stays as it is; so
    does a fixed letter, and one of a kind that the method was never shown.
    """
    letter_classifier, pairs = model.letter_classifier, zip(lines, inks, strict=True)
    crops = [letter_crops(ink, x.columns) for x, ink in pairs if ink is not None and x.labels]
    if letter_classifier is None or not crops:
        return list(lines)
    classes, texts = letter_classifier.classes_.tolist(), [x for line in lines for x in line.labels]
    labels = list(dict.fromkeys([*classes, *texts]))
    counts = [len(line.labels) for line in lines]
    is_seen = np.repeat([ink is not None for ink in inks], counts)
    chances = np.zeros((len(texts), len(labels)))
    chances[is_seen, : len(classes)] = letter_classifier.predict_proba(np.concatenate(crops))
    is_free = np.isin(texts, classes) & ~np.concatenate([line.is_fixed for line in lines])
    chances[~is_free] = np.eye(len(labels))[[labels.index(x) for x in texts]][~is_free]
    method = letter_classifier.method or Method()
    chosen = best_run(
        chances, labels, up_to(model.language, method.order), method.alpha * with_context
    )
    opinions = [
        _opinion(row, kind, labels) if free else None
        for row, kind, free in zip(chances, chosen, is_free, strict=True)
    ]
    ends = np.cumsum(counts).tolist()
    return [
        replace(
            line,
            labels=[labels[k] for k in chosen[end - n : end]],
            opinions=opinions[end - n : end],
        )
        for line, end, n in zip(lines, ends, counts, strict=True)
    ]


def _opinion(chances: Array, kind: int, labels: Sequence[str]) -> Opinion:
    best = np.argsort(-chances)[:ALTERNATIVES].tolist()
    ranked = tuple(Alternative(labels[at], round(float(chances[at]), 3)) for at in best)
    return Opinion(round(float(chances[kind]), 4), ranked)
