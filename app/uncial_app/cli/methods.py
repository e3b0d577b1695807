"""The options that choose a method, and the argument that names a set of letters."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.classifiers.method import CLASSIFIERS, FEATURES, FRAMES, PRESETS, Choice, Method
from uncial.errors import UncialError
from uncial.progress import Progress
from uncial_app.cli.console import PATH, together

if TYPE_CHECKING:
    from uncial.learning.letter_set import LetterSet

set_argument = click.argument("letters", metavar="SET", type=PATH)


def _listed(choices: dict[str, Choice]) -> str:
    return ", ".join(f"{name}[:{x.usual}]" if x.usual else name for name, x in choices.items())


method_options = together(
    click.option(
        "--method",
        type=click.Choice(list(PRESETS)),
        help="Settings to start from, best by default. The options below change them.",
    ),
    click.option("--frame", type=click.Choice(list(FRAMES))),
    click.option("--binary/--grey", default=None, help="Whether the ink is thresholded."),
    click.option("--features", metavar="F+F…", help=f"Any of {_listed(FEATURES)}."),
    click.option("--rank", type=int, help="Reduce longer features to this by SVD; 0 for no."),
    click.option("--classifier", metavar="C", help=f"One of {_listed(CLASSIFIERS)}."),
    click.option("--cascade/--flat", default=None, help="Whether letters go in groups."),
    click.option("--augment", metavar="A+A…", help="Any of warp, rotate, slant; or none."),
)


def chosen_method(options: dict[str, Any]) -> Method | None:
    """Make the method that the `options` ask for, or return None if none but the order of context
    was given."""
    given = {name: value for name, value in options.items() if value is not None}
    if given.keys() <= {"order"}:
        return None
    for name in given.keys() & {"features", "augment"}:
        given[name] = tuple(part.strip() for part in given[name].split("+") if part != "none")
    try:
        return replace(PRESETS[given.pop("method", "best")], **given)
    except UncialError as error:
        raise click.UsageError(str(error)) from error


def open_set(path: Path, alphabet: str | None, progress: Progress) -> "LetterSet":
    from uncial.cores import keep_freed_memory
    from uncial.document.alphabet import load_alphabet
    from uncial.lab.letter_sets import load_letters

    keep_freed_memory()
    return load_letters(path, load_alphabet(alphabet) if alphabet else None, progress)
