"""The project's pages, with thumbnails and how much of each is checked."""

from html import escape
from typing import Any

from PySide6.QtCore import QAbstractListModel, QSize, Qt
from PySide6.QtWidgets import QListView

from uncial_app.gui.state.passages import Passages
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.look import Index
from uncial_app.gui.widgets.thumbnails import SIDE, Thumbnails

# Wide enough for a passage such as Mark 8:11–8:25.
_CELL = QSize(SIDE + 34, SIDE + 48)
_LINE = 18


class _Pages(QAbstractListModel):
    def __init__(self, session: Session, passages: Passages, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._session, self._passages, self._thumbnails = session, passages, thumbnails
        self._entries = session.entries
        self._has_folios = any(entry.folio for entry in self._entries)
        session.entries_changed.connect(self._refresh)
        thumbnails.arrived.connect(self._refresh)
        passages.changed.connect(self._refresh)

    @property
    def cell(self) -> QSize:
        """With a line more once pages have folios."""
        return _CELL + QSize(0, _LINE * self._has_folios)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._entries)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry = self._entries[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            share = f"{entry.confirmed / max(entry.letters, 1):.0%} checked"
            state = "no image yet" if entry.image.is_awaited else share
            names = self._passages.names_of(entry)
            return "\n".join([*names, state if entry.is_read else "not read yet"])
        if role == Qt.ItemDataRole.SizeHintRole:
            return self.cell - QSize(0, 8)
        if role == Qt.ItemDataRole.ToolTipRole:
            names = list(dict.fromkeys([*self._passages.names_of(entry), entry.name]))
            return f"<nobr>{escape(' — '.join(names))}</nobr>"
        return self._thumbnails.icon(entry) if role == Qt.ItemDataRole.DecorationRole else None

    def _refresh(self) -> None:
        has_folios = any(entry.folio for entry in self._session.entries)
        if (len(self._entries), self._has_folios) != (len(self._session.entries), has_folios):
            self.beginResetModel()
            self._entries, self._has_folios = self._session.entries, has_folios
            self.endResetModel()
        self._entries = self._session.entries
        self.dataChanged.emit(self.index(0), self.index(len(self._entries) - 1))


class PageList(QListView):
    def __init__(self, session: Session, passages: Passages, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._session = session
        self.thumbnails = thumbnails
        self._pages = _Pages(session, passages, self.thumbnails)
        self.setModel(self._pages)
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setIconSize(QSize(SIDE, SIDE))
        self.setGridSize(self._pages.cell)
        self.setUniformItemSizes(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(SIDE + 56)
        self.clicked.connect(lambda index: session.turn_to(session.entries[index.row()].id))
        session.page_turned.connect(self._follow)
        self._pages.modelReset.connect(self._fit_cells)
        self._pages.modelReset.connect(self._follow)

    def _fit_cells(self) -> None:
        self.setGridSize(self._pages.cell)

    def _follow(self) -> None:
        if self._session.entry:
            self.setCurrentIndex(
                self._pages.index(self._session.entries.index(self._session.entry))
            )
