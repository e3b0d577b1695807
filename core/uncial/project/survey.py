"""What a project keeps of its survey: the user's marks and examples, and each page's result."""

import io
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from uncial.formats.survey import survey_data, survey_from, zone_data, zone_from
from uncial.project.database import explained
from uncial.project.store import Project
from uncial.survey.scripts.pieces import Example
from uncial.survey.surveyor import Marks, PageSurvey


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


def marks_in(project: Project) -> dict[int, Marks]:
    """By page id."""
    with explained(project.path):
        found = {
            page_id: Marks(tuple(map(zone_from, data["zones"])), data["script"])
            for page_id, data in project.page_settings("survey marks").items()
        }
    return {page_id: marks for page_id, marks in found.items() if marks}


def save_marks(project: Project, marks: dict[int, Marks]) -> None:
    project.set_settings(
        **{
            f"survey marks {page_id}": {"zones": list(map(zone_data, x.zones)), "script": x.script}
            for page_id, x in marks.items()
        }
    )


def surveys_in(project: Project) -> dict[int, tuple[PageSurvey, str]]:
    """By page id, each with the name of the state of teaching that it was made in."""
    with explained(project.path):
        stored: dict[int, Any] = project.page_settings("survey")
        return {page_id: (survey_from(data), data["state"]) for page_id, data in stored.items()}


def save_survey(project: Project, page_id: int, survey: PageSurvey, state: str) -> None:
    project.set_settings(**{f"survey {page_id}": {**survey_data("", survey), "state": state}})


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
