"""What a project keeps of its survey: the user's marks and examples, and each page's result."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from uncial.project.database import explained
from uncial.project.overlays import refit_for, save_overlays
from uncial.project.refitting import Refit
from uncial.project.store import Project
from uncial.survey.report import survey_data, survey_from, zone_data, zone_from
from uncial.survey.scripts.pieces import Example
from uncial.survey.surveyor import Marks, PageSurvey
from uncial.survey.zones import Zone


@dataclass(frozen=True)
class SurveyChoices:
    """`examples` tells one set of held examples of scripts from another."""

    method: str = "both"
    over_pictures: bool = False
    examples: str = ""

    @classmethod
    def of(cls, project: Project) -> "SurveyChoices":
        with explained(project.path):
            return cls(**project.setting("survey choices", {}))

    def save(self, project: Project, examples: bytes | None = None) -> None:
        held = {} if examples is None else {"survey examples": examples}
        project.set_settings(**{"survey choices": asdict(self)}, **held)


def _refitted(zones: Iterable[Zone], refit: Refit | None) -> tuple[Zone, ...]:
    if refit is None:
        return tuple(zones)
    return () if refit.was_scrambled else tuple(replace(x, box=refit.box(x.box)) for x in zones)


def marks_in(project: Project) -> dict[int, Marks]:
    """By page id."""
    found = {}
    with explained(project.path):
        for page_id, data in project.page_settings("survey marks").items():
            zones = _refitted(map(zone_from, data["zones"]), refit_for(project, page_id, data))
            found[page_id] = Marks(zones, data["script"])
    return {page_id: marks for page_id, marks in found.items() if marks}


def save_marks(project: Project, marks: dict[int, Marks]) -> None:
    data = {i: {"zones": [*map(zone_data, x.zones)], "script": x.script} for i, x in marks.items()}
    save_overlays(project, "survey marks", data)


def surveys_in(project: Project) -> dict[int, tuple[PageSurvey, str]]:
    """By page id, each with the name of the state of teaching that it was made in. One of an image
    that was loaded at another size is left to be made again."""
    with explained(project.path):
        return {
            page_id: (survey_from(data), data["state"])
            for page_id, data in project.page_settings("survey").items()
            if not refit_for(project, page_id, data)
        }


def save_survey(project: Project, page_id: int, survey: PageSurvey, state: str) -> None:
    save_overlays(project, "survey", {page_id: {**survey_data("", survey), "state": state}})


def examples_bytes(examples: Sequence[Example]) -> bytes:
    arrays: dict[str, Any] = {f"line{at}": example[0] for at, example in enumerate(examples)}
    np.savez_compressed(
        buffer := io.BytesIO(), about=[example[1:] for example in examples], **arrays
    )
    return buffer.getvalue()


def held_examples(project: Project) -> list[Example]:
    content = project.setting("survey examples")
    if not content:
        return []
    with explained(project.path), np.load(io.BytesIO(content)) as arrays:
        return [Example(arrays[f"line{at}"], *x) for at, x in enumerate(arrays["about"].tolist())]
