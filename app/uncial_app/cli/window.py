"""`uncial open`."""

import os
import sys
from pathlib import Path

import click

from uncial.errors import UncialError
from uncial_app.cli.console import PATH


@click.command("open")
@click.argument("pages", type=PATH, nargs=-1)
def open_window(pages: tuple[Path, ...]) -> None:
    """Open the window."""
    displays = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    if sys.platform == "linux" and not any(map(os.environ.get, displays)):
        raise UncialError(
            "There is no display for the window; `uncial --help` lists other commands."
        )
    try:
        from uncial_app.gui.application import run
    except ImportError as error:
        raise UncialError(f"The window cannot start, as a library is missing ({error}).") from error
    raise SystemExit(run(pages))
