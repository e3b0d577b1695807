"""What is kept of a survey: marks and examples in the project, and results in the cache."""

import io
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from uncial.document.page import Box
from uncial.project.database import explained
from uncial.project.derived import derived_from
from uncial.project.page_rows import Row, Rows
from uncial.project.schema import PageTable
from uncial.project.store import Entry, Project
from uncial.survey.report import survey_data, survey_from
from uncial.survey.scripts.pieces import Example
from uncial.survey.surveyor import Marks, PageSurvey
from uncial.survey.zones import Zone, ZoneKind


@dataclass(frozen=True)
class SurveyChoices:
    """A project's settings for the survey.

    `examples` tells one set of held examples of scripts from another.
    """

    method: str = "both"
    over_pictures: bool = False
    examples: str = ""

    @classmethod
    def of(cls, project: Project) -> "SurveyChoices":
        with explained(project.path):
            return cls(**project.preference("survey choices", {}))

    def save(self, project: Project, examples: bytes | None = None) -> None:
        held = {} if examples is None else {"survey examples": examples}
        project.set_preferences({"survey choices": asdict(self)}, held)


def marks_in(project: Project) -> dict[int, Marks]:
    """Return the zones and scripts that the user has marked in `project`, by page id."""
    zones, scripts = map(project.rows_by_page, (PageTable.SURVEY_ZONE, PageTable.SURVEY_SCRIPT))
    found = {}
    with explained(project.path):
        for page_id in sorted(zones.keys() | scripts.keys()):
            own = tuple(_zones(project, page_id, zones.get(page_id, [])))
            found[page_id] = Marks(own, scripts[page_id][0][0] if page_id in scripts else "")
    return {page_id: marks for page_id, marks in found.items() if marks}


def _zones(project: Project, page_id: int, rows: Iterable[Row]) -> Iterator[Zone]:
    for kind, *sides, is_refitted in rows:
        refit, box = None if is_refitted else project.refit(page_id), Box(*sides)
        if not (refit and refit.was_scrambled):
            yield Zone(refit.box(box) if refit else box, ZoneKind(kind), is_marked=True)


def mark_rows(project: Project, marks: dict[int, Marks]) -> Rows:
    """Return the rows for `Project.edit` that give pages of `project` these `marks`, by page id."""
    rows: dict[tuple[PageTable, int], list[Row]] = {}
    for page_id, own in marks.items():
        is_refitted = project.is_refitted(PageTable.SURVEY_ZONE, page_id)
        zones = [(x.kind.value, *map(int, x.box), is_refitted) for x in own.zones]
        rows[PageTable.SURVEY_ZONE, page_id] = zones
        rows[PageTable.SURVEY_SCRIPT, page_id] = [(own.script,)] if own.script else []
    return rows


def surveys_in(project: Project) -> dict[int, tuple[PageSurvey, str]]:
    """Return the cached surveys of `project` by page id, each with the `trainer.state_of` in which
    it was made. One of an image that was loaded at another size is left out, to be made again."""
    found = {}
    with derived_from(project.path) as derived:
        for entry in project.entries():
            with suppress(ValueError, LookupError, TypeError):
                data = json.loads(derived.get("survey", entry.id, entry.image) or b"")
                if data.get("is_refitted") or not project.refit(entry.id):
                    found[entry.id] = survey_from(data), data["state"]
    return found


def cache_survey(project: Project, entry: Entry, survey: PageSurvey, state: str) -> None:
    """Cache the `survey` of the page `entry` of `project`, with the `state` from
    `trainer.state_of`."""
    data = {**survey_data("", survey), "state": state, "is_refitted": True}
    with derived_from(project.path) as derived:
        derived.put("survey", entry.id, entry.image, json.dumps(data).encode())


def examples_bytes(examples: Sequence[Example]) -> bytes:
    arrays: dict[str, Any] = {f"line{at}": example[0] for at, example in enumerate(examples)}
    np.savez_compressed(
        buffer := io.BytesIO(), about=[example[1:] for example in examples], **arrays
    )
    return buffer.getvalue()


def held_examples(project: Project) -> list[Example]:
    content = project.resource("survey examples")
    if not content:
        return []
    with explained(project.path), np.load(io.BytesIO(content)) as arrays:
        return [Example(arrays[f"line{at}"], *x) for at, x in enumerate(arrays["about"].tolist())]
