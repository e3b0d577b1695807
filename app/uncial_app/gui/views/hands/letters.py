"""Mean letters: two hands side by side, and one hand's alphabet."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import cv2
import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout

from uncial.arrays import Array
from uncial.progress import Progress
from uncial_app.gui.state import jobs
from uncial_app.gui.state.hands import Hand, Hands
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.figure import HandsFigure
from uncial_app.gui.widgets.layout import button
from uncial_app.gui.widgets.look import as_paper, plain_label

if TYPE_CHECKING:
    from uncial.hands.comparison import Comparison
    from uncial.hands.plate.content import Plate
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
        self.setAccessibleName("Second hand or page" if default else "Hand or page")
        self._hands, self._names, self._default = state.tool(Hands), state.tool(PageNames), default
        self._chosen: object = None
        self._title = ""
        self.activated.connect(self._remember)

    def _remember(self) -> None:
        self._title, self._chosen = self.hand

    @property
    def hand(self) -> Hand:
        return self.currentText(), self.currentData()

    def fill(self) -> None:
        self.clear()
        if (found := self._hands.comparison) is None:
            return
        hands, places = found.hands, found.measures.places
        pages = [(self._names.short(places[at].page), [at]) for at in found.measures.pages.tolist()]
        for title, own in *hands.items(), *pages:
            self.addItem(title, own)
        kept = [at for at in range(self.count()) if self.itemData(at) == self._chosen]
        # A named hand may have the same pages as a group.
        kept.sort(key=lambda at: self.itemText(at) != self._title)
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

    def prepare(
        self,
        work: Callable[[Progress], Any],
        done: Callable[[Any], None],
        job: jobs.Job = jobs.HAND_FIGURE,
    ) -> None:
        def show(result: Any) -> None:
            self.plots.clear()
            self.forget_targets()
            done(result)

        self.caption.setText("Drawing the letters…")
        self.state.session.work.submit(job, work, show, subject=self._name)

    def add_grid(self, width: float, height: float) -> Any:
        plot = self.add_plot(0, 0, axes=False)
        plot.invertY(True)
        plot.setAspectLocked()
        plot.setRange(xRange=(0, width), yRange=(0, height), padding=0.01)
        return plot

    def add_tile(
        self,
        plot: Any,
        pixels: Array,
        x: float,
        y: float,
        width: float = 0.97,
        height: float = 0.97,
    ) -> None:
        large = cv2.resize(pixels, (PICTURE_SIDE, PICTURE_SIDE), interpolation=cv2.INTER_CUBIC)
        item = pg.ImageItem(large, levels=(0, 255))
        item.setRect(x, y, width, height)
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
        self.prepare(lambda _: contrasts(found.measures, first, second), self._show)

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
        tall = 0.97 * np.divide(*found[0].difference.shape)
        across, wide, high = max(1, round(np.sqrt(len(found) * tall / 1.5))), 3.3, tall + 0.45
        plot = self.add_grid(across * wide - 0.3, -(-len(found) // across) * high)
        for at, x in enumerate(found):
            left, top = at % across * wide, at // across * high + 0.36
            title = f"{x.label}   {x.distance:.2f}  ({x.low:.2f} to {x.high:.2f})"
            self.write(plot, title, left - 0.05, top + 0.05, (0, 1))
            for place, tile in enumerate((as_paper(x.first.ink), as_paper(x.second.ink), _tint(x))):
                self.add_tile(plot, tile, left + place, top, height=tall)
            centres = [(left + place + 0.5, top + tall / 2) for place in range(3)]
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
        self.print_button = button(
            "Plates to print…",
            self.printing_asked.emit,
            "A PDF, with a plate for each group and each named hand",
        )
        self.bar.addWidget(self.choosers[0])
        self.bar.addStretch()
        self.bar.addWidget(self.print_button)

    def show_comparison(self, found: "Comparison") -> None:
        make = self.state.tool(Hands).plates_of([self.choosers[0].hand])
        self.prepare(make, lambda plates: self._show(*plates), jobs.HAND_PLATE)

    def _show(self, plate: "Plate") -> None:
        self.caption.setText(
            f"Mean letters of {self.choosers[0].currentText()}, with the number of specimens in"
            " each. Click a letter to see its most typical specimen."
        )
        if not plate.letters:
            self.caption.setText("These pages have no whole and sure specimen of any letter.")
            return
        across, wide, high = int(np.ceil(np.sqrt(1.8 * len(plate.letters)))), 1.03, 1.25
        plot = self.add_grid(across * wide, -(-len(plate.letters) // across) * high)
        # All at one size, at which the largest fills its square.
        zoom = 1 / max(max(x.mean.width, x.mean.height) for x in plate.letters)
        for at, x in enumerate(plate.letters):
            left, top = at % across * wide, at // across * high
            width, height = zoom * x.mean.width, zoom * x.mean.height
            self.add_tile(plot, np.full((1, 1), 255, np.uint8), left, top, 1, 1)
            corner = left + (1 - width) / 2, top + (1 - height) / 2
            self.add_tile(plot, x.mean.pixels, *corner, width, height)
            self.write(plot, f"{x.label}   {x.averaged}", left + 0.5, top + 1, (0.5, 0))
            self.lead_to(plot, [(left + 0.5, top + 0.5)], [x.specimens[0].place], 140)
        self.rows = [("letter", "specimens", "most typical")] + [
            (x.label, x.averaged, str(x.specimens[0].place)) for x in plate.letters
        ]
