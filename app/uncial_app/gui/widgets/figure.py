"""Plots and other drawings that can be saved as a picture or as their numbers."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QShowEvent
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from uncial.arrays import Array
from uncial.formats.table import csv_bytes
from uncial.outputs import write_output
from uncial_app.gui.state.session import Session
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.layout import named
from uncial_app.gui.widgets.look import plain_label

KINDS = {".png": "Picture", ".svg": "Drawing", ".csv": "Numbers"}
pg.setConfigOptions(imageAxisOrder="row-major", antialias=True)


class Exhibit(QWidget):
    """A `drawing` with a caption and a Save button. A subclass fills the drawing, and `rows` with
    its numbers, in `draw`, which runs only while it can be seen."""

    def __init__(self, session: Session, name: str, drawing: QWidget) -> None:
        super().__init__()
        self._session, self._name, self._is_stale = session, name, True
        self.rows: Sequence[Sequence[object]] = []
        self.caption = plain_label(wrap=True)
        save = named(QPushButton("Save…"), f"Save: {name}")
        save.setToolTip("As PNG, SVG, or its numbers as CSV")
        save.clicked.connect(self.ask_to_save)
        self.header = QHBoxLayout()
        self.header.setSpacing(10)
        self.header.addWidget(self.caption, 1)
        self.header.addWidget(save, alignment=Qt.AlignmentFlag.AlignTop)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(10, 8, 10, 8)
        self.column.addLayout(self.header)
        self.column.addWidget(drawing, 1)

    def draw(self) -> None:
        raise NotImplementedError

    def clear(self) -> None:
        self.rows = []

    def picture_size(self) -> QSize:
        raise NotImplementedError

    def paint_picture(self, painter: QPainter) -> None:
        """Paint the drawing at its `picture_size`, for saving."""
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        if self._is_stale:
            self._is_stale = False
            self.clear()
            self.draw()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()

    def ask_to_save(self) -> None:
        if path := files.ask_to_save(self, self._name, KINDS):
            self._session.attempt(lambda: self.save(path))

    def save(self, path: Path) -> None:
        """As CSV, SVG or PNG, by the suffix. A picture has twice the size that it has on screen."""
        self.refresh()
        if path.suffix.lower() == ".csv":
            write_output(path, csv_bytes(self.rows))
            return
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        is_drawing = path.suffix.lower() == ".svg"
        drawing = QSvgGenerator()
        picture = QImage(self.picture_size() * 2, QImage.Format.Format_RGB32)
        drawing.setOutputDevice(buffer)
        drawing.setSize(picture.size())
        drawing.setViewBox(picture.rect())
        with QPainter(drawing if is_drawing else picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(picture.rect(), self.palette().base())
            painter.scale(2, 2)
            self.paint_picture(painter)
        if not is_drawing:
            picture.save(buffer, "PNG")  # type: ignore[call-overload]
        write_output(path, bytes(buffer.data().data()))


class Figure(Exhibit):
    """An exhibit of pyqtgraph `plots`, in the theme's colours."""

    def __init__(self, session: Session, name: str) -> None:
        self.plots = pg.GraphicsLayoutWidget()
        self.plots.setAccessibleName(f"Plot: {name}")
        super().__init__(session, name, self.plots)

    def clear(self) -> None:
        super().clear()
        self.plots.clear()
        self.plots.setBackground(self.palette().base().color())

    def refresh(self) -> None:
        super().refresh()
        self.plots.setAccessibleDescription(self.caption.text())

    def picture_size(self) -> QSize:
        return QSize(self.plots.viewport().size())

    def paint_picture(self, painter: QPainter) -> None:
        size = self.picture_size()
        target = QRectF(0, 0, size.width(), size.height())
        self.plots.scene().render(painter, target, self.plots.viewRect())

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
