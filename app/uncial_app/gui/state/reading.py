"""Opening the current page's image, and reading it again whenever labels or the model change."""

from pathlib import Path
from typing import NamedTuple

from uncial.arrays import Array
from uncial.document.page import Line, Orientation, Page
from uncial.errors import FileError
from uncial.imaging.ink import pyramid
from uncial.imaging.loader import load_colour, load_for_reading
from uncial.imaging.orientation import held_otherwise, upright
from uncial.layout.page import sheet_of
from uncial.layout.sheet import Sheet
from uncial.progress import Progress, tick
from uncial.project.settings import Choices
from uncial.project.store import Entry
from uncial.project.training import with_recent_labels
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model
from uncial.reading.reader import PageReader
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.model_changes import ModelChanges
from uncial_app.gui.state.next_steps import notice_about
from uncial_app.gui.state.session import Notice, Session, notice_of

# Saved between two turns of the event loop, so that the interface never waits for a whole page.
LINES_AT_ONCE = 4
# Seconds between two such turns.
STORE_PAUSE = 0.004


class _Rereading(NamedTuple):
    """`lines` are those that differ, the `relabelled` ones first; None if the lines themselves were
    turned round. The relabelled ones are given as they were, and as they are now."""

    page: Page
    model: Model | None
    lines: list[Line] | None
    relabelled: list[tuple[Line, Line]]


class PageReading:
    """Keeps the open page's photograph loaded, and its predicted letters up to date.

    `grey` is the image as it is read, uint8 (height, width). Only the PAGE lane may use `reader`;
    its `sheet` never changes, so any thread may use that. `changes` has the letters that readings
    have changed, and `relabelled` is emitted with the ids of each reading's own.
    """

    def __init__(self, session: Session, learner: Learner) -> None:
        self.session = session
        self.learner = learner
        self.reader: PageReader | None = None
        self.grey: Array | None = None
        # The model that last read the page: the learner's, with the newest corrections on top.
        self.model: Model | None = None
        self.changes = ModelChanges(session)
        self.opened: Event[[]] = Event()
        # The page has been read again, perhaps to no effect.
        self.applied: Event[[]] = Event()
        self.relabelled: Event[[set[int]]] = Event()
        # The photograph at full size, and how it is held.
        self._photo: tuple[Array, Orientation] | None = None
        self._held: int | None = None
        self._has_held_back = False
        session.page_turned.connect(self.open)
        session.reframed.connect(self._reframe)
        session.edited.connect(self.refresh)
        session.choices_changed.connect(self._after_choice)
        learner.fitted.connect(self.refresh)

    @property
    def sheet(self) -> Sheet | None:
        return self.reader.sheet if self.reader else None

    def hold(self, line_id: int | None) -> None:
        """Keep readings from changing this line, until another is held or None is passed."""
        if line_id != self._held:
            self._held = line_id
            if self._has_held_back and not self.session.work.is_busy(jobs.READ):
                self.refresh()
            self._has_held_back = False

    def open(self) -> None:
        """Load the photograph of the page that was turned to, then its ink, and then read it."""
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
            self.learner.lend_ink(self.reader.sheet)
            self.opened.emit()
        self.refresh()

    def _after_choice(self, before: Choices) -> None:
        if before.context != self.session.choices.context:
            self.refresh()

    def refresh(self) -> None:
        """Read the page again in the background, in place of any reading that is under way."""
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

        def read(progress: Progress) -> _Rereading:
            model = fit.model
            if model and is_live:
                model = with_recent_labels(model, page, fit.taught, reader)
            turned = page.running(choices.alphabet.right_to_left)
            new = reader.read(turned, model, choices.context, progress, model is not fit.model)
            return _compared(page, new, model)

        session.work.submit(jobs.READ, read, lambda result: self._apply(entry, result))

    def _first_read(self, entry: Entry, page: Page, reader: PageReader) -> None:
        self.reader, self.model = reader, self.learner.model
        if notice := notice_about(page, is_new=True):
            self.session.noticed.emit(notice)
        self._hold_photo(page.orientation)
        self.session.store_reading(entry.id, page)
        self.learner.lend_ink(reader.sheet)
        self.opened.emit()
        self.applied.emit()

    def _apply(self, entry: Entry, result: _Rereading) -> None:
        self.model = result.model
        self.applied.emit()
        if result.lines is None:
            self.session.store_reading(entry.id, result.page)
            return
        relabelled = [pair for pair in result.relabelled if pair[0].id != self._held]
        changed = self.changes.note(relabelled, self.learner.is_paused)
        self._store(entry, self._without_held(result.lines))
        if changed:
            self.relabelled.emit(changed)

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
                jobs.STORE, lambda _: None, lambda _: self._store(entry, rest), delay=STORE_PAUSE
            )


def _compared(before: Page, after: Page, model: Model | None) -> _Rereading:
    if [line.path for line in after.lines] != [line.path for line in before.lines]:
        return _Rereading(after, model, None, [])
    relabelled, others = [], []
    for old, new in zip(before.lines, after.lines, strict=True):
        tick()
        if [glyph.label for glyph in old.glyphs] != [glyph.label for glyph in new.glyphs]:
            relabelled.append((old, new))
        elif old != new:
            others.append(new)
    return _Rereading(after, model, [new for _, new in relabelled] + others, relabelled)


def _photo(entry: Entry, folder: Path, held: Orientation, progress: Progress) -> list[Array]:
    progress(0, "Opening the image")
    return pyramid(upright(load_colour(entry.image.source(folder)), held))


def _ink(
    entry: Entry, folder: Path, page: Page | None, progress: Progress
) -> tuple[Array, PageReader | None]:
    progress(0.3, "Finding the ink")
    grey = load_for_reading(entry.image.source(folder))
    return grey, PageReader(sheet_of(grey, page)) if page else None
