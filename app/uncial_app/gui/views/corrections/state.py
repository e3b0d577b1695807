"""What later hands did to the project's pages, kept up with the scholar's decisions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Status
from uncial.corrections.findings import finding_in
from uncial.corrections.found import page_findings
from uncial.corrections.lessons import Lessons
from uncial.corrections.proposing import in_order, propose
from uncial.corrections.recording import accepted, withdrawn
from uncial.corrections.run import is_among
from uncial.document.page import Box, Page
from uncial.errors import FileError
from uncial.imaging.loader import load_colour
from uncial.progress import Progress
from uncial.project.page_rows import Rows
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.reading.model import grown
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

# Seconds after an edit before the proposals are made again.
PAUSE = 1.0


class Item(NamedTuple):
    page: int
    alteration: Alteration


class Correctors:
    """Seeks only while it `is_watched`. A decision counts at once, and teaches a moment later."""

    def __init__(self, state: ProjectState) -> None:
        self.session, self._learner = state.session, state.learner
        self.is_watched = False
        self.changed: Event[[]] = Event()
        self.drawn: Event[[Item]] = Event()
        # For each page that has been searched: how it was held then, and its proposals.
        self._proposals: dict[int, tuple[Page, list[Alteration]]] = {}
        self._listed: dict[int, list[tuple[Page, list[Item]]]] = {}
        self._revisions: dict[int, int] = {}
        self._is_stale = False
        self.session.travelled.connect(self._after_undo)
        for event in self.session.entries_changed, self._learner.fitted:
            event.connect(self._after_reading)

    def watch(self, is_watched: bool) -> None:
        self.is_watched, self._listed = is_watched, {}
        self.seek() if is_watched else self.session.work.cancel(jobs.SEEK_CORRECTIONS)

    def on_page(self, page_id: int) -> list[tuple[Page, list[Item]]]:
        """The page with all its alterations, or nothing while it is unread."""
        if page_id not in self._listed:
            page = self.session.project.page(page_id)
            self._listed[page_id] = [(page, self._items(page_id, page))] if page else []
        return self._listed[page_id]

    def _items(self, page_id: int, page: Page) -> list[Item]:
        decided = storage.decisions(self.session.project, page_id, page)
        framing, proposals = self._proposals.get(page_id, (None, []))
        still_open = [x for x in proposals if framing == page.framing and not is_among(x, decided)]
        return [Item(page_id, x) for x in in_order([*decided, *still_open], page)]

    def seek(self, delay: float = 0.0) -> None:
        session, model = self.session, grown(self._learner.model)
        if not (self.is_watched and model):
            return
        self._is_stale = False
        entries = [x for x in session.entries if x.is_read and not x.image.is_awaited]
        entries.sort(key=lambda entry: (entry != session.entry, entry.id in self._proposals))

        def seek(progress: Progress) -> list[FileError]:
            failures = []
            with Project(session.path) as project:
                lessons = Lessons.of(model, storage.all_decisions(project))
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Looking for corrections on {entry.name}")
                    try:
                        if page := project.page(entry.id):
                            findings = page_findings(project, entry.id, page, model)
                            found = [*map(lessons.weighed, propose(findings, page, lessons.model))]
                            session.later(partial(self._keep, entry.id, page.framing, found))
                    except FileError as error:
                        failures.append(error)
            return failures

        session.work.submit(jobs.SEEK_CORRECTIONS, seek, self._finished, delay=delay)

    def accept(self, item: Item) -> bool:
        return self._decide("Accept correction", [(item, item.alteration, Status.ACCEPTED)])

    def reject(self, item: Item) -> bool:
        return self._decide("Reject correction", [(item, item.alteration, Status.REJECTED)])

    def change(self, title: str, changes: Sequence[tuple[Item, Alteration]]) -> bool:
        """What was accepted is entered afresh."""

        def status(item: Item) -> Status:
            return Status.ACCEPTED if item.alteration.status == Status.ACCEPTED else Status.EDITED

        return self._decide(title, [(item, new, status(item)) for item, new in changes])

    def draw(self, box: Box) -> None:
        """Round writing on the open page that was missed."""
        session, model = self.session, grown(self._learner.model)
        entry, page = session.entry, session.page
        if not (entry and page and page.main_lines and model):
            session.noticed.emit(Notice("Corrections can be added once the page has been read."))
            return

        def read(progress: Progress) -> Alteration:
            progress(0, "Reading the correction")
            colour = load_colour(entry.image.source(session.path.parent))
            return propose([finding_in(box, colour, page, model)], page, model)[0]

        def keep(alteration: Alteration) -> None:
            item = Item(entry.id, replace(alteration, status=Status.EDITED))
            if self._decide("Add correction", [(item, alteration, Status.EDITED)]):
                self.drawn.emit(item)

        session.work.submit(jobs.DRAW_CORRECTION, read, keep)

    def _decide(self, title: str, decisions: Sequence[tuple[Item, Alteration, Status]]) -> bool:
        project, pages, rows = (
            self.session.project,
            dict[int, Page](),
            dict[int, list[Alteration]](),
        )

        def changed_pages() -> dict[int, Page]:
            for (page_id, old), new, status in decisions:
                page = pages.get(page_id) or project.page(page_id)
                assert page is not None
                decided = rows.get(page_id) or storage.decisions(project, page_id, page)
                page, new = withdrawn(old, page)[1], replace(new, status=status, recorded=())
                new, pages[page_id] = (
                    accepted(new, page, self.session.choices.alphabet)
                    if status == Status.ACCEPTED
                    else (new, page)
                )
                rows[page_id] = [
                    *(x for x in decided if (x.box, x.kind) != (old.box, old.kind)),
                    new,
                ]
            return pages

        def changed_rows() -> Rows:
            return {
                (PageTable.CORRECTION, i): storage.rows_of(pages[i], x) for i, x in rows.items()
            }

        for item, _, _ in decisions:
            self._listed.pop(item.page, None)
        return self.session.edit_pages(title, changed_pages, changed_rows)

    def _keep(self, page_id: int, framing: Page, proposals: list[Alteration]) -> None:
        self._proposals[page_id] = framing, proposals
        self._listed.pop(page_id, None)
        self.changed.emit()

    def _finished(self, failures: list[FileError]) -> None:
        if failures:
            self.session.noticed.emit(Notice(in_short(failures)))
        if self._is_stale:
            self.seek(PAUSE)
        self.changed.emit()

    def _after_undo(self) -> None:
        self._listed.clear()
        self._after_reading()

    def _after_reading(self) -> None:
        """A round that is under way is not started again, or it might never end."""
        if not self.is_watched:
            return
        before, self._revisions = self._revisions, self.session.project.revisions()
        self._listed = {
            i: x for i, x in self._listed.items() if before.get(i) == self._revisions.get(i)
        }
        self.changed.emit()
        if self.session.work.is_busy(jobs.SEEK_CORRECTIONS):
            self._is_stale = True
        else:
            self.seek(PAUSE)
