"""Train a surveyor from sorted examples and from a project's marks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from uncial.arrays import Array
from uncial.document.page import Orientation
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.imaging.ink import resized
from uncial.imaging.loader import Source, load_grey
from uncial.imaging.orientation import upright
from uncial.parallel.cache import key_of
from uncial.progress import Progress, part_of, silent, ticking
from uncial.project.store import Project
from uncial.survey.regions import teaching
from uncial.survey.regions.model import SHIPPED, load_regions
from uncial.survey.scripts.example_files import script_images
from uncial.survey.scripts.identifier import ScriptModel, train_scripts
from uncial.survey.scripts.pieces import Example
from uncial.survey.storage import SurveyChoices, held_examples, marks_in
from uncial.survey.surveyor import Marks, Surveyor, cut_out, telling_lines

Item = TypeVar("Item")

MOST_FILES, MOST_LINES, MOST_PAGES = 300, 300, 200
# Lines are kept no higher than this, and an image is a page if it is higher and not as long.
TALLEST_LINE, SHORTEST_PAGE, LONGEST_PAGE = 128, 300, 2.5


def _spread(items: Sequence[Item], most: int) -> Sequence[Item]:
    return items[:: -(-len(items) // most) or 1]


def _small(line: Array) -> Array:
    return resized(line, TALLEST_LINE / len(line)) if len(line) > TALLEST_LINE else line


def examples_in(folder: Path, progress: Progress = silent) -> tuple[list[Example], list[FileError]]:
    """Read examples of scripts from `folder`, which has a subfolder of lines, words or pages for
    each, and report to `progress`. Return them, as an even sample if they are many, and the files
    that failed."""
    by_script, surveyor = defaultdict(list), Surveyor(load_regions())
    for path, script, group in script_images(folder):
        by_script[script].append((path, group))
    examples: list[Example] = []
    failures = []
    for done, (script, files) in enumerate(by_script.items()):
        own: list[Example] = []
        for path, group in _spread(files, MOST_FILES):
            try:
                with ticking(progress, done / len(by_script), f"Opening the examples of {script}"):
                    lines = [grey := load_grey(Source(path))]
                    if len(grey) > SHORTEST_PAGE and grey.shape[1] < LONGEST_PAGE * len(grey):
                        found = _spread(
                            telling_lines(surveyor.zones(grey)), MOST_LINES // len(files) + 3
                        )
                        lines = [cut_out(grey, zone.box) for zone in found] or lines
                own += [Example(_small(line), script, group) for line in lines]
            except FileError as error:
                failures.append(error)
        examples += _spread(own, MOST_LINES)
    return examples, failures


def state_of(choices: SurveyChoices, marks: dict[int, Marks]) -> str:
    """Return a key that changes with the `choices`, the `marks` and the shipped model. Pages that
    were surveyed under another key are surveyed again."""
    return key_of(choices, sorted(marks.items()), stamp_of(SHIPPED))


class SurveyTrainer:
    """Teaches the shipped surveyor a project's marks. What each page gave is kept, so that a new
    mark opens only its own image. Pages whose images are missing are passed over."""

    def __init__(self) -> None:
        self.plain = Surveyor(load_regions())
        self._pages: dict[
            tuple[int, Marks, bool], tuple[teaching.Examples | None, list[Example]]
        ] = {}
        self._scripts: tuple[object, ScriptModel | None] = None, None

    def surveyor(
        self, project: Project, progress: Progress = silent, with_scripts: bool = True
    ) -> Surveyor:
        """Return the surveyor that the marks of `project` teach, and report to `progress`. Unless
        it is `with_scripts`, no model of scripts is trained."""
        choices, marks = SurveyChoices.of(project), marks_in(project)
        entries = _spread([entry for entry in project.entries() if entry.id in marks], MOST_PAGES)
        pages = {}
        for done, entry in enumerate(entries):
            key = entry.id, marks[entry.id], project.orientation(entry.id).is_negative
            try:
                with ticking(progress, 0.3 * done / len(entries), "Learning from your marks"):
                    pages[key] = self._pages.get(key) or self._examples(project.source(entry), *key)
            except FileError:
                continue
        self._pages = pages
        zones = [examples for examples, _ in pages.values() if examples is not None]
        regions = teaching.taught(self.plain.regions, zones) if zones else self.plain.regions
        surveyor = Surveyor(regions, None, choices.method, choices.over_pictures)
        if not with_scripts:
            return surveyor
        given = choices.examples, [key for key in pages if key[1].script]
        if given != self._scripts[0]:
            lines = held_examples(project) + [x for _, own in pages.values() for x in own]
            is_enough = len({example.script for example in lines}) > 1
            watch = part_of(progress, 0.3, 1)
            self._scripts = given, train_scripts(lines, progress=watch) if is_enough else None
        return replace(surveyor, scripts=self._scripts[1])

    def _examples(
        self, source: Source, page_id: int, marks: Marks, is_negative: bool
    ) -> tuple[teaching.Examples | None, list[Example]]:
        grey, plain = upright(load_grey(source), Orientation(is_negative=is_negative)), self.plain
        lines = telling_lines(plain.zones(grey, marks)) if marks.script else []
        return (
            teaching.examples_of(grey, marks.zones, plain.regions) if marks.zones else None,
            [Example(_small(cut_out(grey, x.box)), marks.script, f"page {page_id}") for x in lines],
        )
