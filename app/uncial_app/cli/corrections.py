"""`uncial corrections`."""

from pathlib import Path

import click

from uncial.cores import prepare_to_read
from uncial_app.cli.console import (
    PATH,
    edition_option,
    jobs_option,
    model_option,
    pages_option,
    progress_bar,
    say,
)
from uncial_app.cli.output import asked_format, check_output, report_options, title_of, write_report


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@report_options(["text", "json", "csv", "html"], "HTML has the pictures.")
@click.option(
    "--all",
    "is_all",
    is_flag=True,
    help="Also changes within the lines, and those typed or imported.",
)
@click.option(
    "--least",
    type=click.FloatRange(0, 1),
    default=0.5,
    metavar="P",
    help="The confidence from which a proposal is listed; 0.5 by default.",
)
@edition_option("Let this edition help to work out what the corrections do.")
@model_option
@pages_option
@jobs_option
def corrections(
    pages: tuple[Path, ...],
    kind: str | None,
    as_json: bool,
    out: Path | None,
    is_all: bool,
    least: float,
    editions: tuple[Path, ...],
    model: str | None,
    wanted: str,
    jobs: int | None,
) -> None:
    """List the writing outside the main text: corrections, notes, titles and numbers."""
    kind = asked_format(kind, as_json)
    prepare_to_read(jobs)
    from uncial.collation.versifying import KnownVerses
    from uncial.corrections.alteration import Status
    from uncial.corrections.report import CAVEAT, FORMATS, rendered
    from uncial.corrections.run import correct_pages, is_listed
    from uncial.reading.model_file import load_model
    from uncial.reading.remarks import remark_on
    from uncial.workflows.collection import PageCollection

    kind = kind or FORMATS.get(out.suffix.lower() if out else "", "text")
    if out:
        check_output(out, pages, editions)
    chosen = load_model(model) if model else None
    printed = KnownVerses(editions).passages if editions else None
    collection, found, unlisted = PageCollection(pages, chosen, jobs, wanted), [], 0
    with progress_bar() as progress:
        for page in correct_pages(collection, chosen, progress, printed):
            own = [x for x in page.alterations if is_all or x.kind.is_outside_text]
            found.append(page._replace(alterations=[x for x in own if is_listed(x, least)]))
            unlisted += sum(is_listed(x, least / 2) for x in own) - len(found[-1].alterations)
            if remark := remark_on(page.page):
                say(f"{page.page.name}: {remark}.")
    for message in (*collection.notes, *collection.failures):
        say(str(message))
    if found or not out:
        content = rendered(kind, found, title_of(tuple(map(str, pages))))
        write_report(content, out)
    if any(x.status == Status.PROPOSED for page in found for x in page.alterations):
        say(CAVEAT)
    if unlisted:
        say(f"--least {least / 2:g} would list {unlisted} more that are less likely.")
    if collection.failures:
        raise SystemExit(1)
