"""`uncial export`."""

from pathlib import Path
from typing import Any

import click

from uncial_app.cli.console import PATH
from uncial_app.cli.output import deliver, options_of, output_options, quiet_option
from uncial_app.cli.source import numbered_pages, numbering_of


@click.command()
@click.argument("project", type=PATH)
@output_options
@quiet_option
def export(project: Path, quiet: bool, **output: Any) -> None:
    """Write a project's transcription, corrections included."""
    from uncial.parallel.workers import Workers
    from uncial.workflows.exporting import export_pages_of_project, with_folios
    from uncial.workflows.listing import project_listing
    from uncial.workflows.reading import project_pages

    numbering = numbering_of(output)
    options, out = options_of(output, project)
    listed = numbered_pages(project_listing(project), numbering, quiet)
    pages = project_pages(project, None, None, Workers(), False, ids=[x.id for x in listed])
    leaves = with_folios(
        export_pages_of_project(project, pages, options), [x.folio for x in listed]
    )
    if not deliver(leaves, [x.name for x in listed], project.stem, options, out, quiet):
        raise SystemExit(1)
