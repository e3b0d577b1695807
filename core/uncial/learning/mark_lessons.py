"""Learning from the marks that a scholar has checked.

A ridge-penalised logistic regression on the mark network's features is added to the log odds that
the ink gives. It starts from the chance that each mark had, words and all, so one that was read
rightly and surely asks for no change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import FILLER, POINT
from uncial.document.page import NOT_A_LETTER, Mark
from uncial.layout.columns import runs
from uncial.learning.labelled_lines import CheckedMark, LabelledLine
from uncial.networks.losses import sigmoid
from uncial.progress import tick
from uncial.reading.line_image import LINES_AT_ONCE, LineImage, look_for_marks, score
from uncial.reading.marks import ink
from uncial.reading.model import Model

_OUTPUT_OF = {
    Mark.OVERLINE: ink.OVERLINE,
    Mark.FINAL_NU: ink.FINAL_STROKE,
    Mark.DIAERESIS: ink.DIAERESIS,
    Mark.APOSTROPHE: ink.APOSTROPHE,
    Mark.INITIAL: ink.INITIAL,
}
_SIGNS = {POINT: ink.POINT, FILLER: ink.FILLER}
# The prior variance, in log odds, of what is learned: by the features, and for the whole kind.
BY_LIKENESS, BY_KIND = 1.5, 0.3
# A sign needs so much more than even odds from the ink.
SIGN_BIAS = -2.0
MOST_LINES, STEPS = 200, 8

# The log odds of a mark that was given no chance, and the most that a sure one counts for.
UNSEEN, SUREST = -5.0, 5.0


class Lesson(NamedTuple):
    """A `kind` of mark, the `columns` of the letters that one stroke would lie on, whether it
    `is_there`, and the log odds that it was given; for a sign, None."""

    kind: int
    columns: Array
    is_there: bool
    odds: float | None


def with_mark_lessons(model: Model, labelled_lines: Sequence[LabelledLine]) -> Model:
    """Fit a `model`'s `mark_weights` to the checked marks and signs of the `labelled_lines`."""
    taught = [(line, own) for line in labelled_lines if (own := list(_lessons(line)))][-MOST_LINES:]
    examples: dict[int, list[tuple[Array, float, bool]]] = {}
    for start in range(0, len(taught), LINES_AT_ONCE):
        tick()
        group = taught[start : start + LINES_AT_ONCE]
        images = [LineImage.of_ink(line.ink) for line, _ in group]
        score(images, model)
        look_for_marks(images)
        for image, (_, lessons) in zip(images, group, strict=True):
            odds, features = image.mark_odds(model), image.mark_scan(model).features
            for kind, columns, is_there, given in lessons:
                stops = ink.likeliest_stops(odds, kind, columns)
                stop = stops[odds[stops, kind].argmax()]
                seen = float(odds[stop, kind])
                given = seen + SIGN_BIAS if given is None else given
                # Where the ink showed it plainly, a misread word was at fault.
                given = max(given, seen - 1) if is_there else given
                examples.setdefault(kind, []).append((features[stop], given, is_there))
    if not examples:
        return model
    weights = np.zeros((features.shape[1] + 1, len(ink.OUTPUTS)), np.float32)
    for kind, rows in examples.items():
        weights[:, kind] = _fitted(*(np.array(x, float) for x in zip(*rows, strict=True)))
    return replace(
        model, mark_weights=weights + (model.mark_weights if model.mark_weights.size else 0)
    )


def _lessons(line: LabelledLine) -> Iterator[Lesson]:
    for mark, kind in _OUTPUT_OF.items():
        own = {x.position: x for x in line.checked_marks if x.mark == mark}
        groups = [[at] for at in own]
        if own and mark == Mark.OVERLINE:
            groups = _overlines(own, len(line.labels))
        for group in groups:
            chance = np.clip(
                max(own[at].chance for at in group), *sigmoid(np.array([UNSEEN, SUREST]))
            )
            odds = float(np.log(chance / (1 - chance)))
            yield Lesson(kind, line.centres[group], own[group[0]].is_there, odds)
    for at, label in enumerate(line.labels):
        if line.known[at] and (label in _SIGNS or label == NOT_A_LETTER):
            for sign, kind in _SIGNS.items():
                yield Lesson(kind, line.centres[[at]], label == sign, None)


def _overlines(checks: dict[int, CheckedMark], count: int) -> list[list[int]]:
    """One may cover only a part of its word, so a run of letters is one lesson; and a letter that
    lacks it is none, beside one that has it."""
    is_there, is_absent = (
        np.array([at in checks and checks[at].is_there == x for at in range(count)])
        for x in (True, False)
    )
    present = runs(is_there)
    absent = [(a, b) for a, b in runs(is_absent) if not is_there[max(0, a - 1) : b + 1].any()]
    return [list(range(*run)) for run in (*present, *absent)]


def _fitted(features: Array, odds: Array, wanted: Array) -> Array:
    """The weights and then the bias, by Newton's method."""
    design = np.column_stack([features, np.ones(len(features))])
    spread = BY_LIKENESS / max(float((features**2).sum(axis=1).mean()), 1e-6)
    penalty = np.diag([1 / spread] * features.shape[1] + [1 / BY_KIND])
    weights = np.zeros(design.shape[1])
    for _ in range(STEPS):
        chances = sigmoid(odds + design @ weights)
        # The floor keeps a step short where a sure reading was wrong.
        curvature = (
            design.T * np.maximum(chances * (1 - chances), 0.1 * abs(wanted - chances)) @ design
        )
        weights += np.linalg.solve(
            curvature + penalty, design.T @ (wanted - chances) - penalty @ weights
        )
    return weights
