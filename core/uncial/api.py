"""The functions behind the names that `uncial` declares public."""

import os
from collections.abc import Iterable
from pathlib import Path

from uncial.batch.inputs import expand
from uncial.batch.reading import Task, read_task
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.imaging.loader import sources_in
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import load_model

PathLike = str | os.PathLike[str]


def read(
    path: PathLike, *, model: Model | None = None, context: float = DEFAULT_CONTEXT
) -> list[Page]:
    """Every page of an image file or PDF, read by `model` or else by the starter model."""
    model = model or load_model()
    pages = []
    for source in sources_in(Path(path)):
        page = read_task(Task(source, source.name), model, context)
        if isinstance(page, FileError):
            raise page
        pages.append(page)
    return pages


def train(paths: Iterable[PathLike], *, base: Model | None = None) -> Model:
    """A new model, or `base` taught further, from projects, from folders of crops, and from
    images that have STEM.txt, STEM.xml or STEM.box beside them."""
    from uncial.batch.gathering import default_alphabet, gather
    from uncial.batch.training import fit

    inputs = expand(map(Path, paths), with_texts=True)
    alphabet = default_alphabet(inputs, base)
    gathered = gather(inputs, alphabet, base)
    if gathered.failures:
        raise gathered.failures[0]
    return fit(gathered.lessons, gathered.alphabet, base)
