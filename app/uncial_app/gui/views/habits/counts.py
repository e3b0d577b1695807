"""A table of counts, in which any number can be chosen."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from uncial.habits.instances import Standing
from uncial.habits.report import MEANINGS, rate_text
from uncial.habits.tally import Count
from uncial_app.gui.widgets.sorting import SortedTree, TreeRow

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ROW_HEIGHT = 24
RATE_TIP = "To a thousand words. The lower figure leaves out the doubtful ones."


@dataclass(frozen=True)
class CountRow:
    """The `key` finds it again after a new count. With no `count`, it `needs` something."""

    key: Hashable
    title: str
    count: Count | None
    parts: Sequence["CountRow"] = ()
    needs: str = ""
    starts_open: bool = False


class _Item(TreeRow):
    def __init__(
        self, parent: QTreeWidgetItem, entry: CountRow, standings: Sequence[Standing]
    ) -> None:
        count, self.entry = entry.count, entry
        if count:
            numbers = [count.numbers[x] for x in standings]
            super().__init__(parent, [entry.title, *(f"{x:,}" for x in numbers), rate_text(count)])
            self.keys = dict(enumerate([*numbers, tuple(count.rates or ())], 1))
        else:
            super().__init__(parent, [f"{entry.title} (needs {entry.needs})"])
            self.setDisabled(True)
        self.setSizeHint(0, QSize(0, ROW_HEIGHT))
        for column in range(1, self.columnCount()):
            self.setTextAlignment(column, RIGHT)


class CountTable(SortedTree):
    """Emits `chosen` when the scholar moves to another row or number."""

    chosen = Signal()

    def __init__(self, name: str, least: int) -> None:
        super().__init__(name, "In the usual order", least)
        self._standings: Sequence[Standing] = ()
        self._items: dict[Hashable, _Item] = {}
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.selectionModel().currentChanged.connect(lambda: self.chosen.emit())

    @property
    def entry(self) -> CountRow | None:
        item = self.currentItem()
        return item.entry if isinstance(item, _Item) else None

    @property
    def standing(self) -> Standing | None:
        """Of the chosen number. A title or a rate stands for all."""
        column = self.currentColumn() - 1
        return self._standings[column] if 0 <= column < len(self._standings) else None

    def choose(self, key: Hashable, standing: Standing | None = None) -> None:
        if item := self._items.get(key):
            column = self._standings.index(standing) + 1 if standing in self._standings else 0
            self.setCurrentItem(item, column)

    def fill(self, title: str, entries: Iterable[CountRow], standings: Sequence[Standing]) -> None:
        """Replace the rows. The selection, folding and scrolling stay, and nothing is emitted."""
        entry, standing, top = self.entry, self.standing, self.verticalScrollBar().value()
        opened = {key for key, item in self._items.items() if item.isExpanded()}
        known = set(self._items)
        self.blockSignals(True)
        self._items, self._standings = {}, standings
        self.clear()
        self._set_header(title)
        for each in entries:
            self._add(self.invisibleRootItem(), each)
        if entry:
            self.choose(entry.key, standing)
        for key, item in self._items.items():
            if key in opened or (item.entry.starts_open and key not in known):
                item.setExpanded(True)
        self.sort()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)
        self.blockSignals(False)

    def _set_header(self, title: str) -> None:
        titles = [title, *(x.capitalize() for x in self._standings), "Per 1,000"]
        tips = [*(f"{x.capitalize()}: {MEANINGS[x]}." for x in self._standings), RATE_TIP]
        self.setColumnCount(len(titles))
        self.setHeaderLabels(titles)
        for column, tip in enumerate(tips, 1):
            self.headerItem().setToolTip(column, tip)
            self.headerItem().setTextAlignment(column, RIGHT)

    def _add(self, parent: QTreeWidgetItem, entry: CountRow) -> None:
        self._items[entry.key] = item = _Item(parent, entry, self._standings)
        item.setFirstColumnSpanned(entry.count is None)
        for part in entry.parts:
            self._add(item, part)
