"""What the canvas draws besides letters: the crop, a pending turn, the loupe and a scale."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from uncial.arrays import Array
from uncial.document.page import Box, Orientation, Page
from uncial.imaging.orientation import held_otherwise
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED
from uncial_app.gui.widgets.page.layers import Picture
from uncial_app.gui.widgets.page.overlay import rect_of

SHADE = QColor(30, 30, 30, 165)
# The photograph is turned on the interface thread, so only a small copy is.
LARGEST_PREVIEW = 1600
LOUPE_RADIUS, LOUPE_POWER = 120, 3.0


def shade_outside(painter: QPainter, to_screen: QTransform, page: Page) -> None:
    if page.crop:
        outside = QPainterPath()
        for box in Box(0, 0, page.width, page.height), page.crop:
            outside.addRect(to_screen.mapRect(rect_of(box)))
        painter.fillPath(outside, SHADE)


def outline_columns(painter: QPainter, to_screen: QTransform, boxes: Sequence[Box]) -> None:
    painter.setPen(QPen(SELECTED, 2, Qt.PenStyle.DashLine))
    painter.drawRects([to_screen.mapRect(rect_of(box)) for box in boxes])


class TurnPreview:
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


def draw_loupe(
    painter: QPainter, at: QPointF, to_screen: QTransform, pictures: Sequence[Picture]
) -> None:
    """A magnifying glass over the `pictures`, round the point of the screen `at`."""
    corner, rim = QPointF(LOUPE_RADIUS, LOUPE_RADIUS), QPainterPath()
    rim.addEllipse(glass := QRectF(at - corner, at + corner))
    shift = at * (1 - LOUPE_POWER)
    enlarged = to_screen * QTransform(LOUPE_POWER, 0, 0, LOUPE_POWER, shift.x(), shift.y())
    painter.save()
    painter.setClipPath(rim)
    for picture in pictures:
        picture.draw(painter, enlarged, enlarged.inverted()[0].mapRect(glass))
    painter.setClipping(False)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(rim, QPen(QColor("#3b3733"), 3))
    painter.restore()


def draw_scale(painter: QPainter, foot: int, per_mm: float) -> None:
    """A ruler above the row `foot` of a screen that has `per_mm` pixels to a millimetre."""
    unit = 10 ** math.ceil(math.log10(2.5 / per_mm))
    left, base, length = 14, foot - 14, round(10 * unit * per_mm)
    painter.fillRect(left - 6, base - 16, length + 72, 24, QColor(255, 255, 255, 225))
    painter.setPen(QPen(QColor("black"), 1))
    painter.drawLine(left, base, left + length, base)
    for tick in range(11):
        x = left + round(tick * length / 10)
        painter.drawLine(x, base, x, base - (5 if tick % 5 else 10))
    painter.setFont(letter_font(12))
    painter.drawText(left + length + 8, base, f"{10 * unit:g} mm")
