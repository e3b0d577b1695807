"""The options and messages that commands share. Messages and progress bars go to standard error."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from uncial.progress import Progress, silent

Decorator = Callable[[Any], Any]
# Paths are checked by the library, so that one bad input does not stop the others.
PATH = click.Path(path_type=Path, readable=False)
alphabet_option = click.option(
    "--alphabet",
    metavar="A",
    help="greek-uncial, coptic, gothic, hebrew, latin, old-english, or a JSON file.",
)
model_option = click.option(
    "--model", metavar="F", help="A model file, in place of the starter model."
)
jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Pages at once; one per core by default.",
)
hand_option = click.option(
    "--hand",
    default="first",
    metavar="H",
    help="Whose text: first (the default), corrected, or the name of one corrector.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, 2**31),
    default=0,
    metavar="N",
    help="For what is drawn at random.",
)
pages_option = click.option(
    "--pages",
    "wanted",
    default="",
    metavar="RANGE",
    help="Of a PDF, TIFF, TEI file or IIIF manifest: labels or positions, as in 3,5-9 or 1r..3v.",
)
over_pictures_option = click.option(
    "--over-pictures", is_flag=True, help="Look for handwriting on top of pictures too."
)


def together(*options: Decorator) -> Decorator:
    """Join click `options` into one decorator. The help lists them in this order."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


batch_options = together(
    jobs_option,
    click.option("--scheduler", metavar="URL", help="A Dask cluster to do the work instead."),
    click.option("--again", is_flag=True, help="Do not skip the pages finished in --out."),
)


def edition_option(purpose: str) -> Decorator:
    """Make the --edition option, whose help starts with its `purpose` in this command."""
    kinds = "A file, a folder, a zip, or the name of one that is remembered; may be repeated."
    return click.option(
        "--edition", "editions", type=PATH, multiple=True, metavar="E", help=f"{purpose} {kinds}"
    )


def use_utf8() -> None:
    """Make the standard streams and file names UTF-8, so that Greek survives a pipe on Windows and
    the C locale."""
    if sys.getfilesystemencoding() == "ascii":
        # No Greek file could be named, and only a new interpreter can change that.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", "-m", "uncial_app", *sys.argv[1:]])
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def say(message: str) -> None:
    """Print `message` on standard error. The work goes on if nobody reads it, as when it is piped
    into `head`."""
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


@contextmanager
def progress_bar(wanted: bool = True) -> Iterator[Progress]:
    """Show a progress bar during a `with` block, if one is `wanted` and standard error is a
    terminal, and give the function that moves it."""
    if not (wanted and sys.stderr.isatty()):
        yield silent
        return
    from rich import console, progress

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    terminal = console.Console(stderr=True)
    with progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=terminal,
        transient=True,
        auto_refresh=False,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, doing: bar.update(
            task, completed=share, description=doing, refresh=True
        )


def say_skipped(count: int) -> None:
    if count:
        say(f"Skipped {count} finished page{'s' if count > 1 else ''}; --again does them afresh.")
