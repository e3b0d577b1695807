"""A plot that can be saved as a picture or as its numbers."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QShowEvent
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from uncial.arrays import Array
from uncial.formats.table import csv_bytes
from uncial.outputs import write_output
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.look import plain_label

KINDS = {".png": "Picture", ".svg": "Drawing", ".csv": "Numbers"}
pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)


class Figure(QWidget):
    """A subclass fills `plots` and `rows` in `draw`, which runs only while it can be seen."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._session, self._name, self._is_stale = session, name, True
        self.rows: Sequence[Sequence[object]] = []
        self.plots = pg.GraphicsLayoutWidget()
        self.caption = plain_label(wrap=True)
        save = QPushButton("Save…")
        save.setToolTip("As PNG, SVG, or its numbers as CSV")
        save.clicked.connect(self.ask_to_save)
        self.header = QHBoxLayout()
        self.header.addWidget(self.caption, 1)
        self.header.addWidget(save, alignment=Qt.AlignmentFlag.AlignTop)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 6, 6, 6)
        self.column.addLayout(self.header)
        self.column.addWidget(self.plots, 1)

    def draw(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        if self._is_stale:
            self._is_stale = False
            self.plots.clear()
            self.plots.setBackground(self.palette().base().color())
            self.rows = []
            self.draw()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()

    def add_plot(
        self, row: int, column: int, title: str = "", axes: bool = True, **span: int
    ) -> Any:
        plot, ink = (
            self.plots.addPlot(row, column, enableMenu=False, **span),
            self.palette().text().color(),
        )
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        if title:
            plot.setTitle(escape(title), color=ink, size="9pt")
            plot.titleLabel.setMinimumWidth(0)
        for side in "left", "bottom", "top":
            plot.getAxis(side).setPen(self.palette().mid().color())
            plot.getAxis(side).setTextPen(ink)
            plot.showAxis(side, axes and side != "top")
        return plot

    def add_picture(
        self, plot: Any, values: Array, levels: tuple[float, float], colours: Sequence[str]
    ) -> None:
        table = pg.ColorMap(None, [pg.mkColor(colour) for colour in colours]).getLookupTable(
            nPts=256
        )
        plot.addItem(pg.ImageItem(values, levels=levels, lut=table))
        plot.invertY(True)
        plot.setRange(xRange=(0, values.shape[1]), yRange=(0, values.shape[0]), padding=0)

    def ask_to_save(self) -> None:
        if path := files.ask_to_save(self, self._name, KINDS):
            self._session.attempt(lambda: self.save(path))

    def save(self, path: Path) -> None:
        self.refresh()
        if path.suffix.lower() == ".csv":
            write_output(path, csv_bytes(self.rows))
            return
        buffer, size = QBuffer(), self.plots.viewport().size()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        is_drawing = path.suffix.lower() == ".svg"
        drawing, picture = QSvgGenerator(), QImage(size * 2, QImage.Format.Format_RGB32)
        drawing.setOutputDevice(buffer)
        drawing.setSize(picture.size())
        drawing.setViewBox(picture.rect())
        with QPainter(drawing if is_drawing else picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(picture.rect(), self.palette().base())
            self.plots.scene().render(painter, QRectF(picture.rect()), self.plots.viewRect())
        if not is_drawing:
            picture.save(buffer, "PNG")  # type: ignore[call-overload]
        write_output(path, bytes(buffer.data().data()))
