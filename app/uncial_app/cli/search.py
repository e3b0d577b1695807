"""`uncial search`."""

import json
import re
from contextlib import ExitStack
from pathlib import Path

import click

from uncial.cores import core_count, score_lines_side_by_side
from uncial.errors import UncialError
from uncial_app.cli.console import PATH, jobs_option, json_option, model_option, progress_bar, say

_EXAMPLE = re.compile(r"(.+):(-?\d{1,9}),(-?\d{1,9}),(-?\d{1,9}),(-?\d{1,9})")


@click.command()
@click.argument("query")
@click.argument("pages", nargs=-1, required=True, type=PATH)
@json_option
@click.option("--itacisms", is_flag=True, help="Let ει stand for ι, and αι for ε, and back.")
@click.option(
    "--like", is_flag=True, help="Search by example: QUERY is STEM:LEFT,TOP,RIGHT,BOTTOM in pixels."
)
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most hits to give: 1000 by default, and 50 by example.",
)
@model_option
@jobs_option
def search(
    query: str,
    pages: tuple[Path, ...],
    as_json: bool,
    itacisms: bool,
    like: bool,
    limit: int | None,
    model: str | None,
    jobs: int | None,
) -> None:
    """Find a word or phrase, whether the pages are transcribed or not. The best hits come first."""
    example = _EXAMPLE.fullmatch(query) if like else None
    if like and not example:
        raise click.BadParameter("it must be STEM:LEFT,TOP,RIGHT,BOTTOM.", param_hint="QUERY")
    score_lines_side_by_side(jobs or core_count())
    from uncial.document.page import Box
    from uncial.reading.model_file import model_path
    from uncial.search.index import catalogue_of
    from uncial.search.query import Query
    from uncial.search.report import hits_data, hits_text
    from uncial.search.shapes import find_shapes
    from uncial.search.words import find_words

    file = None if model is None else model_path(model)
    with ExitStack() as projects, progress_bar() as progress:
        catalogue = catalogue_of(pages, file, projects.enter_context, jobs)
        if example:
            shape = catalogue.example(example[1], Box(*map(int, example.groups()[1:])))
            hits = find_shapes(shape, catalogue.text(True, progress), limit or 50)
        else:
            try:
                sought = Query.of(query, catalogue.alphabet, itacisms)
            except UncialError as error:
                raise click.BadParameter(str(error), param_hint="QUERY") from error
            hits = find_words(sought, catalogue.text(progress=progress), limit or 1000)
    for failure in catalogue.failures:
        say(str(failure))
    if as_json:
        print(json.dumps(hits_data(hits), ensure_ascii=False))
    elif hits:
        print(hits_text(hits))
    else:
        say("Nothing was found.")
    if not example and len(hits) == (limit or 1000):
        say(f"These are the best {len(hits)}; --limit gives more.")
    if catalogue.failures:
        raise SystemExit(1)
