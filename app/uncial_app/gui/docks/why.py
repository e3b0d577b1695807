"""Why this letter? The ink for it and for its rival, their likes, and what decided."""

import math

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QHideEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from uncial.arrays import Array
from uncial.document.page import Glyph
from uncial.reading.explanation import SIDE, Contribution, Explanation
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.shown_letter import ShownLetter, why_no_ink
from uncial_app.gui.state.why import Answer, Why
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.inspector import percent
from uncial_app.gui.widgets.look import as_paper, pixmap_of

FOR, AGAINST = QColor("#2474e0"), QColor("#e07b00")
# The change of score at which ink has its full colour, unless some has more; and the log odds that
# fill half a bar.
FULL_PULL, FULL_ODDS = 0.12, 9.0
# Odds that imply a chance this far from the letter's own need a word of why.
APART = 0.05
PICTURE, SMALL, LINE, MARGIN, BARS = 112, 38, 17, 8, 20
HEIGHT = 4 + LINE + 4 + PICTURE + LINE + 12 + LINE + 2 * BARS + 4
_ALIGN = Qt.AlignmentFlag


def coloured(found: Explanation) -> Array:
    """The ink as RGB: grey where it says nothing, and striped where it speaks for the rival."""
    pull = found.pull / max(float(np.abs(found.pull).max()), FULL_PULL)
    tints = np.where(pull[..., None] > 0, FOR.getRgb()[:3], AGAINST.getRgb()[:3])  # type: ignore[index]
    share, ink = np.abs(pull)[..., None] ** 0.7, found.ink.clip(0, 1)[..., None]
    is_stripe = np.indices(pull.shape).sum(axis=0) % 4 == 0
    ink = ink * np.where(is_stripe & (pull < -0.1), 0.25, 1)[..., None]
    return (255 + ink * (share * tints + (1 - share) * 175 - 255)).astype(np.uint8)


def in_words(odds: float, found: Explanation) -> str:
    if abs(odds) < 0.2:
        return "no say"
    times = math.exp(min(abs(odds), 20))
    shown = "over 1,000" if times > 1000 else f"{times:.1f}" if times < 10 else f"{times:.0f}"
    return f"{shown} : 1 for {found.label if odds > 0 else found.rival}"


def rows_of(found: Explanation) -> list[Contribution]:
    """Each source of evidence, and then their product if there are several."""
    total = Contribution("in all", sum(voice.odds for voice in found.voices))
    return [*found.voices, total] if found.voices[1:] else [*found.voices]


def remarks_on(answer: Answer, glyph: Glyph) -> list[str]:
    """Lines that say why the odds differ from the reading, or from its chance, where they do."""
    found = answer.explanation
    odds = rows_of(found)[-1].odds
    if glyph.is_fixed:
        return [f"{found.label} is your label; the model leans to {found.rival}."] * (odds < 0)
    if answer.model.letter_classifier:
        return ["This model found it; your method labelled it."]
    remarks = [f"{found.label} was chosen in reading the line as a whole."] * (odds < 0)
    if abs((1 + math.tanh(odds / 2)) / 2 - glyph.confidence) > APART:
        remarks += [
            f"These odds are of {found.label} against {found.rival} alone.",
            f"The {percent(glyph.confidence)} also weighs other letters, spacing,",
            "and whether a neighbour is missing.",
        ]
    return remarks


class WhyPanel(QScrollArea):
    """Explains the selected letter, or with none the page's most doubtful one."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Why this letter?")
        self._session, self._shown, self.why = (
            state.session,
            state.tool(ShownLetter),
            state.tool(Why),
        )
        self._sheet = _Sheet()
        self.setWidget(self._sheet)
        self.setFrameShape(self.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.why.changed.connect(self._show)

    @property
    def title(self) -> str:
        """The heading, or the sentence that stands in place of an answer."""
        return self._sheet.title

    def showEvent(self, event: QShowEvent) -> None:
        self.why.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if self._session.is_open:
            self.why.watch(False)

    def _show(self) -> None:
        sheet, letter = self._sheet, self._shown.letter
        sheet.answer = answer = self.why.answer if letter else None
        # The last answer stays, faintly, while the next is worked out, so that nothing flickers.
        sheet.is_stale = bool(answer and letter and answer.glyph != letter[1].id)
        if not sheet.is_stale:
            sheet.remarks = remarks_on(answer, letter[1]) if answer and letter else []
        if answer:
            found = answer.explanation
            question = f"{found.label} and not {found.rival}?"
            is_selected = self._shown.is_selected
            sheet.title = f"Why {question}" if is_selected else f"The most doubtful: why {question}"
            reasons = [f"{x.name}: {in_words(x.odds, found)}" for x in rows_of(found)]
        else:
            sheet.title, reasons = self._why_no_answer(), []
        self.setAccessibleDescription(" ".join([sheet.title, "; ".join(reasons), *sheet.remarks]))
        sheet.setMinimumHeight(HEIGHT + LINE * (len(reasons) + len(sheet.remarks)) if answer else 0)
        sheet.update()

    def _why_no_answer(self) -> str:
        if self._shown.letter is None:
            return self._shown.why_none
        if no_ink := why_no_ink(self._shown.letter[1]):
            return no_ink
        if self._session.work.is_busy(jobs.WHY, jobs.OPEN, jobs.READ):
            return "Working out why this letter is read so…"
        return "The model has no reading of this to explain."


class _Sheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.answer: Answer | None = None
        self.remarks: list[str] = []
        self.title, self.is_stale = "", False
        self.setMinimumWidth(290)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            if self.answer is None:
                painter.setPen(self.palette().placeholderText().color())
                room = self.rect().adjusted(MARGIN, 0, -MARGIN, 0)
                painter.drawText(room, _ALIGN.AlignCenter | Qt.TextFlag.TextWordWrap, self.title)
                return
            painter.setOpacity(0.25 if self.is_stale else 1)
            painter.translate(MARGIN, 4)
            (bold := letter_font(13)).setBold(True)
            painter.setFont(bold)
            painter.drawText(0, LINE - 3, self.title)
            painter.setFont(letter_font(11))
            painter.translate(0, LINE + 4)
            self._draw_ink(painter, self.answer)
            painter.translate(0, PICTURE + LINE + 6)
            lines = self._draw_voices(painter, self.answer)
            painter.translate(0, lines * LINE + 6)
            self._draw_coefficients(painter, self.answer.explanation.coefficients)

    def _draw_ink(self, painter: QPainter, answer: Answer) -> None:
        found, model, text = answer.explanation, answer.model, self.palette().text().color()
        self._draw_picture(painter, QRect(0, 0, PICTURE, PICTURE), coloured(found))
        for at, label in enumerate((found.label, found.rival)):
            key, ground = QRect(140 * at, PICTURE + 5, 11, 11), self.palette().base().color()
            painter.fillRect(key, AGAINST if at else FOR)
            if at:
                painter.fillRect(key, QBrush(ground, Qt.BrushStyle.BDiagPattern))
            painter.setPen(text)
            legend = f"ink that speaks for {label}"
            painter.drawText(key.right() + 5, key.bottom(), legend)
            left, top, alike = PICTURE + 12, at * (PICTURE - SMALL - LINE), answer.alike[label]
            title = f"Your {label} most like it" if alike else f"The model's usual {label}"
            painter.drawText(left, top + 12, title)
            shape = model.shapes[model.index[label]]
            y, x = (np.array(shape.shape) - SIDE) // 2
            for number, ink in enumerate(alike or [shape[y : y + SIDE, x : x + SIDE]]):
                square = QRect(left + number * (SMALL + 4), top + LINE, SMALL, SMALL)
                self._draw_picture(painter, square, as_paper(ink))

    def _draw_picture(self, painter: QPainter, square: QRect, pixels: Array) -> None:
        painter.drawPixmap(square, pixmap_of(pixels))
        painter.setPen(self.palette().mid().color())
        painter.drawRect(square)

    def _draw_voices(self, painter: QPainter, answer: Answer) -> int:
        """A bar for each source of evidence. Returns how many lines were drawn."""
        found, width = answer.explanation, self.width() - 2 * MARGIN
        left, half = 100, (width - 100 - 116) / 2
        painter.setPen(self.palette().text().color())
        for at, voice in enumerate(rows := rows_of(found)):
            row = QRectF(0, at * LINE, width, LINE)
            length = half * max(min(voice.odds / FULL_ODDS, 1), -1)
            painter.fillRect(QRectF(left, row.top() + 4, 2 * half, 9), self.palette().base())
            bar = QRectF(left + half, row.top() + 4, length, 9).normalized()
            painter.fillRect(bar, FOR if length > 0 else AGAINST)
            painter.fillRect(QRectF(left + half, row.top() + 2, 1, 13), self.palette().text())
            painter.drawText(row, _ALIGN.AlignVCenter, voice.name.capitalize())
            odds = in_words(voice.odds, found)
            painter.drawText(row, _ALIGN.AlignVCenter | _ALIGN.AlignRight, odds)
        for at, remark in enumerate(self.remarks, len(rows)):
            painter.drawText(0, at * LINE + 12, remark)
        return len(rows) + len(self.remarks)

    def _draw_coefficients(self, painter: QPainter, coefficients: Array) -> None:
        width, step = self.width() - 2 * MARGIN, (self.width() - 2 * MARGIN) / len(coefficients)
        painter.setPen(self.palette().placeholderText().color())
        painter.drawText(0, 11, f"What the model sees: {len(coefficients)} numbers from its SVD")
        heights = BARS * coefficients / max(float(np.abs(coefficients).max()), 1e-6)
        painter.fillRect(QRectF(0, LINE + BARS - 2, width, 1), self.palette().mid())
        for at, height in enumerate(heights.tolist()):
            bar = QRectF(at * step, LINE + BARS - 2, max(step - 1, 1), -height).normalized()
            painter.fillRect(bar, self.palette().placeholderText())
