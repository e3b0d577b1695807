"""A grid of letter crops."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from uncial.document.page import UNLABELLED
from uncial.lab.specimens import Specimen
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, Index, State, pixmap_of
from uncial_app.gui.widgets.platform_input import typed_text

CELL = 66


class _Specimens(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.items: list[Specimen] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.items)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self.items[index.row()].label if role == Qt.ItemDataRole.AccessibleTextRole else None


class _Painter(QStyledItemDelegate):
    def __init__(self, specimens: _Specimens) -> None:
        super().__init__()
        self._specimens = specimens

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(CELL, CELL)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        items, cell = self._specimens.items, option.rect.adjusted(3, 3, -3, -3)
        specimen = items[index.row()]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawPixmap(cell, pixmap_of(255 - specimen.frame))
        painter.setFont(letter_font(11))
        if specimen.label == UNLABELLED:
            if specimen.group % 2:
                painter.fillRect(cell, QColor(36, 116, 224, 40))
            if index.row() == 0 or items[index.row() - 1].group != specimen.group:
                tab = QRect(cell.left(), cell.top(), 20, 14)
                painter.fillRect(tab, QColor("#14213d"))
                painter.setPen(QColor("white"))
                painter.drawText(tab, Qt.AlignmentFlag.AlignCenter, str(specimen.group + 1))
        elif specimen.is_fixed:
            painter.setPen(State.CONFIRMED.colour)
            painter.drawText(cell.adjusted(0, 0, -2, 0), Qt.AlignmentFlag.AlignRight, "✓")
        is_selected = option.state & QStyle.StateFlag.State_Selected
        painter.setPen(QPen(SELECTED, 3) if is_selected else QPen(option.palette.mid().color(), 1))
        painter.drawRect(cell)
        painter.restore()


class SpecimenGrid(QListView):
    """Shows `hint` while it is empty."""

    typed = Signal(str)

    def __init__(self, hint: str) -> None:
        super().__init__()
        self.hint = hint
        self._specimens = _Specimens()
        self._painter = _Painter(self._specimens)
        self.setModel(self._specimens)
        self.setItemDelegate(self._painter)
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setSelectionRectVisible(True)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)

    @property
    def items(self) -> list[Specimen]:
        return self._specimens.items

    def set_items(self, specimens: Sequence[Specimen], hint: str | None = None) -> None:
        self.hint = hint or self.hint
        self._specimens.beginResetModel()
        self._specimens.items = list(specimens)
        self._specimens.endResetModel()

    def chosen(self) -> list[Specimen]:
        rows = (index.row() for index in self.selectedIndexes())
        return [self.items[row] for row in sorted(rows)]

    def choose_rows(self, first: int, last: int) -> None:
        start = self._specimens.index(first)
        self.setCurrentIndex(start)
        self.selectionModel().select(
            QItemSelection(start, self._specimens.index(last)),
            QItemSelectionModel.SelectionFlag.ClearAndSelect,
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if text := typed_text(event).strip():
            self.typed.emit(text)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.items:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.hint)
