"""The SVD of the model that reads."""

import numpy as np

from uncial.arrays import Array
from uncial.lab.eigen import basis_pictures
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.model.eigen_figures import GALLERY, SIGNED, SIGNS, draw_spectrum, tiled
from uncial_app.gui.widgets.figure import Figure


class BasisFigure(Figure):
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state.session, "the model's SVD")
        self._state = state
        # What the pictures were made for, and they.
        self._made: tuple[object, Array] | None = None
        for event in state.reading.opened, state.learner.fitted:
            event.connect(self.invalidate)

    def draw(self) -> None:
        model = self._state.learner.model
        if model is None:
            self.caption.setText("There is no model yet: label some letters.")
            return
        basis = model.basis
        rank, count = basis.components.shape
        values = basis.singular_values[:rank]
        self.caption.setText(
            f"The model reads each letter from {rank} numbers: an SVD of {count} features"
            f" ({basis.features.name}). Each picture shows the ink that goes with one of those"
            f" numbers on this page. {SIGNS}"
        )
        draw_spectrum(self, 0, values)
        self.rows = [["rank", "singular value"], *enumerate(values.tolist(), 1)]
        page, sheet = self._state.session.page, self._state.reading.sheet
        if page is None or sheet is None:
            return
        key = id(basis), page.framing
        if self._made is None or self._made[0] != key:

            def keep(pictures: Array) -> None:
                self._made = key, pictures
                self.invalidate()

            work = self._state.session.work
            work.submit(jobs.BASIS_PICTURES, lambda _: basis_pictures(page, sheet, model), keep)
        elif len(pictures := self._made[1][: np.prod(GALLERY)]):
            gallery = self.add_plot(1, 0, f"The first {len(pictures)}, as ink", axes=False)
            gallery.setAspectLocked(True)
            self.add_picture(gallery, tiled(list(pictures), GALLERY[1]), (-1, 1), SIGNED)
            self.plots.ci.layout.setRowStretchFactor(1, 2)
