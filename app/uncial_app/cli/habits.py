"""`uncial habits`."""

from contextlib import nullcontext, suppress
from dataclasses import replace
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
from uncial_app.cli.output import asked_format, check_output, report_options, title_of, write_report
from uncial_app.cli.passages import edition_for
from uncial_app.cli.witnesses import OPTION, WithWitnesses, read_witnesses

if TYPE_CHECKING:
    from uncial.reports.places import Place

MOST_NOTES = 5


@click.command(cls=WithWitnesses)
@click.argument("pages", nargs=-1, required=True, type=PATH)
@edition_option("By default the project's, or else all that are remembered.")
@click.option(
    OPTION,
    "witnesses",
    multiple=True,
    type=PATH,
    metavar="F...",
    help="Other manuscripts, for singular readings: transcriptions, projects, or folders.",
)
@click.option(
    "--by", type=click.Choice(["page", "book", "scribe"]), help="Count each of these apart too."
)
@click.option("--list", "lists", is_flag=True, help="In text or CSV, list every place.")
@click.option("--no-unchecked", is_flag=True, help="Count only what is checked or imported.")
@report_options(["text", "csv", "html", "json"], "HTML has plots and image strips.")
@click.option("--no-proposals", is_flag=True, help="Do not look for corrections on images.")
@model_option
@jobs_option
def habits(
    pages: tuple[Path, ...],
    editions: tuple[Path, ...],
    witnesses: tuple[Path, ...],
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
    kind = asked_format(kind, as_json)
    from uncial.collation.apparatus.sources import described, witness_files
    from uncial.corrections.run import Proposer
    from uncial.habits import run
    from uncial.habits.counter import HabitCounter, with_singular_readings
    from uncial.habits.tally import Grouping, Tally
    from uncial.reading.model_file import load_model
    from uncial.workflows.collection import PageCollection

    kind = kind or run.FORMATS.get(out.suffix.lower() if out else "", "text")
    files, title = witness_files(witnesses, pages), title_of(tuple(map(str, pages)))
    if out:
        check_output(out, [*pages, *files], editions)
    chosen = load_model(model) if model else None
    collection = PageCollection(
        pages, chosen, jobs, afterwards=None if no_proposals else Proposer(), with_texts=True
    )
    texts = []
    # With no edition the report says which counts need one, but witnesses would be of no use.
    with nullcontext() if files else suppress(click.UsageError):
        texts = edition_for(editions, collection)
    counter = HabitCounter(texts, collection.alphabet, chosen)
    examiner = counter.examiner if files else None
    others = read_witnesses(files, examiner) if examiner else []
    counted, strips = [], dict["Place", bytes]()
    with progress_bar() as progress:
        examined = run.examine_pages(collection, counter, progress)
        results = ((leaf, x.habits) for leaf, x in examined)
        # Only witnesses need all the pages at once.
        if examiner and (held := list(examined)):
            own = described(pages, collection.alphabet, title)
            each = with_singular_readings([x for _, x in held], own, others, examiner)
            results = ((leaf, x) for (leaf, _), x in zip(held, each, strict=True))
        for leaf, found in results:
            found = found.by_hand_only() if no_unchecked else found
            if kind == "html":
                found = run.with_strips(found, leaf.page, leaf.source, strips)
            counted.append(found)
    notes = collection.notes
    if len(notes) > MOST_NOTES:
        notes = [*notes[:MOST_NOTES], f"There are {len(notes) - MOST_NOTES} more such notes."]
    for message in (*notes, *collection.failures):
        say(str(message))
    if counted:
        tally = Tally(counted, replace(counter.basis, witnesses=tuple(x.siglum for x in others)))
        content = run.rendered(kind, tally, Grouping(by) if by else None, title, strips, lists)
        write_report(content, out)
        if kind == "csv":
            from uncial.habits.report import remarks

            for line in (*tally.lacks, *remarks(tally)):
                say(line)
    if collection.failures or not counted:
        raise SystemExit(1)
