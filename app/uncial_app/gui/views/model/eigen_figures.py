"""The page's eigen-images, and chosen letters rebuilt from them."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSlider

from uncial.arrays import Array
from uncial.lab.eigen import MOST_RANK, MOST_SIDE_RANK, SIDE, Reconstruction
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.shown_letter import ShownLetter
from uncial_app.gui.widgets.figure import Figure
from uncial_app.gui.widgets.look import plain_label

PAPER = "white", "black"
# From less ink to more: they differ in lightness as well as in hue.
SIGNED = "#f0a94a", "white", "#0b3c5d"
SIGNS = "Dark is more ink, and pale orange less."
MOST_PINNED = 4
GALLERY = 3, 6


def tiled(images: list[Array], columns: int, between: float = np.nan) -> Array:
    """The images in rows, with a transparent seam between them."""
    padded = [np.pad(image, 1, constant_values=between) for image in images]
    padded += [np.full_like(padded[0], between)] * (-len(padded) % columns)
    return np.vstack(
        [np.hstack(padded[at : at + columns]) for at in range(0, len(padded), columns)]
    )


def draw_spectrum(figure: Figure, column: int, values: Array) -> Any:
    """Plot singular values in the figure's first row, and return the plot."""
    plot = figure.add_plot(0, column, "Spectrum: singular values by rank")
    colour = figure.palette().link().color()
    (fill := QColor(colour)).setAlphaF(0.15)
    ranks = np.arange(1, len(values) + 1)
    plot.plot(ranks, values, pen=pg.mkPen(colour, width=2), fillLevel=0, brush=fill)
    return plot


class EigenFigure(Figure):
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state.session, "eigen-images")
        self._eigen = state.eigen
        state.eigen.changed.connect(self.invalidate)

    def draw(self) -> None:
        letters = self._eigen.letters
        if letters is None:
            self.caption.setText("Open a page with letters on it to see its eigen-images.")
            return
        self.caption.setText(
            "Every letter on this page is the mean letter plus some of each eigen-image. This"
            " SVD of the page's pixels is Kajenski's kind, for comparison; it reads nothing."
            f" {SIGNS} The dashed line is the rank of the reconstructions."
        )
        flat, values = letters.flat, letters.flat.singular_values_
        mean = self.add_plot(0, 0, "Mean letter", axes=False)
        mean.setAspectLocked(True)
        self.add_picture(mean, flat.mean_.reshape(SIDE, SIDE), (0, flat.mean_.max() + 1e-6), PAPER)
        images = [
            x.reshape(SIDE, SIDE) / np.abs(x).max() for x in flat.components_[: np.prod(GALLERY)]
        ]
        gallery = self.add_plot(
            1, 0, f"The first {len(images)} eigen-images", axes=False, colspan=2
        )
        gallery.setAspectLocked(True)
        self.add_picture(gallery, tiled(images, GALLERY[1]), (-1, 1), SIGNED)
        dashed = pg.mkPen(self.palette().text().color(), style=Qt.PenStyle.DashLine)
        draw_spectrum(self, 1, values[:100]).addLine(x=self._eigen.rank, pen=dashed)
        self.plots.ci.layout.setColumnStretchFactor(0, 1)
        self.plots.ci.layout.setColumnStretchFactor(1, 2)
        self.plots.ci.layout.setRowStretchFactor(0, 2)
        self.plots.ci.layout.setRowStretchFactor(1, 3)
        self.rows = [
            ["rank", "singular value", f"image, {SIDE} × {SIDE} by rows"],
            ["mean", "", *flat.mean_.tolist()],
        ]
        self.rows += [
            [at + 1, float(values[at]), *row] for at, row in enumerate(flat.components_.tolist())
        ]


class ReconstructionFigure(Figure):
    """The letter on show, and any that are pinned, rebuilt by 1D-SVD and 2D-SVD."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__(state.session, "reconstructions")
        self._state, self._shown, eigen = state, state.tool(ShownLetter), state.eigen
        self.pinned: list[tuple[str, Array]] = []
        ranks, buttons = QGridLayout(), QHBoxLayout()
        self.sliders: list[QSlider] = []
        for row, (name, most, value) in enumerate(
            (
                ("1D-SVD: eigen-images (g)", MOST_RANK, eigen.rank),
                ("2D-SVD: rows (p)", MOST_SIDE_RANK, eigen.rows),
                ("2D-SVD: columns (q)", MOST_SIDE_RANK, eigen.columns),
            )
        ):
            slider, number = QSlider(Qt.Orientation.Horizontal), plain_label(str(value))
            slider.setRange(1, most)
            slider.setValue(value)
            slider.setAccessibleName(name)
            slider.valueChanged.connect(lambda: eigen.set_ranks(*(s.value() for s in self.sliders)))
            slider.valueChanged.connect(lambda value, own=number: own.setText(str(value)))
            number.setMinimumWidth(22)
            for column, widget in enumerate((plain_label(name), slider, number)):
                ranks.addWidget(widget, row, column)
            self.sliders.append(slider)
        for title, action in (
            ("Previous", lambda: self._step(-1)),
            ("Next letter", lambda: self._step(1)),
            ("Pin this one", self.pin),
            ("Unpin all", self.unpin),
        ):
            buttons.addWidget(button := QPushButton(title))
            button.clicked.connect(action)
        self.column.addLayout(ranks)
        self.column.addLayout(buttons)
        for event in eigen.changed, self._shown.changed:
            event.connect(self.invalidate)

    def pin(self) -> None:
        self.pinned = (self.pinned + self._on_show())[-MOST_PINNED:]
        self.invalidate()

    def unpin(self) -> None:
        self.pinned = []
        self.invalidate()

    def _step(self, step: int) -> None:
        if letter := self._shown.letter:
            self._shown.select(letter[1])
        self._state.editing.step(step)

    def _on_show(self) -> list[tuple[str, Array]]:
        """Its label and ink, unless it is pinned already."""
        letter = self._shown.letter
        frame = self._state.eigen.frame_of(letter)
        if not letter or frame is None or any(np.array_equal(frame, x) for _, x in self.pinned):
            return []
        return [(letter[1].label, frame)]

    def draw(self) -> None:
        eigen, letters = self._state.eigen, self.pinned + self._on_show()
        if not letters or eigen.letters is None:
            is_near = self._shown.letter and self._state.session.work.is_busy(jobs.EIGEN, jobs.OPEN)
            self.caption.setText(
                "Working out the eigen-images…" if is_near else self._shown.why_none
            )
            return
        which = (
            "The selected letter" if self._shown.is_selected else "The page's most doubtful letter"
        )
        self.caption.setText(
            f"{'These letters' if self.pinned else which}, rebuilt from the page's own"
            " eigen-images. They are for comparing: the model does not read by them."
        )
        rows: list[list[object]] = [["letter", "method", "error", "coefficients, by rows"]]
        for row, (label, frame) in enumerate(letters):
            flat, square = eigen.rebuilt(frame)
            self._draw_letter(row, label, frame, flat, square, is_alone=len(letters) == 1)
            for method, result in ("1D-SVD", flat), ("2D-SVD", square):
                rows.append([label, method, result.error, *result.coefficients.ravel().tolist()])
        self.rows = rows

    def _draw_letter(
        self,
        row: int,
        label: str,
        frame: Array,
        flat: Reconstruction,
        square: Reconstruction,
        is_alone: bool,
    ) -> None:
        """A letter alone has its numbers under its pictures; one of several, beside them."""
        kind = "D-SVD, {:.0%} error" if is_alone else "D: {:.0%} error"
        pictures = (
            (f"{label}, as written" if is_alone else label, frame),
            (f"1{kind.format(flat.error)}", flat.image),
            (f"2{kind.format(square.error)}", square.image),
        )
        for column, (title, image) in enumerate(pictures):
            plot = self.add_plot(row, column, title, axes=False)
            plot.setAspectLocked(True)
            self.add_picture(plot, image, (0, 1), PAPER)
        row, column = (1, 1) if is_alone else (row, 3)
        heights, colour = flat.coefficients, self.palette().link().color()
        bars = self.add_plot(row, column, f"{len(heights)} numbers", axes=False)
        bars.addItem(
            pg.BarGraphItem(
                x=np.arange(len(heights)),
                height=heights,
                width=0.8,
                brush=colour,
                pen=pg.mkPen(None),
            )
        )
        title = "{} × {} numbers".format(*square.coefficients.shape)
        matrix = self.add_plot(row, column + 1, title, axes=False)
        matrix.setAspectLocked(True)
        most = np.abs(square.coefficients).max() + 1e-6
        self.add_picture(matrix, square.coefficients, (-most, most), SIGNED)
