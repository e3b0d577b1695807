"""The functions behind the names that `uncial` declares public."""

import os
from collections.abc import Iterable
from pathlib import Path

from uncial.document.page import Credit, Page
from uncial.document.source import SourceDescription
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
    path: PathLike,
    *,
    model: Model | None = None,
    context: float = DEFAULT_CONTEXT,
    anyway: bool = False,
) -> list[Page]:
    """Read the pages of a file.

    Args:
        path: An image, a PDF or TIFF of many pages, or a project. A project gives its pages as they
            were corrected; only those never read are read now, and it is not changed.
        model: From `load_model` or `train`. By default the starter, or a project's own.
        context: How much the language model counts beside the shapes; 0 reads by shape alone.
        anyway: Give the likeliest letters even of a page that seems to be in another script.

    Returns:
        The pages in order, for `page_text` and `export`.

    Raises:
        UncialError: If the file, or any page of it, cannot be read.
    """
    results: Iterable[Page | FileError]
    if Path(path).suffix.lower() == PROJECT_SUFFIX:
        results = project_pages(Path(path), model, context, Workers(1), False, anyway=anyway)
    else:
        reader, sources = model or load_model(), sources_in(Path(path))
        results = (read_task(Task(x, x.name), reader, context, anyway) for x in sources)
    pages = []
    for page in results:
        if isinstance(page, FileError):
            raise page
        pages.append(page)
    return pages


def train(paths: Iterable[PathLike], *, base: Model | None = None) -> Model:
    """Learn a model from labelled pages.

    Args:
        paths: Projects, folders with a subfolder of crops for each letter, and images that have
            STEM.txt, STEM.xml or STEM.box beside them, or folders or zips of such images. One
            transcription of many pages is matched with the images by their ink.
        base: A model to teach further, which is itself not changed. Its network is tuned to
            these pages, and to their lines that have no text too. Without one, the new model
            knows only these pages.

    Returns:
        The model, for `read` and `save_model`.

    Raises:
        UncialError: If a file cannot be used, or too few letters are labelled.
    """
    from uncial.workflows.training import fit
    from uncial.workflows.training_set import default_alphabet, gather

    inputs = expand(map(Path, paths), with_texts=True)
    alphabet = default_alphabet(inputs, base)
    gathered = gather(inputs, alphabet, base)
    if gathered.failures:
        raise gathered.failures[0]
    return fit(
        gathered.labelled_lines,
        gathered.alphabet,
        base,
        passages=gathered.passages,
        has_crops=gathered.has_crops,
    )


def export(
    pages: Iterable[Page],
    path: PathLike,
    *,
    source: PathLike,
    format: str = "text",
    model: Model | None = None,
    siglum: str = "",
    shelfmark: str = "",
    licence: str = "",
    transcribers: Iterable[str] = (),
) -> None:
    """Write pages into one file.

    Args:
        pages: From `read`. A "page" or "alto" file holds only one.
        path: The file to write. One that Uncial did not write there is kept as NAME.bak, with a
            warning. The source is never replaced.
        source: The path that `read` was given, since exports point to the images or show them.
        format: Any of `uncial export`, such as "text", "tei", "page", "alto", "pdf" or "json".
        model: The model that `read` was given, since exports record what read them.
        siglum: The manuscript's Gregory–Aland or Rahlfs number. This and the next three head the
            export; a project's own stand for those that are not given.
        shelfmark: Where the manuscript is kept.
        licence: The terms on which the transcription may be used.
        transcribers: Their names.

    Raises:
        UncialError: If the format is unknown or cannot hold the pages, or a file cannot be used.
    """
    from uncial.collation.versifying import with_known_editions
    from uncial.formats.writers.registry import EXPORT_FORMATS
    from uncial.workflows.exporting import (
        ExportOptions,
        describe,
        export_page_of_image,
        export_pages_of_project,
    )

    described = SourceDescription().changed(siglum, shelfmark, licence, transcribers)
    pages, options, origin = list(pages), ExportOptions(format, source=described), Path(source)
    if format not in EXPORT_FORMATS:
        raise UncialError(f"The format must be one of {', '.join(EXPORT_FORMATS)}, not {format}.")
    if not pages or (len(pages) > 1 and not options.kind.joins):
        raise UncialError(f"A file of the format {format} cannot hold {len(pages)} pages.")
    if Path(path).exists() and origin.exists() and origin.samefile(path):
        raise FileError(path, "it is the source itself, so it is not overwritten")
    is_project = origin.suffix.lower() == PROJECT_SUFFIX
    options = with_known_editions(options, origin if is_project else None)
    name = "a given model" if model else STARTER
    try:
        if is_project:
            found = export_pages_of_project(
                origin, pages, options, describe(model, name, origin.stem) if model else None
            )
            leaves = [leaf for leaf in found if not isinstance(leaf, FileError)]
        else:
            images = {image.name: image for image in sources_in(origin)}
            header = describe(model or load_model(), name, origin.stem)
            leaves = [
                export_page_of_image(page, header, images[page.name], Credit()) for page in pages
            ]
    except KeyError as error:
        raise FileError(origin, f"it has no page called {error.args[0]}") from error
    options.write(leaves, Path(path))
