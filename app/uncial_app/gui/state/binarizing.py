"""The current page in black and white, with the scholar's brush strokes and picked colour."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from uncial.arrays import Array
from uncial.document.geometry import as_path, to_file, to_upright
from uncial.document.page import Point
from uncial.errors import FileError
from uncial.imaging.binarize import Binarizer, Hints
from uncial.imaging.binarizers.brush import Stroke
from uncial.imaging.ink import pyramid
from uncial.imaging.loader import png_bytes
from uncial.imaging.orientation import as_in_file, upright
from uncial.outputs import write_output
from uncial.progress import Progress
from uncial.project.brushes import binarizer_for, hint_rows, hints_of
from uncial.project.images import ImageLink
from uncial.project.settings import Choices
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session


def _opened(image: ImageLink, folder: Path, is_negative: bool) -> Binarizer:
    return binarizer_for(image.source(folder), is_negative)


class Binarizing:
    """Binarizes the open page in the background, while that is wanted.

    Its methods take points in the pixels of the page as shown; `hints` has them as the image's file
    does. Only the VIEW lane may use the binarizer.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.hints = Hints()
        # The result as a pyramid, turned like the page. It may be out of date while `is_busy`.
        self.levels: list[Array] = []
        self.changed: Event[[]] = Event()
        self._binarizer: Callable[[bool], Binarizer] | None = None
        self._is_wanted = False
        self._asked: object = None
        session.page_turned.connect(self._open)
        session.travelled.connect(self._reload)
        session.choices_changed.connect(self._reconsider)
        session.reframed.connect(self._forget)
        session.page_changed.connect(self._refresh)
        session.photo_changed.connect(self._refresh)

    @property
    def is_busy(self) -> bool:
        return self._session.work.is_busy(jobs.BINARIZE, jobs.PICK_INK)

    @property
    def needs_colour(self) -> bool:
        return self._session.choices.binarization.method == "colour" and not self.hints.colour

    @property
    def strokes(self) -> list[Stroke]:
        page = self._session.page
        if page is None:
            return []
        turn = to_upright(to_file(page)[1], page.orientation)[0]
        return [replace(x, points=tuple(map(turn, x.points))) for x in self.hints.strokes]

    def want(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        if not is_wanted and self._session.work.is_busy(jobs.BINARIZE):
            self._session.work.cancel(jobs.BINARIZE)
            self._asked = None
        self._refresh()

    def brush(self, is_ink: bool, radius: float, points: Sequence[Point]) -> None:
        """Add a stroke over ink or over background. The `radius` is in the page's pixels."""
        stroke = Stroke(is_ink, round(radius, 2), self._in_file(points))
        self._set_strokes("Brush", (*self.hints.strokes, stroke))

    def clear(self) -> None:
        self._set_strokes("Clear the strokes", ())

    def take_back(self) -> None:
        self._set_strokes("Take back a stroke", self.hints.strokes[:-1])

    def pick(self, point: Point) -> None:
        if (binarizer := self._binarizer) and (page := self._session.page):
            (place,) = self._in_file([point])
            self._session.work.submit(
                jobs.PICK_INK,
                lambda _: binarizer(page.is_negative).colour_at(place),
                lambda colour: self._keep("Pick the ink", replace(self.hints, colour=colour)),
            )

    def save(self, path: Path) -> None:
        """Write what is shown as a PNG, turned back as the image's file has it."""
        session, page = self._session, self._session.page
        if page is None or not self.levels:
            return
        pixels, folder = as_in_file(self.levels[0], page.orientation), session.path.parent
        project, entries = session.path, session.entries

        def write(_: Progress) -> None:
            own = [project, *(x for entry in entries for x in entry.image.candidates(folder))]
            if path.exists() and any(map(path.samefile, own)):
                raise FileError(path, "it belongs to the project, and is never overwritten")
            write_output(path, png_bytes(pixels))

        session.work.submit(
            jobs.SAVE_FILE,
            write,
            lambda _: session.said.emit(f"Saved {path.name}"),
            title=f"Saving {path.name}",
        )

    def _in_file(self, points: Sequence[Point]) -> tuple[Point, ...]:
        page = self._session.page
        assert page is not None
        return as_path(map(to_file(page)[0], points))

    def _set_strokes(self, title: str, strokes: tuple[Stroke, ...]) -> None:
        self._keep(title, replace(self.hints, strokes=strokes))

    def _keep(self, title: str, hints: Hints) -> None:
        session, entry = self._session, self._session.entry
        if entry and session.edit_rows(title, partial(hint_rows, session.project, entry.id, hints)):
            self.hints = hints
            self._refresh()
        self.changed.emit()

    def _open(self) -> None:
        session, entry = self._session, self._session.entry
        assert entry is not None
        session.work.cancel(jobs.BINARIZE, jobs.PICK_INK)
        self.hints, self.levels, self._asked = Hints(), [], None
        self._binarizer = lru_cache(1)(partial(_opened, entry.image, session.path.parent))
        session.attempt(lambda: setattr(self, "hints", hints_of(session.project, entry.id)))
        self.changed.emit()

    def _reload(self) -> None:
        session = self._session
        if session.entry and (hints := hints_of(session.project, session.entry.id)) != self.hints:
            self.hints = hints
            self._refresh()
            self.changed.emit()

    def _forget(self) -> None:
        self._session.work.cancel(jobs.BINARIZE, jobs.PICK_INK)
        self._asked = None
        self._show([])

    def _reconsider(self, before: Choices) -> None:
        self._refresh()

    def _refresh(self) -> None:
        session, binarizer, hints = self._session, self._binarizer, self.hints
        if not (self._is_wanted and binarizer and session.page and session.photo):
            return
        settings, held = session.choices.binarization, session.page.orientation
        if self._asked == (settings, hints, held):
            return
        self._asked = settings, hints, held
        if self.needs_colour:
            session.work.cancel(jobs.BINARIZE)
            self._show([])
            return

        def binarize(progress: Progress) -> list[Array]:
            binary = binarizer(held.is_negative)(settings, hints, progress)
            return pyramid(upright(binary, held._replace(is_negative=False)))

        session.work.submit(jobs.BINARIZE, binarize, self._show)

    def _show(self, levels: list[Array]) -> None:
        self.levels = levels
        self.changed.emit()
