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
from uncial.reading.label_search import best_run
from uncial.reading.language import up_to
from uncial.reading.model import Model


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
