"""A table of findings, each with the strip of the page that it stands on."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from uncial.reports.places import EXCERPT_HEIGHT, Place
from uncial_app.gui.state.excerpts import Excerpts
from uncial_app.gui.widgets.look import Index, pixmap_of

WIDEST_TEXT = 240


class Row(NamedTuple):
    place: Place
    cells: Sequence[str]


class _Rows(QAbstractTableModel):
    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self.titles = [*titles, "On the page"]
        self.rows: Sequence[Row] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return self.titles[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cells = self.rows[index.row()].cells
        is_text = role == Qt.ItemDataRole.DisplayRole and index.column() < len(cells)
        return cells[index.column()] if is_text else None


class _StripPainter(QStyledItemDelegate):
    def __init__(self, rows: _Rows, excerpts: Excerpts) -> None:
        super().__init__()
        self._rows, self._excerpts = rows, excerpts

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        place = self._rows.rows[index.row()].place
        strip = self._excerpts.strips.get(place)
        painter.save()
        painter.setClipRect(option.rect)
        if strip is None:
            painter.setPen(option.palette.placeholderText().color())
            text = "no image" if place in self._excerpts.strips else "…"
            painter.drawText(option.rect, Qt.AlignmentFlag.AlignCenter, text)
        else:
            frame = QRect(0, 0, strip.shape[1], strip.shape[0])
            frame.moveCenter(option.rect.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawPixmap(frame, pixmap_of(strip))
        painter.restore()


class Concordance(QTableView):
    """A click or Enter on a row emits `visited` with its place. Shows `hint` while it is empty."""

    visited = Signal(object)

    def __init__(self, excerpts: Excerpts, titles: Sequence[str], hint: str) -> None:
        super().__init__()
        self.hint, self._excerpts = hint, excerpts
        self._rows = _Rows(titles)
        self._painter = _StripPainter(self._rows, excerpts)
        self.setModel(self._rows)
        self.setItemDelegateForColumn(len(titles), self._painter)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(EXCERPT_HEIGHT + 6)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(40)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(len(titles), QHeaderView.ResizeMode.Stretch)
        header.setHighlightSections(False)
        self._soon = QTimer(self, singleShot=True, interval=40)
        self._soon.timeout.connect(self._fetch_visible)
        self._asked: list[Place] = []
        self.clicked.connect(lambda index: self.visited.emit(self.rows[index.row()].place))
        excerpts.arrived.connect(self.viewport().update)

    @property
    def rows(self) -> Sequence[Row]:
        return self._rows.rows

    def set_rows(self, rows: Sequence[Row], hint: str | None = None) -> None:
        self.hint = self.hint if hint is None else hint
        self._rows.beginResetModel()
        self._rows.rows, self._asked = rows, []
        self._rows.endResetModel()
        for column in range(len(self._rows.titles) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + 14, WIDEST_TEXT))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.visited.emit(self.rows[self.currentIndex().row()].place)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.rows:
            self._soon.start()
            return
        with QPainter(self.viewport()) as painter:
            painter.setPen(self.palette().placeholderText().color())
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.viewport().rect().adjusted(40, 0, -40, 0), flags, self.hint)

    def hideEvent(self, event: QHideEvent) -> None:
        # Another table may take the worker over meanwhile.
        self._asked = []

    def _fetch_visible(self) -> None:
        first = max(self.rowAt(0), 0)
        count = self.viewport().height() // EXCERPT_HEIGHT + 2
        places = [row.place for row in self.rows[first : first + count]]
        if places != self._asked:
            self._asked = places
            self._excerpts.want(places)
