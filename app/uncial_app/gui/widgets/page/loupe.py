"""A magnifying glass over the photograph."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from uncial_app.gui.widgets.page.layers import Picture

RADIUS, POWER = 120, 3.0


def draw_loupe(
    painter: QPainter, at: QPointF, to_screen: QTransform, pictures: Sequence[Picture]
) -> None:
    glass, rim = QRectF(at.x() - RADIUS, at.y() - RADIUS, 2 * RADIUS, 2 * RADIUS), QPainterPath()
    rim.addEllipse(glass)
    enlarged = to_screen * QTransform(
        POWER, 0, 0, POWER, (1 - POWER) * at.x(), (1 - POWER) * at.y()
    )
    painter.save()
    painter.setClipPath(rim)
    for picture in pictures:
        picture.draw(painter, enlarged, enlarged.inverted()[0].mapRect(glass))
    painter.setClipping(False)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.strokePath(rim, QPen(QColor("#3b3733"), 3))
    painter.restore()
