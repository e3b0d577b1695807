"""How well letters are named by models that never saw them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.features.windows import STEP, windows
from uncial.learning.lessons import Lesson
from uncial.learning.letter_set import known_letters, lesson_crops
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import FIRST_LABEL, Model

Learner = Callable[[Sequence[Lesson], Progress], Model | None]


class Verdict(NamedTuple):
    """A labelled letter, and what it was taken for by its shape alone."""

    page: str
    glyph: int
    label: str
    read: str


def cross_validate(
    lessons: Sequence[Lesson], learn: Learner, folds: int = 3, progress: Progress = silent
) -> list[Verdict]:
    """Whole pages are held out where there are enough of them, and otherwise whole lines."""
    pages = sorted({lesson.page for lesson in lessons})
    by_page = len(pages) >= folds
    fold_of = [(pages.index(x.page) if by_page else i) % folds for i, x in enumerate(lessons)]
    verdicts: list[Verdict] = []
    for fold in sorted(set(fold_of)):
        seen = [x for x, other in zip(lessons, fold_of, strict=True) if other != fold]
        model = learn(seen, part_of(progress, fold / folds, (fold + 1) / folds))
        for lesson, other in zip(lessons, fold_of, strict=True):
            if model and other == fold:
                verdicts += judge(lesson, model)
    return verdicts


def judge(lesson: Lesson, model: Model) -> list[Verdict]:
    cells = model.basis.cells(lesson.ink)
    stops = np.clip(np.rint(lesson.centres / STEP).astype(int), 0, len(cells) - 1)
    best = model.outputs(model.basis(windows(cells, stops)))[:, FIRST_LABEL:].argmax(axis=1)
    read = dict(enumerate(model.labels[kind] for kind in best))
    if model.namer and (known := known_letters(lesson, model.alphabet)):
        read |= zip(known, model.namer.predict(lesson_crops(lesson, known)).tolist(), strict=True)
    return [
        Verdict(lesson.page, lesson.ids[i] if lesson.ids else 0, label, read[i])
        for i, label in lesson.examples()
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
