"""`uncial train`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.classifiers.method import MOST_ORDER
from uncial.cores import allow_forks, keep_freed_memory
from uncial.errors import UncialError
from uncial.progress import part_of
from uncial_app.cli.console import PATH, alphabet_option, edition_option, progress_bar, say
from uncial_app.cli.methods import chosen_method, method_options
from uncial_app.cli.output import tell_of_edition

if TYPE_CHECKING:
    from uncial.reading.model import Model


@click.command()
@click.argument("pages", type=PATH, nargs=-1, required=True)
@click.option("--out", type=PATH, metavar="F", required=True, help="The model file to write.")
@click.option("--base", metavar="starter|F", help="Tune this model to the pages.")
@click.option("--unlabelled", is_flag=True, help="Let the pages teach their own hand to the base.")
@edition_option("Let this edition help the pages to teach their hand to the base.")
@alphabet_option
@click.option("--corpus", type=PATH, metavar="TXT", help="Learn context from this text.")
@click.option(
    "--order",
    type=click.IntRange(1, MOST_ORDER),
    metavar="N",
    help="Context looks at runs of N letters; 2 is bigrams.",
)
@click.option(
    "--alpha",
    type=click.FloatRange(0, 1, max_open=True),
    help="A method's weight of context against shape.",
)
@method_options
def train(
    pages: tuple[Path, ...],
    out: Path,
    base: str | None,
    unlabelled: bool,
    editions: tuple[Path, ...],
    alphabet: str | None,
    corpus: Path | None,
    **options: Any,
) -> None:
    """Learn a hand, and write its model.

    It learns from a project, from crops, or from STEM.txt, .xml, .docx or .box beside each
    image; or from a zip, or one transcription of a whole book, whose pages it finds by their ink.
    With --unlabelled or --edition, it needs none of those; with both, pages that the edition lacks
    teach too.
    With any of a method's options, that method labels the letters that the model finds.
    """
    order, method = options["order"], chosen_method(options)
    if (unlabelled or editions) and (not base or alphabet or corpus or order or method):
        raise click.UsageError(
            "--unlabelled and --edition need --base, and keep its alphabet, context and method."
        )
    from uncial.document.alphabet import load_alphabet
    from uncial.document.text import read_text
    from uncial.learning.corpus import language_from_corpus
    from uncial.reading.archive import require_replaceable
    from uncial.reading.language import DEFAULT_ORDER, up_to
    from uncial.reading.model_file import FORMAT, load_model, save_model
    from uncial.workflows.inputs import expand
    from uncial.workflows.training import fit
    from uncial.workflows.training_set import default_alphabet, gather

    keep_freed_memory()
    allow_forks()
    require_replaceable(out, FORMAT)
    start = load_model(base) if base else None
    if start and (unlabelled or editions):
        _without_labels(pages, start, editions, unlabelled, out)
        return
    inputs = expand(pages, with_texts=True)
    letters = load_alphabet(alphabet) if alphabet else default_alphabet(inputs, start)
    if corpus:
        # So that a file that cannot serve is refused before the long work.
        read_text(corpus, letters, any_script=True)
    with progress_bar() as progress:
        gathered = gather(inputs, letters, start, part_of(progress, 0, 0.35))
        for message in (*gathered.notes, *gathered.failures):
            say(str(message))
        if gathered.failures and not gathered.labelled_lines:
            raise SystemExit(1)
        letters = gathered.alphabet
        language = language_from_corpus(corpus, letters, order or DEFAULT_ORDER) if corpus else None
        watch = part_of(progress, 0.35, 1)
        model = fit(
            gathered.labelled_lines,
            letters,
            start,
            watch,
            method,
            gathered.passages,
            gathered.has_crops,
        )
    language = up_to(language or model.language, order or MOST_ORDER)
    save_model(replace(model, language=language), out)
    count = sum(1 for labelled in gathered.labelled_lines for _ in labelled.examples())
    say(f"{out}: learned from {count} letters in {len(gathered.labelled_lines)} lines.")
    if start and not gathered.has_crops and (others := sum(map(len, gathered.passages))):
        say(f"It also taught itself from the {others} other lines of those pages.")
    if gathered.failures:
        raise SystemExit(1)


def _without_labels(
    pages: tuple[Path, ...], base: "Model", editions: tuple[Path, ...], unlabelled: bool, out: Path
) -> None:
    from uncial.collation.edition import Edition
    from uncial.collation.library import chosen_texts
    from uncial.collation.teaching import Agreement
    from uncial.document.account import counted
    from uncial.files import require_folder
    from uncial.project.store import Project
    from uncial.project.training import LineGatherer
    from uncial.reading.model_file import save_model
    from uncial.workflows.inputs import expand
    from uncial.workflows.listing import list_pages
    from uncial.workflows.manuscript import learn_pages

    require_folder(out.parent)
    alphabet, inputs = base.alphabet, expand(pages)
    texts = chosen_texts(editions, alphabet)
    if texts:
        tell_of_edition(texts, alphabet)
    guide = Agreement(Edition(texts, alphabet), optional=unlabelled) if texts else None
    listed, checked, failures = list_pages(inputs), [], list(inputs.failures)
    with progress_bar() as progress:
        for path in {page.project: None for page in listed if page.project}:
            with Project(path) as project:
                checked += (gatherer := LineGatherer()).gather(project)
                failures += gatherer.failures
        learned = learn_pages(listed, base, checked, guide, progress)
    failures += learned.pages.failures
    for message in dict.fromkeys(map(str, (*inputs.notes, *learned.pages.notes, *failures))):
        say(message)
    if learned.model is None:
        raise UncialError("No page gave a letter to learn from, so no model was written.")
    save_model(learned.model, out)
    labels = sum(int(line.known.sum()) for line in checked)
    given = counted(labels, "label") if labels else "no labels"
    say(f"{out}: learned the hand of {counted(len(learned.pages.passages), 'page')}, with {given}.")
    say(learned.account)
    if failures:
        raise SystemExit(1)
