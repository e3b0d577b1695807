"""`uncial export`."""

from pathlib import Path

import click

from uncial_app.cli.console import PATH
from uncial_app.cli.output import deliver, format_option, out_option


@click.command()
@click.argument("project", type=PATH)
@format_option
@out_option
def export(project: Path, out: Path | None) -> None:
    """Write a project's transcription, corrections included."""
    from uncial.batch.reading import project_names, project_pages

    names = project_names(project)
    if not deliver(project_pages(project, None, None, None, reread=False), names, out):
        raise SystemExit(1)
