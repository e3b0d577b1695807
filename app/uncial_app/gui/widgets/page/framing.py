"""A page's crop, and what is shown while its lines are being found again."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from uncial.arrays import Array
from uncial.document.page import Box, Orientation, Page
from uncial.imaging.orientation import held_otherwise
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.layers import Picture
from uncial_app.gui.widgets.page.overlay import rect_of

SHADE = QColor(30, 30, 30, 165)
# The photograph is turned on the interface thread, so only a small copy is.
LARGEST_PREVIEW = 1600


def shade_outside(painter: QPainter, to_screen: QTransform, page: Page) -> None:
    if page.crop:
        outside = QPainterPath()
        for box in Box(0, 0, page.width, page.height), page.crop:
            outside.addRect(to_screen.mapRect(rect_of(box)))
        painter.fillPath(outside, SHADE)


def outline_columns(painter: QPainter, to_screen: QTransform, boxes: Sequence[Box]) -> None:
    painter.setPen(QPen(SELECTED, 2, Qt.PenStyle.DashLine))
    painter.drawRects([to_screen.mapRect(rect_of(box)) for box in boxes])


class Preview:
    """The whole photograph as it is about to be held."""

    def __init__(self, photo: list[Array], held: Orientation, wanted: Page) -> None:
        small = next(level for level in photo if max(level.shape) <= LARGEST_PREVIEW)
        self._page, self._area = wanted, Box(0, 0, wanted.width, wanted.height)
        self._picture = Picture([held_otherwise(small, held, wanted.orientation)], self._area)

    def draw(self, painter: QPainter, screen: QRectF) -> None:
        area = rect_of(self._area)
        zoom = 0.98 * min(screen.width() / area.width(), screen.height() / area.height())
        shift = screen.center() - area.center() * zoom
        to_screen = QTransform(zoom, 0, 0, zoom, shift.x(), shift.y())
        self._picture.draw(painter, to_screen, area)
        shade_outside(painter, to_screen, self._page)
