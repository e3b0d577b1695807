"""Sorting a table or a tree by its headers, with the mouse or the keyboard."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem, QWidget

T = TypeVar("T")
ASCENDING, DESCENDING = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder
TEXT_ORDER = "In the order of the text"
# In pixels: what a title needs for the sign of the order, and the widest column of a tree.
SIGN_ROOM, WIDEST = 32, 150


def given_order(_: object) -> int:
    """The sort key of a column whose order is that in which the rows were given."""
    return 0


class Sorter(QObject):
    """Keeps the column that a view is sorted by, and emits `changed` when the scholar changes it.

    Clicks on a header sort up, then down, then not at all. The same choices are in a menu, where
    `unsorted` is the title of the last. It opens by the right button, the menu key, or `ask`.
    """

    changed = Signal()

    def __init__(self, view: QWidget, header: QHeaderView, unsorted: str = TEXT_ORDER) -> None:
        super().__init__(view)
        self._view, self._header, self.unsorted = view, header, unsorted
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, ASCENDING)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self.changed)
        for widget in view, header:
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(self.ask)

    @property
    def column(self) -> int | None:
        column = self._header.sortIndicatorSection()
        return column if 0 <= column < self._header.count() else None

    @property
    def is_descending(self) -> bool:
        return self._header.sortIndicatorOrder() == DESCENDING

    def sort_by(self, column: int | None, is_descending: bool = False) -> None:
        order = DESCENDING if is_descending else ASCENDING
        self._header.setSortIndicator(-1 if column is None else column, order)

    def order(self, rows: Sequence[T], key: Callable[[T], Any]) -> list[int]:
        """The positions of `rows`, as they are to be shown. Ties stay in the given order."""
        positions = range(len(rows))
        if self.column is None:
            return list(positions)
        if key is given_order:
            return list(reversed(positions) if self.is_descending else positions)
        return sorted(positions, key=lambda at: key(rows[at]), reverse=self.is_descending)

    def ask(self) -> None:
        """Open the menu under the header. To choose the sorted column again reverses it."""
        header, menu = self._header, QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        titles: dict[int | None, str] = {None: self.unsorted}
        for at in range(header.count()):
            title = header.model().headerData(at, Qt.Orientation.Horizontal)
            if title and not header.isSectionHidden(at):
                titles[at] = f"Sort by \u201c{title.replace('&', '&&')}\u201d"
        for column, title in titles.items():
            reverses = column is not None and column == self.column and not self.is_descending
            action = menu.addAction(f"{title}, in reverse" if reverses else title)
            action.setCheckable(True)
            action.setChecked(column == self.column)
            action.triggered.connect(partial(self._choose, column, reverses))
        menu.popup(header.mapToGlobal(header.rect().bottomLeft()))

    def _choose(self, column: int | None, is_descending: bool, _: bool = False) -> None:
        self.sort_by(column, is_descending)


def sorter_for(view: QWidget) -> Sorter | None:
    """That of the table in `view` that has the focus, or else of the first that can be seen."""
    tables = {x.parent(): x for x in view.findChildren(Sorter)}
    shown = [x for x in tables if isinstance(x, QWidget) and x.isVisible()]
    shown.sort(key=lambda table: not table.hasFocus())
    return tables[shown[0]] if shown else None


class TreeRow(QTreeWidgetItem):
    """A row of a `SortedTree`. It sorts by its `keys`, by column, and comes last where it has none.
    The first column sorts in the given order."""

    def __init__(self, parent: QTreeWidgetItem, texts: Sequence[str] = ()) -> None:
        super().__init__(list(texts))
        self.keys: dict[int, Any] = {}
        self.position = self.rank = parent.childCount()
        parent.addChild(self)

    def __lt__(self, other: QTreeWidgetItem) -> bool:
        return isinstance(other, TreeRow) and self.rank < other.rank


class SortedTree(QTreeWidget):
    """A tree of `TreeRow`s, which are sorted within their parents. Call `sort` after filling it.
    The first column takes the room that the others leave, and at least `least` pixels."""

    def __init__(self, name: str, unsorted: str, least: int) -> None:
        super().__init__()
        self._least = least
        self.setAccessibleName(name)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.header().setStretchLastSection(False)
        self.header().setSectionsMovable(False)
        self.sorter = Sorter(self, self.header(), unsorted)
        self.sorter.changed.connect(self.sort)

    def sort(self) -> None:
        self._sort_under(self.invisibleRootItem())
        metrics = self.header().fontMetrics()
        for at in range(1, self.columnCount()):
            title = metrics.horizontalAdvance(self.headerItem().text(at))
            title += SIGN_ROOM if at == self.sorter.column else SIGN_ROOM // 2
            self.setColumnWidth(at, min(max(title, self.sizeHintForColumn(at) + 10), WIDEST))
        self._stretch_first()

    @property
    def needed_width(self) -> int:
        """To show every column, beside a scroll bar."""
        return self.header().length() - self.columnWidth(0) + self._least + SIGN_ROOM

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._stretch_first()

    def _stretch_first(self) -> None:
        others = self.header().length() - self.columnWidth(0)
        self.setColumnWidth(0, max(self.viewport().width() - others, self._least))

    def _sort_under(self, parent: QTreeWidgetItem) -> None:
        children = map(parent.child, range(parent.childCount()))
        rows = sorted((x for x in children if isinstance(x, TreeRow)), key=lambda x: x.position)
        column = self.sorter.column
        keyed = [x for x in rows if column in x.keys]
        if column:
            order = [keyed[at] for at in self.sorter.order(keyed, lambda x: x.keys[column])]
            order += [x for x in rows if column not in x.keys]
        else:
            order = [rows[at] for at in self.sorter.order(rows, given_order)]
        if any(row.rank != rank for rank, row in enumerate(order)):
            for rank, row in enumerate(order):
                row.rank = rank
            parent.sortChildren(0, ASCENDING)
        for row in rows:
            if row.childCount():
                self._sort_under(row)
