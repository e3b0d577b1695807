"""The held-out confusion matrix, and the letters behind each of its cells."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QComboBox

from uncial.arrays import Array
from uncial.learning.cross_validation import FEWEST_FOR_A_FIGURE, accuracy, confusion, matrix_of
from uncial.learning.manuscript import own_confusion
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.figure import Figure
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import RIGHT, WRONG
from uncial_app.gui.widgets.specimen_grid import CELL, SpecimenGrid

FIRST_PAGES = "The model's first pages"
CELL_HINT = "Click a cell to see its letters, and a letter to see its page."


class _Cells(pg.GraphicsObject):
    """One item draws every cell: right answers green and mistakes red, deeper for more."""

    def __init__(self, counts: Array, ink: QColor, grid: QColor) -> None:
        super().__init__()
        self._counts, self._ink, self._grid = counts, ink, grid

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, len(self._counts), len(self._counts))

    def paint(self, painter: QPainter, *options: Any) -> None:
        painter.setPen(pg.mkPen(self._grid))
        for at in range(len(self._counts) + 1):
            painter.drawLine(0, at, len(self._counts), at)
            painter.drawLine(at, 0, at, len(self._counts))
        to_device = painter.transform()
        painter.resetTransform()
        painter.setPen(self._ink)
        for row, column in np.argwhere(self._counts).tolist():
            cell, count = (
                to_device.mapRect(QRectF(column, row, 1, 1)),
                int(self._counts[row, column]),
            )
            colour = QColor(RIGHT if row == column else WRONG)
            share = count / self._counts[row].sum()
            colour.setAlphaF(0.45 * share if row == column else min(0.25 + 2 * share, 0.8))
            painter.fillRect(cell, colour)
            size = min(0.7 * cell.height(), 1.5 * cell.width() / max(len(str(count)), 2))
            painter.setFont(letter_font(max(5, round(size))))
            painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, str(count))


class ConfusionFigure(Figure):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__(state.session, "confusion matrix")
        self._state = state
        self.labels: list[str] = []
        self.counts: Array = np.zeros((0, 0), int)
        self.plot: Any = None
        self.source = QComboBox()
        self.source.addItems(["Your letters", FIRST_PAGES])
        self.header.insertWidget(1, self.source, alignment=Qt.AlignmentFlag.AlignTop)
        self.grid = SpecimenGrid(CELL_HINT)
        self.grid.setFixedHeight(CELL + 20)
        self.grid.setWrapping(False)
        self.column.addWidget(self.grid)
        self._is_chosen = False
        self.source.activated.connect(lambda: setattr(self, "_is_chosen", True))
        self.source.activated.connect(self.invalidate)
        self.grid.clicked.connect(
            lambda index: self.visited.emit(self.grid.items[index.row()].place)
        )
        self.plots.scene().sigMouseClicked.connect(self._clicked)
        state.learner.judged.connect(self._rejudged)

    def _rejudged(self) -> None:
        fit = self._state.learner.fit
        is_learned = bool(fit and fit.base and own_confusion(fit.base))
        self.source.setItemText(1, "What it learned from" if is_learned else FIRST_PAGES)
        is_early = len(self._state.learner.verdicts) < FEWEST_FOR_A_FIGURE
        if not self._is_chosen:
            self.source.setCurrentIndex(is_early and bool(self._shipped()))
        self.grid.set_items([], CELL_HINT)
        self.invalidate()

    def _shipped(self) -> dict[tuple[str, str], int]:
        fit = self._state.learner.fit
        return (own_confusion(fit.base) or fit.base.held_out) if fit and fit.base else {}

    def draw(self) -> None:
        learner = self._state.learner
        is_own = self.source.currentIndex() == 0
        counts = confusion(learner.verdicts) if is_own else self._shipped()
        self.labels, self.counts = matrix_of(counts, self._state.session.choices.alphabet)
        share = accuracy(counts)
        if share is None:
            self.caption.setText(
                "Check some letters on the page, and their matrix appears here."
                if is_own
                else "This model came with no matrix."
            )
        elif self.counts.sum() < FEWEST_FOR_A_FIGURE:
            self.caption.setText(
                f"Held-out letters so far: {self.counts.sum()}, too few for a figure."
            )
        elif not is_own and learner.fit and learner.fit.base and own_confusion(learner.fit.base):
            self.caption.setText(
                f"Of {self.counts.sum()} letters that the model learned this manuscript from, shape"
                f" alone reads {share:.1%} as they were labelled. Most of those labels are its own,"
                " so this is no measure of its accuracy."
            )
        else:
            text = f"{share:.1%} of {self.counts.sum()} held-out letters right, by shape alone."
            text = "These are the starter's own results, and not yours. " * (not is_own) + text
            self.caption.setText(
                text
                + " The model has met this page before." * (is_own and learner.has_met_the_pages)
            )
        self.rows = [["letter \\ read as", *self.labels]]
        self.rows += [
            [label, *row] for label, row in zip(self.labels, self.counts.tolist(), strict=True)
        ]
        self.plot = self.add_plot(0, 0)
        self.plot.invertY(True)
        self.plot.addItem(
            _Cells(self.counts, self.palette().text().color(), self.palette().window().color())
        )
        self.plot.setRange(xRange=(0, len(self.labels)), yRange=(0, len(self.labels)), padding=0.02)
        for side, title in ("left", "the letter"), ("bottom", "was read as"):
            axis = self.plot.getAxis(side)
            axis.setTicks([[(at + 0.5, label) for at, label in enumerate(self.labels)]])
            axis.setStyle(tickLength=0, tickFont=letter_font(12), hideOverlappingLabels=False)
            axis.setLabel(title)
        self.plot.getAxis("left").setWidth(40)

    def _clicked(self, event: Any) -> None:
        point = self.plot.vb.mapSceneToView(event.scenePos())
        if 0 <= point.x() < len(self.labels) and 0 <= point.y() < len(self.labels):
            self.show_cell(self.labels[int(point.y())], self.labels[int(point.x())])

    def show_cell(self, label: str, read: str) -> None:
        ids = {v.glyph for v in self._state.learner.verdicts if (v.label, v.read) == (label, read)}
        self._state.session.work.cancel(jobs.CELL_LETTERS)
        if self.source.currentIndex():
            self.grid.set_items([], "Only your own checked letters can be shown here.")
        elif ids:
            self.grid.set_items([], f"Collecting each {label} that was read as {read}…")
            self._state.whole.gather(jobs.CELL_LETTERS, label, self.grid.set_items, ids)
        else:
            self.grid.set_items([], f"No {label} was read as {read}.")
