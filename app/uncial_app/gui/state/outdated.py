"""The pages that still have the reading of an earlier model, after the manuscript was learned, or
the learning or a method was taken back."""

import threading
from collections.abc import Container, Iterable
from typing import NamedTuple

from uncial.progress import Progress
from uncial.project.learned import OUTDATED
from uncial.reading.model import Model
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Session

# Seconds between a waiting worker's looks at whether it is still wanted.
PATIENCE = 0.05


class Reader(NamedTuple):
    """A `model`, and the `generation` that tells it from those before and after a learning."""

    model: Model | None
    generation: int


class OutdatedPages:
    """Keeps their `ids` in the project. Any thread may read those, or call `wait_for_reader`."""

    def __init__(self, session: Session, learner: Learner, reading: PageReading) -> None:
        self._session, self._learner = session, learner
        self.ids = self._saved = frozenset[int](session.project.preference(OUTDATED, ()))
        self.changed: Event[[]] = Event()
        self.generation = 0
        self._awaits_fit = False
        self._reader = Reader(None, 0)
        self._may_read = threading.Event()
        # The open page, once the new model has read it. Its lines are stored a few at a time.
        self._being_stored: int | None = None
        learner.fitted.connect(self._after_fit)
        reading.applied.connect(self._after_reading)
        session.page_turned.connect(lambda: setattr(self, "_being_stored", None))
        # Later, since a job that replaces another leaves a moment with neither.
        session.work.changed.connect(lambda: session.later(self._look) if self.ids else None)
        session.closing.connect(self._save)

    def outdate(self, spared: Container[int] = ()) -> None:
        """Another model is about to be fitted, for all pages that are read but the `spared`."""
        self._awaits_fit, self._being_stored = True, None
        self._may_read.clear()
        read = (x.id for x in self._session.entries if x.is_read and not x.image.is_awaited)
        self._set(self.ids | {page_id for page_id in read if page_id not in spared})
        self._save()

    def note_read(self, page_id: int, generation: int) -> None:
        is_new = generation == self.generation and not self._awaits_fit
        self._set(self.ids - {page_id} if is_new else self.ids | {page_id})

    def wait_for_reader(self, progress: Progress, share: float) -> Reader:
        """Until the new model is fitted, and has read the open page. If the fitting was stopped
        or has failed, the reader has no model."""
        while not self._may_read.wait(PATIENCE):
            progress(share, "Reading the pages again")
        return self._reader

    def _after_fit(self) -> None:
        if self._awaits_fit:
            self._awaits_fit = False
            self.generation += 1

    def _after_reading(self) -> None:
        if (entry := self._session.entry) and self._awaits_fit:
            self._set(self.ids | {entry.id})
        elif entry:
            self._being_stored = entry.id

    def _look(self) -> None:
        is_busy, entry = self._session.work.is_busy, self._session.entry
        is_page_busy = is_busy(jobs.OPEN, jobs.READ, jobs.STORE)
        if self._being_stored in self.ids and not is_page_busy:
            self._set(self.ids - {self._being_stored})
        model = None if self._awaits_fit else self._learner.model
        self._reader = Reader(model, self.generation)
        is_open_page_due = entry is not None and entry.id in self.ids and is_page_busy
        if self.ids and (is_open_page_due or (model is None and is_busy(jobs.LEARN))):
            self._may_read.clear()
        else:
            self._may_read.set()
        # Not after each page, since saving writes the whole project.
        if not (self.ids and is_busy(jobs.READ_PAGES)):
            self._save()

    def _set(self, ids: Iterable[int]) -> None:
        before, self.ids = self.ids, frozenset(ids)
        if self.ids != before:
            self._session.later(self._look)
            self.changed.emit()

    def _save(self) -> None:
        if self.ids != self._saved:
            session, self._saved = self._session, self.ids
            session.attempt(lambda: session.project.set_preferences({OUTDATED: sorted(self.ids)}))
