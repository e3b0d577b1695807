"""`uncial search`."""

import json
import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.cores import core_count, score_lines_side_by_side
from uncial.errors import UncialError
from uncial_app.cli.console import (
    PATH,
    edition_option,
    jobs_option,
    json_option,
    model_option,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from uncial.document.alphabet import Alphabet
    from uncial.project.store import Project
    from uncial.search.index import Editions

_EXAMPLE = re.compile(r"(.+):(-?\d{1,9}),(-?\d{1,9}),(-?\d{1,9}),(-?\d{1,9})")


@click.command()
@click.argument("query")
@click.argument("pages", nargs=-1, required=True, type=PATH)
@json_option
@click.option("--itacisms", is_flag=True, help="Let ει stand for ι, and αι for ε, and back.")
@click.option("--whole-words", is_flag=True, help="Only where the page's words start and end.")
@edition_option("Take verses and word breaks from this edition, and not from all that are known.")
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
    whole_words: bool,
    editions: tuple[Path, ...],
    like: bool,
    limit: int | None,
    model: str | None,
    jobs: int | None,
) -> None:
    """Find a word or phrase, whether the pages are transcribed or not. The best hits come first.

    A sacred name is also found contracted. QUERY may be "nomina sacra", for all of them, or a
    reference such as "Rev 1:8".
    """
    if like and (whole_words or editions):
        raise click.UsageError("--like cannot go with --whole-words or --edition.")
    example = _EXAMPLE.fullmatch(query) if like else None
    if like and not example:
        raise click.BadParameter("it must be STEM:LEFT,TOP,RIGHT,BOTTOM.", param_hint="QUERY")
    score_lines_side_by_side(jobs or core_count())
    from uncial.document.page import Box
    from uncial.reading.model_file import model_path
    from uncial.search.index import catalogue_of
    from uncial.search.question import question_of
    from uncial.search.report import hits_data, hits_text
    from uncial.search.shapes import find_shapes

    file = None if model is None else model_path(model)
    remarks, projects = list[str](), list["Project"]()
    with ExitStack() as stack, progress_bar() as progress:

        def opened(project: "Project") -> "Project":
            projects.append(project)
            return stack.enter_context(project)

        catalogue = catalogue_of(pages, file, opened, jobs)
        if example:
            shape = catalogue.example(example[1], Box(*map(int, example.groups()[1:])))
            hits = find_shapes(shape, catalogue.text(True, progress), limit or 50)
        else:
            try:
                sought = question_of(query, catalogue.alphabet, itacisms, whole_words)
            except UncialError as error:
                raise click.BadParameter(str(error), param_hint="QUERY") from error
            needs_words = sought.needs_words or editions
            known = _editions(editions, projects, catalogue.alphabet) if needs_words else None
            text = catalogue.text(progress=progress, editions=known)
            hits = sought.find(text, limit or 1000)
            remarks = sought.remarks(text, bool(hits))
            if len(hits) == (limit or 1000):
                which = "first" if sought.is_in_order else "best"
                remarks.append(f"These are the {which} {len(hits)}; --limit gives more.")
    for failure in catalogue.failures:
        say(str(failure))
    if as_json:
        print(json.dumps(hits_data(hits), ensure_ascii=False))
    elif hits:
        print(hits_text(hits))
    else:
        say("Nothing was found.")
    for remark in remarks:
        say(remark)
    if catalogue.failures:
        raise SystemExit(1)


def _editions(
    given: Sequence[Path], projects: Sequence["Project"], alphabet: "Alphabet"
) -> "Editions":
    """Those that are given, or else the projects' own and those that this computer remembers."""
    from uncial.collation.library import chosen_texts
    from uncial.collation.versifying import Versifier, known_texts
    from uncial.search.index import Editions

    if given:
        texts = chosen_texts(given, alphabet)
    else:
        known = (text for x in [*projects, None] for text in known_texts(x, alphabet))
        texts = list({text.content: text for text in known}.values())
    versifier = Versifier(texts, alphabet)
    return Editions(versifier, versifier.stamp)
