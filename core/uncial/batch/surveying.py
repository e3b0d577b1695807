"""Surveying many pages."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from uncial.batch.inputs import Inputs
from uncial.batch.ledger import Ledger
from uncial.batch.survey_teaching import Tutor
from uncial.batch.workers import Workers
from uncial.errors import FileError
from uncial.files import distinct_stems, origin_of, write_bytes
from uncial.formats.survey import survey_data, survey_from
from uncial.imaging.loader import Source, load_grey
from uncial.project.images import ImageLink
from uncial.project.store import Project
from uncial.project.survey import marks_in
from uncial.survey.regions.model import load_regions
from uncial.survey.surveyor import Marks, PageSurvey, Surveyor


class Subject(NamedTuple):
    """A page to survey: an image, or the page with this `id` in a `project`."""

    stem: str
    image: Source | ImageLink
    project: Path | None = None
    id: int = 0

    @property
    def origin(self) -> object:
        if isinstance(self.image, Source):
            return origin_of(self.image.path, self.image.frame)
        return self.project and origin_of(self.project, self.id)

    def source(self) -> Source:
        if isinstance(self.image, Source):
            return self.image
        assert self.project is not None
        return self.image.source(self.project.absolute().parent)


@dataclass(frozen=True)
class SurveyTask:
    source: Source
    marks: Marks | None = None


@dataclass(frozen=True)
class SurveyJob:
    surveyor: Surveyor

    def __call__(self, task: SurveyTask) -> PageSurvey:
        return self.surveyor.survey(load_grey(task.source), task.marks)


def subjects_of(inputs: Inputs) -> list[Subject]:
    """A project that cannot be opened joins the inputs' failures."""
    subjects = []
    for item in inputs.items:
        if isinstance(item, Source):
            subjects.append(Subject(item.name, item))
            continue
        try:
            with Project(item) as project:
                subjects += [Subject(x.name, x.image, item, x.id) for x in project.entries()]
        except FileError as error:
            inputs.failures.append(error)
    stems = distinct_stems([subject.stem for subject in subjects])
    return [subject._replace(stem=stem) for subject, stem in zip(subjects, stems, strict=True)]


@dataclass
class Survey:
    """`wishes` replace fields of each surveyor: the shipped one for images, and for a project the
    one that its marks teach. With `out`, each page's result is a file there, and a page that the
    `ledger` knows to be finished is taken from its file and counted as `skipped`."""

    workers: Workers
    ledger: Ledger
    out: Path | None = None
    wishes: dict[str, object] = field(default_factory=dict)
    is_afresh: bool = False
    skipped: int = 0

    def of(self, subjects: Sequence[Subject]) -> Iterator[PageSurvey | FileError]:
        for project, group in groupby(subjects, lambda subject: subject.project):
            own = list(group)
            finished = {subject for subject in own if self._is_finished(subject)}
            fresh = self._surveyed(project, [x for x in own if x not in finished])
            for subject in own:
                self.skipped += subject in finished
                try:
                    yield (
                        self._kept(subject)
                        if subject in finished
                        else self._saved(subject, next(fresh))
                    )
                except FileError as error:
                    yield error
            # Lets the workers go.
            next(fresh, None)

    def _file(self, subject: Subject) -> Path:
        assert self.out is not None
        return self.out / f"{subject.stem}.survey.json"

    def _is_finished(self, subject: Subject) -> bool:
        may_skip = self.out is not None and not self.is_afresh
        return may_skip and self.ledger.has(self._file(subject), subject.origin)

    def _kept(self, subject: Subject) -> PageSurvey:
        with suppress(OSError, ValueError):
            return survey_from(json.loads(self._file(subject).read_bytes()))
        raise FileError(self._file(subject), "it was changed during the survey")

    def _saved(self, subject: Subject, survey: PageSurvey | FileError) -> PageSurvey | FileError:
        if self.out and isinstance(survey, PageSurvey):
            text = json.dumps(survey_data(subject.stem, survey), ensure_ascii=False)
            write_bytes(self._file(subject), f"{text}\n".encode())
            self.ledger.note(self._file(subject), subject.origin)
        return survey

    def _surveyed(
        self, path: Path | None, subjects: Sequence[Subject]
    ) -> Iterator[PageSurvey | FileError]:
        if not subjects:
            return
        surveyor, marks = Surveyor(load_regions()), dict[int, Marks]()
        if path:
            with Project(path) as project:
                surveyor = Tutor().surveyor(project, with_scripts="scripts" not in self.wishes)
                marks = marks_in(project)
        tasks: list[SurveyTask | FileError] = []
        for subject in subjects:
            try:
                tasks.append(SurveyTask(subject.source(), marks.get(subject.id)))
            except FileError as error:
                tasks.append(error)
        job = SurveyJob(replace(surveyor, **self.wishes))  # type: ignore[arg-type]
        results = self.workers.map(job, [x for x in tasks if isinstance(x, SurveyTask)])
        yield from (task if isinstance(task, FileError) else next(results) for task in tasks)
        next(results, None)
