"""Colours, line styles and small drawing helpers that all panels share."""

import html
from enum import Enum

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QLabel

from uncial.arrays import Array
from uncial.document.page import UNLABELLED, Glyph, Origin
from uncial_app.gui.widgets.fonts import emphasized

Index = QModelIndex | QPersistentModelIndex


class State(Enum):
    """Each is told by its line as well as by its colour, and a gap by its brackets."""

    PREDICTED = "#4b5563", Qt.PenStyle.SolidLine, 1
    DOUBTFUL = "#e07b00", Qt.PenStyle.DashLine, 2
    UNREAD = "#d11a2a", Qt.PenStyle.SolidLine, 2
    ALIGNED = "#2474e0", Qt.PenStyle.DotLine, 2
    CONFIRMED = "#14923f", Qt.PenStyle.SolidLine, 2

    @property
    def colour(self) -> QColor:
        return QColor(self.value[0])

    @property
    def pen(self) -> QPen:
        return QPen(self.colour, self.value[2], self.value[1])


RIGHT, WRONG = QColor("#14923f"), QColor("#d9480f")
SELECTED = QColor("#c026d3")


def state_of(glyph: Glyph) -> State:
    if glyph.origin == Origin.CONFIRMED:
        return State.CONFIRMED
    if glyph.is_unread:
        return State.UNREAD
    if glyph.is_doubtful and glyph.label != UNLABELLED:
        return State.DOUBTFUL
    return State.ALIGNED if glyph.is_fixed else State.PREDICTED


def draw_doubt(
    painter: QPainter, tip: QPointF, size: float, is_read: bool, ground: QColor | None = None
) -> None:
    """A triangle that points down at a doubtful mark, or with a negative `size` up at a word break.
    It is hollow, on the theme's `ground` or another, if nothing was read there."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(State.DOUBTFUL.colour, 1.5))
    painter.setBrush(
        State.DOUBTFUL.colour if is_read else ground or QApplication.palette().base().color()
    )
    corners = (tip + QPointF(side * 0.6 * size, -size) for side in (-1, 1))
    painter.drawPolygon([tip, *corners])
    painter.restore()


def plain_label(text: str = "", quiet: bool = False, wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    if quiet:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


class ElidedLabel(QLabel):
    """Plain text that ends in an ellipsis where there is no room for it."""

    def __init__(self, quiet: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)
        if quiet:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def set_text(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setToolTip(f"<nobr>{html.escape(text)}</nobr>" if text else "")

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def heading(text: str, scale: float = 1.3) -> QLabel:
    """A bold title, `scale` times the size of the text."""
    label = plain_label(text)
    label.setFont(emphasized(label.font(), scale))
    return label


def image_view(pixels: Array) -> QImage:
    """A contiguous uint8 array, grey or RGB, without a copy: the array must outlive the image."""
    kind = QImage.Format.Format_RGB888 if pixels.ndim == 3 else QImage.Format.Format_Grayscale8
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], pixels.strides[0], kind)


def pixmap_of(pixels: Array) -> QPixmap:
    contiguous = np.ascontiguousarray(pixels)
    return QPixmap.fromImage(image_view(contiguous).copy())


def as_paper(ink: Array) -> Array:
    """Ink from 0 to 1 as black on white."""
    return (255 * (1 - np.clip(ink, 0, 1))).astype(np.uint8)
