"""The rows of alterations, each with its picture."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from uncial.corrections.alteration import Kind, Status, effect_of, setting_of
from uncial.corrections.groups import Member
from uncial.corrections.report import NOT_SURE, state_of
from uncial.document.page import Page
from uncial_app.gui.state.correctors import Item
from uncial_app.gui.widgets.look import Index

PICTURE = 230, 60
COLUMNS = {
    "On the page": PICTURE[0] + 10,
    "Place": 140,
    "Does": 95,
    "Before and after": 0,
    "Hand": 85,
    "State": 140,
}
SIGNS = {Status.EDITED: "✎", Status.ACCEPTED: "✓", Status.REJECTED: "✗"}
Words = Callable[[Item], tuple[str, str]]


class Row(NamedTuple):
    item: Item
    page: Page
    member: Member

    def cells(self, words: tuple[str, str]) -> list[str]:
        """`words` are those before it and after it."""
        own, member = self.item.alteration, self.member
        setting = setting_of(own, self.page)
        place = "not attached"
        if setting:
            region = f"col. {setting.column}" if setting.column else "aside"
            place = f"{region}, line {setting.number}{' f.' if setting.lines[1:] else ''}"
        change = "\n".join(words) if any(words) else own.text
        hand = own.hand or NOT_SURE
        if member.group and not own.hand:
            hand = f"{member}{'?' if member.is_named else ''}\n{member.sureness:.0%} sure"
        state = state_of(own.status, own.sureness, setting is not None, own.leans_on_edition)
        state = [f"{SIGNS.get(own.status, '')} {state[0]}".strip(), *state[1:], own.accepted_by]
        effect = effect_of(own, setting)
        does = effect if effect and own.kind == Kind.DELETION else f"{effect}\n{own.kind}".strip()
        title = self.page.citation or self.page.name
        return ["", f"{title}\n{place}", does, change, hand, "\n".join(filter(None, state))]


class _Rows(QAbstractTableModel):
    def __init__(
        self, picture: Callable[[Row], QPixmap | None], words: Words, quiet: Callable[[], QColor]
    ) -> None:
        super().__init__()
        self.rows: Sequence[Row] = []
        self.cells: dict[int, list[str]] = {}
        self._picture, self._words, self._quiet = picture, words, quiet

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return list(COLUMNS)[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        at, row = index.row(), self.rows[index.row()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            if at not in self.cells:
                self.cells[at] = row.cells(self._words(row.item))
            return self.cells[at][index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and row.item.alteration.status == Status.REJECTED:
            return self._quiet()
        is_picture = role == Qt.ItemDataRole.DecorationRole and not index.column()
        return self._picture(row) if is_picture else None


class AlterationTable(QTableView):
    """Shows `hint` while it is empty."""

    def __init__(self, picture: Callable[[Row], QPixmap | None], words: Words) -> None:
        super().__init__()
        self.hint = ""
        self._rows = _Rows(picture, words, lambda: self.palette().placeholderText().color())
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

    def word_again(self) -> None:
        self._rows.cells = {}
        self.viewport().update()

    def choose(self, item: Item) -> bool:
        for at, (other, _, _) in enumerate(self.rows):
            if other.page == item.page and other.alteration.is_same(item.alteration):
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
