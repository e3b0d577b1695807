"""The differences that are still to be settled, and bringing in another version."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from uncial.comparison import storage
from uncial.comparison.merging import Change, Merger
from uncial.comparison.report import Item, item_of
from uncial.comparison.run import alphabet_for, project_divider
from uncial.comparison.showing import Shown, shown
from uncial.comparison.sides import Divider, Starts
from uncial.comparison.versions import opened
from uncial.document.page import Page
from uncial.errors import UncialError
from uncial.progress import Progress, part_of
from uncial.project.at_work import who_is_at_work
from uncial.project.schema import PageTable
from uncial.project.store import Entry, Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import notice_of_many

# Seconds after the last change to a page.
PAUSE = 0.2


class Disagreement(NamedTuple):
    """A difference with the version of `name`. `said` is whether each side's reading is a
    transcriber's."""

    page: int
    key: str
    name: str
    said: tuple[bool, bool]
    item: Item
    shown: Shown


class PageDisagreements(NamedTuple):
    """A page's differences when it had this `stamp`, and what else its other versions have. The
    proposed `starts` of words take a moment, and are kept by the name of each version's page."""

    stamp: object
    rows: list[Disagreement]
    left: list[str]
    starts: dict[str, Starts]


class Comparing:
    """The lists are kept up to date only while it `is_watched`."""

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.is_watched = False
        self.pages: dict[int, PageDisagreements] = {}
        self.changed: Event[[]] = Event()
        # Goes up whenever a stored version may have been replaced, to spoil the cached lists.
        self._era = 0
        self._session.page_changed.connect(self.refresh)
        self._session.recorded.connect(self.refresh)
        self._session.travelled.connect(self._travelled)

    @property
    def rows(self) -> list[Disagreement]:
        return [row for _, listed in sorted(self.pages.items()) for row in listed.rows]

    @property
    def has_versions(self) -> bool:
        return bool(self._session.project.pages_in(PageTable.OTHER_VERSION))

    def refresh(self) -> None:
        if not self.is_watched:
            return
        path, known, era = self._session.path, dict(self.pages), self._era

        def work(progress: Progress) -> dict[int, PageDisagreements]:
            with Project(path) as project:
                compared, found = set(project.pages_in(PageTable.OTHER_VERSION)), {}
                divide, revisions = project_divider(project), project.revisions()
                for done, entry in enumerate(x for x in project.entries() if x.id in compared):
                    progress(done / len(compared), f"Comparing {entry.title}")
                    settled = project.rows(PageTable.SETTLED, entry.id)
                    stamp = era, revisions.get(entry.id), entry.folio, settled
                    old = known.get(entry.id)
                    is_known = old and old.stamp == stamp
                    found[entry.id] = (
                        old if old and is_known else self._listed(project, entry, stamp, divide)
                    )
            return found

        def keep(found: dict[int, PageDisagreements]) -> None:
            self.pages = found
            self.changed.emit()

        self._session.work.submit(jobs.LIST_DIFFERENCES, work, keep, delay=PAUSE if known else 0)

    def _listed(
        self, project: Project, entry: Entry, stamp: object, divide: Divider
    ) -> PageDisagreements:
        starts: dict[str, Starts] = {}

        def noting(page: Page) -> Starts:
            starts[page.name] = divide(page)
            return starts[page.name]

        rows = [
            Disagreement(
                entry.id,
                x.difference.key,
                x.version.name,
                x.difference.said,
                item_of(entry.name, entry.folio, *x[2:]),
                shown(*x[2:]),
            )
            for x in storage.unsettled_on(project, entry.id, self._session.choices.alphabet, noting)
        ]
        versions = (x for x in storage.versions_of(project, entry.id) if x.left)
        left = [f"{entry.title}: {x.name} also has {'; '.join(x.left)}." for x in versions]
        return PageDisagreements(stamp, rows, left, starts)

    def _known_starts(self, page_id: int) -> Divider:
        starts = self.pages[page_id].starts if page_id in self.pages else {}
        return lambda page: starts.get(page.name, {})

    def _list_now(self, page_id: int) -> None:
        """List a page's differences at once, so that the next key acts on it as it now is."""
        session = self._session
        if page_id in self.pages:
            entry = next(x for x in session.entries if x.id == page_id)
            listed = self._listed(session.project, entry, None, self._known_starts(page_id))
            self.pages[page_id] = listed._replace(starts=self.pages[page_id].starts)
            self.changed.emit()
        self.refresh()

    def _travelled(self) -> None:
        if self._session.is_travelling:
            self._era += 1
            if self.is_watched and self._session.entry:
                self._list_now(self._session.entry.id)

    def settle(self, row: Disagreement, is_taken: bool) -> None:
        session, project = self._session, self._session.project

        def save() -> None:
            alphabet, divide = session.choices.alphabet, self._known_starts(row.page)
            found = storage.unsettled_on(project, row.page, alphabet, divide)
            if (item := next((x for x in found if x.difference.key == row.key), None)) is None:
                raise UncialError(storage.CHANGED)
            storage.settle(project, item, is_taken, who_is_at_work())

        if session.attempt(save):
            self._take_up([row.page])
        self._list_now(row.page)

    def _take_up(self, page_ids: list[int]) -> None:
        session = self._session
        alphabet = alphabet_for(session.project, page_ids, session.choices.alphabet)
        if alphabet != session.choices.alphabet:
            session.choose(alphabet=alphabet)
        session.take_up_changes()
        session.recorded.emit()

    def finish(self) -> None:
        self._session.record(partial(storage.put_away, self._session.project))

    def bring(self, path: Path, name: str, is_merged: bool) -> None:
        """Merge that project or transcription, or only keep it to go through the differences."""
        session, own, alphabet = self._session, self._session.path, self._session.choices.alphabet
        failures: list[UncialError] = []

        def store(merger: Merger, step: list[Change]) -> None:
            # A line that is being typed must be in the page before that is changed.
            session.leaving.emit()
            was_unread = session.entry and session.page is None
            try:
                changed = merger.store(session.project, step)
            except UncialError as error:
                failures.append(error)
                return
            self._era += 1
            self._take_up(changed)
            if session.entries and (was_unread or session.entry is None):
                session.reopen((session.entry or session.entries[0]).id)

        def work(progress: Progress) -> Merger:
            with (
                Project(own) as project,
                opened(path, alphabet, part_of(progress, 0, 0.1)) as other,
            ):
                merger = Merger.of(project, other, name, is_merged)
                for step in merger.steps(project, other, part_of(progress, 0.1, 1)):
                    session.later(partial(store, merger, step))
            return merger

        def done(merger: Merger) -> None:
            told = [*map(str, failures)] or [merger.summary, *merger.notes]
            session.noticed.emit(notice_of_many(told, is_lasting=bool(failures)))
            self.refresh()

        title = f"{'Merging' if is_merged else 'Comparing with'} {path.name}"
        session.work.submit(jobs.MERGE, work, done, title=title)
