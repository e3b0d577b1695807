"""Teaching a chosen method, so that it labels the letters that a model finds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.classifiers.method import Method
from uncial.learning.lessons import Lesson
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent, ticking
from uncial.reading.model import Model

# Stand-ins bring each letter up to so many examples.
ENOUGH = 60


def with_method(
    model: Model,
    lessons: Sequence[Lesson],
    method: Method,
    progress: Progress = silent,
    effort: float = 1.0,
) -> Model:
    """With fewer than two kinds of letter, the model goes on labelling by itself."""
    from uncial.classifiers.namer import Namer

    letters = LetterSet.of(lessons, model.alphabet)
    if len(set(letters.labels)) < 2:
        return replace(model, namer=None)
    with ticking(progress, 0.5, "Teaching the chosen method"):
        return replace(model, namer=Namer(method, effort).fit(letters.images, letters.labels))


def topped_up(lessons: Sequence[Lesson], stand_ins: Sequence[Lesson]) -> list[Lesson]:
    """The lessons, and as many of the stand-ins' letters as the rarer kinds need."""
    counts = Counter(label for lesson in lessons for _, label in lesson.examples())
    filled = list(lessons)
    for lesson in stand_ins:
        known = np.zeros(len(lesson.labels), bool)
        for index, label in lesson.examples():
            known[index] = counts[label] < ENOUGH
            counts[label] += 1
        filled.append(replace(lesson, known=known))
    return filled
