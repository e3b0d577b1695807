"""The open page's photograph round a difference."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from uncial.document.geometry import bounds, corners
from uncial.document.page import Box
from uncial_app.gui.state import jobs
from uncial_app.gui.state.faded_ink import FadedInk
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.layers import whole_photo
from uncial_app.gui.widgets.page.overlay import rect_of

# In pitches: the least that is shown, and the room that is left round a box for its marks.
LINES, LETTERS, ROOM = 3.4, 7, 0.16


class Ink(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._faded = state.session, state.tool(FadedInk)
        self._page: int | None = None
        self.boxes: Sequence[Box] = ()
        self.setMinimumHeight(150)
        self.setAccessibleName("The ink at this difference")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        for event in self._faded.changed, self._session.photo_changed, state.reading.opened:
            event.connect(self.update)

    def show_place(self, page_id: int | None, boxes: Sequence[Box]) -> None:
        self._page, self.boxes = page_id, boxes
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        session, page = self._session, self._session.page
        is_open = session.entry and session.entry.id == self._page
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if not (page and is_open and self.boxes and session.photo and not page.is_text_only):
                is_coming = session.work.is_busy(jobs.OPEN) or not is_open
                hint = "Opening the image…" if is_coming else "There is no image of this place."
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, hint if self._page else ""
                )
                return
            whole = bounds(corner for box in self.boxes for corner in corners(box))
            width = max(LETTERS * page.pitch, whole.width + page.pitch)
            height = max(LINES * page.pitch, whole.height + page.pitch)
            zoom, (x, y) = min(self.width() / width, self.height() / height), whole.centre
            dx, dy = self.width() / 2 - x * zoom, self.height() / 2 - y * zoom
            to_screen, room = QTransform(zoom, 0, 0, zoom, dx, dy), ROOM * page.pitch * zoom
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            seen = to_screen.inverted()[0].mapRect(QRectF(self.rect()))
            whole_photo(session.photo, self._faded).draw(painter, to_screen, seen)
            painter.setPen(QPen(SELECTED, 2))
            for box in self.boxes:
                painter.drawRect(to_screen.mapRect(rect_of(box)).adjusted(-3, -2 * room, 3, room))
