"""Teaching a chosen method, so that it labels the letters that a model finds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.classifiers.method import Method
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent, ticking
from uncial.reading.model import Model

# Stand-ins bring each letter up to so many examples.
ENOUGH = 60


def with_method(
    model: Model,
    labelled_lines: Sequence[LabelledLine],
    method: Method,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Model:
    """Train a chosen method, which then labels the letters that a model finds.

    Args:
        model: It is not changed.
        labelled_lines: With fewer than two kinds of letter, the result has no method.
        method: The frame, features and classifier.
        progress: Is told how far the work is, and may raise Cancelled.
        effort: Scales the number of distorted copies.
    """
    from uncial.classifiers.letter_classifier import LetterClassifier

    letters = LetterSet.of(labelled_lines, model.alphabet)
    if len(set(letters.labels)) < 2:
        return replace(model, letter_classifier=None)
    with ticking(progress, 0.5, "Teaching the chosen method"):
        return replace(
            model,
            letter_classifier=LetterClassifier(method, effort).fit(letters.images, letters.labels),
        )


def topped_up(
    labelled_lines: Sequence[LabelledLine], stand_ins: Sequence[LabelledLine]
) -> list[LabelledLine]:
    """Add `stand_ins` to the `labelled_lines`, with only those letters known that bring a label up
    to ENOUGH examples."""
    counts = Counter(label for labelled in labelled_lines for _, label in labelled.examples())
    filled = list(labelled_lines)
    for labelled in stand_ins:
        known = np.zeros(len(labelled.labels), bool)
        for index, label in labelled.examples():
            known[index] = counts[label] < ENOUGH
            counts[label] += 1
        filled.append(replace(labelled, known=known))
    return filled
