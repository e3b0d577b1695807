"""Corrections as they are drawn, above the letters that they change."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen

from uncial.corrections.alteration import Alteration, Status
from uncial.corrections.report import as_percent
from uncial_app.gui.views.proofread.corrections import CorrectionSpan
from uncial_app.gui.views.proofread.row_painter import OMITTED, RowPainter, correction_size
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, State

LONGEST = 26


def label_of(own: Alteration) -> tuple[str, str]:
    """Its reading, and a remark that says in words how far it has been checked."""
    reading = own.result.strip() or OMITTED
    reading = reading if len(reading) <= LONGEST else f"{reading[: LONGEST - 1]}…"
    if own.status == Status.PROPOSED:
        return reading, f"? {as_percent(own.sureness)}{' ed.' if own.leans_on_edition else ''}"
    sign = "✓" if own.status == Status.ACCEPTED else "✎"
    return reading, f"{sign} {own.hand}".strip()


def draw_corrections(
    painter: QPainter,
    row: RowPainter,
    overs: Sequence[CorrectionSpan],
    current: CorrectionSpan | None,
    palette: QPalette,
) -> None:
    """An accepted one is filled and has solid lines; any other is open and dashed."""
    size = correction_size(row.pitch)
    fonts = letter_font(size), letter_font(max(round(0.68 * size), 9))
    top, free = row.photo_height + 2, 4.0
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for over in sorted(overs, key=lambda x: sum(_ends(x, row))):
        own, (left, right) = over.item.alteration, _ends(over, row)
        is_accepted = own.status == Status.ACCEPTED
        colour = (State.CONFIRMED if is_accepted else State.DOUBTFUL).colour
        colour = SELECTED if over == current else colour
        pen = QPen(colour, 2 if over == current else 1.2)
        pen.setStyle(Qt.PenStyle.SolidLine if is_accepted else Qt.PenStyle.DashLine)
        texts = label_of(own) if over.starts else ("", "continued")
        widths = [QFontMetricsF(x).horizontalAdvance(y) for x, y in zip(fonts, texts, strict=True)]
        width = sum(widths) + (14 if texts[0] else 10)
        area = QRectF(max((left + right - width) / 2, free), top, width, size + 7)
        free = area.right() + 3
        ground = QColor(colour)
        ground.setAlpha(46 if is_accepted else 0)
        painter.setPen(pen)
        painter.setBrush(ground)
        painter.drawRoundedRect(area, 4, 4)
        _draw_span(painter, area, left, right, row.type.top + 0.3 * row.type.size)
        for at in over.misread:
            y = row.type.baseline - 0.35 * row.type.size
            painter.drawLine(QLineF(row.type.edge(at, -1), y, row.type.edge(at, 1), y))
        x, y = area.left() + 5, area.bottom() - 0.22 * size - 1
        inks = palette.text(), palette.placeholderText()
        for font, text, advance, ink in zip(fonts, texts, widths, inks, strict=True):
            painter.setFont(font)
            painter.setPen(ink.color())
            painter.drawText(QPointF(x, y), text)
            x += advance + (4 if text else 0)
    painter.restore()


def _ends(over: CorrectionSpan, row: RowPainter) -> tuple[float, float]:
    last = len(row.slots) - 1
    start, stop = (min(at, last) for at in (over.letters.start, over.letters.stop))
    if start == stop:
        return row.slots[start], row.slots[start]
    ends = row.type.edge(start, -1), row.type.edge(stop - 1, 1)
    return min(ends), max(ends)


def _draw_span(painter: QPainter, label: QRectF, left: float, right: float, foot: float) -> None:
    """A bracket over its letters, or a wedge between two, with a stem from its label."""
    pen, y, middle = painter.pen(), label.bottom() + 3, (left + right) / 2
    pen.setStyle(Qt.PenStyle.SolidLine)
    painter.save()
    painter.setPen(pen)
    stem = min(max(middle, label.left() + 4), label.right() - 4)
    painter.drawLine(QLineF(stem, label.bottom(), middle, y))
    if left == right:
        corners = [(middle - 4, y), (middle + 4, y), (middle, foot + 5)]
        painter.setBrush(pen.color())
        painter.drawPolygon([QPointF(*corner) for corner in corners])
    else:
        corners = [(left, foot), (left, y), (right, y), (right, foot)]
        painter.drawPolyline([QPointF(*corner) for corner in corners])
    painter.restore()
