"""What later hands did to the project's pages, kept up with the scholar's decisions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from cachetools import LRUCache

from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Kind, Status
from uncial.corrections.deciding import Decision, outcome
from uncial.corrections.findings import finding_in
from uncial.corrections.found import page_findings
from uncial.corrections.lessons import Lessons
from uncial.corrections.proposing import propose
from uncial.corrections.recording import order_round, withdrawn
from uncial.corrections.run import is_among, is_listed
from uncial.corrections.wording import in_words, words_round
from uncial.document.corrections import hands_of, rank_of
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import Box, Page
from uncial.errors import FileError
from uncial.imaging.loader import load_colour
from uncial.progress import Progress
from uncial.project.source import edit_order_of_hands, order_of_hands
from uncial.project.store import Project
from uncial.reading.language import LanguageModel
from uncial.reading.model import if_trained
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

# Seconds after an edit before the proposals are made again.
PAUSE = 1.0
DIVIDED_PAGES = 8


class PageAlteration(NamedTuple):
    page: int
    alteration: Alteration


class Correctors:
    """Lists each page's corrections, and records the scholar's decisions on them. It looks for new
    ones only while a view is watching, and learns from a decision a moment after it is made."""

    def __init__(self, state: ProjectState) -> None:
        self.session, self._learner, self._words = state.session, state.learner, state.words
        self._passages = state.passages
        self.changed: Event[[]] = Event()
        self.drawn: Event[[PageAlteration]] = Event()
        # Whether Proofread is to seek too, as it is once the Corrections view has been open.
        self.proposes = False
        # For each view that is watching, whether it wants every page or only the open one.
        self._watchers: dict[object, bool] = {}
        # For each page that has been searched: how it was held then, and its proposals.
        self._proposals: dict[int, tuple[Page, list[Alteration]]] = {}
        self._listed: dict[int, tuple[Page | None, list[PageAlteration]]] = {}
        self._divided = LRUCache[int, tuple[Page, Page]](DIVIDED_PAGES)
        self._revisions: dict[int, int] = {}
        self._is_stale = False
        self.session.travelled.connect(self._after_undo)
        self.session.page_turned.connect(self._after_turning)
        for event in (
            self.session.entries_changed,
            self._learner.fitted,
            state.passages.editions_changed,
        ):
            event.connect(self._after_reading)

    def watch(self, view: object, every_page: bool) -> None:
        self._watchers[view] = every_page
        self.proposes |= every_page
        self.seek()

    def unwatch(self, view: object) -> None:
        self._watchers.pop(view, None)
        if not self._watchers:
            self.session.work.cancel(jobs.SEEK_CORRECTIONS)

    def propose(self, is_wanted: bool) -> None:
        self.proposes, self._listed = is_wanted, {}
        if is_wanted:
            self.seek()
        else:
            self.session.work.cancel(jobs.SEEK_CORRECTIONS)
        self.changed.emit()

    def on_page(self, page_id: int) -> tuple[Page | None, list[PageAlteration]]:
        """The page, unless it is unread, with all its alterations in no order."""
        if page_id not in self._listed:
            page = self.session.project.page(page_id)
            self._listed[page_id] = page, self._items(page_id, page) if page else []
        return self._listed[page_id]

    def undecided(self) -> dict[int, int]:
        """For each page that has been listed, how many alterations wait for a decision."""
        return {
            page_id: sum(is_listed(x) and x.status != Status.ACCEPTED for _, x in items)
            for page_id, (_, items) in self._listed.items()
        }

    def _items(self, page_id: int, page: Page) -> list[PageAlteration]:
        decided = storage.decisions(self.session.project, page_id, page)
        framing, proposals = self._proposals.get(page_id, (None, []))
        inked = [x for x in decided if x.kind != Kind.TRANSCRIBED]
        is_current = self.proposes and framing == page.framing
        still_open = [x for x in proposals if is_current and not is_among(x, inked, page)]
        return [PageAlteration(page_id, x) for x in (*decided, *still_open)]

    def in_words(self, page_id: int) -> Page:
        """A page that has been read, with its word breaks as Proofread shows them."""
        entry, page = self.session.entry, self.on_page(page_id)[0]
        if entry and entry.id == page_id and self._words.page:
            return self._words.page
        assert page is not None
        if page_id not in self._divided or self._divided[page_id][0] is not page:
            self._divided[page_id] = (
                page,
                in_words(page, self.session.choices.alphabet, self.language),
            )
        return self._divided[page_id][1]

    @property
    def language(self) -> LanguageModel | None:
        return self._learner.model.language if self._learner.model else None

    def words(self, item: PageAlteration) -> tuple[str, str]:
        """The whole words that it changes, as they read before and after."""
        alphabet, order = self.session.choices.alphabet, order_of_hands(self.session.project)
        return words_round(item.alteration, self.in_words(item.page), alphabet, order)

    def words_if(self, item: PageAlteration, new: Alteration) -> tuple[str, str]:
        """As `words`, if the item were replaced by `new`."""
        alphabet = self.session.choices.alphabet
        order: Sequence[str] = order_of_hands(self.session.project)
        page = self.in_words(item.page)
        order, page = order_round(item.alteration, page, order), withdrawn(item.alteration, page)[1]
        return words_round(replace(new, status=Status.EDITED), page, alphabet, order)

    def hands(self) -> list[str]:
        """The correctors that the project names, earliest first."""
        project = self.session.project
        order = order_of_hands(project)
        hands = [*order, *hands_of((glyph for _, glyph in project.corrected_glyphs()), order)]
        hands += [x.alteration.hand for _, items in self._listed.values() for x in items]
        named = dict.fromkeys(x for x in hands if x not in ("", UNNAMED_HAND))
        return sorted(named, key=lambda hand: rank_of(hand, order))

    def put_in_order(self, hands: Sequence[str]) -> None:
        if self.session.attempt(lambda: edit_order_of_hands(self.session.project, hands)):
            self.session.take_up_changes()

    def seek(self, delay: float = 0.0) -> None:
        session, model = self.session, if_trained(self._learner.model)
        if not (self._watchers and self.proposes and model):
            return
        self._is_stale = False
        entries = [x for x in session.entries if x.is_read and not x.image.is_awaited]
        entries = [x for x in entries if x == session.entry or any(self._watchers.values())]
        entries.sort(key=lambda entry: (entry != session.entry, entry.id in self._proposals))

        editions = self._passages.editions

        def seek(progress: Progress) -> list[FileError]:
            failures = []
            with Project(session.path) as project:
                lessons = Lessons.of(model, storage.all_decisions(project))
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Looking for corrections on {entry.title}")
                    try:
                        if page := project.page(entry.id):
                            findings = page_findings(project, entry.id, page, model)
                            printed = editions.versifier.passages(page)
                            proposals = propose(findings, page, lessons.model, printed)
                            found = list(map(lessons.weighed, proposals))
                            session.later(partial(self._keep, entry.id, page.framing, found))
                    except FileError as error:
                        failures.append(error)
            return failures

        session.work.submit(jobs.SEEK_CORRECTIONS, seek, self._finished, delay=delay)

    def accept(self, item: PageAlteration) -> bool:
        return self._decide("Accept correction", [(item, item.alteration, Status.ACCEPTED)])

    def reject(self, item: PageAlteration) -> bool:
        return self._decide("Reject correction", [(item, item.alteration, Status.REJECTED)])

    def change(self, title: str, changes: Sequence[tuple[PageAlteration, Alteration]]) -> bool:
        """Replace each item, in one step called `title`. An accepted one stays accepted."""

        def status(item: PageAlteration) -> Status:
            return Status.ACCEPTED if item.alteration.status == Status.ACCEPTED else Status.EDITED

        return self._decide(title, [(item, new, status(item)) for item, new in changes])

    def enter(self, item: PageAlteration, new: Alteration) -> None:
        """Replace the item by `new`, with its status. Raises UncialError if that cannot be done."""
        is_new = item.alteration.kind == Kind.TRANSCRIBED and not item.alteration.is_in_text
        pages, rows = outcome(self.session.project, [Decision(*item, new)])
        self._listed.pop(item.page, None)
        title = "Type correction" if is_new else "Edit correction"
        self.session.edit_pages(title, lambda: pages, lambda: rows)

    def draw(self, box: Box) -> None:
        """Read the writing in `box` on the open page, and add it as a correction."""
        session, model = self.session, if_trained(self._learner.model)
        entry, page = session.entry, session.page
        if not (entry and page and page.main_lines and model):
            session.noticed.emit(Notice("Corrections can be added once the page has been read."))
            return

        def read(progress: Progress) -> Alteration:
            progress(0, "Reading the correction")
            colour = load_colour(entry.image.source(session.path.parent))
            return propose([finding_in(box, colour, page, model)], page, model)[0]

        def keep(alteration: Alteration) -> None:
            item = PageAlteration(entry.id, replace(alteration, status=Status.EDITED))
            if self._decide("Add correction", [(item, alteration, Status.EDITED)]):
                self.drawn.emit(item)

        session.work.submit(jobs.DRAW_CORRECTION, read, keep)

    def _decide(
        self, title: str, decisions: Sequence[tuple[PageAlteration, Alteration, Status]]
    ) -> bool:
        wanted = [Decision(*item, replace(new, status=status)) for item, new, status in decisions]
        made = cache(lambda: outcome(self.session.project, wanted))
        for decision in wanted:
            self._listed.pop(decision.page, None)
        return self.session.edit_pages(title, lambda: made()[0], lambda: made()[1])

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

    def _after_turning(self) -> None:
        if not any(self._watchers.values()):
            self.seek()

    def _after_undo(self) -> None:
        self._listed.clear()
        self._after_reading()

    def _after_reading(self) -> None:
        """A round that is under way is not started again, or it might never end."""
        before, self._revisions = self._revisions, self.session.project.revisions()
        self._listed = {
            i: x for i, x in self._listed.items() if before.get(i) == self._revisions.get(i)
        }
        self.changed.emit()
        if self.session.work.is_busy(jobs.SEEK_CORRECTIONS):
            self._is_stale = True
        else:
            self.seek(PAUSE)
