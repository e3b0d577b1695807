"""Measuring pen methods on writers whom they never saw."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from uncial.errors import UncialError
from uncial.pen.drawing import Drawing, labels_of
from uncial.pen.methods import DEFAULT_METHOD
from uncial.pen.recogniser import candidates, train_pen
from uncial.progress import Progress, silent, ticking

FOLDS = 4
Split = tuple[list[Drawing], list[Drawing]]


@dataclass(frozen=True)
class PenResult:
    """A method's cross-validated accuracy.

    `confusions` count (label, label read) where the two differ.
    """

    method: str
    accuracy: float
    top_five: float
    drawings: int
    classes: int
    writers: int
    split: str
    confusions: Counter[tuple[str, str]]


def writers_of(drawings: Sequence[Drawing]) -> list[str]:
    """List the distinct writers of the `drawings`, sorted."""
    return sorted({drawing.writer for drawing in drawings})


def folds(drawings: Sequence[Drawing], seed: int) -> Iterator[Split]:
    """Yield the `drawings` split into (training, test), so that each is tested once. A writer's
    drawings stay together, unless there is only one writer. `seed` decides the split."""
    if not drawings:
        raise UncialError("There are no labelled drawings to measure on.")
    random, writers = np.random.default_rng(seed), writers_of(drawings)
    if len(writers) > 1:
        turns = dict(zip(writers, random.permutation(len(writers)) % FOLDS, strict=True))
        parts = [turns[drawing.writer] for drawing in drawings]
    else:
        order = np.lexsort((random.random(len(drawings)), labels_of(drawings)))
        parts = list(np.argsort(order) % FOLDS)
    for part in sorted(set(parts)):
        seen = [x for x, own in zip(drawings, parts, strict=True) if own != part]
        if len({drawing.label for drawing in seen}) < 2:
            raise UncialError(
                "There are too few labelled drawings to learn from some and test others."
            )
        yield seen, [x for x, own in zip(drawings, parts, strict=True) if own == part]


def evaluate_pen(
    drawings: Sequence[Drawing],
    method: str = DEFAULT_METHOD,
    with_size: bool = True,
    seed: int = 0,
    progress: Progress = silent,
) -> PenResult:
    """Cross-validate a method on labelled `drawings`, split by `folds`, and report to `progress`.
    `method`, `with_size` and `seed` are as for `train_pen`."""
    confusions, among_five = Counter[tuple[str, str]](), 0
    for done, (seen, unseen) in enumerate(folds(drawings, seed)):
        with ticking(progress, done / FOLDS, "Learning and testing"):
            found = candidates(train_pen(seen, method, with_size, seed), unseen)
        for drawing, ranked in zip(unseen, found, strict=True):
            among_five += drawing.label in dict(ranked)
            if ranked[0].label != drawing.label:
                confusions[drawing.label, ranked[0].label] += 1
    count, writers = len(drawings), len(writers_of(drawings))
    return PenResult(
        method,
        1 - confusions.total() / count,
        among_five / count,
        count,
        len({drawing.label for drawing in drawings}),
        writers,
        "writer" if writers > 1 else "drawing",
        confusions,
    )
