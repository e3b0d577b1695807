"""What the plots of the Hands view share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from uncial.reports.places import Place
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.figure import Figure
from uncial_app.gui.widgets.layout import step_of
from uncial_app.gui.widgets.look import SELECTED

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison

HINT = "Compare the hands to see this."
# Told apart by most colour-blind eyes, and each with a symbol of its own.
COLOURS = "#2b8cd6", "#e07b00", "#14a37a", "#cc6fa7", "#8f7ae0", "#b8a000", "#8a8a8a"
SYMBOLS = "o", "s", "t1", "d", "star", "p", "t", "h"
CLICK_REACH = 24


def colour_of(group: int) -> QColor:
    return QColor(COLOURS[group % len(COLOURS)])


def symbol_of(group: int) -> str:
    return SYMBOLS[group % len(SYMBOLS)]


class HandsFigure(Figure):
    """A subclass draws in `show_comparison`, and says with `lead_to` where clicks lead. The
    arrow keys go through the same places, and Return visits one."""

    visited = Signal(object)

    def __init__(self, state: ProjectState, name: str) -> None:
        super().__init__(state.session, name)
        self.state, self.names = state, state.tool(PageNames)
        # The position in `targets` that the arrow keys have reached, and its ring.
        self._reached = -1
        self._ring: tuple[Any, Any] | None = None
        self.targets: list[tuple[Any, tuple[float, float], Place]] = []
        self._reach = 0.0
        state.tool(Hands).changed.connect(self.invalidate)
        self.plots.scene().sigMouseClicked.connect(self._clicked)
        self.plots.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.plots.installEventFilter(self)

    def show_comparison(self, found: "Comparison") -> None:
        raise NotImplementedError

    def draw(self) -> None:
        self.forget_targets()
        self.caption.setText(HINT)
        if found := self.state.tool(Hands).comparison:
            self.show_comparison(found)

    def forget_targets(self) -> None:
        self.targets, self._reached, self._ring = [], -1, None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if self.targets and (step := step_of(event)):
            self._reach_target((self._reached + step) % len(self.targets))
            return True
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._reached >= 0:
            self.visited.emit(self.targets[self._reached][2])
            return True
        return False

    def _reach_target(self, at: int) -> None:
        plot, point, place = self.targets[at]
        if self._ring:
            self._ring[0].removeItem(self._ring[1])
        ring = pg.ScatterPlotItem(pos=[point], size=30, pen=pg.mkPen(SELECTED, width=3), brush=None)
        plot.addItem(ring, ignoreBounds=True)
        self._reached, self._ring = at, (plot, ring)
        self.state.session.said.emit(f"{self.names.of_place(place)}: Return shows it")

    def lead_to(
        self, plot: Any, points: Any, places: Sequence[Place], reach: float = CLICK_REACH
    ) -> None:
        """A click within `reach` pixels of a point visits its place."""
        self._reach = reach
        self.targets += [(plot, (x, y), at) for (x, y), at in zip(points, places, strict=True)]

    def write(self, plot: Any, text: str, x: float, y: float, anchor: tuple[float, float]) -> Any:
        item = pg.TextItem(text, self.palette().text().color(), anchor=anchor)
        item.setPos(x, y)
        plot.addItem(item, ignoreBounds=True)
        return item

    def _clicked(self, event: Any) -> None:
        if not self.targets or event.button() != Qt.MouseButton.LeftButton:
            return
        gaps = [
            (plot.vb.mapViewToScene(pg.Point(*point)) - event.scenePos()).manhattanLength()
            for plot, point, _ in self.targets
        ]
        if min(gaps) <= self._reach:
            self.visited.emit(self.targets[int(np.argmin(gaps))][2])
