"""The list of differences, and one side's reading of the chosen one."""

from collections.abc import Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QSizePolicy,
    QTableView,
    QVBoxLayout,
)

from uncial.comparison.difference import SIGN, Kind
from uncial.comparison.report import NOTHING
from uncial.document.page import Mark
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.views.compare.state import Row
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import SELECTED, plain_label

Index = QModelIndex | QPersistentModelIndex
HEADINGS = "Page", "Col.", "Line", "Of", "Mine", "Theirs"
FIRST_READING = 4
_TITLES = {Kind.LETTER: "Letters", Kind.WORD: "Word break", SIGN: "Point or filler"}


def topic_of(row: Row) -> str:
    name = row.item.what or row.item.kind
    return MARKS[Mark(name)].title if name in MARKS else _TITLES.get(name, name.capitalize())


class _Model(QAbstractTableModel):
    rows: Sequence[Row] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return HEADINGS[section % len(HEADINGS)] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.FontRole and index.column() >= FIRST_READING:
            return letter_font(15)
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        item = (row := self.rows[index.row()]).item
        place = item.folio or item.page, item.column or "aside", item.line
        return str((*place, topic_of(row), item.a or NOTHING, item.b or NOTHING)[index.column()])


class DifferenceTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(28)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        for at, width in enumerate((84, 46, 42, 124)):
            header.resizeSection(at, width)
        for at in range(FIRST_READING, len(HEADINGS)):
            header.setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)

    @property
    def rows(self) -> Sequence[Row]:
        return self._model.rows

    @property
    def current(self) -> Row | None:
        at = self.currentIndex().row()
        return self.rows[at] if 0 <= at < len(self.rows) else None

    def set_rows(self, rows: Sequence[Row], chosen: int) -> None:
        scrolled = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        self.verticalScrollBar().setValue(scrolled)
        if rows:
            self.setCurrentIndex(self._model.index(min(max(chosen, 0), len(rows) - 1), 0))

    def keyboardSearch(self, search: str) -> None:
        """A stray key must not move to another difference just before one is settled."""


class Reading(QFrame):
    """Whose it is, its line with the place marked, and the button that chooses it."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.whose, self.line, self.detail = plain_label(quiet=True), QLabel(), plain_label()
        self.line.setTextFormat(Qt.TextFormat.RichText)
        self.line.setFont(letter_font(22))
        self.line.setMinimumHeight(38)
        self.detail.setFont(letter_font(15))
        self.button = QPushButton(title)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.setMinimumSize(140, 44)
        texts = QVBoxLayout()
        texts.setSpacing(0)
        for label in self.whose, self.line, self.detail:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            texts.addWidget(label)
        row = QHBoxLayout(self)
        row.addLayout(texts, 1)
        row.addWidget(self.button)

    def show_side(self, row: Row | None, side: int) -> None:
        self.button.setEnabled(row is not None)
        if row is None:
            for label in self.whose, self.line, self.detail:
                label.setText(" ")
            return
        item, (before, own, after) = row.item, map(escape, row.shown.texts[side])
        names, reading = (item.b_by, item.b) if side else (item.a_by, item.a)
        state = f"checked by {' and '.join(names)}" if names else ""
        state = state or ("" if row.said[side] else "not checked")
        self.whose.setText(" · ".join(filter(None, (row.name if side else "Mine", state))))
        marked = f'<span style="color: {SELECTED.name()}">{own or "‸"}</span>'
        self.line.setText(f'<span style="white-space: pre">{before}{marked}{after}</span>')
        self.detail.setText(f"{topic_of(row)}: {reading or 'none'}")
