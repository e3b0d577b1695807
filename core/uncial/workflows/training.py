"""Train a model on the labelled lines that `training_set.gather` found."""

from collections.abc import Sequence
from dataclasses import replace

from uncial.classifiers.method import Method
from uncial.document.alphabet import DEFAULT_ALPHABET, Alphabet
from uncial.errors import UncialError
from uncial.features.strip_features import BOTH
from uncial.learning.adapt import adapt
from uncial.learning.corpus import shipped_language
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import with_method
from uncial.learning.manuscript import learn_manuscript
from uncial.learning.mark_lessons import with_mark_lessons
from uncial.learning.own_labels import Passage
from uncial.learning.training import Settings, train
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import Model


def fit(
    labelled_lines: Sequence[LabelledLine],
    alphabet: Alphabet,
    base: Model | None,
    progress: Progress = silent,
    method: Method | None = None,
    passages: Sequence[Passage] = (),
    has_crops: bool = False,
) -> Model:
    """Train a model from labelled lines, or tune a base model to them.

    Args:
        labelled_lines: The lines to learn from.
        alphabet: The new model's.
        base: The model to tune. With None, an SVD basis and letter SVMs are trained afresh.
        progress: Called with the share done and the current step.
        method: Features and a classifier that relabel the letters found; by default the base's. It
            learns from these lines alone.
        passages: Unlabelled lines of the same pages. They keep a base from following a few labels
            too far.
        has_crops: Whether some lines are made of loose letter images. Those have no true spacing,
            so they add one SVM to a base, and leave its network alone.

    Returns:
        The model, with the base's language model or else the one shipped for the alphabet.

    Raises:
        UncialError: If there are no lines.
    """
    if not labelled_lines:
        raise UncialError("There are no labels or transcriptions to learn from.")
    if base is None:
        model = train(labelled_lines, alphabet, _settings(labelled_lines, alphabet), progress)
    elif has_crops or base.is_undertrained:
        start = replace(base, alphabet=alphabet, held_out={})
        model = adapt(start, labelled_lines, progress=progress)
    else:
        start = replace(base, alphabet=alphabet)
        model = learn_manuscript(start, passages, labelled_lines, None, progress)
    model = with_mark_lessons(model, labelled_lines)
    if method := method or (model.letter_classifier.method if model.letter_classifier else None):
        model = with_method(model, labelled_lines, method, part_of(progress, 1, 1))
    return replace(model, language=model.language or shipped_language(alphabet))


def _settings(labelled_lines: Sequence[LabelledLine], alphabet: Alphabet) -> Settings:
    """A Greek model from nothing owes nothing to the pages that the network learned."""
    settings = Settings.suiting(labelled_lines)
    if alphabet.name == DEFAULT_ALPHABET:
        return settings
    # Composed lines are mainly for shrunken endings, and cut up letters that touch.
    has_endings = any(letter.shrinks for letter in alphabet.letters)
    return replace(settings, features=BOTH, composed=settings.composed / (1 if has_endings else 4))
