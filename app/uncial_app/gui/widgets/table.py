"""A table that shows one record in each row, and sorts by any column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QIcon, QPainter, QPaintEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from uncial.files import natural_order
from uncial_app.gui.widgets.look import Index
from uncial_app.gui.widgets.sorting import SIGN_ROOM, TEXT_ORDER, Sorter

T = TypeVar("T")
Role, Align = Qt.ItemDataRole, Qt.AlignmentFlag
# The `width` of a column that takes what room the others leave.
REST = 0
# In pixels, beside a cell's text.
PADDING = 8
MEASURED_ROWS = 40


def lines(*texts: str) -> str:
    """The text of a cell: those that are not empty, one under another."""
    return "\n".join(filter(None, texts))


@dataclass(frozen=True)
class Column(Generic[T]):
    """`text` gives a record's cell. Without a sort `key` the texts are sorted, their digits as
    numbers. The column fits its texts, up to `width` pixels. A cell's lines after the first are
    drawn as details, unless it `is_even`. `picture` gives an icon or pixmap, or None."""

    title: str
    text: Callable[[T], str]
    key: Callable[[T], Any] | None = None
    width: int = 240
    tip: str = ""
    is_number: bool = False
    is_even: bool = False
    font: QFont | None = None
    picture: Callable[[T], QIcon | QPixmap | None] | None = None

    @property
    def alignment(self) -> Qt.AlignmentFlag:
        return Align.AlignVCenter | (Align.AlignRight if self.is_number else Align.AlignLeft)


class _Records(QAbstractTableModel):
    """Cells are worded when they are first shown: a codex has tens of thousands of rows."""

    def __init__(self, columns: Sequence[Column[Any]]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: list[Any] = []
        self.texts: dict[tuple[int, int], str] = {}

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def text(self, row: int, column: int) -> str:
        if (row, column) not in self.texts:
            self.texts[row, column] = self.columns[column].text(self.rows[row])
        return self.texts[row, column]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return column.alignment
        if role == Role.ToolTipRole:
            return column.tip or None
        return column.title if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.text(index.row(), index.column())
        if role == Role.ToolTipRole and (text := self.text(index.row(), index.column())):
            return f'<p style="white-space: pre-wrap">{escape(text)}</p>'
        return None


class CellPainter(QStyledItemDelegate):
    """Draws a cell's background as the style does, and then its picture and its lines of text."""

    def __init__(self, table: "RecordTable[Any]") -> None:
        super().__init__(table)
        self.table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        own = QStyleOptionViewItem(option)
        self.initStyleOption(own, index)
        own.text = ""
        self.table.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, own, painter, self.table
        )
        painter.save()
        painter.setClipRect(option.rect)
        self.draw(painter, option, index)
        painter.restore()

    def draw(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        table, palette = self.table, option.palette
        column, room = table.columns[index.column()], option.rect.adjusted(PADDING, 0, -PADDING, 0)
        if column.picture:
            frame = QRect(
                room.left() - PADDING // 2, room.top(), table.iconSize().width(), room.height()
            )
            if picture := column.picture(table.rows[index.row()]):
                QIcon(picture).paint(painter, frame.adjusted(0, 2, 0, -2))
            room.setLeft(frame.right() + PADDING)
        painter.setFont(column.font or option.font)
        metrics = painter.fontMetrics()
        fitted = _fitted(index.data(), metrics, room.size())
        top = room.center().y() + 1 - len(fitted) * metrics.height() // 2
        is_quiet = table.is_quiet(table.rows[index.row()])
        for at, (text, is_detail) in enumerate(fitted):
            if option.state & QStyle.StateFlag.State_Selected:
                painter.setPen(palette.highlightedText().color())
            elif is_quiet or (is_detail and not column.is_even):
                painter.setPen(palette.placeholderText().color())
            else:
                painter.setPen(palette.text().color())
            line = QRect(room.left(), top + at * metrics.height(), room.width(), metrics.height())
            painter.drawText(line, column.alignment | Qt.TextFlag.TextDontClip, text)


def _fitted(text: str, metrics: QFontMetrics, room: QSize) -> list[tuple[str, bool]]:
    """The lines to draw, and whether each is a detail. Spare lines take what is too long."""
    given, fitted = text.splitlines(), list[tuple[str, bool]]()
    spare = (room.height() - 4) // metrics.height() - len(given)
    for at, line in enumerate(given):
        words = line.split(" ")
        while words:
            count = len(words)
            while spare > 0 and count > 1:
                if metrics.horizontalAdvance(" ".join(words[:count])) <= room.width():
                    break
                count -= 1
            own, words = " ".join(words[:count]), words[count:]
            fitted.append(
                (metrics.elidedText(own, Qt.TextElideMode.ElideRight, room.width()), at > 0)
            )
            spare -= bool(words)
    return fitted


class RecordTable(QTableView, Generic[T]):
    """Shows records under `columns`, or its `hint` while it has none.

    `rows` are the records as they are shown, and `current` is the selected one. A view acts on
    these, never on positions in what it gave. `name` is for screen readers.
    """

    def __init__(
        self, name: str, columns: Sequence[Column[T]], height: int = 28, unsorted: str = TEXT_ORDER
    ) -> None:
        super().__init__()
        self.hint = ""
        self.given: Sequence[T] = []
        self._order: list[int] = []
        # The row that the table selected by itself, which sorting need not follow.
        self._default: T | None = None
        self._records, self._is_fitted = _Records([]), False
        self.setModel(self._records)
        self.setItemDelegate(CellPainter(self))
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(height)
        self.horizontalHeader().setHighlightSections(False)
        self.sorter = Sorter(self, self.horizontalHeader(), unsorted)
        self.sorter.changed.connect(self._sort)
        self.pressed.connect(lambda: setattr(self, "_default", None))
        self.set_columns(columns)

    @property
    def columns(self) -> Sequence[Column[T]]:
        return self._records.columns

    @property
    def rows(self) -> Sequence[T]:
        return self._records.rows

    @property
    def current(self) -> T | None:
        at = self.currentIndex().row()
        return self.rows[at] if 0 <= at < len(self.rows) else None

    def cells(self, record: T) -> list[str]:
        return [column.text(record) for column in self.columns]

    def is_same(self, one: T, other: T) -> bool:
        """Whether a new record stands for an old one, and so inherits its selection."""
        return one == other

    def is_quiet(self, record: T) -> bool:
        """Whether its row is greyed."""
        return False

    def set_columns(self, columns: Sequence[Column[T]]) -> None:
        """Empties the table."""
        self._records.beginResetModel()
        self._records.columns, self._records.rows, self.given, self._order = columns, [], [], []
        self._records.endResetModel()
        modes = QHeaderView.ResizeMode
        for at, column in enumerate(columns):
            mode = modes.Stretch if column.width == REST else modes.Interactive
            self.horizontalHeader().setSectionResizeMode(at, mode)
        self.reword()

    def set_rows(self, records: Sequence[T], hint: str = "", select: bool = False) -> None:
        """Show `records`, sorted as the scholar chose. The selection stays on its record, or goes
        to the one that takes its row. With `select`, the first row is selected if none was."""
        old, at, top = self.current, self.currentIndex().row(), self.verticalScrollBar().value()
        was_default = old is self._default
        self.given, self.hint = records, hint
        self._records.beginResetModel()
        self._arrange()
        self._records.endResetModel()
        self.reword()
        self.setAccessibleDescription("" if records else hint)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)
        if records and (old is not None or select):
            if old is None or not self.choose(old, near=at):
                self.selectRow(min(max(at, 0), len(records) - 1))
            is_first = self.currentIndex().row() == 0 and (old is None or was_default)
            self._default = self.current if is_first else None

    def clear(self) -> None:
        """Forget the selection and the scrolling, before another list is shown."""
        self.set_rows([], self.hint)
        self.scrollToTop()

    def choose(self, record: T, near: int = 0) -> bool:
        """Select its row, if it has one. The row `near` is tried first."""
        for at in (near, *range(len(self.rows))):
            if at < len(self.rows) and self.is_same(self.rows[at], record):
                self.selectRow(at)
                return True
        return False

    def step_on(self) -> None:
        """Select the next row, if there is one."""
        self.selectRow(min(self.currentIndex().row() + 1, len(self.rows) - 1))

    def reword(self) -> None:
        """Word the cells afresh and fit the columns to them. The rows keep their order."""
        records = self._records
        records.texts, self._is_fitted = {}, self.isVisible()
        if not self._is_fitted:
            return
        first = max(self.rowAt(0), 0)
        rows = range(len(self.rows))[first : first + MEASURED_ROWS]
        for at, column in enumerate(self.columns):
            if column.width != REST:
                metrics = QFontMetrics(column.font or self.font())
                texts = (x for row in rows for x in records.text(row, at).splitlines())
                needed = max(map(metrics.horizontalAdvance, texts), default=0) + 2 * PADDING + 4
                needed += self.iconSize().width() + PADDING if column.picture else 0
                title = self.horizontalHeader().fontMetrics().horizontalAdvance(column.title)
                self.setColumnWidth(at, max(min(needed, column.width), title + SIGN_ROOM))
        self.viewport().update()

    def keyboardSearch(self, search: str) -> None:
        """Off: a stray key must not move to another row just before one is settled."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._is_fitted:
            self.reword()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            paint_hint(self, self.hint)

    def _arrange(self) -> None:
        column = self.columns[self.sorter.column or 0] if self.columns else None
        self._order = []
        if column:
            key = column.key or (lambda record: natural_order(column.text(record)))
            self._order = self.sorter.order(self.given, key)
        self._records.rows, self._records.texts = [self.given[at] for at in self._order], {}

    def _sort(self) -> None:
        """The selected rows move with their records, and the current one stays in sight."""
        records, before = self._records, self._order
        is_default = self.current is not None and self.current is self._default
        records.layoutAboutToBeChanged.emit()
        self._arrange()
        moved, old = {at: row for row, at in enumerate(self._order)}, records.persistentIndexList()
        new = [records.index(moved[before[x.row()]], x.column()) for x in old]
        records.changePersistentIndexList(old, new)
        records.layoutChanged.emit()
        if is_default:
            self.selectRow(0)
            self._default = self.current
        self.scrollToTop()
        self.scrollTo(self.currentIndex())
        self.reword()


def paint_hint(view: QAbstractItemView, hint: str) -> None:
    """Write in the middle of an empty list what it is for."""
    with QPainter(view.viewport()) as painter:
        painter.setPen(view.palette().placeholderText().color())
        flags = Align.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(view.viewport().rect().adjusted(40, 0, -40, 0), flags, hint)
