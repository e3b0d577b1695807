"""`uncial hands`."""

import json
import sys
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.errors import UncialError
from uncial.progress import part_of
from uncial_app.cli.console import (
    PATH,
    jobs_option,
    json_option,
    model_option,
    progress_bar,
    say,
    seed_option,
)

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison

LEAST_SCALE, MOST_SCALE = 0.1, 1000


@click.command()
@click.argument("pages", nargs=-1, required=True, type=PATH)
@click.option(
    "--hand",
    "known",
    multiple=True,
    metavar="NAME=PAGE,…",
    help="Pages of a known hand, by stem or pattern, as in A=acts-*. The rest are attributed.",
)
@click.option("--plates", type=PATH, metavar="PDF", help="Save a plate of specimens for each hand.")
@click.option(
    "--beside",
    nargs=2,
    metavar="HAND HAND",
    help="Make one plate of these two, side by side: named hands, groups' numbers or pages.",
)
@click.option("--measures", type=PATH, metavar="CSV", help="Save the plates' table of measures.")
@click.option(
    "--scale",
    "scales",
    multiple=True,
    metavar="[PAGE,…=]N",
    help="Pixels to the millimetre, of these pages or of all, for the plates and measures.",
)
@model_option
@jobs_option
@seed_option
@json_option
def hands(
    pages: tuple[Path, ...],
    known: tuple[str, ...],
    plates: Path | None,
    beside: tuple[str, str] | None,
    measures: Path | None,
    scales: tuple[str, ...],
    model: str | None,
    jobs: int | None,
    seed: int,
    as_json: bool,
) -> None:
    """Group pages by their scribes, and find where the hand changes."""
    outputs = [path for path in (plates, measures) if path]
    if (beside or scales) and not outputs:
        raise click.UsageError("--beside and --scale need --plates or --measures.")
    if plates and measures and plates.resolve() == measures.resolve():
        raise click.UsageError("--plates and --measures need a file each.")
    from uncial.files import require_folder
    from uncial.hands.comparison import compare_hands
    from uncial.hands.plate.report import measures_csv, plate_data
    from uncial.hands.plate.run import KeptPages, PlateMaker
    from uncial.hands.report import hands_data, hands_report
    from uncial.hands.run import names_on, sample_collection
    from uncial.outputs import write_output
    from uncial.reading.model_file import load_model
    from uncial.reports.files import report_text
    from uncial.workflows.collection import PageCollection

    for path in outputs:
        require_folder(path.parent)
    collection = PageCollection(pages, load_model(model) if model else None, jobs)
    names, found = names_on(collection) | _named(known, collection.names), None
    kept, made = KeptPages(collection, _scales(scales, collection.names)), []
    for name in beside or ():
        _check_hand(name, [*names.values(), *collection.names])
    with progress_bar() as progress:
        keep = kept.keep if outputs else None
        samples = sample_collection(collection, part_of(progress, 0, 0.9), keep)
        if samples.taken:
            try:
                found = compare_hands(samples.taken, names, seed, part_of(progress, 0.9, 1))
                hands = [_hand(x, found) for x in beside] if beside else found.hands.items()
                maker, alphabet = PlateMaker(), collection.alphabet
                made = [
                    maker.plate(title, found.ids_of(own), kept.pages, alphabet, progress)
                    for title, own in (hands if outputs else ())
                ]
            except UncialError as error:
                samples.failures.append(error)
    for remark in (*collection.notes, *samples.remarks):
        say(remark)
    if as_json:
        data = hands_data(found, samples.skipped)
        if outputs:
            data["plates"] = list(map(plate_data, made))
        print(json.dumps(data, ensure_ascii=False, indent=1))
    elif found:
        print(report_text(hands_report(found)), end="")
    if plates and made:
        from uncial.hands.plate.pdf import plates_pdf

        write_output(plates, plates_pdf([made] if beside else [[x] for x in made]))
    if measures and made:
        write_output(measures, measures_csv(made))
    if outputs and not made:
        say(f"Nothing was saved in {' or '.join(x.name for x in outputs)}.")
    if samples.failures:
        sys.exit(1)


def _check_hand(name: str, known: Sequence[str]) -> None:
    """Before the pages are read. How many groups there are is only known afterwards."""
    is_group = name.removeprefix("Group ").isdecimal()
    if not (is_group or name in known or name.removeprefix("Hand ") in known):
        raise click.BadParameter(f"no hand or page is called {name}", param_hint="--beside")


def _hand(name: str, found: "Comparison") -> tuple[str, list[int]]:
    """Its title and its pages. A named hand comes before a group, and that before a page."""
    hands, places = found.hands, found.measures.places
    groups = {str(number): title for number, title in enumerate(found.titles, 1)}
    for title in f"Hand {name}", name, groups.get(name.removeprefix("Group "), ""):
        if title in hands:
            return title, hands[title]
    if own := [at for at in found.measures.pages.tolist() if places[at].name == name]:
        return name, own
    raise UncialError(f"--beside names {name}, but the hands are {', '.join(hands)}.")


def _scales(options: Sequence[str], stems: Sequence[str]) -> dict[int, float]:
    """By the positions of the pages. A later option overrides an earlier one."""
    scales: dict[int, float] = {}
    for option in options:
        listed, _, number = (part.strip() for part in option.rpartition("="))
        try:
            scale = float(number)
        except ValueError:
            scale = 0
        if not LEAST_SCALE <= scale <= MOST_SCALE:
            cause = f"{number} is not from {LEAST_SCALE} to {MOST_SCALE} pixels to the millimetre"
            raise click.BadParameter(cause, param_hint="--scale")
        scales |= dict.fromkeys(_matching(listed or "*", stems, "--scale"), scale)
    return scales


def _named(options: Sequence[str], stems: Sequence[str]) -> dict[int, str]:
    """The hands' names, by the positions of their pages."""
    names: dict[int, str] = {}
    for option in options:
        name, _, listed = (part.strip() for part in option.partition("="))
        if not (name and listed):
            raise click.BadParameter(f"{option} is not NAME=PAGE,…", param_hint="--hand")
        for at in _matching(listed, stems, "--hand"):
            if names.setdefault(at, name) != name:
                raise click.BadParameter(f"{stems[at]} has two hands", param_hint="--hand")
    return names


def _matching(listed: str, stems: Sequence[str], option: str) -> Iterator[int]:
    for pattern in [listed] if listed in stems else map(str.strip, listed.split(",")):
        matches = [at for at, x in enumerate(stems) if x == pattern or fnmatchcase(x, pattern)]
        if not matches:
            raise click.BadParameter(f"no page is called {pattern}", param_hint=option)
        yield from matches
