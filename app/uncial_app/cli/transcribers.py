"""`uncial compare`, `uncial merge` and `uncial transcribers`."""

import json
from pathlib import Path

import click

from uncial_app.cli.console import PATH, alphabet_option, json_option, progress_bar, say

KINDS = "letter", "mark", "word", "correction", "note", "page"


@click.command()
@click.argument("first", metavar="A", type=PATH)
@click.argument("second", metavar="[B]", type=PATH, required=False)
@click.option(
    "--kind", "kinds", type=click.Choice(KINDS), multiple=True, help="Only these; may be repeated."
)
@alphabet_option
@json_option
def compare(
    first: Path, second: Path | None, kinds: tuple[str, ...], alphabet: str | None, as_json: bool
) -> None:
    """List where two transcriptions of one manuscript differ.

    A and B are projects, or transcriptions that can be imported. A page that only one of them has
    is listed too. With no B, list what is still unsettled in the project A.
    """
    from uncial.comparison import report, run
    from uncial.document.alphabet import load_alphabet

    with progress_bar() as progress:
        if second is None:
            listing = run.unsettled(first, progress)
        else:
            letters = load_alphabet(alphabet) if alphabet else None
            listing = run.compare(first, second, letters, progress)
    for note in listing.notes:
        say(note)
    items = [item for item in listing.items if item.kind in (kinds or KINDS)]
    if as_json:
        print(json.dumps([item._asdict() for item in items], ensure_ascii=False, indent=2))
    else:
        is_named = second and first.name != second.name
        print(
            report.as_text(items, (first.name, second.name) if second and is_named else ("A", "B"))
        )


@click.command()
@click.argument("path", metavar="PROJECT", type=PATH)
@click.argument("other", type=PATH)
@click.option("--name", default="", help="Whose work OTHER is, where it does not say so itself.")
def merge(path: Path, other: Path, name: str) -> None:
    """Bring a colleague's work, or the other version of a sync conflict, into PROJECT.

    What only OTHER has checked is taken. Where both have checked and differ, PROJECT keeps both
    readings until the window's Compare view settles them. OTHER is not changed.
    """
    from uncial.comparison import run
    from uncial.project.at_work import as_name
    from uncial.project.store import Project

    with Project(path, writable=True) as project, progress_bar() as progress:
        for news in project.working_copy.news:
            say(news)
        merger = run.merge(project, other, as_name(name), progress)
    for note in merger.notes:
        say(note)
    print(merger.summary)


@click.command()
@click.argument("path", metavar="[PROJECT]", type=PATH, required=False)
@click.option(
    "--at-work",
    metavar="NAME",
    help='Sign what is checked on this computer from now on; "" for nobody.',
)
def transcribers(path: Path | None, at_work: str | None) -> None:
    """Say who is at work, or show who checked what in a project."""
    from uncial.comparison.report import table_of_checkers
    from uncial.project.at_work import set_at_work, who_is_at_work
    from uncial.project.store import Project
    from uncial.reports.files import columns

    if at_work is not None:
        set_at_work(at_work)
    if path:
        with Project(path) as project, progress_bar() as progress:
            print(columns(table_of_checkers(project, progress)), end="\n\n")
    print(f"At work on this computer: {who_is_at_work() or 'nobody has been named'}")
