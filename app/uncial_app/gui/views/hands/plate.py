"""The plate of one hand, or of two side by side, as it will be printed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QCheckBox, QScrollArea, QWidget

from uncial.progress import Progress
from uncial.reports.places import Place
from uncial_app.gui.state import jobs
from uncial_app.gui.state.hands import Hand, Hands
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.figure import HINT
from uncial_app.gui.views.hands.letters import HandChooser
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.layout import button, column, named, panel, row, step_of
from uncial_app.gui.widgets.look import SELECTED, pixmap_of, plain_label

if TYPE_CHECKING:
    from uncial.hands.plate.sheets import Sheet, Words

KINDS = {".pdf": "Plate to print", ".csv": "Measures"}
CAPTION = (
    "Click a specimen to see it on its page. Confirm it there to check it, or mark it uncertain to"
    " have another. Page ▸ Set the scale gives millimetres."
)
# In points.
BETWEEN_SHEETS = 8
# Words are drawn at this size and scaled, since a font's own sizes are whole pixels.
FONT_PIXELS = 48


class PlateSheets(QWidget):
    """The sheets of a plate, one below another and as wide as the widget. The arrow keys go through
    the specimens, and emit `reached` with the middle of each. A click or Return visits one."""

    visited = Signal(object)
    reached = Signal(int, int)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True)
        self.sheets: Sequence[Sheet] = []
        self.targets: list[tuple[QRectF, Place]] = []
        self._paper, self._current = (1.0, 1.0), -1
        self.setAccessibleName("The plate's specimens")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def zoom(self) -> float:
        return self.width() / self._paper[0]

    def set_sheets(self, sheets: Sequence["Sheet"]) -> None:
        from uncial.hands.plate.sheets import HEIGHT, WIDTH, Image

        self.sheets, self._paper, self._current = sheets, (WIDTH, HEIGHT), -1
        self.targets = [
            (QRectF(*item[:4]).translated(0, at * (HEIGHT + BETWEEN_SHEETS)), item.place)
            for at, sheet in enumerate(sheets)
            for item in sheet
            if isinstance(item, Image) and item.place
        ]
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.sheets:
            return
        from uncial.hands.plate.sheets import Image, Rule

        with QPainter(self) as painter:
            hints = QPainter.RenderHint
            painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
            painter.scale(self.zoom, self.zoom)
            painter.setFont(letter_font(FONT_PIXELS))
            painter.save()
            for sheet in self.sheets:
                painter.fillRect(QRectF(0, 0, *self._paper), "white")
                for item in sheet:
                    if isinstance(item, Image):
                        picture = pixmap_of(item.pixels)
                        painter.drawPixmap(QRectF(*item[:4]), picture, QRectF(picture.rect()))
                    elif isinstance(item, Rule):
                        painter.fillRect(QRectF(*item[:4]), "silver" if item.is_quiet else "black")
                    else:
                        _write(painter, item)
                painter.translate(0, self._paper[1] + BETWEEN_SHEETS)
            painter.restore()
            if 0 <= self._current < len(self.targets):
                painter.setPen(QPen(SELECTED, 2))
                painter.drawRect(self.targets[self._current][0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_return = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if self.targets and (step := step_of(event)):
            self._current = min(max(self._current + step, 0), len(self.targets) - 1)
            middle = (self.targets[self._current][0].center() * self.zoom).toPoint()
            self.reached.emit(middle.x(), middle.y())
            self.update()
        elif is_return and 0 <= self._current < len(self.targets):
            self.visited.emit(self.targets[self._current][1])
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, shapes = self._place_at(event), Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if place else shapes.ArrowCursor)
        self.setToolTip(str(place or ""))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (place := self._place_at(event)):
            self.visited.emit(place)

    def _place_at(self, event: QMouseEvent) -> Place | None:
        point = event.position() / self.zoom
        return next((place for frame, place in self.targets if frame.contains(point)), None)

    def _fit(self) -> None:
        self.setMinimumHeight(
            round(len(self.sheets) * (self._paper[1] + BETWEEN_SHEETS) * self.zoom)
        )


def _write(painter: QPainter, words: "Words") -> None:
    painter.save()
    painter.setPen(QColor("dimgray" if words.is_quiet else "black"))
    painter.translate(words.x, words.y)
    painter.scale(words.size / FONT_PIXELS, words.size / FONT_PIXELS)
    painter.drawText(QPointF(), words.text)
    painter.restore()


class PlateTab(QWidget):
    """The plate is made again when it is next seen after an edit."""

    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._hands, self._is_stale = state.session, state.tool(Hands), True
        self.first, self.second = HandChooser(state, 0), HandChooser(state, 1)
        self.beside, self.save = (
            QCheckBox("beside"),
            button("Save…", self._save, "As a PDF to print, or its measures as CSV"),
        )
        self.caption, self.sheets = plain_label(wrap=True), PlateSheets()
        scroller = named(QScrollArea(widgetResizable=True), "The plate")
        scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        scroller.setWidget(self.sheets)
        bar = row(self.first, self.beside, self.second, None, self.save)
        panel(column(bar, self.caption, scroller, grows=scroller), 6, self)
        for signal in self.first.activated, self.second.activated, self.beside.toggled:
            signal.connect(self._invalidate)
        for event in self._hands.changed, self._session.travelled, self._session.edited:
            event.connect(self._invalidate)
        self.sheets.reached.connect(scroller.ensureVisible)
        self.sheets.visited.connect(self.visited)

    @property
    def _chosen(self) -> list[Hand]:
        return [self.first.hand, self.second.hand] if self.beside.isChecked() else [self.first.hand]

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._draw()

    def _invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._draw()

    def _draw(self) -> None:
        self.first.fill()
        self.second.fill()
        self.second.setEnabled(self.beside.isChecked())
        self.save.setEnabled(self._hands.comparison is not None)
        # An old plate must not pass for the new one, if making that fails or is stopped.
        self.sheets.targets = []
        self.sheets.hide()
        if self._hands.comparison is None:
            self.caption.setText(HINT)
            return
        make = self._hands.plates_of(self._chosen)

        def work(progress: Progress) -> list["Sheet"]:
            from uncial.hands.plate.sheets import sheets_of

            return sheets_of(make(progress))

        def done(sheets: list["Sheet"]) -> None:
            self._is_stale = False
            self.caption.setText(CAPTION)
            self.sheets.set_sheets(sheets)
            self.sheets.show()

        def failed(error: Exception) -> None:
            self.caption.setText(f"The plate could not be made. {error}")

        self.caption.setText("Choosing the specimens…")
        self._session.work.submit(jobs.HAND_PLATE, work, done, failed, subject="plate")

    def _save(self) -> None:
        if path := files.ask_to_save(self, "plate", KINDS):
            self._hands.save_plates(path, self._chosen)
