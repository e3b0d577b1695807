"""The functions behind the names that `uncial` declares public."""

import os
from collections.abc import Iterable
from pathlib import Path

from uncial.document.page import Credit, Page
from uncial.errors import FileError, UncialError
from uncial.imaging.loader import sources_in
from uncial.parallel.workers import Workers
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import STARTER, load_model
from uncial.workflows.inputs import PROJECT_SUFFIX, expand
from uncial.workflows.reading import Task, project_pages, read_task

PathLike = str | os.PathLike[str]


def read(
    path: PathLike, *, model: Model | None = None, context: float = DEFAULT_CONTEXT
) -> list[Page]:
    """Every page of an image file or PDF, read by `model` or else by the starter model. A project
    gives its pages as they were corrected, and only those never read are read now."""
    results: Iterable[Page | FileError]
    if Path(path).suffix.lower() == PROJECT_SUFFIX:
        results = project_pages(Path(path), model, context, Workers(1), reread=False)
    else:
        reader = model or load_model()
        results = (read_task(Task(x, x.name), reader, context) for x in sources_in(Path(path)))
    pages = []
    for page in results:
        if isinstance(page, FileError):
            raise page
        pages.append(page)
    return pages


def train(paths: Iterable[PathLike], *, base: Model | None = None) -> Model:
    """A new model, or `base` taught further, from projects, from folders of crops, and from
    images that have STEM.txt, STEM.xml or STEM.box beside them."""
    from uncial.workflows.training import fit
    from uncial.workflows.training_set import default_alphabet, gather

    inputs = expand(map(Path, paths), with_texts=True)
    alphabet = default_alphabet(inputs, base)
    gathered = gather(inputs, alphabet, base)
    if gathered.failures:
        raise gathered.failures[0]
    return fit(gathered.labelled_lines, gathered.alphabet, base)


def export(
    pages: Iterable[Page],
    path: PathLike,
    *,
    source: PathLike,
    format: str = "text",
    model: Model | None = None,
) -> None:
    """Write pages into one file, in any format of `uncial export`. `source` and `model` are those
    that `read` was given: exports point to the images, and record what read them."""
    from uncial.formats.writers.registry import EXPORT_FORMATS
    from uncial.workflows.exporting import ExportOptions, describe, image_leaf, project_leaves

    pages, options, origin = list(pages), ExportOptions(format), Path(source)
    if format not in EXPORT_FORMATS:
        raise UncialError(f"The format must be one of {', '.join(EXPORT_FORMATS)}, not {format}.")
    if not pages or (len(pages) > 1 and not options.kind.joins):
        raise UncialError(f"A file of the format {format} cannot hold {len(pages)} pages.")
    if Path(path).exists() and origin.exists() and origin.samefile(path):
        raise FileError(path, "it is the source itself, so it is not overwritten")
    name = "a given model" if model else STARTER
    try:
        if origin.suffix.lower() == PROJECT_SUFFIX:
            found = project_leaves(
                origin, pages, options, describe(model, name, origin.stem) if model else None
            )
            leaves = [leaf for leaf in found if not isinstance(leaf, FileError)]
        else:
            images = {image.name: image for image in sources_in(origin)}
            header = describe(model or load_model(), name, origin.stem)
            leaves = [image_leaf(page, header, images[page.name], Credit()) for page in pages]
    except KeyError as error:
        raise FileError(origin, f"it has no page called {error.args[0]}") from error
    options.write(leaves, Path(path))
