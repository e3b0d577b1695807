"""A confusion matrix that moves with every label."""

from collections import Counter

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from uncial.arrays import Array
from uncial.document.account import counted
from uncial.document.page import Glyph, Origin, Page
from uncial.learning.cross_validation import FEWEST_FOR_A_FIGURE, accuracy, matrix_of
from uncial.learning.manuscript import own_confusion
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import RIGHT, SELECTED, WRONG, plain_label

Pair = tuple[str, str]
AXIS = 14


def checked_letters(page: Page) -> list[Glyph]:
    """A checked letter still has the reading by shape from before it taught the model anything."""
    return [
        glyph
        for line in page.main_lines
        for glyph in line.glyphs
        if glyph.origin == Origin.CONFIRMED and glyph.alternatives and glyph.teaches and glyph.label
    ]


class _Grid(QWidget):
    """`own` are the cells that hold the scholar's letters, where the counts are the starter's."""

    def __init__(self, panel: "LiveMatrix") -> None:
        super().__init__()
        self._panel = panel
        self.labels: list[str] = []
        self.counts: Array = np.zeros((0, 0), int)
        self.own: set[Pair] = set()
        self.latest: Pair | None = None
        self.setMinimumSize(220, 190)
        self.setMouseTracking(True)

    def cell(self, row: int, column: int) -> QRectF:
        count = max(len(self.labels), 1)
        height = (self.height() - AXIS - 1) / count
        width = min((self.width() - AXIS - 1) / count, 1.6 * height)
        height = min(height, 1.3 * width)
        return QRectF(AXIS + column * width, AXIS + row * height, width, height)

    def pair_at(self, point: QPointF) -> Pair | None:
        first = self.cell(0, 0)
        row, column = (point.y() - AXIS) // first.height(), (point.x() - AXIS) // first.width()
        is_inside = 0 <= min(row, column) <= max(row, column) < len(self.labels)
        return (self.labels[int(row)], self.labels[int(column)]) if is_inside else None

    def paintEvent(self, event: QPaintEvent) -> None:
        last, centre = len(self.labels) - 1, Qt.AlignmentFlag.AlignCenter
        if last < 0:
            return
        with QPainter(self) as painter:
            painter.fillRect(self.cell(0, 0) | self.cell(last, last), self.palette().base())
            size = min(max(int(self.cell(0, 0).height()), 7), 12)
            painter.setFont(letter_font(size))
            for at, label in enumerate(self.labels):
                own = self.cell(at, at)
                painter.drawText(QRectF(0, own.top() - 3, AXIS, own.height() + 6), centre, label)
                painter.drawText(QRectF(own.left() - 3, 0, own.width() + 6, AXIS), centre, label)
            painter.setFont(letter_font(max(size - 2, 7)))
            for row, column in np.argwhere(self.counts).tolist():
                count, colour = (
                    int(self.counts[row, column]),
                    QColor(RIGHT if row == column else WRONG),
                )
                share = count / self.counts[row].sum()
                colour.setAlphaF(0.5 * share if row == column else min(0.3 + 2 * share, 0.85))
                painter.fillRect(cell := self.cell(row, column), colour)
                if len(str(count)) * size * 0.5 <= cell.width():
                    painter.drawText(cell.adjusted(-4, -3, 4, 3), centre, str(count))
            for pair in self.own | ({self.latest} if self.latest else set()):
                if set(pair) <= set(self.labels):
                    is_latest = pair == self.latest
                    painter.setPen(
                        QPen(SELECTED if is_latest else self.palette().text(), 1 + is_latest)
                    )
                    painter.drawRect(self.cell(*map(self.labels.index, pair)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pair = self.pair_at(event.position())
        count = pair and self.counts[tuple(map(self.labels.index, pair))]
        self.setToolTip(f"{pair[0]} read as {pair[1]}: {count}" if pair else "")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if pair := self.pair_at(event.position()):
            self._panel.visit(pair)


class LiveMatrix(QWidget):
    """Of the pages that have been open since the project was."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._session = state, state.session
        self._by_page: dict[int, Counter[Pair]] = {}
        self.caption, self.grid = plain_label(wrap=True), _Grid(self)
        self.caption.setFixedHeight(2 * self.caption.fontMetrics().lineSpacing() + 2)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setToolTip("A row is what the letter is, and a column what its shape was read as.")
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 6, 4)
        column.setSpacing(2)
        column.addWidget(self.caption)
        column.addWidget(self.grid, 1)
        self._soon = QTimer(self, singleShot=True, interval=20)
        self._soon.timeout.connect(self._show)
        for event in self._session.edited, self._session.page_turned, state.learner.fitted:
            event.connect(lambda: self._soon.start() if self.isVisible() else None)
        self._session.leaving.connect(self._count)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def visit(self, pair: Pair) -> None:
        """Goes round the open page's letters of that cell."""
        session = self._session
        letters = checked_letters(session.page) if session.page else []
        ids = [glyph.id for glyph in letters if (glyph.label, glyph.shape_label) == pair]
        if ids:
            at = next((ids.index(x) for x in session.selection if x in ids), -1)
            session.select([ids[(at + 1) % len(ids)]])
        else:
            session.said.emit(f"No checked {pair[0]} on this page was read as {pair[1]}")

    def _count(self) -> None:
        if (entry := self._session.entry) and (page := self._session.page):
            now = Counter((glyph.label, glyph.shape_label) for glyph in checked_letters(page))
            new = now - self._by_page.get(entry.id, now)
            # Of a whole line, the mistake is what is worth pointing out.
            self.grid.latest = max(new, key=lambda x: x[0] != x[1], default=self.grid.latest)
            self._by_page[entry.id] = now

    def _show(self) -> None:
        self._count()
        own, fit = sum(self._by_page.values(), Counter[Pair]()), self._state.learner.fit
        learned = own_confusion(fit.base) if fit and fit.base else {}
        total, shipped = own.total(), learned or (fit.base.held_out if fit and fit.base else {})
        is_own = total >= FEWEST_FOR_A_FIGURE or not shipped
        grid, alphabet = self.grid, self._session.choices.alphabet
        grid.labels, grid.counts = matrix_of(own if is_own else shipped, alphabet)
        grid.own = set() if is_own else set(own)
        if total >= FEWEST_FOR_A_FIGURE:
            text = f"Of your {total} checked letters, {accuracy(own):.1%} were right by shape."
        elif is_own:
            text = f"{counted(total, 'letter')} checked: too few for a figure."
        else:
            whose = (
                "The learned model's own labels"
                if learned
                else "The starter's own held-out letters"
            )
            text = (
                f"{whose}, until you have checked {FEWEST_FOR_A_FIGURE}."
                + f" Your {total} are framed." * bool(total)
            )
        self.caption.setText(text)
        grid.update()
