"""The last model that was fitted to a project's labels, kept in the user's cache.

It lets a large project be corrected as soon as it opens. It is never taken to be up to date: the
model is always fitted again from the labels, and this one only reads until that is done."""

import json
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from uncial.errors import FileError
from uncial.parallel.cache import key_of, opened_cache
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.project.training import PageLabels, Taught, TrainingBase, labels_on
from uncial.reading.model import Model
from uncial.reading.model_file import model_from_bytes, model_to_bytes

CACHE = "models"
# Checking more changed pages than this would take longer than learning the latest labels.
MOST_CHANGED_PAGES = 30


def keep_model(
    path: Path,
    choices: Choices,
    training_base: TrainingBase,
    model: Model,
    learned: Mapping[int, PageLabels],
) -> None:
    """Keep `model` for the project at `path`. `learned` has its labels, by page id."""
    pages = [(i, x.revision, [*x.lines], [*x.labels]) for i, x in learned.items()]
    record = json.dumps({"recipe": _recipe(choices, training_base), "pages": pages})
    content = record.encode() + b"\n" + model_to_bytes(replace(model, language=None))
    with opened_cache(CACHE) as cache:
        cache.put(key_of(path.resolve()), content)


def kept_model(
    project: Project,
    choices: Choices,
    training_base: TrainingBase,
    lines: Collection[tuple[int, int]],
) -> tuple[Model, Taught] | None:
    """The kept model, without a language model, and the labels that it has learned.

    Args:
        project: The project whose model is wanted.
        choices: Its choices, which must be those that the model was fitted with.
        training_base: What its labels build on, which must also be the same.
        lines: The page and line ids of the labelled lines that a fit would now learn from.

    Returns:
        None if there is no such model, if it has learned a label that was since changed or taken
        back, or if it knows less than half of the `lines`.
    """
    with opened_cache(CACHE) as cache:
        header, _, content = (cache.get(key_of(project.path.resolve())) or b"").partition(b"\n")
    # A damaged cache is an empty one.
    with suppress(FileError, ValueError, LookupError, TypeError):
        record = json.loads(header)
        learned = {
            page_id: PageLabels(revision, own, frozenset((i, x, tuple(at)) for i, x, at in labels))
            for page_id, revision, own, labels in record["pages"]
        }
        known = {(page_id, line) for page_id, x in learned.items() for line in x.lines}
        if (
            record["recipe"] == _recipe(choices, training_base)
            and 2 * len(known.intersection(lines)) >= len(lines)
            and _still_stand(learned, project)
        ):
            model = _on_top_of(model_from_bytes(content, project.path), training_base)
            return model, frozenset(x for page in learned.values() for x in page.labels)
    return None


def _recipe(choices: Choices, training_base: TrainingBase) -> str:
    """A digest of everything but the labels that the fitted model depends on."""
    start = training_base.start
    arrays = [start.basis.components, *(x.weights for x in start.machines)] if start else []
    method = choices.method and asdict(choices.method)
    sums = [zlib.crc32(array.tobytes()) for array in arrays]
    return key_of(choices.alphabet.as_data(), sorted(choices.training.items()), method, sums)


def _still_stand(learned: Mapping[int, PageLabels], project: Project) -> bool:
    """Whether the project still has every one of these labels."""
    revisions = project.revisions()
    changed = [i for i, page in learned.items() if revisions.get(i) != page.revision]
    if len(changed) > MOST_CHANGED_PAGES or not revisions.keys() >= set(changed):
        return False
    return all((page := project.page(i)) and learned[i].labels <= labels_on(page) for i in changed)


def _on_top_of(model: Model, training_base: TrainingBase) -> Model:
    """Share the base's own parts, since a page's scores are cached by their identity."""
    if (start := training_base.start) is None:
        return model
    machines = (*start.machines, *model.machines[len(start.machines) :])
    return replace(model, basis=start.basis, machines=machines)
