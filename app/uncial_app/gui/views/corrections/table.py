"""The rows of alterations, each with its picture."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from uncial.corrections.alteration import Status, before_and_after, effect_of, setting_of
from uncial.corrections.groups import Member
from uncial.document.page import Page
from uncial_app.gui.views.corrections.state import Item
from uncial_app.gui.widgets.look import Index

PICTURE = 230, 60
COLUMNS = {
    "On the page": PICTURE[0] + 10,
    "Place": 150,
    "Does": 105,
    "Before and after": 0,
    "Hand": 115,
    "State": 105,
}
STATES = {Status.EDITED: "✎ edited", Status.ACCEPTED: "✓ accepted", Status.REJECTED: "✗ rejected"}


class Row(NamedTuple):
    item: Item
    page: Page
    member: Member

    @property
    def cells(self) -> list[str]:
        own, member = self.item.alteration, self.member
        setting = setting_of(own, self.page)
        place = f"col. {setting.column}, line {setting.number}" if setting else "not attached"
        change = "\n".join(before_and_after(own, setting)) if setting else own.text
        hand = own.hand or (
            member.group and f"{member}{'?' * member.is_named}\n{member.sureness:.0%} sure"
        )
        state = STATES.get(own.status, f"proposed\n{own.confidence:.0%} sure")
        does = f"{effect_of(own, setting)}\n{own.kind}".strip()
        return ["", f"{self.page.citation or self.page.name}\n{place}", does, change, hand, state]


class _Rows(QAbstractTableModel):
    def __init__(
        self, picture: Callable[[Row], QPixmap | None], quiet: Callable[[], QColor]
    ) -> None:
        super().__init__()
        self.rows: Sequence[Row] = []
        self.cells: dict[int, list[str]] = {}
        self._picture, self._quiet = picture, quiet

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return list(COLUMNS)[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        at, row = index.row(), self.rows[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            if at not in self.cells:
                self.cells[at] = row.cells
            return self.cells[at][index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and row.item.alteration.status == Status.REJECTED:
            return self._quiet()
        is_picture = role == Qt.ItemDataRole.DecorationRole and not index.column()
        return self._picture(row) if is_picture else None


class AlterationTable(QTableView):
    """Shows `hint` while it is empty."""

    def __init__(self, picture: Callable[[Row], QPixmap | None]) -> None:
        super().__init__()
        self.hint = ""
        self._rows = _Rows(picture, lambda: self.palette().placeholderText().color())
        self.setModel(self._rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setIconSize(QSize(*PICTURE))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(PICTURE[1] + 6)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        for column, width in enumerate(COLUMNS.values()):
            self.setColumnWidth(column, width)
            if not width:
                header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    @property
    def rows(self) -> Sequence[Row]:
        return self._rows.rows

    @property
    def current(self) -> Row | None:
        at = self.currentIndex().row()
        return self.rows[at] if 0 <= at < len(self.rows) else None

    def set_rows(self, rows: Sequence[Row], hint: str) -> None:
        """The same writing stays chosen, and in its place on the screen."""
        old, at, top = self.current, self.currentIndex().row(), self.verticalScrollBar().value()
        self.hint = hint
        self._rows.beginResetModel()
        self._rows.rows, self._rows.cells = rows, {}
        self._rows.endResetModel()
        if not (old and self.choose(old.item)):
            self.selectRow(min(max(at, 0), len(rows) - 1))
        self.verticalScrollBar().setValue(top)
        self.viewport().update()

    def choose(self, item: Item) -> bool:
        for at, (other, _, _) in enumerate(self.rows):
            if (other.page, other.alteration.box) == (item.page, item.alteration.box):
                self.selectRow(at)
                return True
        return False

    def keyboardSearch(self, search: str) -> None:
        """Letters are commands here."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(40, 0, -40, 0), flags, self.hint)
