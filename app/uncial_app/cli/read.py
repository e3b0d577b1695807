"""`uncial read`."""

import gc
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.cores import core_count, keep_freed_memory, score_lines_side_by_side
from uncial.errors import FileError
from uncial_app.cli.console import PATH, say
from uncial_app.cli.output import deliver, format_option, out_option

if TYPE_CHECKING:
    from uncial.document.page import Page


@click.command()
@click.argument("pages", type=PATH, nargs=-1, required=True)
@click.option("--model", metavar="F", help="A model file, in place of the starter model.")
@click.option(
    "--context",
    type=float,
    metavar="W",
    help="The weight of the language model: 0.3 by default, 0 for shape alone, at most 2.",
)
@format_option
@out_option
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Pages at once; one per core by default.",
)
def read(
    pages: tuple[Path, ...],
    model: str | None,
    context: float | None,
    out: Path | None,
    jobs: int | None,
) -> None:
    """Transcribe pages: the main columns, a manuscript line per line."""
    if context is not None and not 0 <= context <= 2:
        raise click.BadParameter("it must be from 0 to 2.", param_hint="--context")
    # Reading makes many small objects and no cycles, so looking for those is wasted time.
    gc.set_threshold(200_000, 20, 100)
    keep_freed_memory()
    score_lines_side_by_side(jobs or core_count())
    from uncial.batch.inputs import expand
    from uncial.batch.reading import Task, project_names, project_pages, read_tasks
    from uncial.imaging.loader import Source
    from uncial.reading.decode import DEFAULT_CONTEXT
    from uncial.reading.model_file import load_model

    chosen = load_model(model) if model else None
    inputs = expand(pages)
    names: list[str] = []
    for item in inputs.items[:]:
        try:
            names += [item.name] if isinstance(item, Source) else project_names(item)
        except FileError as error:
            inputs.items.remove(item)
            inputs.failures.append(error)
    for failure in inputs.failures:
        say(str(failure))

    def results() -> "Iterator[Page | FileError]":
        for _, items in groupby(inputs.items, type):
            tasks = []
            for item in items:
                if isinstance(item, Source):
                    tasks.append(Task(item, item.name, text_only=True))
                else:
                    yield from project_pages(item, chosen, context, jobs, reread=True)
            if tasks:
                weight = DEFAULT_CONTEXT if context is None else context
                yield from read_tasks(tasks, chosen or load_model(), weight, jobs)

    if not deliver(results(), names, out) or inputs.failures:
        raise SystemExit(1)
