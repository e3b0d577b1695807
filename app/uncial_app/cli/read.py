"""`uncial read`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.cores import prepare_to_read
from uncial.errors import FileError, UncialError
from uncial_app.cli.console import (
    alphabet_option,
    batch_options,
    model_option,
    over_pictures_option,
    pages_option,
    progress_bar,
    say,
    say_skipped,
)
from uncial_app.cli.output import (
    Report,
    deliver,
    options_of,
    output_options,
    quiet_option,
    title_of,
)
from uncial_app.cli.source import numbered_pages, numbering_of

if TYPE_CHECKING:
    from uncial.document.page import Credit
    from uncial.imaging.loader import Source
    from uncial.reading.model import Model
    from uncial.workflows.inputs import Inputs
    from uncial.workflows.listing import ListedPage
    from uncial.workflows.transcribing import Transcriber


@click.command()
@click.argument("pages", nargs=-1, required=True)
@model_option
@click.option(
    "--context",
    type=float,
    metavar="W",
    help="The weight of the language model: 0.3 by default, 0 for shape alone, at most 2.",
)
@alphabet_option
@click.option("--adapt", is_flag=True, help="Let each page teach its own hand, with no labels.")
@click.option(
    "--anyway", is_flag=True, help="Give the likeliest letters even if the script seems another."
)
@click.option("--handwriting-only", is_flag=True, help="Pass over print and pictures.")
@over_pictures_option
@batch_options
@pages_option
@output_options
@quiet_option
def read(
    pages: tuple[str, ...],
    model: str | None,
    context: float | None,
    alphabet: str | None,
    adapt: bool,
    anyway: bool,
    handwriting_only: bool,
    over_pictures: bool,
    jobs: int | None,
    scheduler: str | None,
    again: bool,
    wanted: str,
    quiet: bool,
    **output: Any,
) -> None:
    """Transcribe pages.

    By default this prints the main columns, a manuscript line per line.
    What is unread on each page, and how many errors to expect, goes to standard error.
    PAGES may also be the address of a IIIF manifest.
    """
    if context is not None and not 0 <= context <= 2:
        raise click.BadParameter("it must be from 0 to 2.", param_hint="--context")
    prepare_to_read(jobs)
    from uncial.parallel.workers import Workers
    from uncial.reading.model_file import STARTER, load_model
    from uncial.workflows.listing import list_pages
    from uncial.workflows.transcribing import Transcriber

    numbering = numbering_of(output)
    editions = output["editions"]
    options, out = options_of(output)
    chosen: Model | None
    if alphabet:
        model, chosen = _for_alphabet(alphabet, model)
    else:
        chosen = load_model(model) if model else None
    title = title_of(pages)
    inputs, known = _opened(pages, wanted)
    listed = list_pages(inputs, known)
    for message in (*inputs.notes, *inputs.failures):
        say(str(message))
    if numbering and inputs.failures:
        raise UncialError("Nothing was read: with a page missing, the folios would be wrong.")
    listed = numbered_pages(listed, numbering, quiet)
    workers, only = Workers(jobs, scheduler or ""), None
    if handwriting_only or over_pictures:
        from uncial.survey.run import HandwritingOnly

        only = HandwritingOnly(over_pictures)
    proposer = None
    if options.hand == "corrected":
        from uncial.collation.versifying import KnownVerses
        from uncial.corrections.run import Proposer

        proposer = Proposer(KnownVerses(editions).passages if editions else None)
    transcriber = Transcriber(
        options, title, workers, chosen, model or STARTER, context, only, adapt, proposer, anyway
    )
    if out and not options.is_one_file:
        is_whole = _resume(transcriber, listed, out, again, quiet)
    else:
        stems = [page.stem for page in listed]
        is_whole = deliver(transcriber.leaves(listed), stems, title, options, out, quiet)
    if not is_whole or inputs.failures:
        raise SystemExit(1)


def _for_alphabet(name: str, model: str | None) -> "tuple[str, Model]":
    """What the model is called, and the model: the one given, or else the alphabet's starter."""
    from uncial.document.alphabet import load_alphabet
    from uncial.reading.model_file import STARTER, load_model, starters_for

    alphabet = load_alphabet(name)
    if model is None and not starters_for(alphabet):
        raise UncialError(
            f"The {alphabet.name} alphabet has no starter model. Make one from a transcribed page"
            f" with `uncial train PAGE --alphabet {name} --out F`, and give it as --model."
        )
    model = model or f"{STARTER}:{starters_for(alphabet)[0]}"
    loaded = load_model(model)
    if loaded.alphabet.name != alphabet.name:
        raise FileError(model, f"it reads the {loaded.alphabet.name} alphabet, not {alphabet.name}")
    return model, replace(loaded, alphabet=loaded.alphabet.with_letters_of(alphabet))


def _resume(
    transcriber: "Transcriber", pages: "list[ListedPage]", out: Path, again: bool, quiet: bool
) -> bool:
    from uncial.parallel.cache import opened_ledger

    options = transcriber.options
    with opened_ledger(transcriber.settings) as ledger:
        due = {}
        for page in pages:
            path = out / f"{page.stem}{options.kind.suffix}"
            is_done = not again and ledger.has(path, (page.origin, page.folio))
            if is_done and (kept := ledger.report_on(path)):
                Report.from_text(kept).tell(page.stem, quiet)
            else:
                due[page.stem] = page
        say_skipped(len(pages) - len(due))

        def note(stem: str, path: Path, report: Report) -> None:
            ledger.note(path, (due[stem].origin, due[stem].folio), report.as_text())

        leaves = transcriber.leaves(list(due.values()))
        return deliver(leaves, list(due), transcriber.title, options, out, quiet, note)


def _opened(
    arguments: tuple[str, ...], wanted: str
) -> "tuple[Inputs, dict[Source, tuple[str, Credit]]]":
    """A manifest's pages are downloaded first, and come with their names and credits."""
    from uncial.document.page import Credit
    from uncial.workflows.inputs import Inputs, expand, is_manifest

    inputs, known = Inputs(), dict["Source", tuple[str, Credit]]()
    for argument in arguments:
        if not is_manifest(argument):
            found = expand([Path(argument)], wanted)
            inputs.items += found.items
            inputs.failures += found.failures
            inputs.notes += found.notes
            continue
        from uncial.iiif.books import Book, cache_folder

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
