"""A grid of letter crops."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QPointF,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from uncial.document.page import DOUBTFUL_BELOW, UNLABELLED
from uncial.lab.specimens import MarkReading, Specimen
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, Index, State, draw_doubt, pixmap_of
from uncial_app.gui.widgets.platform_input import typed_text
from uncial_app.gui.widgets.table import paint_hint

CELL = 66
# A mark's picture is enlarged by so much, and has its caption beneath.
MARK_ZOOM, CAPTION = 1.25, 18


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
        specimen = self._specimens.items[index.row()]
        if specimen.mark is None:
            return QSize(CELL, CELL)
        height, width = (round(MARK_ZOOM * x) + 6 for x in specimen.frame.shape)
        return QSize(width, height + CAPTION)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        items, cell = self._specimens.items, option.rect.adjusted(3, 3, -3, -3)
        specimen = items[index.row()]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        picture = cell.adjusted(0, 0, 0, -CAPTION) if specimen.mark else cell
        painter.drawPixmap(picture, pixmap_of(255 - specimen.frame))
        painter.setFont(letter_font(11))
        if specimen.mark:
            _caption_mark(painter, specimen.label, specimen.mark, picture, option.palette)
        elif specimen.label == UNLABELLED:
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


def _caption_mark(
    painter: QPainter, letters: str, mark: MarkReading, picture: QRect, palette: QPalette
) -> None:
    """Its letters are underscored in the picture. A near miss has a hollow sign, as on the page."""
    reach = min(round(MARK_ZOOM * mark.reach), picture.width() // 2)
    x, y = picture.center().x(), picture.center().y() + round(15 * MARK_ZOOM)
    painter.fillRect(QRect(x - reach, y, 2 * reach, 2), State.ALIGNED.colour)
    caption, align = (
        QRect(picture.left(), picture.bottom(), picture.width(), CAPTION),
        Qt.AlignmentFlag,
    )
    caption.adjust(5, 1, -5, 1)
    is_doubtful = 1 - mark.doubt < DOUBTFUL_BELOW
    painter.setPen(State.DOUBTFUL.colour if mark.has_doubtful_letter else palette.text().color())
    text = f"{letters}?" if mark.has_doubtful_letter else letters
    painter.drawText(caption, align.AlignVCenter, text[:8])
    if mark.chance is None:
        painter.setPen(State.CONFIRMED.colour)
        verdict = "✓ there" if mark.is_read else "✓ not there"
    else:
        painter.setPen(State.DOUBTFUL.colour if is_doubtful else palette.placeholderText().color())
        verdict = f"{'read' if mark.is_read else 'not read'}, {min(mark.chance, 0.99):.0%}"
    painter.drawText(caption, align.AlignVCenter | align.AlignRight, verdict)
    if is_doubtful or not (mark.is_read or mark.chance is None):
        draw_doubt(painter, QPointF(x, picture.top() + 10), 8, mark.is_read, QColor("white"))


class SpecimenGrid(QListView):
    """Shows `hint` while it is empty."""

    typed = Signal(str)

    def __init__(self, hint: str) -> None:
        super().__init__()
        self.hint = hint
        self._specimens = _Specimens()
        self._painter = _Painter(self._specimens)
        self.setAccessibleName("Specimens")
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
            paint_hint(self, self.hint)
