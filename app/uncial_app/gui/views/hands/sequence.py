"""The plot along the manuscript."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.figure import HandsFigure, colour_of, symbol_of

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison

MOST_MARKED = 60


class SequenceFigure(HandsFigure):
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state, "changes-of-hand")

    def show_comparison(self, found: "Comparison") -> None:
        from uncial.hands.distances import LIMIT

        measures, steps = found.measures, found.steps
        if not steps:
            self.caption.setText("A change of hand can be seen only between two columns.")
            return
        changes = [step for step in steps if step.is_change]
        self.caption.setText(
            "How far each column is from the one before; nine in ten resamplings fall within the"
            f" bars. Likely changes of hand: {len(changes)}. Below, each page's group. Click a"
            " mark to see its column; scroll to zoom."
        )
        plot, ink = self.add_plot(0, 0), self.palette().text().color()
        plot.setMouseEnabled(True, False)
        plot.getAxis("left").enableAutoSIPrefix(False)
        plot.setLabel("left", "distance from the column before")
        columns, is_few = measures.columns, len(steps) <= MOST_MARKED
        units, distances, lows, highs, _ = np.array(steps).T
        # A step lies between its two columns.
        xs, mid = units - columns[0] - 0.5, self.palette().placeholderText().color()
        plot.addLine(y=LIMIT, pen=pg.mkPen(mid, style=Qt.PenStyle.DashLine))
        self.write(plot, "another hand", -0.6, LIMIT, (0, 1))
        plot.addItem(
            pg.ErrorBarItem(x=xs, y=lows, top=highs - lows, bottom=0 * lows, beam=0.15, pen=mid)
        )
        plot.addItem(
            pg.ScatterPlotItem(
                xs,
                distances,
                symbol=["t1" if step.is_change else "o" for step in steps],
                size=[14 if step.is_change else 7 if is_few else 3 for step in steps],
                brush=ink,
                pen=None,
            )
        )
        for step in changes if len(changes) <= MOST_MARKED / 3 else ():
            self.write(
                plot, f"{step.chance:.0%}", step.unit - columns[0] - 0.5, step.high, (0.5, 1)
            )
        top = 1.12 * max(highs.max(), 1.3 * LIMIT)
        floor = min(lows.min(), 0) - 0.05 * top
        groups = found.grouping.hands[measures.owners[columns]]
        band = np.column_stack([np.arange(len(columns)), np.full(len(columns), floor)])
        plot.addItem(
            pg.ScatterPlotItem(
                pos=band,
                symbol=list(map(symbol_of, groups)),
                brush=list(map(colour_of, groups)),
                size=13,
                pen=None,
            )
        )
        self._name_pages(plot, found, floor - 0.03 * top)
        margin = max(0.7, 0.015 * len(columns))
        left, right = -margin, len(columns) - 1 + margin
        plot.setRange(xRange=(left, right), yRange=(floor - 0.3 * top, top), padding=0)
        plot.setLimits(xMin=left, xMax=right)
        ticks = np.arange(0, top, 0.1 * -(-top // 1))
        plot.getAxis("left").setTicks([[(y, f"{y:.1f}") for y in ticks]])
        places = [measures.places[step.unit] for step in steps]
        self.lead_to(plot, zip(xs, distances, strict=True), places)
        self.lead_to(plot, band, [measures.places[at] for at in columns])
        self.rows = [("page", "column", "distance", "low", "high", "chance of a change")] + [
            (place.name, place.column, *(round(x, 4) for x in step[1:]))
            for place, step in zip(places, steps, strict=True)
        ]

    def _name_pages(self, plot: pg.PlotItem, found: "Comparison", level: float) -> None:
        """As many as fit, so that zooming in brings more."""
        measures = found.measures
        pages, firsts = np.unique(measures.owners[measures.columns], return_index=True)
        plot.hideAxis("bottom")
        names = [self.write(plot, "", 0, level, (1, 0.5)) for _ in range(min(len(pages), 24))]

        def arrange() -> None:
            left, right = plot.vb.viewRange()[0]
            seen = np.flatnonzero((firsts >= left) & (firsts <= right))
            shown = seen[:: len(seen) // (len(names) + 1) + 1]
            for name in names:
                name.hide()
            for name, at in zip(names, shown, strict=False):
                name.setText(self.names.short(measures.places[pages[at]].page)[-18:])
                name.setAngle(90)
                name.setPos(float(firsts[at]), level)
                name.show()

        plot.vb.sigXRangeChanged.connect(arrange)
