"""The project's survey, kept in step with the user's marks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from uncial.document.account import counted
from uncial.document.page import Box, Page, new_id
from uncial.errors import FileError, UncialError
from uncial.parallel.pool import attempt
from uncial.progress import Progress, part_of, ticking
from uncial.project.store import Entry, Project
from uncial.survey import storage as stored
from uncial.survey.run import HandwritingFilter, SurveyJob, SurveyTask
from uncial.survey.surveyor import Marks, PageSurvey
from uncial.survey.trainer import SurveyTrainer, examples_in, state_of
from uncial.survey.zones import ZoneKind
from uncial.workflows.listing import ListedPage
from uncial.workflows.reading import ReadingJob, Task
from uncial.workflows.routing import Routed, route
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import PAUSE
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short


class Surveying:
    """Nothing is loaded until `open`. The `_trainer` belongs to the SURVEY lane."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self._session, self._learner = session, learner
        self.choices = stored.SurveyChoices()
        self.marks: dict[int, Marks] = {}
        self.results: dict[int, tuple[PageSurvey, str]] = {}
        self.failed: dict[int, str] = {}
        # The page in view, which is surveyed first.
        self.first: int | None = None
        self.state = ""
        self.changed: Event[[]] = Event()
        self._trainer: SurveyTrainer | None = None
        session.travelled.connect(self._reload)

    def open(self) -> None:
        session, path = self._session, self._session.path
        if self.state:
            return

        def load(_: Progress) -> dict[int, tuple[PageSurvey, str]]:
            with Project(path) as project:
                return stored.surveys_in(project)

        def loaded(results: dict[int, tuple[PageSurvey, str]]) -> None:
            self.results = results | self.results
            self.changed.emit()

        self.choices = stored.SurveyChoices.of(session.project)
        self.marks = stored.marks_in(session.project)
        self.state = state_of(self.choices, self.marks)
        session.work.submit(jobs.LOAD_SURVEYS, load, loaded)

    def of(self, page_id: int) -> PageSurvey | None:
        """A page's survey with the latest marks, even before it has been surveyed again."""
        if page_id not in self.results:
            return None
        (survey, state), marks = self.results[page_id], self.marks.get(page_id, Marks())
        if state == self.state:
            return survey
        survey = replace(survey, zones=marks.over([x for x in survey.zones if not x.is_marked]))
        return (
            replace(survey, script=marks.script, script_confidence=1.0) if marks.script else survey
        )

    @property
    def due(self) -> list[Entry]:
        entries = (x for x in self._session.entries if not x.image.is_awaited)
        return [x for x in entries if self.results.get(x.id, (None, ""))[1] != self.state]

    @property
    def scripts(self) -> list[str]:
        found = {survey.script for survey, _ in self.results.values()}
        return sorted((found | {marks.script for marks in self.marks.values()}) - {""})

    def run(self, delay: float = 0.0) -> None:
        """Survey the pages that never were, or not since the last mark."""
        self.open()
        session, path, state, marks = self._session, self._session.path, self.state, self.marks
        self.failed = {}

        def survey(progress: Progress) -> None:
            with Project(path) as project:
                job = SurveyJob(self._taught().surveyor(project, part_of(progress, 0, 0.1)))
                for done, entry in enumerate(entries):
                    with ticking(
                        progress, 0.1 + 0.9 * done / len(entries), f"Surveying {entry.name}"
                    ):
                        try:
                            is_negative = project.orientation(entry.id).is_negative
                            task = SurveyTask(
                                project.source(entry), marks.get(entry.id), is_negative
                            )
                            found = attempt(job, task)
                        except FileError as error:
                            found = error
                    if isinstance(found, PageSurvey):
                        stored.cache_survey(project, entry, found, state)
                    session.later(partial(self._keep, entry.id, found, state))

        entries = sorted(self.due, key=lambda entry: entry.id != self.first)
        session.work.submit(jobs.SURVEY, survey, self._finished, delay=delay)

    def mark(self, page_id: int, box: Box, kind: ZoneKind) -> None:
        self._mark(
            "Mark a region", {page_id: self.marks.get(page_id, Marks()).with_zone(box, kind)}
        )

    def name_script(self, page_ids: Sequence[int], script: str) -> None:
        name = " ".join(script.split())
        self._mark(
            "Name the script",
            {i: replace(self.marks.get(i, Marks()), script=name) for i in page_ids},
        )

    def unmark(self, page_ids: Sequence[int]) -> None:
        self._mark("Remove the marks", dict.fromkeys(page_ids, Marks()))

    def choose(self, choices: stored.SurveyChoices, examples: bytes | None = None) -> None:
        self.open()
        if self._session.attempt(lambda: choices.save(self._session.project, examples)):
            self.choices = choices
            self._relearn(0)

    def learn_scripts(self, folder: Path) -> None:
        """Learn scripts from a folder with a subfolder for each. The project keeps the examples."""

        def gather(progress: Progress) -> tuple[bytes, list[FileError]]:
            examples, failures = examples_in(folder, progress)
            if len({example.script for example in examples}) < 2:
                raise FileError(
                    folder, "it needs a subfolder of images for each of two scripts or more"
                )
            return stored.examples_bytes(examples), failures

        def keep(result: tuple[bytes, list[FileError]]) -> None:
            self.open()
            self.choose(replace(self.choices, examples=str(new_id())), result[0])
            self._tell(result[1])

        self._session.work.cancel(jobs.SURVEY)
        self._session.work.submit(jobs.LEARN_SCRIPTS, gather, keep)

    def read_handwriting(self, entries: Sequence[Entry]) -> None:
        """Read these pages afresh, passing over print and pictures. Each is a step to undo."""
        session, path, model = self._session, self._session.path, self._learner.model
        context = session.choices.context
        if model is None:
            raise UncialError("There is no model to read with yet: label some letters first.")

        def read(progress: Progress) -> list[FileError]:
            failures = []
            with Project(path) as project:
                job = ReadingJob(model, context, HandwritingFilter.of(project))
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Reading {entry.name}")
                    try:
                        before = project.page(entry.id)
                        task = Task(project.source(entry), entry.name, before, page_id=entry.id)
                        session.later(partial(self._store, entry.id, before, job(task)))
                    except FileError as error:
                        failures.append(error)
            return failures

        def finished(failures: list[FileError]) -> None:
            count = len(entries) - len(failures)
            session.said.emit(f"Read the handwriting of {counted(count, 'page')}")
            self._tell(failures)

        session.work.submit(jobs.READ_PAGES, read, finished)

    def send(self, groups: Mapping[str, Sequence[Entry]], folder: Path) -> None:
        session = self._session
        listed = {
            name: [ListedPage(x.name, session.path, x, stem=x.name) for x in entries]
            for name, entries in groups.items()
        }

        def finished(routed: Routed) -> None:
            parts = ", ".join(f"{count} to {path.name}" for path, count in routed.counts.items())
            session.said.emit(f"Sent {parts or 'nothing'}")
            self._tell([*routed.failures, *routed.news])

        session.work.submit(jobs.ROUTE, partial(route, listed, folder), finished)

    def _taught(self) -> SurveyTrainer:
        self._trainer = self._trainer or SurveyTrainer()
        return self._trainer

    def _mark(self, title: str, marks: dict[int, Marks]) -> None:
        if self._session.edit_rows(title, lambda: stored.mark_rows(self._session.project, marks)):
            self.marks = {i: own for i, own in (self.marks | marks).items() if own}
            self._relearn(PAUSE)

    def _reload(self) -> None:
        if self.state and (marks := stored.marks_in(self._session.project)) != self.marks:
            self.marks = marks
            self._relearn(PAUSE)

    def _relearn(self, delay: float) -> None:
        self.state = state_of(self.choices, self.marks)
        self.changed.emit()
        self.run(delay)

    def _keep(self, page_id: int, found: PageSurvey | FileError, state: str) -> None:
        if state != self.state:
            return
        if isinstance(found, FileError):
            self.failed[page_id] = str(found)
        else:
            self.results[page_id] = found, state
        self.changed.emit()

    def _store(self, page_id: int, before: Page | None, page: Page) -> None:
        session = self._session
        now = session.project.page(page_id)
        checked = [[g for g in x.glyphs() if g.has_work] if x else [] for x in (before, now)]
        if checked[0] != checked[1]:
            session.said.emit(f"{page.name} was corrected meanwhile, so it is left as it is")
            return
        if now is None:
            session.attempt(lambda: session.store_reading(page_id, page))
        else:
            page = replace(page, citation=now.citation, pixels_per_mm=now.pixels_per_mm)
            session.edit_pages("Read only the handwriting", lambda: {page_id: page})
        if session.entry and session.entry.id == page_id:
            session.reopen(page_id)

    def _finished(self, _: None) -> None:
        self.changed.emit()
        if self.failed:
            self._session.noticed.emit(Notice(in_short([*self.failed.values()]), "find-images"))

    def _tell(self, failures: Sequence[object]) -> None:
        if failures:
            self._session.noticed.emit(Notice(in_short(failures)))
