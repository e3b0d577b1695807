"""`uncial pen`."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.pen.methods import DEFAULT_METHOD, METHODS
from uncial.progress import ticking
from uncial_app.cli.console import PATH, json_option, progress_bar, say, seed_option, together

if TYPE_CHECKING:
    from uncial.pen.drawing import Drawing


@click.group()
def pen() -> None:
    """Recognise letters from pen strokes.

    SET and FILES are UNIPEN, InkML or .npz files, or folders of them.
    """


_learning = together(
    click.argument("paths", metavar="SET...", nargs=-1, required=True, type=PATH),
    click.option("--method", type=click.Choice(list(METHODS)), default=DEFAULT_METHOD),
    click.option(
        "--size/--no-size",
        default=True,
        help="Whether the SVM heeds how large a drawing is and how high it stands.",
    ),
    click.option("--labels", metavar="PATTERN", help="Only these, as in '[a-z]' or 'Greek/.*'."),
    seed_option,
)


def labelled(paths: Sequence[Path], pattern: str | None = None) -> "tuple[list[Drawing], bool]":
    """The drawings that have a label, and whether every file could be read."""
    try:
        wanted = re.compile(pattern or ".+", re.DOTALL)
    except re.error as error:
        raise click.BadParameter(f"{error}.", param_hint="--labels") from error
    drawings, is_whole = _opened(paths)
    if unlabelled := [drawing.name for drawing in drawings if not drawing.label]:
        more = f" and {len(unlabelled) - 1} more" if len(unlabelled) > 1 else ""
        say(f"{unlabelled[0]}{more}: left out, for want of a label.")
    return [x for x in drawings if x.label and wanted.fullmatch(x.label)], is_whole


def _opened(paths: Sequence[Path]) -> "tuple[list[Drawing], bool]":
    from uncial.pen.stroke_files.files import gather_drawings

    with progress_bar() as progress:
        drawings, failures = gather_drawings(paths, progress)
    for failure in failures:
        say(str(failure))
    if not drawings:
        raise SystemExit(1)
    return drawings, not failures


@pen.command()
@_learning
@click.option("--out", type=PATH, required=True, metavar="F", help="The pen model to write.")
def train(
    paths: tuple[Path, ...], method: str, size: bool, labels: str | None, seed: int, out: Path
) -> None:
    """Learn a pen model from labelled drawings."""
    from uncial.files import require_folder
    from uncial.pen.recogniser import FORMAT, save_pen, train_pen
    from uncial.reading.archive import require_replaceable

    require_replaceable(out, FORMAT)
    require_folder(out.parent)
    drawings, is_whole = labelled(paths, labels)
    with progress_bar() as progress, ticking(progress, 0.3, "Learning"):
        recogniser = train_pen(drawings, method, size, seed)
    about = {"files": [x.name for x in paths], "drawings": len(drawings), "method": method}
    save_pen(recogniser, out, {**about, "seed": seed})
    say(f"{out}: {len(recogniser.labels)} labels learned from {len(drawings)} drawings.")
    raise SystemExit(0 if is_whole else 1)


@pen.command()
@click.argument("paths", metavar="FILES...", nargs=-1, required=True, type=PATH)
@click.option("--model", type=PATH, metavar="F", help="A pen model, in place of the Greek one.")
@json_option
def read(paths: tuple[Path, ...], model: Path | None, as_json: bool) -> None:
    """Give the five likeliest labels of each drawing."""
    from uncial.pen.recogniser import GREEK, candidates, load_pen
    from uncial.pen.report import readings_data, readings_text

    recogniser = load_pen(model or GREEK)
    drawings, is_whole = _opened(paths)
    found = list(zip(drawings, candidates(recogniser, drawings), strict=True))
    print(json.dumps(readings_data(found), ensure_ascii=False) if as_json else readings_text(found))
    raise SystemExit(0 if is_whole else 1)


@pen.command()
@_learning
@json_option
def evaluate(
    paths: tuple[Path, ...], method: str, size: bool, labels: str | None, seed: int, as_json: bool
) -> None:
    """Measure a method on writers whom it never saw."""
    from uncial.pen.evaluation import evaluate_pen
    from uncial.pen.report import result_data, result_text

    drawings, is_whole = labelled(paths, labels)
    with progress_bar() as progress:
        result = evaluate_pen(drawings, method, size, seed, progress)
    data = {**result_data(result), "seed": seed}
    print(json.dumps(data, ensure_ascii=False) if as_json else result_text(result))
    raise SystemExit(0 if is_whole else 1)
