"""The surveyed pages, in a table that sorts by any column."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSize, QSortFilterProxyModel, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

from uncial.project.store import Entry
from uncial.survey.zones import ZoneKind
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.widgets.look import Index
from uncial_app.gui.widgets.thumbnails import Thumbnails

COLUMNS = {
    "Page": "",
    "By hand": "Lines of handwriting",
    "Print": "Printed or typed lines",
    "Pictures": "",
    "Sure": "How sure the survey is of these kinds",
    "Script": "A tick means that you named it",
    "Sure ": "How sure the vote on the script is",
}
_ROLE = Qt.ItemDataRole


class _Pages(QAbstractTableModel):
    def __init__(self, state: ProjectState, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._surveying, self._thumbnails = state.tool(Surveying), thumbnails
        self.entries: list[Entry] = []
        self.cells: dict[int, list[tuple[str, object]]] = {}

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.entries)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role in (
            _ROLE.DisplayRole,
            _ROLE.ToolTipRole,
        ):
            return list(COLUMNS.items())[section][role == _ROLE.ToolTipRole] or None
        return None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == _ROLE.DecorationRole and not column:
            return self._thumbnails.icon(self.entries[row])
        if role == _ROLE.TextAlignmentRole and column:
            return Qt.AlignmentFlag.AlignCenter
        if role not in (_ROLE.DisplayRole, _ROLE.UserRole):
            return None
        if row not in self.cells:
            self.cells[row] = self._cells(row)
        return self.cells[row][column][role == _ROLE.UserRole]

    def _cells(self, row: int) -> list[tuple[str, object]]:
        """What each shows, and what it is sorted by."""
        entry = self.entries[row]
        survey, marks = self._surveying.of(entry.id), self._surveying.marks.get(entry.id)
        if survey is None:
            name = entry.title + "\ncannot be opened" * (entry.id in self._surveying.failed)
            return [(name, row), *[("", -1)] * 3, ("", -1.0), ("", ""), ("", -1.0)]
        counts = (
            survey.counts[kind] for kind in (ZoneKind.HANDWRITING, ZoneKind.PRINT, ZoneKind.PICTURE)
        )
        return [
            (entry.title, row),
            *((str(count or "–"), count) for count in counts),
            (f"{survey.confidence:.0%}" * bool(survey.kinds), float(survey.confidence)),
            (survey.script + " ✓" * bool(marks and marks.script), survey.script),
            (
                f"{survey.script_confidence:.0%}" * bool(survey.script),
                float(survey.script_confidence),
            ),
        ]


class SurveyTable(QTableView):
    """Rows keep their places as results come in, until a heading is clicked again."""

    def __init__(self, state: ProjectState, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._session = state.session
        self._pages, self._sorted = _Pages(state, thumbnails), QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self._pages)
        self._sorted.setSortRole(_ROLE.UserRole)
        self._sorted.setDynamicSortFilter(False)
        self.setModel(self._sorted)
        self.setSortingEnabled(True)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setIconSize(QSize(52, 52))
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(58)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, width in enumerate((74, 56, 74, 56, 110, 56), 1):
            self.setColumnWidth(column, width)
        thumbnails.arrived.connect(self.viewport().update)

    @property
    def chosen(self) -> list[Entry]:
        rows = sorted(
            self._sorted.mapToSource(x).row() for x in self.selectionModel().selectedRows()
        )
        return [self._pages.entries[row] for row in rows]

    @property
    def current(self) -> Entry | None:
        index = self._sorted.mapToSource(self.currentIndex())
        return self._pages.entries[index.row()] if index.isValid() else None

    def refresh(self) -> None:
        self._pages.cells = {}
        if len(self._pages.entries) != len(self._session.entries):
            self._pages.beginResetModel()
            self._pages.entries = self._session.entries
            self._pages.endResetModel()
        self._pages.entries = self._session.entries
        if self.current is None:
            self.selectRow(0)
        self.viewport().update()
