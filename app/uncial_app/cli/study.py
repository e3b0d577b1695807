"""`uncial study`."""

from pathlib import Path

import click

from uncial.lab.studies import STUDIES, Plan
from uncial.progress import part_of
from uncial_app.cli.console import PATH, alphabet_option, progress_bar, say, seed_option
from uncial_app.cli.methods import set_argument


@click.command(epilog="\b\n" + "\n".join(f"{name:<16}{about}" for name, about in STUDIES.items()))
@click.argument("name", type=click.Choice(list(STUDIES)), metavar="NAME")
@set_argument
@click.option("--out", type=PATH, metavar="DIR", help="For the files; study-NAME by default.")
@seed_option
@click.option(
    "--splits",
    type=click.IntRange(1, 100),
    default=Plan.splits,
    metavar="N",
    help="How many to average over; 3 by default.",
)
@click.option("--text", type=PATH, metavar="TXT", help="Words for the study of context to spell.")
@alphabet_option
def study(
    name: str,
    letters: Path,
    out: Path | None,
    seed: int,
    splits: int,
    text: Path | None,
    alphabet: str | None,
) -> None:
    """Compare methods on a set of examples, in tables and plots."""
    from uncial.cores import keep_freed_memory
    from uncial.document.alphabet import load_alphabet
    from uncial.files import require_folder
    from uncial.lab.run import study_of
    from uncial.reports.files import PAGE, report_files, report_text, write_files

    keep_freed_memory()
    out = require_folder(out or Path(f"study-{name}"))
    known = load_alphabet(alphabet) if alphabet else None
    with progress_bar() as progress:
        watch = part_of(progress, 0, 0.95)
        report, failures = study_of(name, letters, Plan(seed, splits), known, text, watch)
        files = report_files(report, part_of(progress, 0.95, 1))
    print(report_text(report), end="")
    write_files(files, out)
    for failure in failures:
        say(str(failure))
    say(f"{out / PAGE}: the report, with its tables and plots beside it.")
    raise SystemExit(1 if failures else 0)
