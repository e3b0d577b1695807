"""The cross-hair with which a drag is made from the keyboard."""

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from uncial.document.page import Point
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.viewport import Viewport

_KEY, _WITH = Qt.Key, Qt.KeyboardModifier
ARROWS: dict[int, tuple[int, int]] = {
    _KEY.Key_Left: (-1, 0),
    _KEY.Key_Right: (1, 0),
    _KEY.Key_Up: (0, -1),
    _KEY.Key_Down: (0, 1),
}
RETURNS = _KEY.Key_Return, _KEY.Key_Enter
# In screen pixels: a step, one with Shift and one with Ctrl; and the room kept to the view's edge.
STEP, FINE_STEP, LONG_STEP, MARGIN = 8, 1, 64, 60


def is_for_tool(event: QKeyEvent) -> bool:
    """Whether a key is kept from the letters while a tool waits: it steers, or it would edit."""
    if event.modifiers() & _WITH.AltModifier:
        return False
    is_editing = event.key() in (*RETURNS, _KEY.Key_Delete, _KEY.Key_Backspace) or (
        event.text() != "" and event.text().isprintable()
    )
    return event.key() in ARROWS or (is_editing and not event.modifiers() & _WITH.ControlModifier)


class Crosshair:
    """It stays on the page, and the `view` follows it."""

    def __init__(self, view: Viewport) -> None:
        self._view = view
        self.point: Point = 0, 0
        self.is_shown = False

    def step(self, event: QKeyEvent) -> None:
        """Move as this arrow key says, by one pixel of the page at least."""
        view, keys = self._view, event.modifiers()
        size = LONG_STEP if keys & _WITH.ControlModifier else STEP
        length = max((FINE_STEP if keys & _WITH.ShiftModifier else size) / view.zoom, 1)
        across, down = ARROWS[event.key()]
        self.point = (
            min(max(self.point[0] + across * length, 0), view.extent.width()),
            min(max(self.point[1] + down * length, 0), view.extent.height()),
        )
        at = view.to_screen.map(QPointF(*self.point))
        seen = QPointF(
            min(max(at.x(), MARGIN), view.width() - MARGIN),
            min(max(at.y(), MARGIN), view.height() - MARGIN),
        )
        if seen != at:
            view.pan(seen - at)

    def draw(self, painter: QPainter) -> None:
        at = self._view.to_screen.map(QPointF(*self.point))
        ways = [QPointF(*way) for way in ARROWS.values()]
        for pen in QPen(QColor("white"), 4), QPen(SELECTED, 2):
            painter.setPen(pen)
            painter.drawLines([QLineF(at + way * 5, at + way * 18) for way in ways])
