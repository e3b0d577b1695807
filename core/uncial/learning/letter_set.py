"""Labelled letter images, which a chosen method learns from and is measured on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.method import Method
from uncial.document.alphabet import Alphabet
from uncial.document.page import NOT_A_LETTER
from uncial.learning.labelled_lines import LabelledLine
from uncial.progress import Progress, silent, ticking
from uncial.reading.crops import CROP_SIDE, letter_crops
from uncial.reading.language import LanguageModel
from uncial.reading.model import Model

# Stand-ins bring each letter up to so many examples.
ENOUGH = 60


@dataclass(frozen=True)
class LetterSet:
    """`images` is (n, height, width) ink, and `labels` (n,) text.

    Where they are known: `groups` names each letter's page, document or writer, which a split
    keeps whole; `lines` numbers the lines, whose letters are in reading order; and `separated`
    tells whose box overlaps no neighbour's. `remark` says where the labels came from, and
    `language` is the context that goes with their alphabet. It helps only if the set
    `is_running_text`, not letters picked here and there. `thresholded` are letters of the same
    pages, as Kajenski cut his.
    """

    images: Array
    labels: Array
    groups: Array | None = None
    lines: Array | None = None
    separated: Array | None = None
    name: str = ""
    remark: str = ""
    language: LanguageModel | None = None
    is_running_text: bool = False
    thresholded: "LetterSet | None" = None

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, chosen: Array) -> "LetterSet":
        values = (getattr(self, entry.name) for entry in fields(self))
        return LetterSet(*(x[chosen] if isinstance(x, np.ndarray) else x for x in values))  # type: ignore[arg-type]

    @classmethod
    def of(cls, labelled_lines: Sequence[LabelledLine], alphabet: Alphabet) -> "LetterSet":
        """The known letters of these lines, grouped by page. Punctuation is left out."""
        crops, rows = [np.zeros((0, CROP_SIDE, CROP_SIDE), np.float32)], []
        for number, labelled in enumerate(labelled_lines):
            if known := known_letters(labelled, alphabet):
                crops.append(letter_crops_of(labelled, known))
                rows += [(labelled.labels[index], labelled.page, number) for index in known]
        present = sum(
            label != NOT_A_LETTER for labelled in labelled_lines for label in labelled.labels
        )
        labels, pages, lines = (np.array([row[at] for row in rows]) for at in range(3))
        return cls(
            np.concatenate(crops), labels, pages, lines, is_running_text=len(rows) > 0.9 * present
        )


def known_letters(labelled: LabelledLine, alphabet: Alphabet) -> list[int]:
    """List the positions of a `labelled` line's known letters, but the `alphabet`'s punctuation."""
    return [at for at, label in labelled.examples() if not alphabet.letter(label).punctuation]


def letter_crops_of(labelled: LabelledLine, wanted: list[int]) -> Array:
    """Crop the `wanted` glyphs of a `labelled` line. Deleted boxes do not count as neighbours."""
    present = np.flatnonzero([label != NOT_A_LETTER for label in labelled.labels])
    return letter_crops(labelled.ink, labelled.centres[present])[np.searchsorted(present, wanted)]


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
