"""How the current line, and the letters that the model has just changed, stand out."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen

from uncial_app.gui.state.model_changes import LetterChange
from uncial_app.gui.widgets.fonts import letter_font

RING, TAG = QColor("#06a8c4"), QColor("#0e7490")
# In pixels: the length of a pointer, and its distance from the edge.
POINTER, MARGIN = 15, 5
PageRings = Sequence[tuple[QRectF, LetterChange]]


def current_tint(palette: QPalette) -> QColor:
    """The ground of the current line in a text."""
    tint = QColor(palette.highlight().color())
    tint.setAlpha(50 if palette.base().color().lightness() < 128 else 22)
    return tint


def draw_ring(painter: QPainter, area: QRectF, is_on_photo: bool = False) -> None:
    """On a photograph it has a white rim, and leaves the ink untinted."""
    tint = QColor(RING)
    tint.setAlpha(0 if is_on_photo else 45)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(tint)
    if is_on_photo:
        painter.setPen(QPen(QColor(255, 255, 255, 200), 4.5))
        painter.drawEllipse(area)
    painter.setPen(QPen(RING, 2.5 if is_on_photo else 1.6))
    painter.drawEllipse(area)
    painter.restore()


def draw_former(painter: QPainter, ring: QRectF, change: LetterChange, has_label: bool) -> None:
    """A tag on top of the ring that says what the letter was and, with `has_label`, what it is."""
    if has_label:
        text = f"{change.former}→{change.label}" if change.former else f"+{change.label}"
    else:
        text = f"was {change.former}" if change.former else "new"
    font = letter_font(11)
    width = QFontMetricsF(font).horizontalAdvance(text) + 6
    area = QRectF(ring.center().x() - width / 2, ring.top() - 13, width, 14)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(TAG)
    painter.drawRoundedRect(area, 3, 3)
    painter.setFont(font)
    painter.setPen(QColor("white"))
    painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def draw_page_rings(painter: QPainter, rings: PageRings, screen: QRectF) -> None:
    for ring, _ in rings:
        if screen.intersects(ring):
            draw_ring(painter, ring, is_on_photo=True)


def draw_page_signs(painter: QPainter, rings: PageRings, screen: QRectF, has_tags: bool) -> None:
    """A tag on each ring that is on the `screen`, and a pointer towards each that is not."""
    for ring, change in rings:
        if not screen.contains(ring.center()):
            _draw_pointer(painter, screen, ring.center())
        elif has_tags:
            draw_former(painter, ring, change, has_label=True)


def _draw_pointer(painter: QPainter, screen: QRectF, target: QPointF) -> None:
    """An arrowhead at the edge of the `screen`, towards a `target` that lies beyond it."""
    way = target - screen.center()
    reach = max(
        abs(way.x()) / (screen.width() / 2 - MARGIN), abs(way.y()) / (screen.height() / 2 - MARGIN)
    )
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(screen.center() + way / reach)
    painter.rotate(math.degrees(math.atan2(way.y(), way.x())))
    painter.setPen(QPen(QColor("white"), 1.5))
    painter.setBrush(RING)
    corners = (0, 0), (-1, 0.5), (-0.7, 0), (-1, -0.5)
    painter.drawPolygon([QPointF(*corner) * POINTER for corner in corners])
    painter.restore()
