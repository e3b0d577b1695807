"""The open page's candidates and restorations, kept up with every change to it."""

from collections.abc import Callable, Sequence

from uncial.collation import supplying
from uncial.collation.fragment_report import opening_of
from uncial.collation.fragment_run import Study, said_of, study_of
from uncial.collation.identification import Candidate
from uncial.collation.offers import Offer
from uncial.document.page import Page
from uncial.progress import Progress
from uncial.project.store import Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.collate.state import Collating

# Seconds after a change, while a new reading arrives line by line.
PAUSE = 0.15


class Restoring:
    """Works only while it `is_watched`. `openings` are the first words of each candidate."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._collating = state.session, state.tool(Collating)
        self.study: Study | None = None
        self.openings: dict[range, str] = {}
        self.is_watched = False
        self.changed: Event[[]] = Event()
        self._studied: tuple[object, Page] | None = None
        session = self._session
        for event in session.page_changed, session.page_turned, self._collating.changed:
            event.connect(self._refresh)

    def watch(self, is_watched: bool) -> None:
        self.is_watched = is_watched
        self._refresh()

    def say(self, column: int, reference: str) -> None:
        """Record which passage of the edition a column is. An empty `reference` withdraws that."""
        session, loaded, entry = self._session, self._collating.loaded, self._session.entry
        if not (entry and (page := session.page)):
            return

        def check(progress: Progress) -> None:
            with Project(session.path) as project:
                said_of(page, loaded.collator(project, progress), reference, column)

        def keep(_: None) -> None:
            title = supplying.SAY if reference.strip() else supplying.UNSAY
            session.edit(title, lambda x: supplying.with_passage(x, column, reference), entry.id)

        session.work.submit(jobs.SAY_PASSAGE, check, keep)

    def accept(self, offers: Sequence[Offer], candidate: Candidate) -> bool:
        """Supply the offered letters, and record the passage too unless it is sure already."""
        column = offers[0].place.column
        is_chosen = self.study is not None and self.study.columns[column - 1].chosen is candidate

        def change(page: Page) -> Page:
            page = page if is_chosen else supplying.with_passage(page, column, candidate.reference)
            return supplying.accepted(page, offers)

        return self._edit(supplying.ACCEPT, change, offers[0])

    def reject(self, offer: Offer) -> bool:
        return self._edit(supplying.REJECT, lambda page: supplying.rejected(page, [offer]), offer)

    def _edit(self, title: str, change: Callable[[Page], Page], offer: Offer) -> bool:
        return self._session.edit(title, change, offer.place.page)

    def _refresh(self) -> None:
        session, loaded = self._session, self._collating.loaded
        entry, page = session.entry, session.page
        is_other = self._studied is None or self._studied[0] is not loaded
        if self.study and (is_other or not entry or entry.id != self.study.page):
            self.study = self._studied = None
            self.changed.emit()
        if not (self.is_watched and self._collating.edition and entry and page):
            return
        if self._studied and self._studied[0] is loaded and self._studied[1] is page:
            return
        self._studied = loaded, page

        def identify(progress: Progress) -> tuple[Study, dict[range, str]]:
            with Project(session.path) as project:
                collator = loaded.collator(project, progress)
            study = study_of(collator, entry.id, page)
            candidates = (x for column in study.columns for x in column.candidates)
            return study, {x.words: opening_of(x, collator.edition) for x in candidates}

        def keep(result: tuple[Study, dict[range, str]]) -> None:
            if session.entry and session.entry.id == entry.id:
                self.study, self.openings = result
                self.changed.emit()

        session.work.submit(jobs.IDENTIFY, identify, keep, delay=PAUSE if self.study else 0)
