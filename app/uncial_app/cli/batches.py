"""The options of the commands that go through whole collections."""

import click

from uncial_app.cli.console import jobs_option, say, together

over_pictures_option = click.option(
    "--over-pictures", is_flag=True, help="Look for handwriting on top of pictures too."
)


batch_options = together(
    jobs_option,
    click.option("--scheduler", metavar="URL", help="A Dask cluster to do the work instead."),
    click.option("--again", is_flag=True, help="Do not skip the pages finished in --out."),
)


def say_skipped(count: int) -> None:
    if count:
        say(f"Skipped {count} finished page{'s' if count > 1 else ''}; --again does them afresh.")
