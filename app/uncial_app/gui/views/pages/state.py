"""The progress of every page, counted in the background and kept in the user's cache."""

import hashlib
import json
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from uncial.collation import library
from uncial.corrections.alteration import Status
from uncial.corrections.storage import decisions
from uncial.document.page import Page
from uncial.document.page_progress import PageProgress, progress_of
from uncial.document.verses import passage_of
from uncial.errors import FileError
from uncial.parallel.cache import key_of
from uncial.progress import Progress
from uncial.project.derived import Derived, derived_from
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial.reading.remarks import Topic, remarks_on
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.words import Proposals

# Seconds between the batches in which counts reach the view.
BATCH = 0.3
_KIND = "progress"
Proposer = Callable[[Page], Proposals]


class PageCount(NamedTuple):
    """What is known of a page once it has been opened. `topics` are those of the remarks on it,
    and `undecided` counts the corrections that were edited but not yet accepted."""

    progress: PageProgress
    passage: str = ""
    topics: tuple[Topic, ...] = ()
    undecided: int = 0


class PageState(NamedTuple):
    """`count` is None for a page that is unread, or not yet counted as it now is. `failure` says
    why it could not be."""

    entry: Entry
    count: PageCount | None = None
    is_image_missing: bool = False
    failure: str = ""

    @property
    def progress(self) -> PageProgress:
        if self.count:
            return self.count.progress
        return PageProgress(self.entry.letters, self.entry.confirmed)

    @property
    def is_being_counted(self) -> bool:
        return self.entry.is_read and not (self.count or self.failure)


class _Result(NamedTuple):
    revision: int | None
    count: PageCount | None
    is_image_missing: bool
    failure: str = ""


class Overview:
    """Pages are counted only while the view is watching. No count outlives a change to its page."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._words = state.session, state.words
        self._open_page = state.tool(OpenPageProgress)
        self.changed: Event[[]] = Event()
        self._results: dict[int, _Result] = {}
        self._is_watching = self._is_outdated = False
        # Raised when all counts are void, so that those on their way are dropped.
        self._round = 0
        for event in self._session.entries_changed, self._session.recorded, self._session.travelled:
            event.connect(self._count)
        state.words.changed.connect(self.changed.emit)
        self._session.page_turned.connect(self.changed.emit)
        state.passages.editions_changed.connect(self._forget)
        self._learner, self._language = state.learner, self._language_of(state.session.choices)
        state.learner.fitted.connect(self._after_fit)

    def watch(self, is_watching: bool) -> None:
        self._is_watching = is_watching
        if is_watching:
            self._count()
        else:
            self._session.work.cancel(jobs.COUNT_PAGES)

    def pages(self) -> list[PageState]:
        """In the project's order. The open page has the figures of the status line."""
        session, revisions = self._session, self._session.project.revisions()
        pages = []
        for entry in session.entries:
            result = self._results.get(entry.id, _Result(None, None, False))
            is_current = result.revision == revisions.get(entry.id)
            count, failure = (result.count, result.failure) if is_current else (None, "")
            if entry is session.entry and (now := self._open_page.now):
                count = (result.count or PageCount(now))._replace(progress=now)
            pages.append(PageState(entry, count, result.is_image_missing, failure))
        return pages

    @staticmethod
    def _language_of(choices: Choices) -> tuple[str, ...]:
        return choices.alphabet.name, choices.base, choices.corpus

    def _after_fit(self) -> None:
        before, self._language = self._language, self._language_of(self._session.choices)
        self._forget() if before != self._language else self._count()

    def _forget(self) -> None:
        self._results, self._round = {}, self._round + 1
        self._session.work.cancel(jobs.COUNT_PAGES)
        self._count()

    def _count(self) -> None:
        session = self._session
        if not self._is_watching:
            return
        self.changed.emit()
        # A round that is under way is not started again, or it might never end.
        self._is_outdated = session.work.is_busy(jobs.COUNT_PAGES)
        if self._is_outdated or not self._learner.fit:
            return
        at = session.entries.index(session.entry) if session.entry else 0
        entries = sorted(enumerate(session.entries), key=lambda pair: abs(pair[0] - at))
        deliver = partial(self._keep, self._round)
        count = partial(
            _count_pages,
            session.path,
            session.choices,
            [entry for _, entry in entries],
            self._words.proposer(),
            lambda results: session.later(partial(deliver, results)),
        )
        session.work.submit(jobs.COUNT_PAGES, count, self._finished)

    def _keep(self, round_: int, results: dict[int, _Result]) -> None:
        if round_ == self._round and any(self._results.get(i) != x for i, x in results.items()):
            self._results |= results
            self.changed.emit()

    def _finished(self, _: None) -> None:
        if self._is_outdated:
            self._count()


def _count_pages(
    path: Path,
    choices: Choices,
    entries: Sequence[Entry],
    propose: Proposer,
    deliver: Callable[[dict[int, _Result]], None],
    progress: Progress,
) -> None:
    """First the counts that are in the cache, and then the others, which take a moment each."""
    with Project(path) as project, derived_from(path) as derived:
        revisions, rows = project.revisions(), project.rows_by_page(PageTable.CORRECTION)
        context = _context(project, choices)
        keys = {i: key_of(context, revision, rows.get(i)) for i, revision in revisions.items()}
        batch, due, uncounted = {}, time.monotonic() + BATCH, []

        def add(entry: Entry, result: _Result) -> None:
            nonlocal batch, due
            progress(0, "")
            batch[entry.id] = result
            if time.monotonic() >= due:
                deliver(batch)
                batch, due = {}, time.monotonic() + BATCH

        for entry in entries:
            is_missing = not (entry.image.is_awaited or entry.image.candidates(path.parent))
            count = _cached(derived, entry, keys[entry.id]) if entry.id in keys else None
            add(entry, result := _Result(revisions.get(entry.id), count, is_missing))
            if entry.id in keys and count is None:
                uncounted.append((entry, result))
        for entry, result in uncounted:
            try:
                if count := _count_page(project, entry.id, propose):
                    record = json.dumps([keys[entry.id], *count]).encode()
                    derived.put(_KIND, entry.id, entry.image, record)
                add(entry, result._replace(count=count))
            except FileError as error:
                add(entry, result._replace(failure=str(error)))
        deliver(batch)


def _context(project: Project, choices: Choices) -> object:
    """All but the page itself on which its word breaks and verses depend."""
    held = [hashlib.sha256(project.resource(x)).digest() for x in ("model", "corpus", "edition")]
    return choices.alphabet.name, choices.base, choices.corpus, held, library.stamp()


def _cached(derived: Derived, entry: Entry, key: str) -> PageCount | None:
    with suppress(ValueError, TypeError):
        own, figures, passage, topics, undecided = json.loads(
            derived.get(_KIND, entry.id, entry.image) or b""
        )
        if own == key:
            return PageCount(PageProgress(*figures), passage, tuple(map(Topic, topics)), undecided)
    return None


def _count_page(project: Project, page_id: int, propose: Proposer) -> PageCount | None:
    if (page := project.page(page_id)) is None:
        return None
    proposals = propose(page)
    shown = page.with_lines(lambda line: proposals[line.id].on(line))
    return PageCount(
        progress_of(shown),
        passage_of(page) or passage_of(shown),
        tuple(remark.topic for remark in remarks_on(page)),
        sum(x.status == Status.EDITED for x in decisions(project, page_id, page)),
    )
