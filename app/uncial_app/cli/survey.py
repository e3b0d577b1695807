"""`uncial survey`."""

import json
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from uncial.cores import score_lines_side_by_side
from uncial.errors import FileError
from uncial.files import require_folder, stamp_of
from uncial.outputs import write_output
from uncial.progress import Progress
from uncial.survey.scripts.methods import METHODS
from uncial_app.cli.console import (
    PATH,
    batch_options,
    over_pictures_option,
    pages_option,
    progress_bar,
    say,
    say_skipped,
)

if TYPE_CHECKING:
    from uncial.survey.scripts.identifier import ScriptModel
    from uncial.workflows.listing import ListedPage

SUMMARY = "survey.csv"


@click.command()
@click.argument("pages", nargs=-1, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print every region, as JSON.")
@click.option("--out", type=PATH, metavar="DIR", help=f"Write a file for each page, and {SUMMARY}.")
@click.option(
    "--scripts",
    type=PATH,
    metavar="DIR|F",
    help="A folder of examples for each script to tell apart, or a model saved from them.",
)
@click.option("--save-scripts", type=PATH, metavar="F", help="Save the model of those examples.")
@click.option("--script-method", type=click.Choice(list(METHODS)), multiple=True)
@click.option("--regions", type=click.Choice(["cuts", "cnn", "both"]), help="both by default.")
@over_pictures_option
@click.option("--route", type=PATH, metavar="DIR", help="Sort the pages into projects here.")
@click.option("--by", type=click.Choice(["script", "hand", "kind"]), help="script by default.")
@pages_option
@batch_options
def survey(
    pages: tuple[Path, ...],
    as_json: bool,
    out: Path | None,
    scripts: Path | None,
    save_scripts: Path | None,
    script_method: tuple[str, ...],
    regions: str | None,
    over_pictures: bool,
    route: Path | None,
    by: str | None,
    wanted: str,
    jobs: int | None,
    scheduler: str | None,
    again: bool,
) -> None:
    """Find each page's handwriting, print, pictures and script."""
    if (save_scripts or script_method) and not (scripts and scripts.is_dir()):
        raise click.UsageError("Learning scripts needs a folder of examples, as --scripts DIR.")
    if not (pages or save_scripts):
        raise click.UsageError("Missing argument 'PAGES...'.")
    if by and not route:
        raise click.UsageError("--by needs --route.")
    score_lines_side_by_side(1)
    from uncial.formats.table import csv_bytes
    from uncial.parallel.cache import opened_ledger
    from uncial.parallel.workers import Workers
    from uncial.survey.regions.model import SHIPPED
    from uncial.survey.report import HEADER, survey_data, survey_row, survey_text
    from uncial.survey.run import Survey, group_of
    from uncial.workflows.inputs import expand
    from uncial.workflows.listing import list_pages

    for folder in filter(None, (out, route, save_scripts and save_scripts.parent)):
        require_folder(folder)
    inputs = expand(pages, wanted)
    listed, failures = list_pages(inputs), inputs.failures
    overrides: dict[str, object] = {"method": regions} if regions else {}
    overrides |= {"over_pictures": True} if over_pictures else {}
    examples = sorted(scripts.rglob("*")) if scripts and scripts.is_dir() else [scripts]
    settings = {**overrides}, script_method, [x and stamp_of(x) for x in (SHIPPED, *examples)]
    if scripts:
        with progress_bar() as progress:
            overrides["scripts"] = _script_model(
                scripts, script_method, save_scripts, failures, progress
            )
    for message in (*inputs.notes, *failures):
        say(str(message))
    rows: list[list[object]] = []
    groups = defaultdict(list)
    with opened_ledger(settings) as ledger, progress_bar() as progress:
        batch = Survey(Workers(jobs, scheduler or ""), ledger, out, overrides, again)
        for done, (page, found) in enumerate(zip(listed, batch.of(listed), strict=True)):
            progress((done + 1) / len(listed), page.stem)
            if isinstance(found, FileError):
                say(str(found))
                failures.append(found)
                continue
            if as_json:
                text = json.dumps(survey_data(page.stem, found), ensure_ascii=False)
                print("," if rows else "[", text, sep="", flush=True)
            else:
                print(survey_text(page.stem, found), flush=True)
            rows.append(survey_row(page.stem, found))
            groups[group_of(found, by or "script")].append(page)
    if as_json:
        print("]" if rows else "[]")
    say_skipped(batch.skipped)
    if out and rows:
        write_output(out / SUMMARY, csv_bytes([HEADER, *rows]))
    if route:
        failures += _route(_by_hand(pages, wanted, listed, jobs) if by == "hand" else groups, route)
    raise SystemExit(1 if failures else 0)


def _script_model(
    path: Path,
    methods: tuple[str, ...],
    keep: Path | None,
    failures: list[FileError],
    progress: Progress,
) -> "ScriptModel":
    from uncial.progress import part_of
    from uncial.reading.archive import require_replaceable
    from uncial.survey.scripts.identifier import train_scripts
    from uncial.survey.scripts.model_file import FORMAT, load_scripts, save_scripts
    from uncial.survey.trainer import examples_in

    if not path.is_dir():
        return load_scripts(path)
    if keep:
        require_replaceable(keep, FORMAT)
    examples, failed = examples_in(path, part_of(progress, 0, 0.3))
    failures += failed
    model = train_scripts(examples, methods or None, progress=part_of(progress, 0.3, 1))
    if keep:
        save_scripts(model, keep)
    return model


def _by_hand(
    pages: tuple[Path, ...], wanted: str, listed: "list[ListedPage]", jobs: int | None
) -> "dict[str, list[ListedPage]]":
    from uncial.hands.comparison import compare_hands, hands_of
    from uncial.hands.run import names_on, sample_collection
    from uncial.workflows.collection import PageCollection
    from uncial.workflows.routing import UNSORTED

    collection = PageCollection(pages, jobs=jobs, wanted=wanted)
    with progress_bar() as progress:
        taken = sample_collection(collection, progress).taken
    hands = hands_of(compare_hands(taken, names_on(collection))) if taken else {}
    groups = defaultdict(list)
    for number, page in enumerate(listed):
        groups[hands.get(number, UNSORTED)].append(page)
    return groups


def _route(groups: "dict[str, list[ListedPage]]", folder: Path) -> list[FileError]:
    from uncial.workflows.routing import route

    with progress_bar() as progress:
        routed = route(groups, folder, progress)
    for path, count in routed.counts.items():
        say(f"{path}: {count} page{'s' if count != 1 else ''}.")
    for failure in *routed.news, *routed.failures:
        say(str(failure))
    return routed.failures
