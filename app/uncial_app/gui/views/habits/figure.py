"""The plot of the chosen count."""

from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QBrush

from uncial.habits.instances import Standing
from uncial.reports.content import Stacks
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets.figure import Figure

MOST_LABELS, LONGEST_LABEL = 20, 22
# The series are told by their hatchings, each with a sign like it for the key.
DOUBTFUL = Qt.BrushStyle.NoBrush, "□"
HATCHINGS = (
    (Qt.BrushStyle.SolidPattern, "■"),
    (Qt.BrushStyle.DiagCrossPattern, "▩"),
    (Qt.BrushStyle.VerPattern, "▥"),
)


class StacksFigure(Figure):
    """A click on a bar emits `picked` with its position."""

    picked = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__(session, "habits")
        self.chart: Stacks | None = None
        self._plot: Any = None
        self.plots.scene().sigMouseClicked.connect(self._pick)

    def show_chart(self, chart: Stacks | None) -> None:
        if chart != self.chart:
            self.chart = chart
            self.invalidate()

    def draw(self) -> None:
        chart, self._plot = self.chart, None
        self.caption.setText(chart.caption if chart else "")
        if not (chart and chart.labels):
            return
        self.rows = [
            [chart.unit, *chart.series],
            *zip(chart.labels, *chart.series.values(), strict=True),
        ]
        self._plot = plot = self.add_plot(0, 0)
        places, ends, keys = np.arange(len(chart.labels)), np.zeros(len(chart.labels)), []
        colour = self.palette().link().color()
        for (title, values), usual in zip(chart.series.items(), cycle(HATCHINGS)):
            hatching, sign = DOUBTFUL if title == Standing.DOUBTFUL else usual
            bars = {"x0": ends, "width": values, "y": places, "height": 0.7}
            plot.addItem(pg.BarGraphItem(**bars, brush=QBrush(colour, hatching), pen=colour))
            ends = ends + values
            keys.append(f'<span style="color: {colour.name()}">{sign}</span> {escape(title)}')
        labels = [
            x if len(x) <= LONGEST_LABEL else f"…{x[1 - LONGEST_LABEL :]}" for x in chart.labels
        ]
        plot.getAxis("left").setTicks([list(enumerate(labels))[:: len(labels) // MOST_LABELS + 1]])
        plot.getAxis("left").setWidth(max(map(self.fontMetrics().horizontalAdvance, labels)) + 14)
        plot.getAxis("bottom").enableAutoSIPrefix(False)
        plot.setLabel("bottom", chart.unit)
        key = self.plots.addLabel(" &nbsp;".join(keys), 1, 0, color=self.palette().text().color())
        key.setMinimumWidth(0)
        plot.invertY(True)
        top = max(1.03 * float(ends.max()), 1.0)
        plot.setRange(xRange=(0, top), yRange=(-0.6, max(len(labels), 4) - 0.4), padding=0)

    def _pick(self, click: Any) -> None:
        if self._plot and self.chart:
            at = round(self._plot.vb.mapSceneToView(click.scenePos()).y())
            if 0 <= at < len(self.chart.labels):
                self.picked.emit(at)
