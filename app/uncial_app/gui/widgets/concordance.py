"""A table of findings, each with the strip of the page that it stands on."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyleOptionViewItem

from uncial.reports.places import EXCERPT_HEIGHT, Place
from uncial_app.gui.state.excerpts import Excerpts
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import Index, pixmap_of
from uncial_app.gui.widgets.sorting import TEXT_ORDER
from uncial_app.gui.widgets.table import REST, CellPainter, Column, RecordTable


class Placed(Protocol):
    @property
    def place(self) -> Place: ...


Finding = TypeVar("Finding", bound=Placed)


class _StripPainter(CellPainter):
    def __init__(self, table: "Concordance[Any]", excerpts: Excerpts) -> None:
        super().__init__(table)
        self._pictured, self._excerpts = table.pictured, excerpts

    def draw(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        place = self._pictured(self.table.rows[index.row()])
        strip = self._excerpts.strips.get(place)
        if strip is None:
            painter.setPen(option.palette.placeholderText().color())
            text = "no image" if place in self._excerpts.strips else "…"
            painter.drawText(option.rect, Qt.AlignmentFlag.AlignCenter, text)
        else:
            frame = QRect(0, 0, strip.shape[1], strip.shape[0])
            frame.moveCenter(option.rect.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawPixmap(frame, pixmap_of(strip))


class Concordance(RecordTable[Finding]):
    """Adds a column of strips to `columns`. A click or Return on a row emits `visited` with its
    place."""

    visited = Signal(object)

    def __init__(
        self,
        state: ProjectState,
        name: str,
        columns: Sequence[Column[Finding]],
        unsorted: str = TEXT_ORDER,
    ) -> None:
        names = state.tool(PageNames)
        strips = Column[Finding](
            "On the page", lambda _: "", lambda x: names.order_of(x.place), REST
        )
        super().__init__(name, [*columns, strips], EXCERPT_HEIGHT + 8, unsorted)
        self._excerpts = state.excerpts
        self.setItemDelegateForColumn(len(columns), _StripPainter(self, state.excerpts))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self._soon = QTimer(self, singleShot=True, interval=40)
        self._soon.timeout.connect(self._fetch_visible)
        self._asked: list[Place] = []
        self.model().modelReset.connect(self._ask_afresh)
        self.clicked.connect(lambda index: self.visited.emit(self.rows[index.row()].place))
        state.excerpts.arrived.connect(self.viewport().update)
        names.changed.connect(self.reword)

    def pictured(self, finding: Finding) -> Place:
        """The letters that its strip shows."""
        return finding.place

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current is not None:
            self.visited.emit(self.current.place)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.rows:
            self._soon.start()

    def hideEvent(self, event: QHideEvent) -> None:
        # Another table may take the worker over in the meantime.
        self._ask_afresh()

    def _ask_afresh(self) -> None:
        self._asked = []

    def _fetch_visible(self) -> None:
        first = max(self.rowAt(0), 0)
        count = self.viewport().height() // EXCERPT_HEIGHT + 2
        places = [self.pictured(row) for row in self.rows[first : first + count]]
        if places != self._asked:
            self._asked = places
            self._excerpts.want(places)
