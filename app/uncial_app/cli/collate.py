"""`uncial collate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.errors import FileError
from uncial_app.cli.console import (
    PATH,
    edition_option,
    hand_option,
    jobs_option,
    model_option,
    progress_bar,
    say,
)
from uncial_app.cli.output import (
    asked_format,
    check_output,
    report_options,
    tell_of_hand,
    title_of,
    write_report,
)
from uncial_app.cli.passages import as_said, check_choice, edition_for, passage_options
from uncial_app.cli.witnesses import WithWitnesses, check_sigla, read_witnesses, witness_options

if TYPE_CHECKING:
    from uncial.collation.collator import Collator
    from uncial.reading.model import Model
    from uncial.reports.places import Place


@click.command(cls=WithWitnesses)
@click.argument("pages", nargs=-1, required=True, type=PATH)
@edition_option("By default the project's, or else all that are remembered.")
@report_options(
    ["text", "csv", "tei", "html", "json", "docx", "agreement"], "HTML has the image strips."
)
@click.option("--no-spelling", is_flag=True, help="Leave out spelling variants.")
@click.option("--no-doubtful", is_flag=True, help="Leave out what may be misreadings.")
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=click.Choice(["addition", "omission", "substitution", "transposition", "spelling"]),
    help="Only differences of this kind.",
)
@witness_options
@click.option(
    "--accept", is_flag=True, help="Save a project's agreeing letters as training labels."
)
@passage_options
@hand_option
@click.option("--no-proposals", is_flag=True, help="Do not look for corrections on images.")
@model_option
@jobs_option
def collate(
    pages: tuple[Path, ...],
    editions: tuple[Path, ...],
    kind: str | None,
    as_json: bool,
    out: Path | None,
    no_spelling: bool,
    no_doubtful: bool,
    kinds: tuple[str, ...],
    witnesses: tuple[Path, ...],
    siglum: str | None,
    singular: bool,
    agree: tuple[str, ...],
    differ: tuple[str, ...],
    accept: bool,
    only: str | None,
    passage: str | None,
    column: int | None,
    hand: str,
    no_proposals: bool,
    model: str | None,
    jobs: int | None,
) -> None:
    """List where the manuscript differs from an edition, and which witnesses agree."""
    kind = asked_format(kind, as_json)
    if accept and [path.suffix.lower() for path in pages] != [".uncial"]:
        raise click.UsageError("--accept needs one project, to keep the labels in.")
    if accept and (only or passage is not None):
        raise click.UsageError("--accept takes the whole project, so not --page or --passage.")
    if not witnesses and (singular or agree or differ or kind == "agreement"):
        raise click.UsageError("--singular, --agree, --differ and agreement need --witness.")
    if kind == "docx" and not out:
        raise click.UsageError("--format docx needs --out.")
    from uncial.collation import run
    from uncial.collation.apparatus.apparatus import apparatus_of, read_on
    from uncial.collation.apparatus.rendering import rendered_apparatus
    from uncial.collation.apparatus.sources import Manuscript, described, order_in, witness_files
    from uncial.collation.apparatus.witnesses import Examiner
    from uncial.collation.apparatus.written import is_worded
    from uncial.collation.report import collation_text
    from uncial.collation.selection import Selection
    from uncial.corrections.run import Proposer
    from uncial.reading.model_file import load_model
    from uncial.workflows.collection import PageCollection

    kind = kind or run.FORMATS.get(out.suffix.lower() if out else "")
    selection = Selection(not no_spelling, not no_doubtful, singular, kinds, agree, differ)
    chosen, files = load_model(model) if model else None, witness_files(witnesses, pages)
    collection = PageCollection(
        pages, chosen, jobs, afterwards=None if no_proposals else Proposer(), with_texts=True
    )
    check_choice(collection, only, passage, column)
    if out:
        check_output(out, [*pages, *files], editions)
    texts = edition_for(editions, collection)
    collator = run.collator_for(texts, collection.alphabet, chosen)
    examiner = Examiner(collator) if files or kind == "docx" else None
    others = read_witnesses(files, examiner) if examiner else []
    check_sigla((*agree, *differ), others)
    is_listed = kind in (None, "text") and not (out or examiner)
    collations, read, strips = [], [], dict["Place", bytes]()
    printed = 0
    order = order_in(x.project for x in collection.listed if x.project)
    with progress_bar() as progress:
        for leaf in collection.pages(progress):
            page = as_said(leaf.page, collator, passage, column)
            collations.append(collation := collator.collate(leaf.number, page, hand, order))
            read.append(page if examiner or is_worded(page) else page.framing)
            tell_of_hand(hand, leaf.page, collation.name)
            # What a transcription omits at the turn of a page is known only at its end.
            if is_listed and printed == len(read) - 1 and not is_worded(page):
                print(collation_text(selection.of(collation)), end="", flush=True)
                printed += 1
            elif not (is_listed or collation.is_found):
                say(f"{collation.name}: {collation.summary}.")
            if kind == "html":
                try:
                    strips |= run.strips_of(collation, leaf.page, leaf.source)
                except FileError as error:
                    collection.failures.append(error)
    if not examiner and any(map(is_worded, read)):
        collations = read_on(Examiner(collator), Manuscript("", read), collations, hand)
    for collation in collations[printed:] if is_listed else ():
        print(collation_text(selection.of(collation)), end="")
    for message in (*collection.notes, *collection.failures):
        say(str(message))
    if not is_listed and (collations or not (out or examiner)):
        title = title_of(tuple(map(str, pages)))
        if examiner:
            own = described(pages, collection.alphabet, title)
            own = own._replace(siglum=" ".join((siglum or "").split()) or own.siglum, pages=read)
            apparatus = apparatus_of(examiner, own, collations, others, hand).only(selection)
            content = rendered_apparatus(kind or "text", apparatus, strips)
        else:
            listed = [*map(selection.of, collations)]
            content = run.rendered(kind or "text", listed, title, collator.edition.name, strips)
        write_report(content, out)
    if accept and collations:
        _accept(pages[0], collator, chosen, jobs)
    if collection.failures:
        raise SystemExit(1)


def _accept(path: Path, collator: "Collator", model: "Model | None", jobs: int | None) -> None:
    from uncial.collation.run import accept_agreeing
    from uncial.project.store import Project
    from uncial.workflows.collection import PageCollection

    with Project(path, writable=True) as project, progress_bar() as progress:
        for news in project.working_copy.news:
            say(news)
        acceptance = accept_agreeing(
            project, collator, PageCollection([path], model, jobs), progress
        )
    say(f"{acceptance.summary}.")
