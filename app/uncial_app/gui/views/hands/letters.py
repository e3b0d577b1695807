"""Mean letters: two hands side by side, and one hand's alphabet."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton

from uncial.arrays import Array
from uncial_app.gui.state import jobs
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.figure import HandsFigure
from uncial_app.gui.widgets.look import as_paper, plain_label

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison
    from uncial.hands.plates import AlphabetPlate
    from uncial.hands.portraits import Contrast

PICTURE_SIDE = 144
FIRST, SECOND = np.array([214, 96, 0]), np.array([20, 110, 200])
# The difference, in a shape's ink, that gets the full colour.
FULL_DIFFERENCE = 0.07


class HandChooser(QComboBox):
    """The groups, the named hands and the single pages."""

    def __init__(self, state: ProjectState, default: int) -> None:
        super().__init__(minimumContentsLength=18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._hands, self._default = state.tool(Hands), default
        self._chosen: object = None
        self.activated.connect(lambda: setattr(self, "_chosen", self.currentData()))

    def fill(self) -> None:
        self.clear()
        if (found := self._hands.comparison) is None:
            return
        hands, places = found.hands, found.measures.places
        pages = [(places[at].name, [at]) for at in found.measures.pages.tolist()]
        for title, own in *hands.items(), *pages:
            self.addItem(title, own)
        kept = [at for at in range(self.count()) if self.itemData(at) == self._chosen]
        # With one group, its first page is set against the rest.
        usual = self._default if len(found.titles) > self._default else len(hands)
        self.setCurrentIndex(kept[0] if kept else usual)


class _TiledFigure(HandsFigure):
    """Pictures of letters in a grid, each a square of side 1, worked out in the background."""

    def __init__(self, state: ProjectState, name: str, *defaults: int) -> None:
        super().__init__(state, name)
        self.choosers = [HandChooser(state, default) for default in defaults]
        self.bar = QHBoxLayout()
        self.column.insertLayout(0, self.bar)
        for chooser in self.choosers:
            chooser.activated.connect(self.invalidate)

    def draw(self) -> None:
        for chooser in self.choosers:
            chooser.fill()
        super().draw()

    def prepare(self, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        def show(result: Any) -> None:
            self.plots.clear()
            self.targets = []
            done(result)

        self.caption.setText("Drawing the letters…")
        self.state.session.work.submit(jobs.HAND_FIGURE, lambda _: work(), show, subject=self._name)

    def add_grid(self, width: float, height: float) -> Any:
        plot = self.add_plot(0, 0, axes=False)
        plot.invertY(True)
        plot.setAspectLocked()
        plot.setRange(xRange=(0, width), yRange=(0, height), padding=0.01)
        return plot

    def add_tile(self, plot: Any, pixels: Array, x: float, y: float) -> None:
        large = cv2.resize(pixels, (PICTURE_SIDE, PICTURE_SIDE), interpolation=cv2.INTER_CUBIC)
        item = pg.ImageItem(large, levels=(0, 255))
        item.setRect(x, y, 0.97, 0.97)
        plot.addItem(item)


class ContrastFigure(_TiledFigure):
    def __init__(self, state: ProjectState) -> None:
        super().__init__(state, "letters-compared", 0, 1)
        first, second = self.choosers
        for widget in first, plain_label("against"), second:
            self.bar.addWidget(widget)
        self.bar.addStretch()

    def show_comparison(self, found: "Comparison") -> None:
        from uncial.hands.portraits import contrasts

        first, second = (chooser.currentData() for chooser in self.choosers)
        self.prepare(lambda: contrasts(found.measures, first, second), self._show)

    def _show(self, found: Sequence["Contrast"]) -> None:
        first, second = (chooser.currentText() for chooser in self.choosers)
        if not found:
            self.caption.setText("Choose two different pages or hands that share some letters.")
            return
        self.caption.setText(
            f"Each letter in {first}, in {second}, and their difference: orange where the first"
            " puts its strokes, blue where the second does. The letters that separate them best"
            " come first, with their distance and its range. Click one to see it on its page."
        )
        across, wide, high = max(1, round(np.sqrt(len(found) / 1.5))), 3.3, 1.42
        plot = self.add_grid(across * wide - 0.3, -(-len(found) // across) * high)
        for at, x in enumerate(found):
            left, top = at % across * wide, at // across * high + 0.36
            title = f"{x.label}   {x.distance:.2f}  ({x.low:.2f} to {x.high:.2f})"
            self.write(plot, title, left - 0.05, top + 0.05, (0, 1))
            for place, tile in enumerate((as_paper(x.first.ink), as_paper(x.second.ink), _tint(x))):
                self.add_tile(plot, tile, left + place, top)
            centres = [(left + place + 0.5, top + 0.5) for place in range(3)]
            self.lead_to(plot, centres, [x.first.example, x.second.example, x.first.example], 80)
        self.rows = [("letter", "distance", "low", "high", f"in {first}", f"in {second}")] + [
            (
                x.label,
                *np.round([x.distance, x.low, x.high], 4),
                x.first.specimens,
                x.second.specimens,
            )
            for x in found
        ]


def _tint(contrast: "Contrast") -> Array:
    """The difference in colour, over a ghost of the letter."""
    ghost = 255 - 25 * (contrast.first.ink + contrast.second.ink)[..., None]
    amount = np.clip(contrast.difference / FULL_DIFFERENCE, -1, 1)[..., None]
    return (ghost + abs(amount) * (np.where(amount > 0, FIRST, SECOND) - ghost)).astype(np.uint8)


class AlphabetFigure(_TiledFigure):
    printing_asked = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__(state, "alphabet", 0)
        self.print_button = QPushButton("Plates to print…")
        self.print_button.setToolTip("A PDF, with a sheet for each group and each named hand")
        self.print_button.clicked.connect(self.printing_asked)
        self.bar.addWidget(self.choosers[0])
        self.bar.addStretch()
        self.bar.addWidget(self.print_button)

    def show_comparison(self, found: "Comparison") -> None:
        title, pages = self.choosers[0].currentText(), self.choosers[0].currentData()
        alphabet = self.state.session.choices.alphabet

        def work() -> "AlphabetPlate":
            from uncial.hands.plates import alphabet_plate

            return alphabet_plate(found.measures, title, pages, alphabet)

        self.prepare(work, self._show)

    def _show(self, plate: "AlphabetPlate") -> None:
        self.caption.setText(f"{plate.note} Click a letter to see its most typical specimen.")
        across, wide, high = int(np.ceil(np.sqrt(2 * len(plate.letters)))), 1.1, 1.3
        plot = self.add_grid(across * wide - 0.1, -(-len(plate.letters) // across) * high)
        for at, (label, portrait) in enumerate(plate.letters):
            left, top = at % across * wide, at // across * high
            self.add_tile(plot, as_paper(portrait.ink), left, top)
            self.write(plot, f"{label}   {portrait.specimens}", left + 0.5, top + 1, (0.5, 0))
            self.lead_to(plot, [(left + 0.5, top + 0.5)], [portrait.example], 140)
        self.rows = [("letter", "specimens", "most typical")] + [
            (label, x.specimens, str(x.example)) for label, x in plate.letters
        ]
