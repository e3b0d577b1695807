"""How well letters are named by models that never saw them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import known_letters, letter_crops_of
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import FIRST_LABEL, Model

# With fewer letters, a percentage would only mislead.
FEWEST_FOR_A_FIGURE = 30

Learner = Callable[[Sequence[LabelledLine], Progress], Model | None]


class Verdict(NamedTuple):
    """A labelled letter, and what it was taken for by its shape alone."""

    page: str
    glyph: int
    label: str
    read: str


def cross_validate(
    labelled_lines: Sequence[LabelledLine],
    learn: Learner,
    folds: int = 3,
    progress: Progress = silent,
) -> list[Verdict]:
    """Whole pages are held out where there are enough of them, and otherwise whole lines."""
    pages = sorted({labelled.page for labelled in labelled_lines})
    by_page = len(pages) >= folds
    fold_of = [
        (pages.index(x.page) if by_page else i) % folds for i, x in enumerate(labelled_lines)
    ]
    verdicts: list[Verdict] = []
    for fold in sorted(set(fold_of)):
        seen = [x for x, other in zip(labelled_lines, fold_of, strict=True) if other != fold]
        model = learn(seen, part_of(progress, fold / folds, (fold + 1) / folds))
        for labelled, other in zip(labelled_lines, fold_of, strict=True):
            if model and other == fold:
                verdicts += judge(labelled, model)
    return verdicts


def judge(labelled: LabelledLine, model: Model) -> list[Verdict]:
    best = model.outputs_at(labelled.ink, labelled.centres)[:, FIRST_LABEL:].argmax(axis=1)
    read = dict(enumerate(model.labels[kind] for kind in best))
    if model.letter_classifier and (known := known_letters(labelled, model.alphabet)):
        read |= zip(
            known,
            model.letter_classifier.predict(letter_crops_of(labelled, known)).tolist(),
            strict=True,
        )
    return [
        Verdict(labelled.page, labelled.ids[i] if labelled.ids else 0, label, read[i])
        for i, label in labelled.examples()
    ]


def confusion(verdicts: Iterable[Verdict]) -> dict[tuple[str, str], int]:
    """How often each (label, label read) came up."""
    return dict(Counter((verdict.label, verdict.read) for verdict in verdicts))


def accuracy(counts: dict[tuple[str, str], int]) -> float | None:
    total = sum(counts.values())
    return sum(n for (label, read), n in counts.items() if label == read) / total if total else None


def matrix_of(counts: dict[tuple[str, str], int], alphabet: Alphabet) -> tuple[list[str], Array]:
    """Labels and the matrix over them. The axes are the alphabet's, examples or none."""
    seen = sorted({label for pair in counts for label in pair})
    letters = [x.label for x in alphabet.letters if not x.punctuation]
    labels = list(dict.fromkeys([*letters, *seen]))
    return labels, np.array([[counts.get((row, column), 0) for column in labels] for row in labels])
