"""`uncial identify` and `uncial restore`."""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from uncial.errors import FileError
from uncial_app.cli.console import (
    PATH,
    edition_option,
    jobs_option,
    json_option,
    model_option,
    progress_bar,
    say,
)
from uncial_app.cli.output import asked_format, check_output, title_of, write_report
from uncial_app.cli.passages import as_said, check_choice, edition_for, passage_options

if TYPE_CHECKING:
    from uncial.collation.fragment_run import Study
    from uncial.collation.offers import Offer
    from uncial.document.page import Page
    from uncial.workflows.listing import ListedPage

_EDITION = edition_option("By default the project's, or else all that are remembered.")
_NUMBERS = re.compile(r"\d{1,5}(-\d{1,5})?(,\d{1,5}(-\d{1,5})?)*")
_BY_SUFFIX = {".xml": "epidoc", ".json": "json"}
_NOT_WRITTEN = ".csv", ".doc", ".docx", ".htm", ".html", ".odt", ".pdf", ".rtf", ".xlsx"


class _Leaf(NamedTuple):
    """A page with what was said of it, the page as it was `given`, and its project's entry."""

    page: "Page"
    given: "Page"
    listed: "ListedPage | None"


class _Pages:
    def __init__(self, pages: Sequence[Path], options: dict[str, Any]) -> None:
        from uncial.collation.run import collator_for
        from uncial.reading.model_file import load_model
        from uncial.workflows.collection import PageCollection

        self._said = options["passage"], options["column"]
        self.model = load_model(options["model"]) if options["model"] else None
        self.collection = PageCollection(pages, self.model, options["jobs"], with_texts=True)
        check_choice(self.collection, options["only"], *self._said)
        self.texts = edition_for(options["editions"], self.collection)
        self.collator = collator_for(self.texts, self.collection.alphabet, self.model)

    def leaves(self) -> Iterator[_Leaf]:
        with progress_bar() as progress:
            for number, page, _ in self.collection.pages(progress):
                listed = next((x for x in self.collection.listed[number:][:1] if x.project), None)
                yield _Leaf(as_said(page, self.collator, *self._said), page, listed)

    def study(self, page: "Page") -> "Study":
        from uncial.collation.fragment_run import study_of

        return study_of(self.collator, 0, page)

    def as_json(self, records: list[dict[str, Any]]) -> bytes:
        whole = {"edition": self.collator.edition.name, "pages": records}
        return f"{json.dumps(whole, ensure_ascii=False, indent=2)}\n".encode(errors="replace")

    def finish(self) -> None:
        for message in (*self.collection.notes, *self.collection.failures):
            say(str(message))
        if self.collection.failures:
            raise SystemExit(1)


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@_EDITION
@passage_options
@click.option(
    "--save", is_flag=True, help="Keep --passage in the project; an empty one is forgotten."
)
@json_option
@model_option
@jobs_option
def identify(pages: tuple[Path, ...], save: bool, as_json: bool, **options: Any) -> None:
    """Rank the passages of an edition that a fragment may be.

    PAGES may be transcriptions too, such as Leiden text.
    """
    if save and (options["passage"] is None or not _is_one_project(pages)):
        raise click.UsageError("--save needs --passage, and one project to keep it in.")
    from uncial.collation.fragment_report import candidates_record, candidates_text
    from uncial.collation.supplying import SAY

    found, records = _Pages(pages, options), []
    for leaf in found.leaves():
        study = found.study(leaf.page)
        if as_json:
            records.append(candidates_record(study, found.collator.edition))
        else:
            print(candidates_text(study, found.collator.edition), end="", flush=True)
        if save:
            _save(SAY, [leaf])
    if as_json:
        sys.stdout.buffer.write(found.as_json(records))
    found.finish()


def _which(_: click.Context, __: click.Parameter, value: str | None) -> str:
    value = "".join((value or "").replace("#", "").split())
    if value not in ("", "fitting", "all") and not _NUMBERS.fullmatch(value):
        raise click.BadParameter("it takes fitting, all, or numbers of offers such as 1,4-6.")
    return value


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@_EDITION
@passage_options
@click.option(
    "--accept",
    metavar="WHICH",
    callback=_which,
    help="Supply these offers: fitting, all, or numbers such as 1,4-6. A project keeps them.",
)
@click.option("--reject", metavar="WHICH", callback=_which, help="Decline these, or withdraw them.")
@click.option(
    "--format",
    "kind",
    type=click.Choice(["text", "json", "leiden", "epidoc"]),
    help="text and json list the offers; leiden and epidoc give the text with what is accepted.",
)
@json_option
@click.option("--out", type=PATH, metavar="F", help="A file, in place of standard output.")
@model_option
@jobs_option
def restore(
    pages: tuple[Path, ...],
    accept: str,
    reject: str,
    kind: str | None,
    as_json: bool,
    out: Path | None,
    **options: Any,
) -> None:
    """Offer an edition's letters for each lacuna, and say whether they fit.

    Nothing is supplied without --accept. PAGES may be transcriptions too.
    """
    kind = asked_format(kind, as_json)
    if out and out.suffix.lower() in _NOT_WRITTEN:
        raise click.UsageError(
            f"restore writes no {out.suffix} file. Give --out a .txt, .xml or .json,"
            " or restore in a project and use uncial export."
        )
    from uncial.collation import supplying
    from uncial.collation.fragment_report import restoration_record, restoration_text

    is_kept = _is_one_project(pages)
    usual = "leiden" if accept and (out or not is_kept) else "text"
    kind = kind or _BY_SUFFIX.get(out.suffix.lower() if out else "", usual)
    if out:
        check_output(out, pages, options["editions"])
    found = _Pages(pages, options)
    if len(found.collection.names) > 1 and any(map(_NUMBERS.fullmatch, (accept, reject))):
        raise click.UsageError("Offers are numbered on each page, so choose one with --page.")
    leaves, studies = [], []
    for leaf in found.leaves():
        study = found.study(leaf.page)
        if accept or reject:
            leaf = leaf._replace(page=_decided(leaf.page, study, accept, reject))
            study = found.study(leaf.page)
        if kind in ("leiden", "epidoc"):
            _tell_what_is_open(study)
        leaves.append(leaf)
        studies.append(study)
    if is_kept and (accept or reject):
        _save(supplying.ACCEPT if accept else supplying.REJECT, leaves)
    elif (accept or reject) and any(leaf.listed for leaf in leaves):
        say("No project was changed, as decisions are kept only when PAGES is one project.")
    if kind == "json":
        content = found.as_json([*map(restoration_record, studies)])
    elif kind == "text":
        content = "".join(map(restoration_text, studies)).encode(errors="replace")
    else:
        content = _exported(kind, found, leaves, title_of(tuple(map(str, pages))))
    if leaves or not out:
        write_report(content, out)
    found.finish()


def _is_one_project(pages: Sequence[Path]) -> bool:
    return [path.suffix.lower() for path in pages] == [".uncial"]


def _chosen(which: str, study: "Study") -> "list[Offer]":
    from uncial.document.account import counted

    offers = study.offers
    if not _NUMBERS.fullmatch(which):
        return [x for x in offers if which == "all" or (which == "fitting" and x.is_safe)]
    spans = [sorted(map(int, part.split("-"))) for part in which.split(",")]
    if any(span[0] < 1 or span[-1] > len(offers) for span in spans):
        raise FileError(study.name, f"it has {counted(len(offers), 'offer')}, and not {which}")
    return [x for at, x in enumerate(offers, 1) if any(s[0] <= at <= s[-1] for s in spans)]


def _decided(page: "Page", study: "Study", accept: str, reject: str) -> "Page":
    """An offer that is named for both is rejected."""
    from uncial.collation import supplying
    from uncial.collation.offers import Standing

    declined = [x for x in _chosen(reject, study) if x.letters and x.standing != Standing.SUPPLIED]
    wanted = [x for x in _chosen(accept, study) if x.is_open and x not in declined]
    if accept == "all":
        wanted = [x for x in wanted if x.standing == Standing.OFFERED]
    say(f"{study.name}: {len(wanted)} accepted, {len(declined)} rejected.")
    return supplying.rejected(supplying.accepted(page, wanted), declined)


def _tell_what_is_open(study: "Study") -> None:
    from uncial.collation.fragment_report import verdict_on
    from uncial.collation.offers import Standing

    for number, column in enumerate(study.columns, 1):
        if column.remark or not column.chosen:
            say(f"{study.name}: column {number} {verdict_on(column)}.")
    if left := sum(x.is_open and x.standing == Standing.OFFERED for x in study.offers):
        say(f"{study.name}: offers that are not accepted, and so not in the text: {left}.")


def _save(title: str, leaves: Sequence[_Leaf]) -> None:
    """As one step that the window can undo. A page that had to be read is saved first."""
    from uncial.project.store import Project

    changed = [(x.listed, x) for x in leaves if x.listed and x.page != x.given]
    if not changed:
        return
    with Project(changed[0][0].path, writable=True) as project:
        for news in project.working_copy.news:
            say(news)
        for listed, leaf in changed:
            given, stored = replace(leaf.given, name=listed.name), project.page(listed.id)
            if not (listed.entry and listed.entry.is_read):
                project.store_reading(listed.id, given)
            elif stored != given:
                raise FileError(project.path, f"{listed.name} was changed meanwhile; try again")
        project.edit(title, {x.id: replace(leaf.page, name=x.name) for x, leaf in changed})


def _exported(kind: str, found: _Pages, leaves: Sequence[_Leaf], title: str) -> bytes:
    from uncial.collation.versifying import Versifier
    from uncial.formats.writers.export_page import ExportPage
    from uncial.reading.model_file import load_model
    from uncial.workflows.exporting import ExportOptions, describe, export_pages_of_project

    versifier = Versifier(found.texts, found.collection.alphabet)
    options = ExportOptions(kind, verses=lambda page, _: versifier(page, kind == "epidoc"))
    pages: list[ExportPage] = []
    for page, _, listed in leaves:
        if listed:
            own = export_pages_of_project(listed.path, [replace(page, name=listed.name)], options)
            pages += (x for x in own if isinstance(x, ExportPage))
        else:
            name = "a loaded model" if found.model else "starter"
            header = describe(found.model or load_model(), name, title)
            pages.append(ExportPage(page, header, page.name))
    return options.render(pages)
