"""`uncial hands`."""

import json
import sys
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

import click

from uncial.errors import UncialError
from uncial.progress import part_of
from uncial_app.cli.console import (
    PATH,
    jobs_option,
    json_option,
    model_option,
    progress_bar,
    say,
    seed_option,
)


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@click.option(
    "--hand",
    "known",
    multiple=True,
    metavar="NAME=PAGE,…",
    help="Pages of a known hand, by stem or pattern, as in A=acts-*. The rest are attributed.",
)
@click.option("--plates", type=PATH, metavar="PDF", help="Save an alphabet plate for each hand.")
@model_option
@jobs_option
@seed_option
@json_option
def hands(
    pages: tuple[Path, ...],
    known: tuple[str, ...],
    plates: Path | None,
    model: str | None,
    jobs: int | None,
    seed: int,
    as_json: bool,
) -> None:
    """Group pages by their scribes, and find where the hand changes."""
    from uncial.files import require_folder
    from uncial.hands.comparison import compare_hands
    from uncial.hands.report import hands_data, hands_report
    from uncial.hands.run import names_on, sample_collection
    from uncial.outputs import write_output
    from uncial.reading.model_file import load_model
    from uncial.reports.files import report_text
    from uncial.workflows.collection import PageCollection

    if plates:
        require_folder(plates.parent)
    collection = PageCollection(pages, load_model(model) if model else None, jobs)
    names, found = names_on(collection) | _named(known, collection.names), None
    with progress_bar() as progress:
        samples = sample_collection(collection, part_of(progress, 0, 0.9))
        if samples.taken:
            try:
                found = compare_hands(samples.taken, names, seed, part_of(progress, 0.9, 1))
            except UncialError as error:
                samples.failures.append(error)
    for remark in (*collection.notes, *samples.remarks):
        say(remark)
    if as_json:
        print(json.dumps(hands_data(found, samples.skipped), ensure_ascii=False, indent=1))
    elif found:
        print(report_text(hands_report(found)), end="")
    if plates and found:
        from uncial.hands.plates import plates_pdf

        write_output(plates, plates_pdf(found.measures, found.hands, collection.alphabet))
    if samples.failures:
        sys.exit(1)


def _named(options: Sequence[str], stems: Sequence[str]) -> dict[int, str]:
    """The hands' names, by the positions of their pages."""
    names: dict[int, str] = {}
    for option in options:
        name, _, listed = (part.strip() for part in option.partition("="))
        if not (name and listed):
            raise click.BadParameter(f"{option} is not NAME=PAGE,…", param_hint="--hand")
        for pattern in [listed] if listed in stems else map(str.strip, listed.split(",")):
            matches = [at for at, x in enumerate(stems) if x == pattern or fnmatchcase(x, pattern)]
            if not matches:
                raise click.BadParameter(f"no page is called {pattern}", param_hint="--hand")
            for at in matches:
                if names.setdefault(at, name) != name:
                    raise click.BadParameter(f"{stems[at]} has two hands", param_hint="--hand")
    return names
