"""Survey many pages, and keep only the handwriting of each for reading."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from uncial.arrays import Array
from uncial.document.page import Orientation, Page
from uncial.errors import FileError
from uncial.imaging.loader import Source, load_grey
from uncial.imaging.orientation import upright
from uncial.outputs import write_output
from uncial.parallel.cache import Ledger
from uncial.parallel.workers import Workers
from uncial.project.store import Project
from uncial.survey.regions.model import load_regions
from uncial.survey.report import survey_data, survey_from
from uncial.survey.storage import marks_in
from uncial.survey.surveyor import Marks, PageSurvey, Surveyor
from uncial.survey.trainer import SurveyTrainer
from uncial.workflows.listing import ListedPage, runs_of
from uncial.workflows.reading import Task
from uncial.workflows.routing import UNSORTED


@dataclass(frozen=True)
class SurveyTask:
    source: Source
    marks: Marks | None = None
    is_negative: bool = False

    def grey(self) -> Array:
        """Dark on light, but neither turned nor mirrored: zones lie on the image's file."""
        return upright(load_grey(self.source), Orientation(is_negative=self.is_negative))


@dataclass(frozen=True)
class SurveyJob:
    surveyor: Surveyor

    def __call__(self, task: SurveyTask) -> PageSurvey:
        return self.surveyor.survey(task.grey(), task.marks)


@dataclass
class Survey:
    """Surveys many pages on the `workers`.

    `overrides` replace fields of each surveyor: the shipped one for images, and for a project the
    one that its marks teach. With `out`, each page's result is a file there, and a page that the
    `ledger` knows to be finished is taken from its file and counted as `skipped`.
    """

    workers: Workers
    ledger: Ledger
    out: Path | None = None
    overrides: dict[str, object] = field(default_factory=dict)
    is_afresh: bool = False
    skipped: int = 0

    def of(self, pages: Sequence[ListedPage]) -> Iterator[PageSurvey | FileError]:
        """Yield the survey of each of the `pages`, or the error that stopped it, in order."""
        for project, own in runs_of(pages):
            finished = {page for page in own if self._is_finished(page)}
            fresh = self._surveyed(project, [x for x in own if x not in finished])
            for page in own:
                self.skipped += page in finished
                try:
                    yield (self._kept(page) if page in finished else self._saved(page, next(fresh)))
                except FileError as error:
                    yield error
            # Lets the workers go.
            next(fresh, None)

    def _file(self, page: ListedPage) -> Path:
        assert self.out is not None
        return self.out / f"{page.stem}.survey.json"

    def _is_finished(self, page: ListedPage) -> bool:
        may_skip = self.out is not None and not self.is_afresh
        return may_skip and self.ledger.has(self._file(page), page.origin)

    def _kept(self, page: ListedPage) -> PageSurvey:
        with suppress(OSError, ValueError):
            return survey_from(json.loads(self._file(page).read_bytes()))
        raise FileError(self._file(page), "it was changed during the survey")

    def _saved(self, page: ListedPage, survey: PageSurvey | FileError) -> PageSurvey | FileError:
        if self.out and isinstance(survey, PageSurvey):
            text = json.dumps(survey_data(page.stem, survey), ensure_ascii=False)
            write_output(self._file(page), f"{text}\n".encode())
            self.ledger.note(self._file(page), page.origin)
        return survey

    def _surveyed(
        self, path: Path | None, pages: Sequence[ListedPage]
    ) -> Iterator[PageSurvey | FileError]:
        if not pages:
            return
        surveyor, marks = Surveyor(load_regions()), dict[int, Marks]()
        negatives: set[int] = set()
        if path:
            with Project(path) as project:
                surveyor = SurveyTrainer().surveyor(
                    project, with_scripts="scripts" not in self.overrides
                )
                marks = marks_in(project)
                negatives = {x.id for x in pages if project.orientation(x.id).is_negative}
        tasks: list[SurveyTask | FileError] = []
        for page in pages:
            try:
                tasks.append(SurveyTask(page.source(), marks.get(page.id), page.id in negatives))
            except FileError as error:
                tasks.append(error)
        job = SurveyJob(replace(surveyor, **self.overrides))  # type: ignore[arg-type]
        results = self.workers.map(job, [x for x in tasks if isinstance(x, SurveyTask)])
        yield from (task if isinstance(task, FileError) else next(results) for task in tasks)
        next(results, None)


def group_of(survey: PageSurvey, by: str) -> str:
    """Name the group that a page is sorted into by its `survey`. `by` is "script" or "kind"."""
    if by == "script":
        return survey.script or UNSORTED
    return survey.kinds[0].value if survey.kinds else "blank"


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
