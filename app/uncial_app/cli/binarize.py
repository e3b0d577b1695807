"""`uncial binarize`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from uncial.errors import FileError, UncialError
from uncial.outputs import write_output
from uncial_app.cli.console import PATH, progress_bar, say

if TYPE_CHECKING:
    from uncial.imaging.binarize import Binarization, Hints
    from uncial.imaging.loader import Source

# Repeated from the library, which is too slow to import for --help.
METHODS = "auto", "otsu", "niblack", "sauvola", "stretched", "colour", "graph"
Points = tuple[tuple[float, float], ...]


def _points(text: str) -> Points:
    if not re.fullmatch(r"\s*([0-9]{1,6},[0-9]{1,6}(\s+|$))+", text):
        raise click.BadParameter(f"{text!r} is not pixels given as X,Y.")
    return tuple((float(x), float(y)) for x, y in (pair.split(",") for pair in text.split()))


def _point(text: str) -> tuple[float, float]:
    first, *others = _points(text)
    if others:
        raise click.BadParameter(f"{text!r} is more than one point.")
    return first


def _colour(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"#?[0-9a-fA-F]{6}", text):
        raise click.BadParameter(f"{text!r} is not a colour given as RRGGBB.")
    return tuple(bytes.fromhex(text.lstrip("#")))


def _brush_option(name: str, what: str) -> Any:
    text = f"A brush stroke over {what}; may be repeated."
    return click.option(name, type=_points, multiple=True, metavar="'X,Y X,Y…'", help=text)


def _page_of(path: Path, page: str | None) -> "tuple[Source, Binarization, Hints, bool]":
    """With the settings, strokes and colour that the window has saved, if it is a project's, and
    whether it is a negative."""
    from uncial.imaging.binarize import Binarization, Hints
    from uncial.imaging.loader import sources_in
    from uncial.project.brushes import hints_of
    from uncial.project.store import Project

    def position(names: list[str]) -> int:
        if not names:
            raise FileError(path, "it has no pages")
        if page is None and len(names) > 1:
            say(f"{path}: only the first of its {len(names)} pages is written; see --page.")
        numbers = [str(number + 1) for number in range(len(names))]
        if page is not None and page not in names + numbers:
            raise FileError(path, f"it has no page {page}")
        return 0 if page is None else (names + numbers).index(page) % len(names)

    if path.suffix.lower() != ".uncial":
        sources = sources_in(path)
        source = sources[position([source.name for source in sources])]
        return source, Binarization(), Hints(), False
    from uncial.project.settings import Choices

    with Project(path) as project:
        entries = project.entries()
        entry = entries[position([entry.name for entry in entries])]
        saved = Choices.of(project).binarization, hints_of(project, entry.id)
        return project.source(entry), *saved, project.orientation(entry.id).is_negative


@click.command()
@click.argument("image", type=PATH)
@click.option("--out", type=PATH, metavar="PNG", required=True, help="The file to write.")
@click.option(
    "--method", type=click.Choice(METHODS, False), help="auto, the default, needs no settings."
)
@click.option(
    "--strictness", type=click.IntRange(1, 50), help="Higher keeps less as ink; usually 12."
)
@click.option(
    "--area",
    type=click.IntRange(20, 200),
    help="The window of niblack, sauvola and stretched, in percent of a line; usually 100.",
)
@click.option("--pick", type=_point, metavar="X,Y", help="Keep the ink of this pixel's colour.")
@click.option("--colour", type=_colour, metavar="RRGGBB", help="Keep the ink of this colour.")
@_brush_option("--ink", "ink that was missed")
@_brush_option("--background", "what is not ink")
@click.option(
    "--brush",
    type=click.IntRange(1, 2000),
    default=12,
    help="The brush's width; usually 12 pixels.",
)
@click.option("--page", metavar="N", help="Of a project, PDF or TIFF: a name or a position.")
def binarize(
    image: Path,
    out: Path,
    method: str | None,
    strictness: int | None,
    area: int | None,
    pick: tuple[float, float] | None,
    colour: tuple[int, int, int] | None,
    ink: tuple[Points, ...],
    background: tuple[Points, ...],
    brush: int,
    page: str | None,
) -> None:
    """Write the page as black ink on white, at the same size.

    IMAGE may be a project: its page is then written as the Binary panel shows it."""
    from uncial.imaging.binarize import Binarization
    from uncial.imaging.binarizers.brush import Stroke
    from uncial.imaging.loader import png_bytes
    from uncial.project.brushes import binarizer_for

    if (pick and colour) or ((pick or colour) and method not in (None, "colour")):
        raise click.UsageError("Give either --pick or --colour, and only for --method colour.")
    source, saved, hints, is_negative = _page_of(image, page)
    if out.exists() and (out.samefile(image) or out.samefile(source.path)):
        raise FileError(out, "that is the input itself, which is never changed")
    settings = Binarization(
        "colour" if pick or colour else method or saved.method,
        area / 100 if area else saved.window,
        strictness / 100 if strictness else saved.strictness,
    )
    if settings.method == "colour" and not (pick or colour or hints.colour):
        raise click.UsageError("The colour method needs --pick X,Y or --colour RRGGBB.")
    strokes = [Stroke(True, brush / 2, path) for path in ink]
    strokes += [Stroke(False, brush / 2, path) for path in background]
    binarizer = binarizer_for(source, is_negative)
    try:
        for stroke in strokes:
            binarizer.require_inside(stroke.points[0])
        colour = binarizer.colour_at(pick) if pick else colour or hints.colour
    except UncialError as error:
        cause = str(error).rstrip(".")
        raise FileError(source.path, cause[0].lower() + cause[1:]) from error
    with progress_bar() as progress:
        hints = replace(hints, strokes=(*hints.strokes, *strokes), colour=colour)
        result = binarizer(settings, hints, progress)
    write_output(out, png_bytes(result))
