"""`uncial study`."""

from pathlib import Path

import click

from uncial.analysis.studies import PEN, STUDIES, Plan, run_study
from uncial.progress import part_of
from uncial_app.cli.console import PATH, alphabet_option, progress_bar, say, seed_option
from uncial_app.cli.methods import open_set, set_argument
from uncial_app.cli.pen import labelled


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
    """Compare methods on a set of letters: tables, plots and an HTML report."""
    from uncial.analysis.studies import pen
    from uncial.analysis.studies.spelling import words_from
    from uncial.files import require_folder
    from uncial.formats.report import PAGE, report_files, report_text, write_files

    out = require_folder(out or Path(f"study-{name}"))
    drawings, is_whole = labelled([letters]) if name == PEN else ([], True)
    with progress_bar() as progress:
        if name == PEN:
            report = pen.run(letters.name, drawings, Plan(seed, splits), part_of(progress, 0, 0.95))
        else:
            chosen = open_set(letters, alphabet, part_of(progress, 0, 0.1))
            plan = Plan(seed, splits, words_from(text, chosen) if text else None)
            report = run_study(name, chosen, plan, part_of(progress, 0.1, 0.95))
        files = report_files(report, part_of(progress, 0.95, 1))
    print(report_text(report), end="")
    write_files(files, out)
    say(f"{out / PAGE}: the report, with its tables and plots beside it.")
    raise SystemExit(0 if is_whole else 1)
