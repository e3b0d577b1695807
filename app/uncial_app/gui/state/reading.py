"""Opening the current page's image, and reading it again whenever labels or the model change."""

from pathlib import Path

from uncial.arrays import Array
from uncial.document.page import UNLABELLED, Line, Orientation, Page
from uncial.errors import FileError
from uncial.imaging.ink import pyramid
from uncial.imaging.loader import load_colour, load_for_reading
from uncial.imaging.orientation import held_otherwise, upright
from uncial.layout.page import sheet_of
from uncial.layout.sheet import Sheet
from uncial.progress import Progress
from uncial.project.settings import Choices
from uncial.project.store import Entry
from uncial.project.training import caught_up
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model
from uncial.reading.reader import PageReader
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.library import PRACTICE_NAME, PRACTICE_NOTICE
from uncial_app.gui.state.next_steps import notice_about
from uncial_app.gui.state.session import Notice, Session, notice_of

# Saved between two turns of the event loop, so that the interface never waits for a whole page.
LINES_AT_ONCE = 4
BREATH = 0.004


class Reading:
    """`reader` belongs to the PAGE lane; the `sheet` never changes, so any thread may use it."""

    def __init__(self, session: Session, learner: Learner) -> None:
        self.session = session
        self.learner = learner
        self.reader: PageReader | None = None
        self.grey: Array | None = None
        # The model that last read the page: the learner's, with the newest corrections on top.
        self.model: Model | None = None
        self.opened: Event[[]] = Event()
        # The page has been read again, perhaps to no effect.
        self.applied: Event[[]] = Event()
        self.relabelled: Event[[set[int]]] = Event()
        # The photograph at full size, and how it is held.
        self._photo: tuple[Array, Orientation] | None = None
        self._changed: set[int] = set()
        self._held: int | None = None
        self._has_held_back = False
        session.page_turned.connect(self.open)
        session.reframed.connect(self._reframe)
        session.edited.connect(self._after_edit)
        session.choices_changed.connect(self._after_choice)
        learner.fitted.connect(self.refresh)

    @property
    def sheet(self) -> Sheet | None:
        return self.reader.sheet if self.reader else None

    def hold(self, line_id: int | None) -> None:
        """No reading changes this line until another is held, or none."""
        if line_id != self._held:
            self._held = line_id
            if self._has_held_back and not self.session.work.is_busy(jobs.READ):
                self.refresh()
            self._has_held_back = False

    def open(self) -> None:
        session, entry = self.session, self.session.entry
        assert entry is not None
        self.reader, self.grey, self._photo = None, None, None
        session.work.cancel(jobs.OPEN, jobs.TURN, jobs.READ, jobs.STORE)
        folder = session.path.parent
        held = session.page.orientation if session.page else Orientation()

        def show(photo: list[Array]) -> None:
            self._show(photo, held)
            page = session.page
            session.work.submit(jobs.OPEN, lambda p: _ink(entry, folder, page, p), self._inked)

        def failed(error: Exception) -> None:
            is_missing = isinstance(error, FileError) and not entry.image.locate(folder)
            session.noticed.emit(
                Notice(notice_of(error).text, "find-images" if is_missing else None)
            )

        session.work.submit(jobs.OPEN, lambda p: _photo(entry, folder, held, p), show, failed)

    def _reframe(self) -> None:
        session, grey, page = self.session, self.grey, self.session.page
        if grey is None or page is None:
            session.photo = []
            self.open()
            return
        self.reader = None
        session.work.cancel(jobs.READ, jobs.STORE)
        self._hold_photo(page.orientation)
        session.work.submit(
            jobs.OPEN, lambda _: (grey, PageReader(sheet_of(grey, page))), self._inked
        )

    def _hold_photo(self, wanted: Orientation) -> None:
        session = self.session
        if self._photo is None or (session.photo and self._photo[1] == wanted):
            return
        (pixels, held), session.photo = self._photo, []
        session.work.submit(
            jobs.TURN,
            lambda _: pyramid(held_otherwise(pixels, held, wanted)),
            lambda photo: self._show(photo, wanted),
        )

    def _show(self, photo: list[Array], held: Orientation) -> None:
        self.session.photo, self._photo = photo, (photo[0], held)
        self.session.photo_changed.emit()

    def _inked(self, result: tuple[Array, PageReader | None]) -> None:
        self.grey, self.reader = result
        if self.reader:
            self.opened.emit()
        self.refresh()

    def _after_edit(self) -> None:
        self._changed = set()
        self.refresh()

    def _after_choice(self, before: Choices) -> None:
        if before.context != self.session.choices.context:
            self.refresh()

    def refresh(self) -> None:
        session, fit, grey, reader = self.session, self.learner.fit, self.grey, self.reader
        entry, page, choices = session.entry, session.page, session.choices
        session.work.cancel(jobs.READ, jobs.STORE)
        if entry is None or fit is None or grey is None or (page and reader is None):
            return
        if self.model and not (fit.model and fit.model.basis is self.model.basis):
            self.model = None
        if page is None or reader is None:
            session.work.submit(
                jobs.READ,
                lambda p: read_new_page(
                    grey, entry.name, choices.alphabet, fit.model, choices.context, p
                ),
                lambda result: self._first_read(entry, *result),
            )
            return
        is_live = not self.learner.is_paused

        def read(progress: Progress) -> tuple[Page, Model | None]:
            model = fit.model
            if model and is_live:
                model = caught_up(model, page, fit.taught, reader)
            turned = page.running(choices.alphabet.right_to_left)
            return reader.read(
                turned, model, choices.context, progress, model is not fit.model
            ), model

        session.work.submit(jobs.READ, read, lambda result: self._reread(entry, page, *result))

    def _first_read(self, entry: Entry, page: Page, reader: PageReader) -> None:
        self.reader, self.model = reader, self.learner.model
        if entry.name == PRACTICE_NAME:
            self.session.noticed.emit(Notice(PRACTICE_NOTICE))
        elif notice := notice_about(page, is_new=True):
            self.session.noticed.emit(notice)
        self._hold_photo(page.orientation)
        self.session.store_reading(entry.id, page)
        self.opened.emit()
        self.applied.emit()

    def _reread(self, entry: Entry, before: Page, page: Page, model: Model | None) -> None:
        self.model = model
        self.applied.emit()
        if [line.path for line in page.lines] != [line.path for line in before.lines]:
            self.session.store_reading(entry.id, page)
            return
        lines = [new for old, new in zip(before.lines, page.lines, strict=True) if old != new]
        lines = self._without_held(lines)
        stale = {line.id for line in lines}
        old = {g.id: g.label for line in before.lines if line.id in stale for g in line.glyphs}
        changed = {
            g.id
            for line in lines
            for g in line.glyphs
            if g.label not in (old.get(g.id), UNLABELLED)
        }
        self._store(entry, lines)
        if changed and old:
            self._changed |= changed
            count = len(self._changed)
            self.relabelled.emit(changed)
            self.session.said.emit(f"The model changed {count} letter{'s' * (count > 1)}")

    def _without_held(self, lines: list[Line]) -> list[Line]:
        free = [line for line in lines if line.id != self._held]
        self._has_held_back |= len(free) < len(lines)
        return free

    def _store(self, entry: Entry, lines: list[Line]) -> None:
        page = self.session.page
        if page is None:
            return
        now, rest = self._without_held(lines[:LINES_AT_ONCE]), lines[LINES_AT_ONCE:]
        updated = page.with_glyphs({line.id: line.glyphs for line in now})
        is_stored = not now or self.session.attempt(
            lambda: self.session.store_reading(entry.id, updated)
        )
        if rest and is_stored:
            self.session.work.submit(
                jobs.STORE, lambda _: None, lambda _: self._store(entry, rest), delay=BREATH
            )


def _photo(entry: Entry, folder: Path, held: Orientation, progress: Progress) -> list[Array]:
    progress(0, "Opening the image")
    return pyramid(upright(load_colour(entry.image.source(folder)), held))


def _ink(
    entry: Entry, folder: Path, page: Page | None, progress: Progress
) -> tuple[Array, PageReader | None]:
    progress(0.3, "Finding the ink")
    grey = load_for_reading(entry.image.source(folder))
    return grey, PageReader(sheet_of(grey, page)) if page else None
