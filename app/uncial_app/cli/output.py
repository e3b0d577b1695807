"""Send pages and reports to standard output or to files, and say on standard error what the
scholar should know of each page."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from uncial.errors import FileError
from uncial.files import distinct_stems, require_folder, safe_stem
from uncial.formats.writers.registry import CASES, EXPORT_FORMATS, SIGMAS, UNDERDOTS, Record
from uncial_app.cli.console import (
    PATH,
    Decorator,
    edition_option,
    hand_option,
    progress_bar,
    say,
    together,
)
from uncial_app.cli.source import described, source_options

if TYPE_CHECKING:
    from uncial.collation.edition import Text
    from uncial.document.alphabet import Alphabet
    from uncial.document.page import Page
    from uncial.formats.writers.export_page import ExportPage
    from uncial.workflows.exporting import ExportOptions

quiet_option = click.option(
    "--quiet", is_flag=True, help="Give only warnings, not each page's errors and unread places."
)
output_options = together(
    click.option(
        "--format", "name", type=click.Choice(list(EXPORT_FORMATS), False), default="text"
    ),
    click.option("--out", type=PATH, metavar="DIR", help="Write a file for each page here."),
    click.option("--one-file", is_flag=True, help="Write all pages into one file in DIR."),
    hand_option,
    click.option("--case", type=click.Choice(CASES), help="imported keeps a source's accents."),
    click.option("--sigma", type=click.Choice(SIGMAS)),
    click.option("--overlines/--no-overlines", default=None),
    click.option("--underdots", type=click.Choice(UNDERDOTS), help="Which letters get them."),
    click.option("--spaces/--no-spaces", default=None, help="Add the proposed word breaks."),
    click.option("--expand/--no-expand", default=None, help="Spell out ϗ and the final nu."),
    edition_option("Take verses from this edition, and let it help with --hand corrected."),
    click.option("--verses/--no-verses", default=None, help="From any edition that is known."),
    source_options,
)


class Report(NamedTuple):
    """What is said of a page on standard error: a warning, and an account of its errors and unread
    places. Either may be None."""

    remark: str | None
    account: str | None

    @classmethod
    def on(cls, page: "Page") -> "Report":
        from uncial.document.account import account_of
        from uncial.reading.remarks import ANYWAY, remark_on

        remark = remark_on(page)
        return cls(remark and remark.replace(ANYWAY, "read it with --anyway"), account_of(page))

    @classmethod
    def from_text(cls, text: str) -> "Report":
        return cls(*json.loads(text))

    def as_text(self) -> str:
        return json.dumps(self)

    def tell(self, stem: str, quiet: bool) -> None:
        for clause in filter(None, (self.remark, None if quiet else self.account)):
            say(f"{stem}: {clause}.")


def options_of(
    options: dict[str, Any], project: Path | None = None
) -> "tuple[ExportOptions, Path | None]":
    """Turn the values of `output_options` into the export's settings and its folder, if --out gave
    one. They are taken out of `options`. `project` is the path of one whose edition may give the
    verses."""
    from uncial.document.source import SourceDescription
    from uncial.formats.writers.style import Style
    from uncial.workflows.exporting import ExportOptions

    name, out, is_one_file, hand = (options.pop(x) for x in ("name", "out", "one_file", "hand"))
    if EXPORT_FORMATS[name].is_binary and not out:
        raise click.UsageError(f"--format {name} needs --out.")
    if is_one_file and not EXPORT_FORMATS[name].joins:
        raise click.UsageError(f"--format {name} cannot hold several pages in one file.")
    editions, has_verses, verses = options.pop("editions"), options.pop("verses"), None
    if editions if has_verses is None else has_verses:
        from uncial.collation.versifying import KnownVerses

        verses = KnownVerses(editions, project)
    source = described(SourceDescription(), options)
    chosen = ExportOptions(name, Style(**options), is_one_file, hand, verses, source)
    if has_verses is None and not editions and (chosen.kind.has_verses or chosen.has_words):
        from uncial.collation.versifying import with_known_editions

        chosen = with_known_editions(chosen, project)
    return chosen, out and require_folder(out)


def report_options(kinds: Sequence[str], remark: str) -> Decorator:
    """Add --format, --json and --out to a command that writes one report.

    `kinds` are the choices of --format, and `remark` ends its help. The command receives `kind`,
    `as_json` and `out`.
    """
    usual = "By default text, or what the name after --out says."
    return together(
        click.option("--format", "kind", type=click.Choice(kinds), help=f"{usual} {remark}"),
        click.option("--json", "as_json", is_flag=True, help="The same as --format json."),
        click.option("--out", type=PATH, metavar="F", help="A file, in place of standard output."),
    )


def asked_format(kind: str | None, as_json: bool) -> str | None:
    """Return the format that --format (`kind`) and --json (`as_json`) name, if they name one."""
    if as_json and kind not in (None, "json"):
        raise click.UsageError(f"--json cannot go with --format {kind}.")
    return "json" if as_json else kind


def write_report(content: bytes, out: Path | None) -> None:
    """Write `content` to the file `out`, or else to standard output."""
    if out:
        from uncial.outputs import write_output

        write_output(out, content)
    else:
        sys.stdout.buffer.write(content)


def check_output(out: Path, inputs: Iterable[Path], editions: Sequence[Path] = ()) -> None:
    """Raise FileError unless `out` can be written without replacing one of the `inputs`, one of
    the `editions`, or a file in an edition's folder."""
    inside = (file for folder in editions for file in folder.rglob(f"*{out.suffix}"))
    require_folder(out.parent)
    if out.is_dir():
        raise FileError(out, "it is a folder, and --out takes the name of a file")
    if out.exists() and any(
        path.exists() and out.samefile(path) for path in chain(inputs, editions, inside)
    ):
        raise FileError(out, "it is one of the inputs, and would be overwritten")


def title_of(arguments: Sequence[str]) -> str:
    """Name an export after its `arguments`: the stem of a single one, or else the first one's
    folder."""
    path = Path(arguments[0]).absolute()
    return (path.stem if len(arguments) == 1 else path.parent.name) or "pages"


def tell_of_edition(texts: "list[Text]", alphabet: "Alphabet") -> None:
    from uncial.collation.edition import summary_of

    for line in summary_of(texts, alphabet, most_books=3):
        say(line)


def tell_of_hand(hand: str, page: "Page", name: str) -> None:
    """Warn if `page`, which has this `name`, has no corrections by the `hand` that was asked for,
    or if they are unchecked proposals."""
    from uncial.document.corrected import FIRST, PROPOSED, hands_on

    hands = [] if hand == FIRST else hands_on(page)
    if hand != FIRST and not (hand in hands or (hands and hand == "corrected")):
        by = f" by {hand}" if hand != "corrected" else ""
        say(f"{name}: no correction{by} is recorded, so this is the first hand's text.")
    elif PROPOSED in hands:
        say(f"{name}: the corrections are the model's proposals, which nobody has checked.")
        inks = (x.ink for glyph in page.glyphs() for x in glyph.corrections if x.ink)
        if leaning := sum(ink.leans_on_edition for ink in inks):
            say(f"{name}: the edition decided {leaning} of them; `uncial corrections` lists which.")


def deliver(
    results: "Iterable[ExportPage | FileError]",
    names: list[str],
    title: str,
    options: "ExportOptions",
    out: Path | None,
    quiet: bool,
    written: Callable[[str, Path, Report], None] | None = None,
) -> bool:
    """Write pages to files or to standard output, and say what the scholar should know of each.

    Args:
        results: The pages, or the errors that stopped them.
        names: One for each result, to name its file.
        title: Names the file that holds them all, with --one-file.
        options: The export.
        out: The folder, or None for standard output.
        quiet: Whether to give only warnings.
        written: Called with the stem, the path and the report of each page that gets its own file.

    Returns:
        Whether every page was written.
    """
    if len(names) > 1 and not (out or options.kind.joins):
        raise click.UsageError(
            f"--format {options.name} has a file for each page, so it needs --out."
        )
    failures, lost = [], set[Record]()

    def fail(error: FileError) -> None:
        say(str(error))
        failures.append(error)

    def arrived() -> "Iterator[tuple[str, ExportPage, Report]]":
        with progress_bar(len(names) > 1) as progress:
            for done, (stem, leaf) in enumerate(
                zip(distinct_stems(names), results, strict=True), 1
            ):
                progress(done / len(names), stem)
                if isinstance(leaf, FileError):
                    fail(leaf)
                    continue
                worded = options.with_its_words(leaf)
                report = Report.on(worded.page_in_words())
                report.tell(stem, quiet)
                tell_of_hand(options.hand, leaf.page, stem)
                if options.kind.shows_image and leaf.source is None:
                    say(f"{stem}: its image, {leaf.image_name}, is missing.")
                lost.update(options.losses(worded))
                yield stem, worded, report
        if lost and not quiet:
            from uncial.formats.writers.losses import remark_on_losses

            say(remark_on_losses(options.name, lost))

    if out and not options.is_one_file:
        for stem, leaf, report in arrived():
            try:
                options.write([leaf], path := out / f"{stem}{options.kind.suffix}")
                if written:
                    written(stem, path, report)
            except FileError as error:
                fail(error)
        return not failures
    leaves = (leaf for _, leaf, _ in arrived())
    first = list(islice(leaves, 1))
    if first and out:
        options.write(chain(first, leaves), out / f"{safe_stem(title)}{options.kind.suffix}")
    elif first:
        _print(chain(first, leaves), options)
    return not failures


def _print(leaves: "Iterable[ExportPage]", options: "ExportOptions") -> None:
    """Text is printed page by page, as soon as it is read."""
    parts = (
        (options.render([leaf]) for leaf in leaves) if options.is_text else [options.render(leaves)]
    )
    for at, content in enumerate(filter(None, parts)):
        sys.stdout.write(
            ("\n" if at > 0 else "") + content.decode("utf-8-sig").replace("\r\n", "\n")
        )
        sys.stdout.flush()
