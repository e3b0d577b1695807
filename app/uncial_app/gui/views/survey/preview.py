"""A page with its zones in colour, to click on and to draw on."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent

from uncial.arrays import Array
from uncial.document.geometry import bounds, clipped
from uncial.document.page import Box, Point
from uncial.survey.zones import Zone, ZoneKind
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.layout import step_of
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.layers import Picture, whole_photo
from uncial_app.gui.widgets.page.overlay import rect_of
from uncial_app.gui.widgets.page.viewport import Viewport

# Each kind is told by its line as well as by its colour.
LOOKS = {
    ZoneKind.HANDWRITING: (QColor("#dc2626"), Qt.PenStyle.SolidLine),
    ZoneKind.PRINT: (QColor("#2474e0"), Qt.PenStyle.DashLine),
    ZoneKind.PICTURE: (QColor("#14923f"), Qt.PenStyle.DashDotLine),
    ZoneKind.NOTHING: (QColor("#6b7280"), Qt.PenStyle.DotLine),
}
LEAST_DRAG = 6


class Preview(Viewport):
    """`box` is that of the zone chosen last, by a click or the arrow keys, or one just drawn."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.zones: Sequence[Zone] = ()
        self.box: Box | None = None
        self._picture: Picture | None = None
        self._pressed = QPointF()
        self.setMinimumWidth(380)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("The page and its regions")
        self.setCursor(Qt.CursorShape.CrossCursor)

    def show_photo(self, levels: list[Array]) -> None:
        self._picture = whole_photo(levels) if levels else None
        self.choose(None)
        if self._picture:
            self.extent = rect_of(self._picture.area)
            self.fit()

    def choose(self, box: Box | None) -> None:
        self.box = box
        self.update()
        self.chosen.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        boxes, step = [zone.box for zone in self.zones], step_of(event)
        if not (boxes and step):
            super().keyPressEvent(event)
        elif self.box in boxes:
            self.choose(boxes[(boxes.index(self.box) + step) % len(boxes)])
        else:
            self.choose(boxes[0])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        if self._picture and event.button() == Qt.MouseButton.LeftButton:
            self.choose(self._zone_at(self.to_page(event.position())))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step = event.position() - self._pressed
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self._pressed = event.position()
            self.pan(step)
        elif self._picture and min(abs(step.x()), abs(step.y())) > LEAST_DRAG:
            box = bounds(map(self.to_page, (self._pressed, event.position())))
            self.choose(clipped(box, self._picture.area[2:]))

    def _zone_at(self, point: Point) -> Box | None:
        boxes = (zone.box for zone in self.zones if rect_of(zone.box).contains(*point))
        return min(boxes, key=lambda box: box.width * box.height, default=None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self._picture is None:
                return
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self._picture.draw(painter, self.to_screen, self.visible)
            painter.setFont(letter_font(12))
            for zone in self.zones:
                (colour, style), frame = LOOKS[zone.kind], self.to_screen.mapRect(rect_of(zone.box))
                painter.fillRect(frame, QColor(colour.red(), colour.green(), colour.blue(), 34))
                painter.setPen(QPen(colour, 1.4, style))
                painter.drawRect(frame)
                if zone.is_marked:
                    painter.drawText(frame.topRight() + QPointF(2, 11), "✓")
            if self.box:
                painter.setPen(QPen(SELECTED, 3))
                painter.drawRect(self.to_screen.mapRect(rect_of(self.box)))
