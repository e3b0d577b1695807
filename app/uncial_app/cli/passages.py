"""What the commands that look pages up in an edition share."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial_app.cli.console import together
from uncial_app.cli.output import tell_of_edition

if TYPE_CHECKING:
    from uncial.collation.collator import Collator
    from uncial.collation.edition import Text
    from uncial.document.page import Page
    from uncial.workflows.collection import PageCollection


passage_options = together(
    click.option("--page", "only", metavar="NAME", help="Only this page: a name or a position."),
    click.option("--passage", metavar="REF", help="Say which it is, as in 'Mark 8:11-13'."),
    click.option(
        "--column",
        type=click.IntRange(min=1),
        metavar="N",
        help="The column that --passage is said of; by default the one that fits it best.",
    ),
)


def check_choice(
    collection: "PageCollection", only: str | None, passage: str | None, column: int | None
) -> None:
    """Check that --page (`only`), `passage` and `column` go together, and leave the `collection`
    with just the page that was asked for."""
    if column and passage is None:
        raise click.UsageError("--column goes with --passage.")
    if only and collection.names:
        collection.keep_only(only)
    if passage is not None and len(collection.names) > 1:
        raise click.UsageError("--passage is said of one page, so choose one with --page.")


def as_said(page: "Page", collator: "Collator", passage: str | None, column: int | None) -> "Page":
    """Return `page` with the `passage` recorded for its `column`, if one was given. The `collator`
    looks it up."""
    from uncial.collation.fragment_run import said_of

    return page if passage is None else said_of(page, collator, passage, column)


def edition_for(given: tuple[Path, ...], collection: "PageCollection") -> "list[Text]":
    """Open the editions that are `given`, or else that of a project in the `collection`, or else
    all that are remembered. Say what was understood of them."""
    from uncial.collation import library, storage
    from uncial.project.store import Project

    alphabet = collection.alphabet
    texts = library.chosen_texts(given, alphabet)
    for path in dict.fromkeys(page.project for page in collection.listed if page.project):
        with Project(path) as project:
            if not texts and storage.edition_name(project):
                texts = storage.held_edition(project)
    if not (texts := texts or library.all_known(alphabet)):
        raise click.UsageError("No edition is known yet, so give one with --edition.")
    tell_of_edition(texts, alphabet)
    return texts
