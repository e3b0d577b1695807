"""Cross-validation of a model on labelled lines, and confusion matrices."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import known_letters, letter_crops_of
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import FIRST_LABEL, Model

# With fewer letters, a percentage would only mislead.
FEWEST_FOR_A_FIGURE = 30

# What a letter was read as, if it was drawn, typed in or imported without a reading.
NOT_READ = ""

# A cell of a confusion matrix: the true label, and the label that was read.
Pair = tuple[str, str]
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
    """Read every labelled letter with a model that did not learn it.

    Args:
        labelled_lines: The lines to learn from and to test on. Whole pages are held out where
            there are at least `folds` of them, and otherwise whole lines.
        learn: Fits a model to some of the lines. A fold for which it gives None is not tested.
        folds: How many parts the lines are divided into.
        progress: Is told the share that is done.
    """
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
    """Read the known letters of one line by their shapes alone."""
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


def confusion(verdicts: Iterable[Verdict]) -> dict[Pair, int]:
    """How often each (label, label read) came up."""
    return dict(Counter((verdict.label, verdict.read) for verdict in verdicts))


def accuracy(counts: Mapping[Pair, int]) -> float | None:
    """The share that was read rightly, or None of no letters."""
    total = sum(counts.values())
    return sum(n for (label, read), n in counts.items() if label == read) / total if total else None


def labels_in(
    counts: Mapping[Pair, int], alphabet: Alphabet, with_unused: bool = False
) -> list[str]:
    """The axes of a confusion matrix, in the alphabet's order. `with_unused` adds the alphabet's
    other letters, so that the axes do not shift as counts arrive."""
    seen = {label for pair in counts for label in pair} - {NOT_READ}
    own = [
        x.label for x in alphabet.letters if x.label in seen or (with_unused and not x.punctuation)
    ]
    return list(dict.fromkeys([*own, *sorted(seen)]))
