"""`uncial read`."""

import gc
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.cores import core_count, keep_freed_memory, score_lines_side_by_side
from uncial.errors import FileError
from uncial_app.cli.console import jobs_option, model_option, pages_option, progress_bar, say
from uncial_app.cli.output import deliver, order_of, output_options, title_of

if TYPE_CHECKING:
    from uncial.batch.inputs import Inputs
    from uncial.document.page import Credit
    from uncial.formats.outgoing.leaf import Leaf
    from uncial.imaging.loader import Source


@click.command()
@click.argument("pages", nargs=-1, required=True)
@model_option
@click.option(
    "--context",
    type=float,
    metavar="W",
    help="The weight of the language model: 0.3 by default, 0 for shape alone, at most 2.",
)
@jobs_option
@pages_option
@output_options
def read(
    pages: tuple[str, ...],
    model: str | None,
    context: float | None,
    jobs: int | None,
    wanted: str,
    **output: Any,
) -> None:
    """Transcribe pages; by default the main columns, a manuscript line per line.

    PAGES may also be the address of a IIIF manifest.
    """
    if context is not None and not 0 <= context <= 2:
        raise click.BadParameter("it must be from 0 to 2.", param_hint="--context")
    # Reading makes many small objects and no cycles, so looking for those is wasted time.
    gc.set_threshold(200_000, 20, 100)
    keep_freed_memory()
    score_lines_side_by_side(jobs or core_count())
    from uncial.batch.exporting import describe, image_leaf, project_leaves
    from uncial.batch.reading import Task, project_names, project_pages, read_tasks
    from uncial.imaging.loader import Source
    from uncial.reading.decode import DEFAULT_CONTEXT
    from uncial.reading.model_file import STARTER, load_model

    order, out = order_of(output)
    chosen = load_model(model) if model else None
    inputs, known = _opened(pages, wanted)
    names: list[str] = []
    for item in inputs.items[:]:
        try:
            names += [known[item][0]] if isinstance(item, Source) else project_names(item)
        except FileError as error:
            inputs.items.remove(item)
            inputs.failures.append(error)
    for failure in inputs.failures:
        say(str(failure))

    def from_images(sources: list[Source]) -> "Iterator[Leaf | FileError]":
        reader, weight = chosen or load_model(), DEFAULT_CONTEXT if context is None else context
        edition = describe(reader, Path(model or STARTER).name, title_of(pages), weight)
        tasks = [Task(source, known[source][0], text_only=order.is_text) for source in sources]
        for source, page in zip(sources, read_tasks(tasks, reader, weight, jobs), strict=True):
            credit = known[source][1]
            yield page if isinstance(page, FileError) else image_leaf(page, edition, source, credit)

    def results() -> "Iterator[Leaf | FileError]":
        for _, group in groupby(inputs.items, type):
            items = list(group)
            for path in (item for item in items if isinstance(item, Path)):
                read = project_pages(path, chosen, context, jobs, reread=True)
                name = Path(model or "").name
                edition = describe(chosen, name, path.stem, context) if chosen else None
                yield from project_leaves(path, read, order, edition)
            if sources := [item for item in items if isinstance(item, Source)]:
                yield from from_images(sources)

    if not deliver(results(), names, title_of(pages), order, out) or inputs.failures:
        raise SystemExit(1)


def _opened(
    arguments: tuple[str, ...], wanted: str
) -> "tuple[Inputs, dict[Source, tuple[str, Credit]]]":
    """With the name and the credit of each page. Those of a manifest are downloaded first."""
    from uncial.batch.inputs import Inputs, expand, is_manifest
    from uncial.document.page import Credit

    inputs, known = Inputs(), dict["Source", tuple[str, Credit]]()
    for argument in arguments:
        if not is_manifest(argument):
            found = expand([Path(argument)], wanted)
            inputs.items += found.items
            inputs.failures += found.failures
            known |= {source: (source.name, Credit()) for source in found.sources}
            continue
        from uncial.batch.downloads import Book, cache_folder

        try:
            with progress_bar() as progress:
                book = Book.open(argument, wanted, progress)
                for note in book.notes:
                    say(note)
                for page in book.download(cache_folder(), progress):
                    if isinstance(page, FileError):
                        inputs.failures.append(page)
                    else:
                        inputs.items.append(page.source)
                        known[page.source] = page.label, page.credit
        except FileError as error:
            inputs.failures.append(error)
    return inputs, known
