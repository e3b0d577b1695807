"""A model from the lessons that were gathered."""

from collections.abc import Sequence
from dataclasses import replace

from uncial.classifiers.method import Method
from uncial.document.alphabet import Alphabet
from uncial.errors import UncialError
from uncial.learning.adapt import adapt
from uncial.learning.corpus import shipped_language
from uncial.learning.lessons import Lesson
from uncial.learning.methods import with_method
from uncial.learning.training import train
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import Model


def fit(
    lessons: Sequence[Lesson],
    alphabet: Alphabet,
    base: Model | None,
    progress: Progress = silent,
    method: Method | None = None,
) -> Model:
    """With the base's language model, or else the one shipped for the alphabet. A `method`, or
    else the base's, learns from these lessons alone."""
    if not lessons:
        raise UncialError("There are no labels or transcriptions to learn from.")
    if base is None:
        model = train(lessons, alphabet, progress=progress)
    else:
        model = adapt(replace(base, alphabet=alphabet, held_out={}), lessons, progress=progress)
    if method := method or (model.namer.method if model.namer else None):
        model = with_method(model, lessons, method, part_of(progress, 1, 1))
    return replace(model, language=model.language or shipped_language(alphabet))
