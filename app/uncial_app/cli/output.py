"""Sending read pages to standard output or to a folder."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.errors import FileError
from uncial.files import distinct_stems, write_bytes
from uncial_app.cli.console import PATH, progress_bar, say

if TYPE_CHECKING:
    from uncial.document.page import Page


format_option = click.option(
    "--format",
    type=click.Choice(["text"]),
    default="text",
    expose_value=False,
    help="The kind of file to write.",
)
out_option = click.option("--out", type=PATH, metavar="DIR", help="Write DIR/STEM.txt per page.")


def deliver(results: "Iterable[Page | FileError]", names: list[str], out: Path | None) -> bool:
    """Whether every page arrived. `names` has an entry for each result."""
    from uncial.formats.text import page_text
    from uncial.reading.first_reading import remark_on

    is_whole, separator = True, ""
    with progress_bar(len(names) > 1) as progress:
        for done, (stem, page) in enumerate(zip(distinct_stems(names), results, strict=True), 1):
            progress(done / len(names), stem)
            if isinstance(page, FileError):
                say(str(page))
                is_whole = False
                continue
            if remark := remark_on(page):
                say(f"{stem}: {remark}.")
            text = page_text(page)
            if out:
                write_bytes(out / f"{stem}.txt", text.encode())
            elif text:
                sys.stdout.write(separator + text)
                sys.stdout.flush()
                separator = "\n"
    return is_whole
