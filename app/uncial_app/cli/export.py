"""`uncial export`."""

from pathlib import Path
from typing import Any

import click

from uncial_app.cli.console import PATH
from uncial_app.cli.output import deliver, options_of, output_options
from uncial_app.cli.report import quiet_option


@click.command()
@click.argument("project", type=PATH)
@output_options
@quiet_option
def export(project: Path, quiet: bool, **output: Any) -> None:
    """Write a project's transcription, corrections included."""
    from uncial.parallel.workers import Workers
    from uncial.workflows.exporting import project_leaves
    from uncial.workflows.reading import project_names, project_pages

    options, out = options_of(output, project)
    names, pages = (
        project_names(project),
        project_pages(project, None, None, Workers(), reread=False),
    )
    if not deliver(
        project_leaves(project, pages, options), names, project.stem, options, out, quiet
    ):
        raise SystemExit(1)
