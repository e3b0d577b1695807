"""The groups, their pages and those pages' columns, with what each is attributed to."""

from typing import TYPE_CHECKING

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from uncial.document.account import counted
from uncial.files import natural_order
from uncial.reports.places import Place
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.views.hands.figure import colour_of, symbol_of
from uncial_app.gui.widgets.fonts import emphasized
from uncial_app.gui.widgets.sorting import SortedTree, TreeRow

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison

PAGE, SURE, NAMED, LOOKS_LIKE, SHOW = range(5)
HEADINGS = {
    "Page": "",
    "Sure": "The share of resamplings that leave the page in its group",
    "Named": "The hand that you have given the page",
    "Looks like": "The nearest named hand, judged by other pages, and how often resampling agrees",
    "": "",
}
# With more pages the groups start folded, so that all can be seen.
MOST_LISTED = 24
ROW_HEIGHT = 26
PLACE = Qt.ItemDataRole.UserRole


class PageTree(SortedTree):
    """A click selects pages, to name them; one on Show, or Enter, goes to the page."""

    visited = Signal(object)

    def __init__(self, names: PageNames) -> None:
        super().__init__("Groups and their pages", "In the order of the pages", 170)
        self._names = names
        self._groups: list[TreeRow] = []
        self._items: list[TreeRow] = []
        self.setExpandsOnDoubleClick(False)
        self._places: list[Place] = []
        self.setHeaderLabels(list(HEADINGS))
        for column, tip in enumerate(HEADINGS.values()):
            self.headerItem().setToolTip(column, tip)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.itemClicked.connect(lambda item, column: self._visit(item) if column == SHOW else None)
        self.itemDoubleClicked.connect(self._visit)

    def name_pages(self) -> None:
        for item, place in zip(self._items, self._places, strict=True):
            item.setText(
                PAGE, f"column {place.column}" if place.column else self._names.full(place.page)
            )

    def show_comparison(self, found: "Comparison | None") -> None:
        """The same pages keep their items, and with them the selection and the scrolling."""
        if found is None or found.measures.places is not self._places:
            self._build(found)
        if found is None:
            return
        from uncial.hands.report import attribution_text

        for at, (title, pages) in enumerate(zip(found.titles, found.grouping.groups, strict=True)):
            self._groups[at].setText(PAGE, f"{title}: {counted(len(pages), 'page')}")
        for unit, item in enumerate(self._items):
            item.setText(NAMED, found.name_of(unit) if unit < len(found.measures.pages) else "")
            item.setText(LOOKS_LIKE, attribution_text(found.attributions[unit]))
            item.keys |= {x: natural_order(item.text(x)) for x in (NAMED, LOOKS_LIKE)}
        self.sort()
        self.setMinimumWidth(self.needed_width)

    def selected_places(self) -> list[Place]:
        """Of whole pages: a group stands for its pages, and a column for its page."""
        items = [
            item
            for x in self.selectedItems()
            for item in ([x] if x.parent() else map(x.child, range(x.childCount())))
        ]
        places = (self._places[item.data(PAGE, PLACE)] for item in items if item)
        return list(dict.fromkeys(Place(place.page, place.name) for place in places))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (item := self.currentItem()):
            self._visit(item)
        else:
            super().keyPressEvent(event)

    def _build(self, found: "Comparison | None") -> None:
        self.clear()
        self._groups, self._items = [], []
        self._places = found.measures.places if found else []
        if found is None:
            return
        bold, link = emphasized(self.font()), self.font()
        link.setUnderline(True)
        for group in range(len(found.titles)):
            self._groups.append(item := TreeRow(self.invisibleRootItem()))
            item.setIcon(PAGE, _icon(group))
            item.setFont(PAGE, bold)
            item.setSizeHint(PAGE, QSize(0, ROW_HEIGHT))
            item.setFirstColumnSpanned(True)
            item.setExpanded(len(found.measures.pages) <= MOST_LISTED)
        for unit, (place, owner) in enumerate(
            zip(self._places, found.measures.owners, strict=True)
        ):
            if place.column:
                item = TreeRow(self._items[owner])
            else:
                item = TreeRow(self._groups[found.grouping.hands[unit]])
                item.keys[SURE] = sure = float(found.grouping.support[unit])
                item.setText(SURE, f"{sure:.0%}" if len(found.measures.pages) > 1 else "")
            item.setSizeHint(PAGE, QSize(0, ROW_HEIGHT))
            item.setData(PAGE, PLACE, unit)
            item.setText(SHOW, "Show")
            item.setFont(SHOW, link)
            self._items.append(item)
        self.name_pages()

    def _visit(self, item: QTreeWidgetItem) -> None:
        if (unit := item.data(PAGE, PLACE)) is not None:
            self.visited.emit(self._places[unit])


def _icon(group: int) -> QIcon:
    """The group's mark on the map."""
    picture, colour = QPixmap(32, 32), colour_of(group)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(16, 16)
        drawSymbol(painter, symbol_of(group), 24, Qt.PenStyle.NoPen, colour)
    return QIcon(picture)
