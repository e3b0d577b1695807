"""A widget that looks at part of a large picture."""

from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QNativeGestureEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from uncial.document.page import Point
from uncial_app.gui.widgets.platform_input import Scrolling

MOST_ZOOM = 8.0


def _kept_in(centre: float, whole: float, seen: float) -> float:
    """Little more than the picture is ever shown; one that fits stays in the middle."""
    slack = max(0.0, whole / 2 - 0.46 * seen)
    return min(max(centre, whole / 2 - slack), whole / 2 + slack)


class Viewport(QWidget):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.extent = QRectF(0, 0, 1, 1)
        self.zoom = 1.0
        self.centre = QPointF()
        self._scrolling = Scrolling()

    @property
    def to_screen(self) -> QTransform:
        shift = QRectF(self.rect()).center() - self.centre * self.zoom
        return QTransform(self.zoom, 0, 0, self.zoom, shift.x(), shift.y())

    @property
    def visible(self) -> QRectF:
        return self.to_screen.inverted()[0].mapRect(QRectF(self.rect()))

    def to_page(self, position: QPointF) -> Point:
        point = self.to_screen.inverted()[0].map(position)
        return point.x(), point.y()

    def look_at(self, centre: QPointF, zoom: float) -> None:
        """The picture can be neither lost off the edge nor shrunk to nothing."""
        self.zoom = self._allowed(zoom)
        size, seen = self.extent.size(), QSizeF(self.size()) / self.zoom
        self.centre = QPointF(
            _kept_in(centre.x(), size.width(), seen.width()),
            _kept_in(centre.y(), size.height(), seen.height()),
        )
        self.moved.emit()
        self.update()

    def fit(self) -> None:
        self.fit_to(self.extent)

    def fit_to(self, area: QRectF) -> None:
        self.look_at(area.center(), self._fitting(area))

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        fixed = self.centre if about is None else QPointF(*self.to_page(about))
        zoom = self._allowed(self.zoom * factor)
        self.look_at(fixed + (self.centre - fixed) * (self.zoom / zoom), zoom)

    def pan(self, screen_step: QPointF) -> None:
        self.look_at(self.centre - screen_step / self.zoom, self.zoom)

    def _fitting(self, area: QRectF) -> float:
        return 0.98 * min(self.width() / area.width(), self.height() / area.height())

    def _allowed(self, zoom: float) -> float:
        return max(min(zoom, MOST_ZOOM), min(self._fitting(self.extent) / 2, 1.0), 1e-3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.moved.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms; two fingers on a touchpad pan, and zoom with Ctrl."""
        is_touchpad = self._scrolling.is_touchpad(event)
        if is_touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(
                QPointF(event.angleDelta() if event.pixelDelta().isNull() else event.pixelDelta())
            )
        else:
            self.zoom_by(1.2 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom_by(1 + event.value(), event.position())
            return True
        return super().event(event)
