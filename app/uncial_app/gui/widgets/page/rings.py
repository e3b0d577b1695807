"""How the current line, and the letters that the model has just changed, stand out."""

import math
from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen, QPixmap

from uncial_app.gui.state.model_changes import LetterChange
from uncial_app.gui.widgets.fonts import letter_font

RING, TAG = QColor("#06a8c4"), QColor("#0e7490")
# In pixels: the size of a pointer, and of the largest ring.
POINTER, LARGEST_RING = 14, 300
# In degrees: rings that lie within so much of each other share a pointer.
BEARING = 10
PageRings = Sequence[tuple[QRectF, LetterChange]]


def current_tint(palette: QPalette) -> QColor:
    """The ground of the current line in a text."""
    tint = QColor(palette.highlight().color())
    tint.setAlpha(50 if palette.base().color().lightness() < 128 else 22)
    return tint


def _blank(width: float, height: float, ratio: float) -> QPixmap:
    picture = QPixmap(math.ceil(width * ratio), math.ceil(height * ratio))
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def _stamp(painter: QPainter, centre: QPointF, picture: QPixmap) -> None:
    """A ready picture is many times faster to draw than a smooth outline, or text."""
    half = picture.deviceIndependentSize() / 2
    painter.drawPixmap(round(centre.x() - half.width()), round(centre.y() - half.height()), picture)


@lru_cache(maxsize=128)
def _ring(width: int, height: int, is_on_photo: bool, ratio: float) -> QPixmap:
    picture, area, tint = (
        _blank(width + 6, height + 6, ratio),
        QRectF(3, 3, width, height),
        QColor(RING),
    )
    tint.setAlpha(0 if is_on_photo else 45)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_on_photo:
            painter.setPen(QPen(QColor(255, 255, 255, 200), 4.5))
            painter.drawEllipse(area)
        painter.setPen(QPen(RING, 2.5 if is_on_photo else 1.6))
        painter.setBrush(tint)
        painter.drawEllipse(area)
    return picture


def draw_ring(painter: QPainter, area: QRectF, is_on_photo: bool = False) -> None:
    """On a photograph it has a white rim, and leaves the ink untinted."""
    # Few sizes, so that most pictures are ready.
    step = 6 if is_on_photo else 2
    width, height = (
        min(step * math.ceil(x / step), LARGEST_RING) for x in (area.width(), area.height())
    )
    _stamp(
        painter,
        area.center(),
        _ring(width, height, is_on_photo, painter.device().devicePixelRatioF()),
    )


@lru_cache(maxsize=256)
def _tag(text: str, ratio: float) -> QPixmap:
    font = letter_font(11)
    area = QRectF(0, 0, math.ceil(QFontMetricsF(font).horizontalAdvance(text)) + 6, 14)
    picture = _blank(area.width(), area.height(), ratio)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(TAG)
        painter.drawRoundedRect(area, 3, 3)
        painter.setFont(font)
        painter.setPen(QColor("white"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)
    return picture


def draw_former(painter: QPainter, ring: QRectF, change: LetterChange, has_label: bool) -> None:
    """A tag on top of the ring that says what the letter was and, with `has_label`, what it is."""
    if has_label:
        text = f"{change.former}→{change.label}" if change.former else f"+{change.label}"
    else:
        text = f"was {change.former}" if change.former else "new"
    centre = QPointF(ring.center().x(), ring.top() - 6)
    _stamp(painter, centre, _tag(text, painter.device().devicePixelRatioF()))


def draw_page_rings(painter: QPainter, rings: PageRings, screen: QRectF) -> None:
    for ring, _ in rings:
        if screen.intersects(ring):
            draw_ring(painter, ring, is_on_photo=True)


def draw_page_signs(painter: QPainter, rings: PageRings, screen: QRectF, has_tags: bool) -> None:
    """A tag on each ring that is on the `screen`, and pointers towards those that are not."""
    bearings = set()
    for ring, change in rings:
        if not screen.contains(centre := ring.center()):
            way = centre - screen.center()
            bearings.add(BEARING * round(math.degrees(math.atan2(way.y(), way.x())) / BEARING))
        elif has_tags:
            draw_former(painter, ring, change, has_label=True)
    for bearing in bearings:
        x, y = math.cos(math.radians(bearing)), math.sin(math.radians(bearing))
        reach = max(
            abs(x) / (screen.width() / 2 - POINTER), abs(y) / (screen.height() / 2 - POINTER)
        )
        picture = _pointer(bearing, painter.device().devicePixelRatioF())
        _stamp(painter, screen.center() + QPointF(x, y) / reach, picture)


@lru_cache(maxsize=128)
def _pointer(bearing: int, ratio: float) -> QPixmap:
    picture = _blank(2 * POINTER, 2 * POINTER, ratio)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(POINTER, POINTER)
        painter.rotate(bearing)
        painter.setPen(QPen(QColor("white"), 1.5))
        painter.setBrush(RING)
        corners = (0.6, 0), (-0.5, 0.55), (-0.2, 0), (-0.5, -0.55)
        painter.drawPolygon([QPointF(*corner) * POINTER for corner in corners])
    return picture
