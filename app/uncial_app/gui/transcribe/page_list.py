"""The project's pages, with thumbnails and how much of each is checked."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QListView

from uncial.arrays import Array
from uncial.imaging.loader import load_thumbnail
from uncial.project.store import Entry
from uncial_app.gui.look import Index, pixmap_of
from uncial_app.gui.state.session import Session
from uncial_app.gui.state.work import Lane

SIDE = 92


class _Pages(QAbstractListModel):
    """A thumbnail is made when its row is first shown, one at a time and the latest asked first."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entries = session.entries
        self._icons: dict[int, QIcon] = {}
        self._wanted: dict[int, Entry] = {}
        blank = QPixmap(SIDE, SIDE)
        blank.fill(Qt.GlobalColor.transparent)
        self._blank = QIcon(blank)
        session.entries_changed.connect(self._refresh)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._entries)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry = self._entries[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            share = f"{entry.checked / max(entry.letters, 1):.0%} checked"
            state = "no image yet" if entry.image.is_awaited else share
            return f"{entry.name}\n{state if entry.is_read else 'not read yet'}"
        if role != Qt.ItemDataRole.DecorationRole:
            return None
        if entry.id not in self._icons:
            self._wanted = dict([*self._wanted.items(), (entry.id, entry)][-12:])
            if not self._session.work.is_busy("thumbnail"):
                self._fetch()
        return self._icons.get(entry.id, self._blank)

    def _refresh(self) -> None:
        for old, new in zip(self._entries, self._session.entries, strict=False):
            if old.image != new.image:
                self._icons.pop(old.id, None)
        if len(self._entries) != len(self._session.entries):
            self.beginResetModel()
            self._entries = self._session.entries
            self.endResetModel()
        self._entries = self._session.entries
        self.dataChanged.emit(self.index(0), self.index(len(self._entries) - 1))

    def _fetch(self) -> None:
        if not self._wanted:
            return
        entry, folder = self._wanted.popitem()[1], self._session.path.parent

        def keep(pixels: Array | Exception) -> None:
            self._icons[entry.id] = (
                self._blank if isinstance(pixels, Exception) else QIcon(pixmap_of(pixels))
            )
            self._wanted.pop(entry.id, None)
            self._refresh()
            self._fetch()

        self._session.work.submit(
            "thumbnail",
            Lane.VIEW,
            lambda _: load_thumbnail(entry.image.source(folder), 2 * SIDE),
            keep,
            keep,
            0.05,
        )


class PageList(QListView):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._pages = _Pages(session)
        self.setModel(self._pages)
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setIconSize(QSize(SIDE, SIDE))
        self.setGridSize(QSize(SIDE + 30, SIDE + 48))
        self.setUniformItemSizes(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(SIDE + 50)
        self.clicked.connect(lambda index: session.turn_to(session.entries[index.row()].id))
        session.page_turned.connect(self._follow)
        self._pages.modelReset.connect(self._follow)

    def _follow(self) -> None:
        if self._session.entry:
            self.setCurrentIndex(
                self._pages.index(self._session.entries.index(self._session.entry))
            )
