"""`uncial evaluate`."""

import json
from pathlib import Path
from typing import Any

import click

from uncial.classifiers.method import Method
from uncial.progress import part_of
from uncial_app.cli.console import alphabet_option, json_option, progress_bar, seed_option
from uncial_app.cli.methods import (
    chosen_method,
    method_options,
    open_set,
    set_argument,
)


@click.command()
@set_argument
@seed_option
@json_option
@click.option("--search", is_flag=True, help="Find the best settings for this set instead.")
@alphabet_option
@method_options
def evaluate(
    letters: Path, seed: int, as_json: bool, search: bool, alphabet: str | None, **options: Any
) -> None:
    """Measure a method on letters that it never saw.

    SET is a project, pages with transcriptions, a folder per letter, or an .npz of `images` and
    `labels`.
    """
    method = chosen_method(options)
    if search and method:
        raise click.UsageError("--search chooses the method itself.")
    from uncial.lab import evaluation, report, tuning

    with progress_bar() as progress:
        chosen, watch = (
            open_set(letters, alphabet, part_of(progress, 0, 0.1)),
            part_of(progress, 0.1, 1),
        )
        if search:
            found = tuning.find_best(chosen, seed, watch)
            data, text = report.tuning_data(found), report.tuning_text(found)
        else:
            result = evaluation.evaluate(chosen, method or Method(), seed, watch)
            data, text = report.evaluation_data(result), report.evaluation_text(result)
    print(json.dumps({**data, "seed": seed}, ensure_ascii=False) if as_json else text)
