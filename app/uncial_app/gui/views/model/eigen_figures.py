"""The page's eigen-images, and chosen letters rebuilt from them."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSlider

from uncial.arrays import Array
from uncial.lab.eigen import MOST_RANK, MOST_SIDE_RANK, SIDE
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.figure import Figure
from uncial_app.gui.widgets.look import plain_label

PAPER = "white", "black"
SIGNED = "#2f7ed8", "white", "#d6404e"
MOST_PINNED = 4
GALLERY = 3, 6


def tiled(images: list[Array], columns: int, between: float = np.nan) -> Array:
    """The images in rows, with a transparent seam between them."""
    padded = [np.pad(image, 1, constant_values=between) for image in images]
    padded += [np.full_like(padded[0], between)] * (-len(padded) % columns)
    return np.vstack(
        [np.hstack(padded[at : at + columns]) for at in range(0, len(padded), columns)]
    )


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
        spectrum = self.add_plot(0, 1, "Spectrum: singular values by rank")
        spectrum.plot(
            np.arange(1, len(values) + 1)[:100], values[:100], pen=pg.mkPen(SIGNED[2], width=2)
        )
        spectrum.addLine(x=self._eigen.rank, pen=pg.mkPen(SIGNED[0], style=Qt.PenStyle.DashLine))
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
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state.session, "reconstructions")
        self._state, eigen = state, state.eigen
        self.pinned: list[tuple[str, Array]] = []
        controls = QHBoxLayout()
        self.sliders: list[QSlider] = []
        for name, most, value in (
            ("g", MOST_RANK, eigen.rank),
            ("p", MOST_SIDE_RANK, eigen.rows),
            ("q", MOST_SIDE_RANK, eigen.columns),
        ):
            slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(1, most)
            slider.setValue(value)
            slider.setAccessibleName(name)
            slider.valueChanged.connect(lambda: eigen.set_ranks(*(s.value() for s in self.sliders)))
            controls.addWidget(plain_label(name))
            controls.addWidget(slider, 1)
            self.sliders.append(slider)
        for title, action in ("Pin", self.pin), ("Unpin all", self.unpin):
            button = QPushButton(title)
            button.clicked.connect(action)
            controls.addWidget(button)
        self.column.insertLayout(1, controls)
        eigen.changed.connect(self.invalidate)
        state.session.selection_changed.connect(self.invalidate)

    def _selected(self) -> list[tuple[str, Array]]:
        current, frame = self._state.session.current, self._state.eigen.selected_frame()
        if (
            current is None
            or frame is None
            or any(np.array_equal(frame, x) for _, x in self.pinned)
        ):
            return []
        return [(current[1].label, frame)]

    def pin(self) -> None:
        self.pinned = (self.pinned + self._selected())[-MOST_PINNED:]
        self.invalidate()

    def unpin(self) -> None:
        self.pinned = []
        self.invalidate()

    def draw(self) -> None:
        eigen, letters = self._state.eigen, self.pinned + self._selected()
        if not letters or eigen.letters is None:
            self.caption.setText(
                "Select a letter on the page to see it rebuilt here. Pin keeps it for comparing."
            )
            return
        sizes = f"g = {eigen.rank} numbers", f"p × q = {eigen.rows} × {eigen.columns}"
        self.caption.setText(
            f"Rebuilt from the page's own eigen-images, which read nothing: by 1D-SVD from"
            f" {sizes[0]} and by 2D-SVD from {sizes[1]}, with each error."
        )
        rows: list[list[object]] = [["letter", "method", "error", "coefficients, by rows"]]
        for row, (label, frame) in enumerate(letters):
            flat, square = eigen.rebuilt(frame)
            pictures = (
                (label, frame),
                (f"1D: {flat.error:.0%}", flat.image),
                (f"2D: {square.error:.0%}", square.image),
            )
            for column, (title, image) in enumerate(pictures):
                plot = self.add_plot(row, column, title, axes=False)
                plot.setAspectLocked(True)
                self.add_picture(plot, image, (0, 1), PAPER)
            bars = self.add_plot(row, 3, "coefficients", axes=False)
            bars.addItem(
                pg.BarGraphItem(
                    x=np.arange(len(flat.coefficients)),
                    height=flat.coefficients,
                    width=0.8,
                    brush=SIGNED[0],
                    pen=pg.mkPen(None),
                )
            )
            matrix, most = (
                self.add_plot(row, 4, "eigenmatrix", axes=False),
                np.abs(square.coefficients).max() + 1e-6,
            )
            matrix.setAspectLocked(True)
            self.add_picture(matrix, square.coefficients, (-most, most), SIGNED)
            for method, result in ("1D-SVD", flat), ("2D-SVD", square):
                rows.append([label, method, result.error, *result.coefficients.ravel().tolist()])
            self.plots.ci.layout.setRowMaximumHeight(row, 160)
        self.rows = rows
