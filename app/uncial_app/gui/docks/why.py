"""Why this letter? The ink for it and for its rival, their likes, and who had a say."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from uncial.arrays import Array
from uncial.reading.explanation import SIDE, Explanation
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.why import Answer, Why
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import as_paper, pixmap_of

FOR, AGAINST = QColor("#2474e0"), QColor("#e07b00")
# The change of score at which ink has its full colour, unless some has more; and the log odds that
# fill half a bar.
FULL_PULL, FULL_ODDS = 0.12, 9.0
PICTURE, SMALL, LINE, MARGIN = 120, 42, 18, 8
_ALIGN = Qt.AlignmentFlag


def coloured(found: Explanation) -> Array:
    """RGB: the ink grey where it says nothing."""
    pull = found.pull / max(float(np.abs(found.pull).max()), FULL_PULL)
    tints = np.where(pull[..., None] > 0, FOR.getRgb()[:3], AGAINST.getRgb()[:3])  # type: ignore[index]
    share, ink = np.abs(pull)[..., None] ** 0.7, found.ink.clip(0, 1)[..., None]
    return (255 + ink * (share * tints + (1 - share) * 175 - 255)).astype(np.uint8)


def in_words(odds: float, found: Explanation) -> str:
    if abs(odds) < 0.2:
        return "no say"
    times = math.exp(min(abs(odds), 20))
    shown = "over 1,000" if times > 1000 else f"{times:.1f}" if times < 10 else f"{times:.0f}"
    return f"{shown} : 1 for {found.label if odds > 0 else found.rival}"


class WhyPanel(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self.why = state.session, state.tool(Why)
        self.setMinimumSize(300, 236)
        self.why.changed.connect(self.update)

    def showEvent(self, event: QShowEvent) -> None:
        self.why.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if self._session.is_open:
            self.why.watch(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        answer, current = self.why.answer, self._session.current
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setFont(letter_font(12))
            if not (answer and current):
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(
                    self.rect(), _ALIGN.AlignCenter, "Select a letter to see why it is read so."
                )
                return
            # The last answer stays while the next is worked out, so that nothing flickers.
            painter.setOpacity(1 if answer.glyph == current[1].id else 0.25)
            painter.translate(MARGIN, 4)
            self._draw_ink(painter, answer)
            painter.translate(0, PICTURE + LINE + 6)
            self._draw_voices(painter, answer)
            painter.translate(0, 5 * LINE)
            self._draw_coefficients(painter, answer.explanation.coefficients)

    def _draw_ink(self, painter: QPainter, answer: Answer) -> None:
        found, model = answer.explanation, answer.model
        painter.drawPixmap(0, 0, PICTURE, PICTURE, pixmap_of(coloured(found)))
        for at, (label, colour) in enumerate(((found.label, FOR), (found.rival, AGAINST))):
            painter.setPen(colour)
            painter.drawText(62 * at, PICTURE + 14, f"■ for {label}")
            left, top, alike = PICTURE + 12, at * (SMALL + LINE + 4), answer.alike[label]
            painter.setPen(self.palette().text().color())
            title = f"Your {label} most like it" if alike else f"The model's mean {label}"
            painter.drawText(left, top + 12, title)
            shape = model.shapes[model.index[label]]
            y, x = (np.array(shape.shape) - SIDE) // 2
            for number, ink in enumerate(alike or [shape[y : y + SIDE, x : x + SIDE]]):
                where = left + number * (SMALL + 3), top + LINE, SMALL, SMALL
                painter.drawPixmap(*where, pixmap_of(as_paper(ink)))

    def _draw_coefficients(self, painter: QPainter, coefficients: Array) -> None:
        width, step = self.width() - 2 * MARGIN, (self.width() - 2 * MARGIN) / len(coefficients)
        painter.setPen(self.palette().text().color())
        painter.drawText(
            0, 12, f"What the SVMs see: {len(coefficients)} numbers from the model's SVD"
        )
        painter.fillRect(QRectF(0, LINE, width, 2 * SMALL), self.palette().base())
        heights = SMALL * coefficients / max(float(np.abs(coefficients).max()), 1e-6)
        for at, height in enumerate(heights.tolist()):
            bar = QRectF(at * step, LINE + SMALL, max(step - 1, 1), -height).normalized()
            painter.fillRect(bar, self.palette().placeholderText())

    def _draw_voices(self, painter: QPainter, answer: Answer) -> None:
        found, width = answer.explanation, self.width() - 2 * MARGIN
        left, half = 108, (width - 108 - 124) / 2
        for at, voice in enumerate(found.voices):
            row = QRectF(0, at * LINE, width, LINE)
            length = half * max(min(voice.odds / FULL_ODDS, 1), -1)
            painter.fillRect(QRectF(left, row.top() + 4, 2 * half, 10), self.palette().base())
            bar = QRectF(left + half, row.top() + 4, length, 10).normalized()
            painter.fillRect(bar, FOR if length > 0 else AGAINST)
            painter.fillRect(QRectF(left + half, row.top() + 2, 1, 14), self.palette().text())
            painter.drawText(row, _ALIGN.AlignVCenter, voice.name)
            painter.drawText(
                row, _ALIGN.AlignVCenter | _ALIGN.AlignRight, in_words(voice.odds, found)
            )
        if answer.model.letter_classifier:
            painter.setPen(self.palette().placeholderText().color())
            below = len(found.voices) * LINE + 12
            painter.drawText(0, below, "This model found the letter; your method labelled it.")
