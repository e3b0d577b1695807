"""A confusion matrix that shows every count whole, and can be walked with the keyboard."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from uncial.learning.cross_validation import NOT_READ, Pair
from uncial_app.gui.state.confusions import pair_in_words
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import RIGHT, WRONG

# The column that holds the diagonal's counts, where they are too wide for the diagonal.
RIGHT_COLUMN = "✓ right"
# In pixels: the headings, the least and the most for a row, and the most that a column is widened.
LEFT, TITLE, TOP = 22, 14, 31
LOWEST_ROW, HIGHEST_ROW, WIDEST_COLUMN = 14, 30, 44
SMALLEST_FONT, LARGEST_FONT = 10, 14
NEITHER = QColor("gray")
HOW_TO_READ = (
    "A row is what the letter is, and a column what its shape was read as. Mistakes are bold and"
    " boxed. The arrow keys go from count to count, and Return shows the letters."
)
_Key, _CENTRE = Qt.Key, Qt.AlignmentFlag.AlignCenter
_STEPS: dict[int, tuple[int, int]] = {
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
}
_KEYS = {*_STEPS, _Key.Key_Return, _Key.Key_Enter, _Key.Key_Escape}


@dataclass(frozen=True)
class Layout:
    """The labels of the rows and columns, the x of each column's edges, and sizes in pixels."""

    rows: Sequence[str]
    columns: Sequence[str]
    edges: Sequence[int]
    row_height: int
    font_size: int

    @property
    def size(self) -> QSize:
        return QSize(self.edges[-1] + 1, TOP + len(self.rows) * self.row_height + 1)

    def place_of(self, pair: Pair) -> tuple[int, int] | None:
        """The row and column in which a cell's count stands."""
        is_moved = pair[0] == pair[1] and RIGHT_COLUMN in self.columns
        column = RIGHT_COLUMN if is_moved else pair[1]
        if pair[0] in self.rows and column in self.columns:
            return self.rows.index(pair[0]), self.columns.index(column)
        return None

    def rect(self, row: int, column: int) -> QRect:
        left, right = self.edges[column : column + 2]
        return QRect(left, TOP + row * self.row_height, right - left, self.row_height)


def _font(size: int, is_bold: bool) -> QFont:
    font = letter_font(size)
    font.setBold(is_bold)
    return font


def _heading(column: str) -> str:
    return "none" if column == NOT_READ else column


def lay_out(counts: Mapping[Pair, int], labels: Sequence[str], room: QSize) -> Layout:
    """The whole square if it fits the width. Otherwise the diagonal's counts move to a column of
    their own, and then the columns with no mistake go. What still does not fit must scroll."""
    misread = {read for label, read in counts if read != label}
    last = [NOT_READ] if NOT_READ in misread else []
    # The rows of letters that were only ever read, such as points, would be empty.
    rows = [x for x in labels if x not in misread or any(x == label for label, _ in counts)]
    height = min(max((room.height() - TOP - 1) // max(len(rows), 1), LOWEST_ROW), HIGHEST_ROW)
    sizes = range(min(height - 3, LARGEST_FONT), SMALLEST_FONT - 1, -1)
    for columns in (
        [*labels, *last],
        [RIGHT_COLUMN, *labels, *last],
        [RIGHT_COLUMN, *(x for x in labels if x in misread), *last],
    ):
        for size in sizes:
            widths = _widths(counts, columns, size)
            if (spare := room.width() - LEFT - 1 - sum(widths)) >= 0:
                share = spare // max(len(widths), 1)
                widths = [max(x, min(x + share, WIDEST_COLUMN)) for x in widths]
                return Layout(rows, columns, [*accumulate(widths, initial=LEFT)], height, size)
    return Layout(rows, columns, [*accumulate(widths, initial=LEFT)], height, size)


def _widths(counts: Mapping[Pair, int], columns: Sequence[str], size: int) -> list[int]:
    """The least in which each column's heading and counts can be read."""
    plain, bold = (QFontMetrics(_font(size, is_bold)) for is_bold in (False, True))
    digit, bold_digit = plain.horizontalAdvance("0"), bold.horizontalAdvance("0")
    widths = {x: max(plain.horizontalAdvance(_heading(x)), bold_digit) + 3 for x in columns}
    for (label, read), count in counts.items():
        column = RIGHT_COLUMN if label == read and RIGHT_COLUMN in widths else read
        width = len(str(count)) * (digit if label == read else bold_digit) + 4
        widths[column] = max(widths[column], width)
    return list(widths.values())


class MatrixGrid(QAbstractScrollArea):
    """Emits `chosen` with a cell's (label, label read) on a click or Return, and `left` on Esc.
    The `marked` cell is framed and kept in sight; `cursor_pair` is the one that the keys move."""

    chosen = Signal(object)
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Confusion matrix")
        self.counts: Mapping[Pair, int] = {}
        self.labels: Sequence[str] = ()
        self.marked: Pair | None = None
        self.cursor_pair: Pair | None = None
        self.cells = lay_out({}, (), QSize())
        self._description = ""
        self.setFrameShape(self.Shape.NoFrame)
        self.setMinimumSize(200, TOP + 4 * LOWEST_ROW)
        self.viewport().setMouseTracking(True)

    def show_counts(
        self, counts: Mapping[Pair, int], labels: Sequence[str], description: str
    ) -> None:
        """`labels` are the axes, in order, and have every label that is counted."""
        self.counts, self.labels, self._description = counts, labels, description
        if self.cursor_pair not in counts:
            self.cursor_pair = None
        self.setAccessibleDescription(f"{description} {HOW_TO_READ}")
        self._lay_out()

    def mark(self, pair: Pair | None) -> None:
        self.marked = pair
        self._bring_into_sight(pair)

    def rect_of(self, pair: Pair) -> QRect:
        """Where a cell's count is in the viewport; an empty rectangle if it has no place."""
        place = self.cells.place_of(pair)
        return self.cells.rect(*place).translated(-self._scrolled) if place else QRect()

    def pair_at(self, point: QPoint) -> Pair | None:
        cells, at = self.cells, point + self._scrolled
        row, column = (at.y() - TOP) // cells.row_height, bisect_right(cells.edges, at.x()) - 1
        if point.x() < LEFT or point.y() < TOP:
            return None
        if row >= len(cells.rows) or column >= len(cells.columns):
            return None
        label, read = cells.rows[row], cells.columns[column]
        return label, label if read == RIGHT_COLUMN else read

    @property
    def _scrolled(self) -> QPoint:
        return QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def _lay_out(self) -> None:
        seen, bar = self.maximumViewportSize(), self.verticalScrollBar().sizeHint().width()
        self.cells = lay_out(self.counts, self.labels, seen)
        if self.cells.size.height() > seen.height():
            seen -= QSize(bar, 0)
            self.cells = lay_out(self.counts, self.labels, seen)
        size = self.cells.size
        if size.width() > seen.width():
            seen = self.viewport().size()
        for scroll, whole, part in (
            (self.horizontalScrollBar(), size.width(), seen.width()),
            (self.verticalScrollBar(), size.height(), seen.height()),
        ):
            scroll.setRange(0, max(whole - part, 0))
            scroll.setPageStep(part)
            scroll.setSingleStep(self.cells.row_height)
        self.viewport().update()

    def _bring_into_sight(self, pair: Pair | None) -> None:
        if pair and (cell := self.rect_of(pair)).isValid():
            seen = self.viewport().size()
            for bar, before, beyond in (
                (self.horizontalScrollBar(), cell.left() - LEFT, cell.right() + 3 - seen.width()),
                (self.verticalScrollBar(), cell.top() - TOP, cell.bottom() + 3 - seen.height()),
            ):
                bar.setValue(bar.value() + min(before, 0) + max(beyond, 0))
        self.viewport().update()

    def _in_words(self, pair: Pair) -> str:
        return f"{pair_in_words(pair)}: {self.counts.get(pair, 0):,}"

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()
        self._bring_into_sight(self.marked)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), self.palette().base())
            self.draw(painter, self._scrolled)

    def draw(self, painter: QPainter, scrolled: QPoint) -> None:
        if not self.cells.rows:
            return
        painter.save()
        painter.translate(-scrolled)
        self._draw_rules(painter)
        self._draw_counts(painter)
        self._draw_frames(painter)
        painter.restore()
        self._draw_headings(painter, scrolled)

    def _draw_rules(self, painter: QPainter) -> None:
        cells, rule = self.cells, self.palette().mid().color()
        right, bottom = cells.size.width() - 1, cells.size.height() - 1
        rule.setAlphaF(0.4)
        painter.setPen(rule)
        for y in range(TOP, bottom + 1, cells.row_height):
            painter.drawLine(LEFT, y, right, y)
        for x in cells.edges:
            painter.drawLine(x, TOP, x, bottom)

    def _draw_counts(self, painter: QPainter) -> None:
        cells, text = self.cells, self.palette().text().color()
        plain, bold = _font(cells.font_size, False), _font(cells.font_size, True)
        totals = dict.fromkeys(cells.rows, 0)
        for (label, _), count in self.counts.items():
            totals[label] += count
        for (label, read), count in self.counts.items():
            place = cells.place_of((label, read))
            assert place is not None
            cell, share = cells.rect(*place), count / totals[label]
            is_wrong = read not in (label, NOT_READ)
            tint = QColor(RIGHT if label == read else WRONG if is_wrong else NEITHER)
            tint.setAlphaF(min(0.2 + share, 0.55) if is_wrong else 0.08 + 0.22 * share)
            painter.fillRect(cell, tint)
            if is_wrong:
                painter.setPen(WRONG)
                painter.drawRect(cell)
            painter.setFont(bold if is_wrong else plain)
            painter.setPen(text)
            painter.drawText(cell.adjusted(-2, -2, 3, 3), _CENTRE, str(count))
            if label == read and cells.columns[0] == RIGHT_COLUMN and label in cells.columns:
                diagonal = cells.rect(place[0], cells.columns.index(label))
                painter.fillRect(diagonal, tint)
                painter.setPen(RIGHT)
                painter.drawText(diagonal, _CENTRE, "✓")

    def _draw_frames(self, painter: QPainter) -> None:
        cells, accent = self.cells, self.palette().link().color()
        if place := self.marked and cells.place_of(self.marked):
            cell, band = cells.rect(*place), QColor(accent)
            band.setAlphaF(0.16)
            painter.fillRect(QRect(LEFT, cell.top(), cell.left() - LEFT, cell.height()), band)
            painter.fillRect(QRect(cell.left(), TOP, cell.width(), cell.top() - TOP), band)
            painter.setPen(QPen(accent, 3, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(cell.adjusted(-1, -1, 1, 1))
        if self.hasFocus() and (place := self.cursor_pair and cells.place_of(self.cursor_pair)):
            painter.setPen(QPen(self.palette().text(), 2, Qt.PenStyle.DotLine))
            painter.drawRect(cells.rect(*place).adjusted(-1, -1, 2, 2))

    def _draw_headings(self, painter: QPainter, scrolled: QPoint) -> None:
        """They stay in place while the counts scroll."""
        cells, palette = self.cells, self.palette()
        marked = (self.marked and cells.place_of(self.marked)) or (-1, -1)
        painter.setFont(_font(cells.font_size, False))

        def heading(rect: QRect, text: str, is_marked: bool) -> None:
            painter.fillRect(rect, palette.highlight() if is_marked else palette.base())
            painter.setPen((palette.highlightedText() if is_marked else palette.text()).color())
            painter.drawText(rect, _CENTRE, text)

        for row, label in enumerate(cells.rows):
            top = TOP + row * cells.row_height - scrolled.y()
            heading(QRect(0, top, LEFT - 1, cells.row_height), label, row == marked[0])
        for column, label in enumerate(cells.columns):
            cell = cells.rect(0, column).translated(-scrolled.x(), 0)
            rect = QRect(cell.left(), TITLE, cell.width(), TOP - TITLE - 1)
            heading(rect, _heading(label), column == marked[1])
        painter.fillRect(0, 0, LEFT - 1, TOP, palette.base())
        painter.fillRect(0, 0, cells.size.width() + 2, TITLE, palette.base())
        painter.setFont(_font(SMALLEST_FONT, False))
        painter.setPen(palette.placeholderText().color())
        painter.drawText(3, TITLE - 3, "The letter ↓  was read as →")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pair = self.pair_at(event.position().toPoint())
        self.setToolTip(self._in_words(pair) if pair else HOW_TO_READ)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (pair := self.pair_at(event.position().toPoint())) and pair in self.counts:
            self._move_cursor(pair)
            self.chosen.emit(pair)

    def focusInEvent(self, event: QFocusEvent) -> None:
        known = (x for x in (self.cursor_pair, self.marked) if x in self.counts)
        if start := next(known, None) or min(self.counts, key=self._place, default=None):
            self._move_cursor(start)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.viewport().update()

    def event(self, event: QEvent) -> bool:
        is_key = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if is_key and event.key() in _KEYS:  # type: ignore[attr-defined]
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Escape:
            self.left.emit()
        elif event.key() in _STEPS and self.counts:
            self._step(*_STEPS[event.key()])
        elif event.key() in _KEYS and self.cursor_pair:
            self.chosen.emit(self.cursor_pair)
        else:
            super().keyPressEvent(event)

    def _place(self, pair: Pair) -> tuple[int, int]:
        return self.cells.place_of(pair) or (0, 0)

    def _step(self, down: int, right: int) -> None:
        """Sideways to the next count in reading order; up or down to the nearest in the next row
        that has one."""
        order = sorted(self.counts, key=self._place)
        if self.cursor_pair is None:
            self._move_cursor(order[0])
        elif right:
            at = order.index(self.cursor_pair) + right
            self._move_cursor(order[min(max(at, 0), len(order) - 1)])
        else:
            row, column = self._place(self.cursor_pair)
            places = {x: self._place(x) for x in order}
            ahead = [(abs(y - row), abs(x - column), pair) for pair, (y, x) in places.items()]
            ahead = [x for x in ahead if (places[x[2]][0] - row) * down > 0]
            self._move_cursor(min(ahead)[2] if ahead else self.cursor_pair)

    def _move_cursor(self, pair: Pair) -> None:
        self.cursor_pair = pair
        self.setAccessibleDescription(f"{self._in_words(pair)}. {self._description}")
        self._bring_into_sight(pair)
