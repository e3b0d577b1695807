"""A method's accuracy on letters that it never saw."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.model_selection import GroupKFold

from uncial.arrays import Array
from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import Method
from uncial.errors import UncialError
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent, ticking
from uncial.reading.language import up_to
from uncial.reading.relabelling import best_run

FOLDS = 5
FEWEST_GROUPS = 3
FEWEST_LETTERS = 10


class Split(NamedTuple):
    train: Array
    test: Array


def require_enough(letters: LetterSet) -> None:
    counts = Counter(letters.labels.tolist())
    if len(letters) < FEWEST_LETTERS or sum(count > 1 for count in counts.values()) < 2:
        raise UncialError(
            f"{letters.name or 'The set'}: measuring takes at least {FEWEST_LETTERS} labelled"
            f" letters, with two kinds twice each; it has {len(letters)} of {len(counts)} kinds."
        )


def _wholes(letters: LetterSet) -> tuple[str, Array | None]:
    for name, wholes in ("page or document", letters.groups), ("line", letters.lines):
        if wholes is not None and len(np.unique(wholes)) >= FEWEST_GROUPS:
            return name, wholes
    return "letter", None


def split_unit(letters: LetterSet) -> str:
    return _wholes(letters)[0]


def places_within(labels: Array, random: np.random.Generator) -> Array:
    """Return each letter's place, from 0, in a `random` order of those with the same one of the
    `labels`."""
    order = random.permutation(len(labels))
    order = order[np.argsort(labels[order], kind="stable")]
    places = np.empty(len(labels), int)
    places[order] = np.arange(len(labels)) - np.searchsorted(labels[order], labels[order])
    return places


def folds_of(letters: LetterSet, seed: int, folds: int = FOLDS) -> list[Split]:
    """Split the `letters` into at most so many `folds`, by this `seed`, so that each is tested
    once. Pages, documents or lines stay whole where there are enough. Otherwise each kind of letter
    is dealt evenly over the folds."""
    wholes = _wholes(letters)[1]
    if wholes is not None:
        count = min(folds, len(np.unique(wholes)))
        splitter = GroupKFold(count, shuffle=True, random_state=seed)
        return [Split(*pair) for pair in splitter.split(wholes, groups=wholes)]
    places = places_within(letters.labels, np.random.default_rng(seed))
    dealt = np.argsort(np.lexsort((places, letters.labels))) % folds
    return [Split(np.flatnonzero(dealt != k), np.flatnonzero(dealt == k)) for k in range(folds)]


def chances_of(
    letters: LetterSet, split: Split, letter_classifier: LetterClassifier
) -> tuple[Array, Array]:
    """The labels that were trained on, and their probabilities for each letter of the test side."""
    taught = letters[split.train]
    if len(set(taught.labels)) < 2:
        return taught.labels[:1], np.ones((len(split.test), 1))
    chances = letter_classifier.fit(taught.images, taught.labels).predict_proba(
        letters.images[split.test]
    )
    return letter_classifier.classes_, chances


def predictions(letters: LetterSet, split: Split, letter_classifier: LetterClassifier) -> Array:
    """Labels for the test side, by shape alone."""
    labels, chances = chances_of(letters, split, letter_classifier)
    return labels[chances.argmax(axis=1)]


@dataclass(frozen=True)
class Evaluation:
    """The result of cross-validating a method.

    `read` is what each of the `letters` was taken for, and `by_shape` the same without any context;
    `shares` is each fold's accuracy.
    """

    letters: LetterSet
    method: Method
    read: Array
    by_shape: Array
    shares: list[float]

    @property
    def is_right(self) -> Array:
        return self.read == self.letters.labels

    @property
    def has_context(self) -> bool:
        return bool(self.letters.is_running_text and self.letters.language and self.method.alpha)

    @property
    def accuracy(self) -> float:
        return float(self.is_right.mean())

    @property
    def confusion(self) -> dict[tuple[str, str], int]:
        return dict(Counter(zip(self.letters.labels.tolist(), self.read.tolist(), strict=True)))


def evaluate(
    letters: LetterSet,
    method: Method,
    seed: int = 0,
    progress: Progress = silent,
    folds: int = FOLDS,
    effort: float = 1.0,
) -> Evaluation:
    """Cross-validate a method on a set of letters.

    Args:
        letters: The labelled set. If it is running text, the method's language model is used too.
        method: The frame, features and classifier.
        seed: For the folds and the training.
        progress: Called with the share done and the current step.
        folds: How many folds, at most.
        effort: Scales how many varied copies and landmarks the classifier is trained with.
    """
    require_enough(letters)
    read, by_shape, shares = np.empty_like(letters.labels), np.empty_like(letters.labels), []
    language = up_to(letters.language, method.order) if letters.is_running_text else None
    splits = folds_of(letters, seed, folds)
    for done, split in enumerate(splits):
        with ticking(progress, done / len(splits), f"Fold {done + 1} of {len(splits)}"):
            labels, chances = chances_of(letters, split, LetterClassifier(method, effort, seed))
        by_shape[split.test] = labels[chances.argmax(axis=1)]
        read[split.test] = labels[best_run(chances, labels.tolist(), language, method.alpha)]
        shares.append(float((read == letters.labels)[split.test].mean()))
    return Evaluation(letters, method, read, by_shape, shares)
