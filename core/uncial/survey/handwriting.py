"""Reading only what the survey takes for handwriting."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from uncial.arrays import Array
from uncial.document.page import Page
from uncial.project.store import Project
from uncial.survey.storage import marks_in
from uncial.survey.surveyor import Marks, Surveyor
from uncial.survey.trainer import SurveyTrainer
from uncial.workflows.reading import Task


@dataclass(frozen=True)
class HandwritingFilter:
    """A page filter that paints over all but the handwriting before a page is read. `marks` are the
    scholar's, by page id."""

    surveyor: Surveyor
    marks: Mapping[int, Marks]

    @classmethod
    def of(cls, project: Project) -> "HandwritingFilter":
        return cls(SurveyTrainer().surveyor(project, with_scripts=False), marks_in(project))

    def __call__(self, grey: Array, task: Task) -> tuple[Array, Page | None]:
        return self.surveyor.handwriting_of(grey, task.stored, self.marks.get(task.page_id))


@dataclass(frozen=True)
class HandwritingOnly:
    """Makes the `HandwritingFilter` for a project's path, or for None in the case of loose images.
    With `over_pictures`, handwriting is sought on top of pictures too."""

    over_pictures: bool = False

    def __call__(self, path: Path | None) -> HandwritingFilter:
        if path:
            with Project(path) as project:
                found = HandwritingFilter.of(project)
        else:
            found = HandwritingFilter(SurveyTrainer().plain, {})
        is_over = self.over_pictures or found.surveyor.over_pictures
        return replace(found, surveyor=replace(found.surveyor, over_pictures=is_over))
