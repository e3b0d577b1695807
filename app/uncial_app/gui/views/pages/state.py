"""The progress of every page, counted in the background and kept in the user's cache."""

import json
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial
from hashlib import sha256
from itertools import chain
from typing import NamedTuple

from uncial.collation import library
from uncial.collation.proposals import proposals_for
from uncial.corrections.alteration import Status
from uncial.corrections.storage import decisions
from uncial.document.page_progress import PageProgress, progress_of
from uncial.document.verses import passage_of
from uncial.errors import FileError, UncialError
from uncial.parallel.cache import key_of
from uncial.progress import Progress, tick
from uncial.project.derived import Derived, derived_from
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial.project.training import project_language
from uncial.reading.language import LanguageModel
from uncial.reading.remarks import Topic, remarks_on
from uncial_app.gui.state import jobs
from uncial_app.gui.state.correctors import Correctors
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.state.project_state import ProjectState

# Seconds between the batches in which counts reach the view.
BATCH = 0.3
_OPENING = jobs.OPEN, jobs.READ, jobs.STORE, jobs.LEARN
_KIND = "progress"


class PageCounts(NamedTuple):
    """What is learned of a page by going through its lines.

    Attributes:
        topics: Those of the remarks on it.
        decided: Its corrections that are in the text, or were rejected.
        undecided: Those that wait for the scholar.
    """

    progress: PageProgress
    passage: str = ""
    topics: tuple[Topic, ...] = ()
    decided: int = 0
    undecided: int = 0


class PageState(NamedTuple):
    """`counts` is None for a page that is unread, or not yet counted as it now is: `progress` then
    has only its letters and those checked. `failure` says why it cannot be read or counted. It
    `is_outdated` if it has yet to be read by the model that is now in use."""

    entry: Entry
    progress: PageProgress
    counts: PageCounts | None = None
    is_image_missing: bool = False
    failure: str = ""
    is_outdated: bool = False

    @property
    def is_being_counted(self) -> bool:
        return self.entry.is_read and not (self.counts or self.failure)


class _Result(NamedTuple):
    """What a worker found of a page, as it was at that `revision`."""

    revision: int | None = None
    is_image_missing: bool = False
    progress: PageProgress | None = None
    counts: PageCounts | None = None
    failure: str = ""


class Overview:
    """Pages are counted only while the view is watching. No count outlives a change to its page."""

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.changed: Event[[]] = Event()
        self._results: dict[int, _Result] = {}
        self._is_watching = self._is_outdated = False
        self._counter = _Counter(state)
        session = state.session
        for event in session.entries_changed, session.recorded, session.travelled:
            event.connect(self._count)
        for event in state.words.changed, session.page_turned, state.whole.outdated.changed:
            event.connect(self.changed.emit)
        state.passages.editions_changed.connect(self._start_afresh)
        session.choices_changed.connect(self._after_choice)

    def watch(self, is_watching: bool) -> None:
        self._is_watching = is_watching
        if is_watching:
            self._count()
        else:
            self._session.work.cancel(jobs.COUNT_PAGES)

    def prefer(self, page_ids: Sequence[int]) -> None:
        """Count these pages before the others."""
        self._counter.in_sight = page_ids

    def pages(self) -> list[PageState]:
        """In the project's order. The open page has the figures of the status line."""
        session, revisions = self._session, self._session.project.revisions()
        proposed, unreadable = self._state.tool(Correctors).undecided(), self._state.whole.failures
        pages, outdated = [], self._state.whole.outdated.ids
        for entry in session.entries:
            found = self._results.get(entry.id, _Result())
            if found.revision != revisions.get(entry.id):
                found = _Result(is_image_missing=found.is_image_missing)
            count = found.counts
            if entry is session.entry and (now := self._state.tool(OpenPageProgress).now):
                count = (count or PageCounts(now))._replace(progress=now)
            if count and entry.id in proposed:
                count = count._replace(undecided=proposed[entry.id])
            progress = count.progress if count else found.progress
            progress = progress or PageProgress(entry.letters, entry.confirmed)
            failure = found.failure if entry.is_read else unreadable.get(entry, "")
            # The open page is read as it is opened, so one that stays unread has failed.
            is_opened = entry is session.entry and not session.work.is_busy(*_OPENING)
            if is_opened and not entry.is_read:
                failure = failure or "It could not be read as it was opened."
            # The open page is read again without being asked.
            is_due = entry.id in outdated and entry is not session.entry and entry not in unreadable
            pages.append(PageState(entry, progress, count, found.is_image_missing, failure, is_due))
        return pages

    def _after_choice(self, before: Choices) -> None:
        if _language_of(before) != _language_of(self._session.choices):
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._results, self._counter = {}, _Counter(self._state)
        self._session.work.cancel(jobs.COUNT_PAGES)
        self._count()

    def _count(self) -> None:
        session, counter = self._session, self._counter
        if not self._is_watching:
            return
        self.changed.emit()
        # A round that is under way is not started again, or it might never end.
        self._is_outdated = session.work.is_busy(jobs.COUNT_PAGES)
        if self._is_outdated:
            return
        entries = session.entries

        def count(_: Progress) -> None:
            # Its connections must be closed by this thread, even if it is cancelled.
            with closing(counter.results(entries)) as results:
                for batch in _in_batches(results):
                    session.later(partial(self._keep, counter, batch))

        session.work.submit(jobs.COUNT_PAGES, count, self._finished)

    def _keep(self, counter: "_Counter", batch: dict[int, _Result]) -> None:
        if counter is self._counter and any(self._results.get(i) != x for i, x in batch.items()):
            self._results |= batch
            self.changed.emit()

    def _finished(self, _: None) -> None:
        if self._is_outdated:
            self._count()


def _language_of(choices: Choices) -> tuple[object, ...]:
    return choices.alphabet, choices.base, choices.corpus


def _in_batches(results: Iterable[tuple[int, _Result]]) -> Iterator[dict[int, _Result]]:
    batch, due = {}, time.monotonic() + BATCH
    for page_id, result in results:
        tick()
        batch[page_id] = result
        if time.monotonic() >= due:
            yield batch
            batch, due = {}, time.monotonic() + BATCH
    yield batch


class _Counter:
    """For a worker. It divides words as Proofread does, with the word list and the editions that
    the project had when it was made."""

    def __init__(self, state: ProjectState) -> None:
        self._path, self._choices = state.session.path, state.session.choices
        self._editions = state.passages.editions
        # Replaced by the interface thread while the worker runs.
        self.in_sight: Sequence[int] = ()

    def results(self, entries: Sequence[Entry]) -> Generator[tuple[int, _Result], None, None]:
        """By id: first what is quickly known of every page, and then each count that was not in
        the cache."""
        with Project(self._path) as project, derived_from(self._path) as derived:
            revisions, rows = project.revisions(), project.rows_by_page(PageTable.CORRECTION)
            context = self._context(project)
            keys = {i: key_of(context, revision, rows.get(i)) for i, revision in revisions.items()}
            uncounted: dict[int, tuple[Entry, _Result]] = {}
            for entry in entries:
                is_at_hand = entry.image.is_awaited or entry.image.candidates(self._path.parent)
                result = _Result(revisions.get(entry.id), not is_at_hand)
                if entry.id in keys:
                    result = result._replace(counts=_cached(derived, entry, keys[entry.id]))
                if entry.id in keys and result.counts is None:
                    with suppress(FileError):
                        checked, letters = project.share_checked(entry)
                        result = result._replace(progress=PageProgress(letters, checked))
                    uncounted[entry.id] = entry, result
                yield entry.id, result
            while uncounted:
                first = next(i for i in chain(self.in_sight, uncounted) if i in uncounted)
                entry, result = uncounted.pop(first)
                try:
                    count = self._count(project, entry.id)
                except UncialError as error:
                    yield entry.id, result._replace(failure=str(error))
                    continue
                if count:
                    record = json.dumps([keys[entry.id], *count]).encode()
                    derived.put(_KIND, entry.id, entry.image, record)
                    yield entry.id, result._replace(counts=count)

    def _context(self, project: Project) -> object:
        """All but the page itself on which its word breaks and verses depend."""
        held = [sha256(project.resource(x)).digest() for x in ("model", "corpus", "edition")]
        choices = self._choices
        return choices.alphabet.name, choices.base, choices.corpus, held, library.stamp()

    @cached_property
    def _language(self) -> LanguageModel | None:
        with Project(self._path) as project:
            return project_language(project, self._choices)

    def _count(self, project: Project, page_id: int) -> PageCounts | None:
        if (page := project.page(page_id)) is None:
            return None
        alphabet, versifier = self._choices.alphabet, self._editions.versifier
        proposals = proposals_for(page, alphabet, self._language, versifier)
        shown = page.with_lines(lambda line: proposals[line.id].on(line))
        corrections = decisions(project, page_id, page)
        undecided = sum(x.status == Status.EDITED for x in corrections)
        return PageCounts(
            progress_of(shown),
            passage_of(page) or passage_of(shown),
            tuple(remark.topic for remark in remarks_on(page)),
            len(corrections) - undecided,
            undecided,
        )


def _cached(derived: Derived, entry: Entry, key: str) -> PageCounts | None:
    with suppress(ValueError, TypeError):
        record = json.loads(derived.get(_KIND, entry.id, entry.image) or b"")
        own, figures, passage, topics, decided, undecided = record
        if own == key:
            progress = PageProgress(*figures)
            return PageCounts(progress, passage, tuple(map(Topic, topics)), decided, undecided)
    return None
