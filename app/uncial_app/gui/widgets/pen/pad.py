"""A square to draw in, and the dialog that learns a sign from three drawings.

Qt turns a stylus's events into the mouse's.
"""

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QLineEdit, QWidget

from uncial.pen.drawing import Drawing
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.sketching import NEW_SIGN_DRAWINGS, Sketching
from uncial_app.gui.widgets.form import FormDialog
from uncial_app.gui.widgets.layout import row

EXPLANATION = (
    "Draw the sign three times; the right button clears a box. If the alphabet lacks it, it is"
    " added there too."
)


class Pad(QWidget):
    """`drawn` is emitted as each stroke ends. The right button, or a pen's, wipes the pad."""

    drawn = Signal()

    def __init__(self, hint: str) -> None:
        super().__init__()
        self._hint = hint
        self._strokes: list[list[QPointF]] = []
        self._is_down = False
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Sketch pad")
        self.setMinimumSize(self.sizeHint())

    def sizeHint(self) -> QSize:
        return QSize(150, 150)

    @property
    def drawing(self) -> Drawing | None:
        strokes = [[(point.x(), point.y()) for point in stroke] for stroke in self._strokes]
        return Drawing.of(strokes) if strokes else None

    def wipe(self) -> None:
        self._strokes, self._is_down = [], False
        self.update()
        self.drawn.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._strokes.append([event.position()])
            self._is_down = True
            self.update()
        elif event.button() == Qt.MouseButton.RightButton:
            self.wipe()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_down:
            self._strokes[-1].append(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._is_down and event.button() == Qt.MouseButton.LeftButton:
            self._strokes[-1].append(event.position())
            self._is_down = False
            self.drawn.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            colours = self.palette()
            painter.setPen(colours.mid().color())
            painter.setBrush(colours.base())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if not self._strokes:
                painter.setPen(colours.placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self._hint)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            ends, joins = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
            painter.setPen(QPen(colours.text(), 3, Qt.PenStyle.SolidLine, ends, joins))
            for stroke in self._strokes:
                painter.drawPoint(stroke[0])
                painter.drawPolyline(QPolygonF(stroke))


class NewSignDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState) -> None:
        super().__init__(parent, "New sign", EXPLANATION, "Add the sign")
        self._sketching = state.tool(Sketching)
        self.name = QLineEdit(placeholderText="Its character, or a short name", maxLength=20)
        self.pads = [Pad("Draw it here") for _ in range(NEW_SIGN_DRAWINGS)]
        for number, pad in enumerate(self.pads, 1):
            pad.setAccessibleName(f"Drawing {number}")
        self.form.addRow("Written as", self.name)
        self.form.addRow(row(*self.pads))

    def apply(self) -> None:
        drawings = [drawing for pad in self.pads if (drawing := pad.drawing)]
        self._sketching.add_sign(self.name.text(), drawings)
