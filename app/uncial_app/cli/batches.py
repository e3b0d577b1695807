"""The options of the commands that go through whole collections."""

from collections.abc import Callable

import click

from uncial_app.cli.console import jobs_option, say

over_pictures_option = click.option(
    "--over-pictures", is_flag=True, help="Look for handwriting on top of pictures too."
)


def batch_options(command: Callable[..., None]) -> Callable[..., None]:
    options = (
        jobs_option,
        click.option("--scheduler", metavar="URL", help="A Dask cluster to do the work instead."),
        click.option("--again", is_flag=True, help="Do not skip the pages finished in --out."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def say_skipped(count: int) -> None:
    if count:
        say(f"Skipped {count} finished page{'s' * (count > 1)}; --again does them afresh.")
