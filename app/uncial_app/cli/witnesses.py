"""The witnesses of `uncial collate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial_app.cli.console import PATH, progress_bar, say, together

if TYPE_CHECKING:
    from uncial.collation.apparatus.witnesses import Examiner, Witness

OPTION = "--witness"


class WithWitnesses(click.Command):
    """All the names that follow --witness are witnesses, as when a shell expands *.txt. They
    would otherwise be taken for pages of the manuscript."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread, is_listing = list[str](), False
        for argument in args:
            if argument.startswith("-"):
                is_listing = argument.partition("=")[0] == OPTION and "--" not in spread
            elif is_listing and spread[-1] != OPTION:
                spread.append(OPTION)
            spread.append(argument)
        return super().parse_args(ctx, spread)


witness_options = together(
    click.option(
        OPTION,
        "witnesses",
        multiple=True,
        type=PATH,
        metavar="F...",
        help="Other manuscripts: transcriptions, projects, or folders of them.",
    ),
    click.option("--siglum", metavar="S", help="The manuscript's own, in an apparatus."),
    click.option("--singular", is_flag=True, help="Only readings that no witness shares."),
    click.option("--agree", multiple=True, metavar="S", help="Only those that S shares."),
    click.option("--differ", multiple=True, metavar="S", help="Only those where S differs."),
)


def read_witnesses(files: Sequence[Path], examiner: "Examiner") -> "list[Witness]":
    """Read each of the `files` as a witness with the `examiner`, and say what was understood of
    it."""
    from uncial.collation.apparatus.apparatus import check_witness

    witnesses: list[Witness] = []
    with progress_bar() as progress:
        for done, path in enumerate(files):
            progress(done / len(files), path.name)
            check_witness(witness := examiner.read(path), witnesses)
            witnesses.append(witness)
    for witness in witnesses:
        say(f"Witness {witness.siglum}: {examiner.summary(witness)}.")
    return witnesses


def check_sigla(asked: Sequence[str], witnesses: "Sequence[Witness]") -> None:
    known = list(dict.fromkeys(x for each in witnesses for x in (each.siglum, *each.sigla())))
    for siglum in (x for x in asked if x not in known):
        raise click.UsageError(f"No witness is called {siglum}; there are {', '.join(known)}.")
