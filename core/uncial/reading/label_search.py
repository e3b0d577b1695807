"""Choosing the cheapest run of labels, among each letter's five likeliest, by shape and n-gram.

After Li, "Handwritten English Alphabet Recognition Using Bigram Cost", 2015.
"""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.reading.language import LanguageModel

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
