"""The views of an open project, and the errands that need a dialog."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QApplication,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from uncial.document.page import Point
from uncial.errors import FileError
from uncial.formats.text import page_text
from uncial.project import line_edits
from uncial.project.settings import OWN
from uncial.reading import model_file
from uncial.reading.model import Model
from uncial.reports.places import Place, glyphs_at
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs import records
from uncial_app.gui.docks.frame import TEXT, DockFrame
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, notice_of
from uncial_app.gui.status import StatusLine
from uncial_app.gui.views.transcribe.view import TranscribeView
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.memory import memory
from uncial_app.gui.widgets.page.gestures import Reshape, Tool, Trace

ALONG = "Drag along the line, through the middle of its letters."
RESEARCH = "Research"


Widget = TypeVar("Widget", bound=QWidget)


class View(NamedTuple):
    """A row of the table of views.

    `group` is its heading in the rail; with None it is only in the View menu. `tools` are the ids
    of the commands in its tool bar, with "|" for a separator, and `docks` the panels beside it.
    A widget's signal `visited` leads to a `Place` on a page, and `asked` runs the command of that
    id. A widget that is a splitter keeps its sizes from day to day.
    """

    title: str
    key: str
    group: str | None
    purpose: str
    widget: Callable[[ProjectState], QWidget]
    commands: tuple[Callable[["Workbench"], list[Command]], ...] = ()
    tools: tuple[str, ...] = ()
    docks: tuple[str, ...] = ()


class Workbench(QWidget):
    asked = Signal(str)

    def __init__(self, state: ProjectState, views: Sequence[View]) -> None:
        super().__init__()
        self.state, self.session, self.editing = state, state.session, state.editing
        self.titled_views = {view.title: view.widget(state) for view in views}
        self.transcribe = self.view(TranscribeView)
        self.canvas = self.transcribe.canvas
        self.views, self.status = QStackedWidget(), StatusLine(state)
        for view in self.titled_views.values():
            self.views.addWidget(view)
            if visited := getattr(view, "visited", None):
                visited.connect(self.go_to)
            if asked := getattr(view, "asked", None):
                asked.connect(self.asked)
        self.table = views
        self.views.setCurrentWidget(self.transcribe)
        docks = {view.title: view.docks for view in views if view.docks}
        self.frame = DockFrame(state, self.views, self.transcribe.text_panel, docks)
        self._arrange()
        self.views.currentChanged.connect(self._arrange)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.frame, 1)
        column.addWidget(self.status)
        for key, splitter in self._splitters():
            if sizes := memory().value(key):
                splitter.restoreState(sizes)

    @property
    def current(self) -> View:
        return self.table[self.views.currentIndex()]

    def view(self, kind: type[Widget]) -> Widget:
        return next(view for view in self.titled_views.values() if isinstance(view, kind))

    def _arrange(self) -> None:
        """A wide view that is out of sight must not squeeze the panels of the one in front."""
        for title, view in self.titled_views.items():
            is_in_front = title == self.current.title
            policy = QSizePolicy.Policy.Preferred if is_in_front else QSizePolicy.Policy.Ignored
            view.setSizePolicy(policy, policy)
        self.frame.show_for(self.current.title)

    def _splitters(self) -> list[tuple[str, QSplitter]]:
        views = self.titled_views.items()
        # A view that starts with an invitation has its panels last.
        panels = (
            (t, x.widget(x.count() - 1) if isinstance(x, QStackedWidget) else x) for t, x in views
        )
        return [(f"panels/{title.lower()}", x) for title, x in panels if isinstance(x, QSplitter)]

    def remember_layout(self) -> None:
        self.frame.remember()
        for key, splitter in self._splitters():
            memory().setValue(key, splitter.saveState())

    def show_view(self, view: QWidget) -> None:
        self.views.setCurrentWidget(view)
        view.setFocus()

    def focus_view(self) -> None:
        self.titled_views[self.current.title].setFocus()

    def go_to(self, place: Place) -> None:
        self.show_view(self.transcribe)
        self.session.turn_to(place.page)
        if glyphs := self.session.page and glyphs_at(place, self.session.page):
            self.session.select(glyph.id for glyph in reversed(glyphs))

    def retype_line(self) -> None:
        self.frame.show_panel(TEXT)
        self.transcribe.transcription.retype()

    def turn(self, step: int) -> None:
        entries, entry = self.session.entries, self.session.entry
        if entry and 0 <= entries.index(entry) + step < len(entries):
            self.session.turn_to(entries[entries.index(entry) + step].id)

    def draw_box(self) -> None:
        self.canvas.use(
            Tool(
                "Drag a box round the letter.",
                lambda at: Reshape.new(at, self.editing.draw_box),
            )
        )

    def draw_line(self) -> None:
        self._trace(ALONG, self.editing.draw_line)

    def redraw_line(self) -> None:
        self._trace(
            ALONG,
            lambda path: self.editing.change_line("Redraw line", line_edits.redraw_line, path),
        )

    def set_scale(self) -> None:
        def ask(ends: list[Point]) -> None:
            if ends[0] != ends[-1]:
                records.ScaleDialog(self, self.state, ends[0], ends[-1]).open()

        self._trace(
            "Drag along the ruler in the photograph, or anything whose length you know.",
            ask,
            math.inf,
        )

    def measure(self) -> None:
        def tell(ends: list[Point]) -> None:
            pixels, scale = (
                math.dist(ends[0], ends[-1]),
                self.session.page and self.session.page.pixels_per_mm,
            )
            text = (
                f"{pixels / scale:.1f} mm"
                if scale
                else f"{pixels:.0f} pixels; Page ▸ Set the scale gives millimetres"
            )
            self.session.said.emit(text)

        self._trace("Drag from one point to another.", tell, math.inf)

    def _trace(self, hint: str, done: Callable[[list[Point]], None], pitches: float = 1.5) -> None:
        if page := self.session.page:
            self.show_view(self.transcribe)
            self.canvas.use(Tool(hint, lambda start: Trace(start, pitches * page.pitch, done)))

    def copy_text(self) -> None:
        if self.session.page:
            QApplication.clipboard().setText(page_text(self.session.page))
            self.session.said.emit("Copied the page's transcription")

    def ask_for_folder(self, title: str, then: Callable[[Path], None]) -> None:
        if folder := files.ask_for_folder(self, title):
            then(folder)

    def save_model(self) -> None:
        path = files.ask_to_save(self, self.session.path.stem, {model_file.SUFFIX: "Uncial model"})
        model = self.state.reading.model or self.state.learner.model
        if path and model:
            self.session.work.submit(
                jobs.SAVE_FILE,
                lambda _: model_file.save_model(model, path),
                lambda _: self.session.said.emit(f"Saved {path.name}"),
                title=f"Saving {path.name}",
            )

    def load_model(self) -> None:
        for path in files.ask_to_open(
            self, "Load a model", f"Uncial models (*{model_file.SUFFIX})"
        ):
            self.use_model(path)

    def use_model(self, path: Path) -> None:
        """The project keeps a copy, so that it does not depend on the file."""

        def use(model: Model) -> None:
            alphabet = model.alphabet.with_letters_of(self.session.choices.alphabet)
            self.session.choose(
                {"model": model_file.model_to_bytes(model)},
                base=OWN,
                alphabet=alphabet,
                training={},
                method=model.letter_classifier.method if model.letter_classifier else None,
            )
            self.session.said.emit(f"Reading with {path.name}")

        def refuse(error: Exception) -> None:
            remedy = "from-labels" if isinstance(error, FileError) else None
            self.session.noticed.emit(Notice(notice_of(error).text, remedy))

        self.session.work.submit(
            jobs.LOAD_MODEL, lambda _: model_file.load_model(path), use, refuse
        )
