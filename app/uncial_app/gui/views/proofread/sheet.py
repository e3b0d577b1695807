"""The scrolling list of lines, under the mouse and the keyboard."""

from bisect import bisect_right
from itertools import accumulate
from typing import Any

from cachetools import LRUCache
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QInputMethodEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.correction_painter import draw_corrections
from uncial_app.gui.views.proofread.corrections import Corrections
from uncial_app.gui.views.proofread.editor import Editor
from uncial_app.gui.views.proofread.photos import LinePhotos
from uncial_app.gui.views.proofread.row_painter import (
    GUTTER,
    LEADING,
    RowPainter,
    pitches_across,
    row_height,
)
from uncial_app.gui.views.proofread.rows import ProofRow
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.page.rings import current_tint
from uncial_app.gui.widgets.platform_input import typed_text

# Screen pixels to a line's pitch: at first, and the least and most.
PITCH, SMALLEST, LARGEST = 58, 14, 130
KEPT_ROWS = 48


class ProofSheet(QAbstractScrollArea):
    """Draws the listed rows, and passes clicks and typing to the `editor`. `hint` is shown while
    there are no rows."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self.editor = state.session, state.tool(Editor)
        self._listing, self._photos = self.editor.listing, LinePhotos(state, self)
        self.hint = ""
        self._wanted = self._pitch = PITCH
        self._passages, self._words = state.passages, state.words
        self._changes = state.reading.changes
        # Where each row starts, and the last ends. One with corrections is higher.
        self._tops = [0]
        self._painters = LRUCache[tuple[int, int, bool], RowPainter](KEPT_ROWS)
        self.corrections = state.tool(Corrections)
        # The caret's row when the list was last laid out, and what a dead key has begun.
        self._current: int | None = None
        self._composing = ""
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Lines to proofread")
        self.setFrameShape(self.Shape.NoFrame)
        self.setMinimumWidth(320)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        self.verticalScrollBar().setSingleStep(24)
        self.verticalScrollBar().valueChanged.connect(lambda: self._session.work.give_way())
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._lay_out)
        for event in self._listing.changed, self.corrections.correctors.changed:
            event.connect(lambda: self._soon.start() if self.isVisible() else None)
        for event in self._photos.arrived, self._changes.changed:
            event.connect(self.viewport().update)
        self.editor.moved.connect(self._show_caret)

    @property
    def has_variants(self) -> bool:
        """Whether the rows have room beneath for an edition's words."""
        return self.editor.shows_edition and self._passages.has_edition

    def zoom_by(self, factor: float) -> None:
        self._wanted = min(max(round(self._pitch * factor), SMALLEST), LARGEST)
        self._lay_out()
        self._show_caret()

    def _lay_out(self) -> None:
        """The caret's row stays where it is on the screen, whatever comes and goes above it."""
        rows, bar, current = self._listing.rows, self.verticalScrollBar(), self._listing.current
        above = bar.value() - self._start_of(self._current or 0)
        longest = max(
            (pitches_across(row.line) for row in rows if row.title[:4] == "col."), default=1
        )
        fitting = int((self.viewport().width() - GUTTER - 16) / longest)
        self._pitch = max(min(self._wanted, fitting), SMALLEST)
        heights = [row_height(self._pitch, self.has_variants, x) for x in (False, True)]
        self._tops = [0, *accumulate(heights[bool(self.corrections.over(row))] for row in rows)]
        bar.setPageStep(self.viewport().height())
        bar.setRange(0, max(0, self._tops[-1] + LEADING - self.viewport().height()))
        if current is not None and self._current is not None:
            bar.setValue(above + self._start_of(current))
        self._current = current
        self.viewport().update()

    def _show_caret(self) -> None:
        """Scroll until the caret's row and the next are in view."""
        if self._soon.isActive() or self._current is None:
            self._current = None
            self._lay_out()
        self._current = current = self._listing.current
        self.setAccessibleDescription(self._words.description)
        if current is not None:
            bar = self.verticalScrollBar()
            lowest = self._start_of(current + 2) + LEADING - self.viewport().height()
            bar.setValue(min(max(bar.value(), lowest), self._start_of(current)))
        self.viewport().update()

    def room_below_caret(self) -> QPoint:
        """Scrolls the caret's row to the top, and gives the point of the screen below the next."""
        current = self._listing.current or 0
        self.verticalScrollBar().setValue(self._start_of(current))
        below = min(self._top_of(current + 2), self.viewport().height() // 2)
        is_at_foot = self._top_of(current + 1) > below
        return self.viewport().mapToGlobal(QPoint(GUTTER, 0 if is_at_foot else below))

    def _start_of(self, at: int) -> int:
        return self._tops[min(at, len(self._tops) - 1)]

    def _row_at(self, y: float) -> int:
        return bisect_right(self._tops, y + self.verticalScrollBar().value()) - 1

    def _painter(self, row: ProofRow) -> RowPainter:
        line = row.line
        pitch = min(self._pitch, int((self.viewport().width() - GUTTER) / pitches_across(line)))
        key = line.id, max(pitch, SMALLEST // 2), bool(self.corrections.over(row))
        if key not in self._painters or self._painters[key].line is not line:
            self._painters[key] = RowPainter(line, *key[1:])
        return self._painters[key]

    def _top_of(self, at: int) -> int:
        return self._start_of(at) + LEADING - self.verticalScrollBar().value()

    def point_of(self, at: int, slot: int) -> QPointF:
        """In the viewport: in a row's text, before so many letters."""
        own = self._painter(self._listing.rows[at])
        return QPointF(own.slots[slot], self._top_of(at) + own.type.baseline - 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._soon.isActive():
            self._soon.stop()
            self._lay_out()
        rows, area, current = self._listing.rows, self.viewport().rect(), self._listing.current
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, self.palette().base())
            if not rows:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, self.hint)
            for at in range(self._row_at(0), min(self._row_at(area.height()) + 1, len(rows))):
                row, own = rows[at], self._painter(rows[at])
                painter.resetTransform()
                painter.translate(0, self._top_of(at))
                height = self._start_of(at + 1) - self._start_of(at)
                band = QRectF(0, -LEADING / 2, area.width(), height)
                if at == current:
                    painter.fillRect(band, current_tint(self.palette()))
                    painter.fillRect(
                        band.adjusted(0, 0, 3 - band.width(), 0), self.palette().highlight()
                    )
                photo = self._photos.of(row, own.pitch, self.devicePixelRatioF())
                own.draw(painter, row, photo, self.palette())
                own.draw_changes(painter, self._changes.ringed.get(row.line.id, {}))
                if overs := self.corrections.over(row):
                    chosen = self.corrections.current if at == current else None
                    draw_corrections(painter, own, overs, chosen, self.palette())
                if self.has_variants:
                    offered = self.editor.variant if at == current else None
                    own.draw_variants(painter, row.variants, offered, self.palette())
                if self._listing.only_doubtful and (not at or rows[at - 1].page != row.page):
                    self._draw_page_name(painter, self._session.titles[row.page], band)
                if at == current:
                    ends = (
                        min(x, len(own.letters)) for x in (self.editor.anchor, self.editor.caret)
                    )
                    anchor, caret = ends
                    own.draw_selection(painter, anchor, caret, self.hasFocus())
                    own.draw_pending(painter, caret, self._composing)
                    bracket = self.editor.bracket
                    if bracket and (slot := bracket.slot(own.letters)) is not None:
                        own.draw_pending(painter, slot, bracket.opening + bracket.signs)

    def _draw_page_name(self, painter: QPainter, name: str, band: QRectF) -> None:
        painter.setPen(self.palette().placeholderText().color())
        painter.setFont(letter_font(11))
        painter.drawLine(band.topLeft(), band.topRight())
        painter.drawText(band.adjusted(0, 2, -6, 0), Qt.AlignmentFlag.AlignRight, name)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.15 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on the ink selects a letter, and one in the text puts the caret there."""
        x, y = event.position().x(), event.position().y()
        at = self._row_at(y - LEADING / 2)
        if not 0 <= at < len(self._listing.rows):
            return
        row = self._listing.rows[at]
        own = self._painter(row)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier and at == self._listing.current:
            self.editor.go(row, own.slot_at(x), self.editor.anchor)
        elif y - self._top_of(at) < own.photo_height and (letter := own.letter_at(x)) is not None:
            self.editor.go(row, letter + 1, letter)
        else:
            self.editor.go(row, own.slot_at(x))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (at := self._listing.current) is not None and event.buttons():
            row = self._listing.rows[at]
            own = self._painter(row)
            if event.position().y() - self._top_of(at) >= own.photo_height:
                self.editor.go(row, own.slot_at(event.position().x()), self.editor.anchor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if text := typed_text(event):
            self.editor.type(text)
        else:
            event.ignore()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """Dead keys and polytonic layouts give their letters this way."""
        self._composing = event.preeditString()
        self.editor.type(event.commitString())
        self.viewport().update()

    def inputMethodQuery(self, query: Qt.InputMethodQuery) -> Any:
        at = self._listing.current
        if query == Qt.InputMethodQuery.ImCursorRectangle and at is not None:
            point = self.point_of(at, min(self.editor.caret, len(self.editor.letters))).toPoint()
            return QRect(point.x(), point.y(), 2, 20)
        return super().inputMethodQuery(query)
