"""The map of pages and columns."""

from html import escape
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.figure import HandsFigure, colour_of, symbol_of

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison

MOST_LABELLED, MOST_IN_LEGEND = 24, 8


class MapFigure(HandsFigure):
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state, "map-of-hands")

    def show_comparison(self, found: "Comparison") -> None:
        measures, (points, shares) = found.measures, found.chart
        groups, titles = found.grouping.hands[measures.owners], found.titles
        self.caption.setText(
            "Pages (filled) and their columns (hollow) lie close where their letters are alike."
            f" The map shows {shares.sum():.0%} of the differences; the groups rest on all of"
            " them. Click a mark to see its page; scroll to zoom."
        )
        plot, ink = self.add_plot(0, 0), self.palette().text().color()
        plot.setMouseEnabled(True, True)
        plot.setAspectLocked()
        plot.showButtons()
        for side, number in ("bottom", 0), ("left", 1):
            plot.getAxis(side).enableAutoSIPrefix(False)
            plot.setLabel(side, f"direction {number + 1} ({shares[number]:.0%})")
        ties = np.column_stack([measures.columns, measures.owners[measures.columns]]).ravel()
        plot.plot(*points[ties].T, connect="pairs", pen=self.palette().mid().color())
        legend = pg.LegendItem(labelTextColor=ink, colCount=4)
        self.plots.addItem(legend, 1, 0)
        is_page, is_few = np.arange(len(points)) < len(measures.pages), self._is_few(found)
        for group, title in enumerate(titles):
            colour = colour_of(group)
            for kind, size, brush in (False, 8, None), (True, 15, colour):
                units = np.flatnonzero((groups == group) & (is_page == kind))
                marks = pg.ScatterPlotItem(
                    *points[units].T,
                    symbol=symbol_of(group),
                    size=size if is_few else size / 2,
                    pen=pg.mkPen(colour, width=1.3 * self.devicePixelRatioF()),
                    brush=pg.mkBrush(brush),
                    data=[self.names.of_place(measures.places[at]) for at in units],
                    hoverable=True,
                    tip=lambda x, y, data: f"<p>{escape(data)}</p>",
                )
                plot.addItem(marks)
            if group < MOST_IN_LEGEND:
                legend.addItem(marks, escape(title))
        legend.setMaximumHeight(26 * -(-len(legend.items) // 4))
        if is_few:
            self._label(plot, found)
        plot.vb.setDefaultPadding(0.12)
        self.lead_to(plot, points, measures.places)
        self.rows = [("page", "column", "group", "direction 1", "direction 2")] + [
            (place.name, place.column or "", titles[group], *point)
            for place, group, point in zip(
                measures.places, groups, points.round(4).tolist(), strict=True
            )
        ]

    def _is_few(self, found: "Comparison") -> bool:
        return len(found.measures.pages) <= MOST_LABELLED

    def _label(self, plot: pg.PlotItem, found: "Comparison") -> None:
        """A name that would cover another is left to the mark's tip, until the map is zoomed."""
        names = [
            self.write(plot, self.names.short(found.measures.places[at].page), x, y, (0, 0))
            for at, (x, y) in enumerate(found.chart.points[found.measures.pages])
        ]

        def arrange() -> None:
            spots = (plot.vb.mapViewToScene(name.pos()) for name in names)
            taken = [QRectF(at.x() - 5, at.y() - 5, 10, 10) for at in spots]
            for name in names:
                size, at = name.boundingRect().size(), plot.vb.mapViewToScene(name.pos())
                name.hide()
                for x, y in (-0.08, 0.5), (1.08, 0.5), (0.5, 1.2), (0.5, -0.2), (0, 1.6), (1, -0.6):
                    corner = at - pg.Point(x * size.width(), y * size.height())
                    room = QRectF(corner, size).adjusted(3, 4, -3, -4)
                    if not any(room.intersects(other) for other in taken):
                        name.setAnchor((x, y))
                        name.show()
                        taken.append(room)
                        break

        plot.vb.sigTransformChanged.connect(arrange)
