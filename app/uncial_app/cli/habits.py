"""`uncial habits`."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial_app.cli.console import (
    PATH,
    edition_option,
    jobs_option,
    model_option,
    progress_bar,
    say,
)
from uncial_app.cli.output import check_output, title_of
from uncial_app.cli.passages import edition_for

if TYPE_CHECKING:
    from uncial.reports.places import Place

MOST_NOTES = 5


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@edition_option("By default the project's, or else all that are remembered.")
@click.option(
    "--by", type=click.Choice(["page", "book", "scribe"]), help="Count each of these apart too."
)
@click.option("--list", "lists", is_flag=True, help="In text or CSV, list every place.")
@click.option("--no-unchecked", is_flag=True, help="Count only what is checked or imported.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["text", "csv", "html", "json"]),
    help="By default text, or what the name after --out says. HTML has plots and image strips.",
)
@click.option("--json", "as_json", is_flag=True, help="The same as --format json.")
@click.option("--out", type=PATH, metavar="F", help="A file, in place of standard output.")
@click.option("--no-proposals", is_flag=True, help="Do not look for corrections on images.")
@model_option
@jobs_option
def habits(
    pages: tuple[Path, ...],
    editions: tuple[Path, ...],
    by: str | None,
    lists: bool,
    no_unchecked: bool,
    kind: str | None,
    as_json: bool,
    out: Path | None,
    no_proposals: bool,
    model: str | None,
    jobs: int | None,
) -> None:
    """Count itacisms, nomina sacra, omissions and corrections.

    PAGES may be transcriptions too. Nomina sacra and corrections need no edition.
    """
    if as_json and kind not in (None, "json"):
        raise click.UsageError(f"--json cannot go with --format {kind}.")
    from uncial.corrections.run import Proposer
    from uncial.habits import run
    from uncial.habits.counter import HabitCounter
    from uncial.habits.tally import Grouping, Tally
    from uncial.outputs import write_output
    from uncial.reading.model_file import load_model
    from uncial.workflows.collection import PageCollection

    kind = "json" if as_json else kind or run.FORMATS.get(out.suffix.lower() if out else "", "text")
    if out:
        inside = (file for folder in editions for file in folder.rglob(f"*{out.suffix}"))
        check_output(out, [*editions, *inside, *pages])
    chosen = load_model(model) if model else None
    collection = PageCollection(
        pages, chosen, jobs, afterwards=None if no_proposals else Proposer(), with_texts=True
    )
    texts = []
    # With no edition, the report says which counts need one.
    with suppress(click.UsageError):
        texts = edition_for(editions, collection)
    counter = HabitCounter(texts, collection.alphabet, chosen)
    counted, strips = [], dict["Place", bytes]()
    with progress_bar() as progress:
        for leaf, found in run.count_pages(collection, counter, progress):
            found = found.by_hand_only() if no_unchecked else found
            if kind == "html":
                found = run.with_strips(found, leaf.page, leaf.source, strips)
            counted.append(found)
    notes = collection.notes
    more = [f"There are {len(notes) - MOST_NOTES} more such notes."] * (len(notes) > MOST_NOTES)
    for message in (*notes[:MOST_NOTES], *more, *collection.failures):
        say(str(message))
    if counted:
        tally, title = Tally(counted, counter.basis), title_of(tuple(map(str, pages)))
        content = run.rendered(kind, tally, Grouping(by) if by else None, title, strips, lists)
        if out:
            write_output(out, content)
        else:
            sys.stdout.buffer.write(content)
        if kind == "csv":
            from uncial.habits.report import remarks

            for line in (*tally.lacks, *remarks(tally)):
                say(line)
    if collection.failures or not counted:
        raise SystemExit(1)
