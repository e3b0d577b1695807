"""`uncial source`, and the options that say the same for one export."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.errors import UncialError
from uncial_app.cli.console import PATH, say, together

if TYPE_CHECKING:
    from uncial.document.folios import Numbering
    from uncial.document.source import SourceDescription
    from uncial.project.store import Project
    from uncial.workflows.listing import ListedPage


source_options = together(
    click.option("--siglum", metavar="S", help="The Gregory–Aland or Rahlfs number."),
    click.option("--shelfmark", metavar="S", help="Where the manuscript is kept."),
    click.option("--licence", metavar="L", help="The transcription's terms of use."),
    click.option(
        "--transcriber", "transcribers", multiple=True, metavar="NAME", help="May be repeated."
    ),
    click.option(
        "--folio", metavar="FIRST", help="Number the pages on from this: 1r, 17 or Q76-f6v."
    ),
    click.option(
        "--quire-leaves",
        type=click.IntRange(min=1),
        metavar="N",
        help="How many leaves a quire has, for a folio such as Q76-f6v.",
    ),
    click.option("--replace-folios", is_flag=True, help="Even where pages have others."),
)


def described(source: "SourceDescription", options: dict[str, Any]) -> "SourceDescription":
    """Return `source` with the fields that `options` give, and take those out of the options."""
    given = {name: options.pop(name) for name in source._fields}
    return source.changed(**given | {"transcribers": given["transcribers"] or None})


def numbering_of(options: dict[str, Any]) -> "Numbering | None":
    """Return the numbering of folios that `options` ask for, and take those out of the options."""
    first, leaves, replaces = (options.pop(x) for x in ("folio", "quire_leaves", "replace_folios"))
    if first is None:
        if leaves or replaces:
            raise click.UsageError("--quire-leaves and --replace-folios need --folio.")
        return None
    from uncial.document.folios import Numbering

    return Numbering(first, leaves, replaces)


def numbered_pages(
    pages: "list[ListedPage]", numbering: "Numbering | None", quiet: bool
) -> "list[ListedPage]":
    from uncial.workflows.listing import numbered

    if not (numbering and pages):
        return pages
    with _naming_options():
        pages = numbered(pages, numbering)
    if not quiet:
        ends = dict.fromkeys(f"{page.stem} is {page.folio}" for page in (pages[0], pages[-1]))
        say(f"Folios: {', and so on until '.join(ends)}.")
    return pages


@contextmanager
def _naming_options() -> Iterator[None]:
    from uncial.document.folios import FoliosDiffer, QuireUnknown

    try:
        yield
    except FoliosDiffer as error:
        raise UncialError(f"{error} If that is meant, add --replace-folios.") from error
    except QuireUnknown as error:
        raise UncialError(f"{error} Give that as --quire-leaves.") from error


@click.command()
@click.argument("path", metavar="PROJECT", type=PATH)
@source_options
@click.option(
    "--pages",
    "wanted",
    default="",
    metavar="RANGE",
    help="Those to number: names or positions, as in 3,5-9 or 12-. By default all.",
)
def source(path: Path, wanted: str, **options: Any) -> None:
    """Show or set a project's siglum, shelfmark, licence, transcribers and folios.

    They head its exports. An empty value, as in --licence "", takes one away.
    """
    from uncial.project.source import NUMBER_FOLIOS, edit_source, numbered_rows, source_of
    from uncial.project.store import Project

    numbering = numbering_of(options)
    if wanted and not numbering:
        raise click.UsageError("--pages needs --folio.")
    is_change = bool(numbering) or any(x not in (None, ()) for x in options.values())
    with Project(path, writable=is_change) as project:
        if is_change:
            for news in project.working_copy.news:
                say(news)
            if numbering:
                with _naming_options():
                    rows = numbered_rows(project, _chosen(project, wanted), numbering)
                project.edit(NUMBER_FOLIOS, {}, rows)
            edit_source(project, described(source_of(project), options))
        _show(source_of(project), project)


def _chosen(project: "Project", wanted: str) -> list[int]:
    from uncial.document.ranges import chosen_pages, remark_on_choice

    ids, names = list(project.names()), list(project.names().values())
    chosen = chosen_pages(names, wanted)
    if remark := remark_on_choice(names, wanted):
        say(remark)
    return [ids[at] for at in chosen]


def _show(source: "SourceDescription", project: "Project") -> None:
    fields = source._asdict() | {"transcribers": "; ".join(source.transcribers)}
    for name, value in fields.items():
        print(f"{name:14}{value or '-'}")
    entries = project.entries()
    width = max((len(entry.name) for entry in entries), default=0)
    print()
    for position, entry in enumerate(entries, 1):
        print(f"{position:4}  {entry.name:{width}}  {entry.folio or '-'}")
