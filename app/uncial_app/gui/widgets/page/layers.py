"""The pictures that can lie under the boxes: photograph, ink and binary."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from uncial.arrays import Array
from uncial.document.page import Box
from uncial.imaging.ink import pyramid
from uncial_app.gui.state import jobs
from uncial_app.gui.state.binarizing import Binarizing
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.faded_ink import FadedInk
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import as_paper, image_view
from uncial_app.gui.widgets.page.classic import Classic

# The longest side at which a photograph's ground is measured, and the grey level of a dark one.
GROUND_SIDE, DARK_GROUND = 1600, 175


class Layer(StrEnum):
    PHOTO = "Photo"
    INK = "Ink"
    BINARY = "Binary"
    CLASSIC = "Classic"


@dataclass(frozen=True)
class Picture:
    """A pyramid that covers `area` of the page."""

    levels: list[Array]
    area: Box
    faded: FadedInk | None = None

    def draw(self, painter: QPainter, to_screen: QTransform, visible: QRectF) -> None:
        """Only the visible part of the smallest level that is sharp enough is touched."""
        area = QRectF(self.area.left, self.area.top, self.area.width, self.area.height)
        wanted = to_screen.m11() * painter.device().devicePixelRatioF() * area.width()
        level = next((x for x in self.levels[::-1] if x.shape[1] >= 0.9 * wanted), self.levels[0])
        across, down = level.shape[1] / area.width(), level.shape[0] / area.height()
        to_level = QTransform.fromTranslate(-area.x(), -area.y()) * QTransform.fromScale(
            across, down
        )
        whole = QRect(0, 0, level.shape[1], level.shape[0])
        part = to_level.mapRect(visible).toAlignedRect().adjusted(-1, -1, 1, 1) & whole
        if not part.isEmpty():
            target = (to_level.inverted()[0] * to_screen).mapRect(QRectF(part))
            pixels = level[part.top() : part.bottom() + 1, part.left() : part.right() + 1]
            pixels = self.faded.shown(pixels) if self.faded else np.ascontiguousarray(pixels)
            painter.drawImage(
                target, image_view(pixels).convertToFormat(QImage.Format.Format_RGB32)
            )


def whole_photo(levels: list[Array], faded: FadedInk | None = None) -> Picture:
    return Picture(levels, Box(0, 0, levels[0].shape[1], levels[0].shape[0]), faded)


class Layers:
    """Works out each picture when it is first looked at."""

    def __init__(self, state: ProjectState) -> None:
        self._state = state
        self.shown = Layer.PHOTO
        self.changed: Event[[]] = Event()
        self.binarizing = Binarizing(state.session)
        self.classic, self._faded = Classic(state), state.tool(FadedInk)
        self._ink: list[Array] = []
        # The photograph that was last measured, and the grey level of its writing surface.
        self._ground: tuple[object, float] = None, 255.0
        state.session.page_turned.connect(self._forget)
        state.session.reframed.connect(self._forget)
        state.reading.opened.connect(self._prepare)
        for event in self.binarizing.changed, self.classic.changed, self._faded.changed:
            event.connect(self.changed.emit)

    def show(self, layer: Layer) -> None:
        self.shown = layer
        self.binarizing.want(layer == Layer.BINARY)
        self.classic.want(layer == Layer.CLASSIC)
        self._prepare()
        self.changed.emit()

    def pictures(self, layer: Layer) -> list[Picture]:
        """The layer's pictures, in drawing order. Until it is ready, the photograph stands in."""
        page, photo = self._state.session.page, self._state.session.photo
        levels = {
            Layer.INK: self._ink,
            Layer.BINARY: self.binarizing.levels,
            Layer.CLASSIC: self.classic.levels,
        }.get(layer)
        if page and levels:
            return [Picture(levels, Box(0, 0, page.width, page.height))]
        return [whole_photo(photo, self._faded)] if photo else []

    def is_dark(self, layer: Layer) -> bool:
        """Whether the lines stand on a ground so dark, like papyrus, that readings must be pale."""
        page, photo = self._state.session.page, self._state.session.photo
        if not (page and page.lines and photo) or layer != Layer.PHOTO:
            return False
        if self._ground[0] is not photo:
            small = next((x for x in photo if max(x.shape) <= GROUND_SIDE), photo[-1])
            along = np.concatenate([np.linspace(x.path[0], x.path[-1], 9) for x in page.lines])
            scaled = along * small.shape[1] / page.width
            x, y = scaled.astype(int).clip(0, np.array(small.shape[1::-1]) - 1).T
            self._ground = photo, float(np.quantile(small[y, x].mean(axis=-1), 0.7))
        return self._ground[1] < DARK_GROUND and not self._faded.choice.is_stretched

    def _forget(self) -> None:
        self._state.session.work.cancel(jobs.INK)
        self._ink, self._ground = [], (None, 255.0)

    def _keep_ink(self, levels: list[Array]) -> None:
        self._ink = levels
        self.changed.emit()

    def _prepare(self) -> None:
        sheet = self._state.reading.sheet
        if sheet and self.shown == Layer.INK and not self._ink:
            self._state.session.work.submit(
                jobs.INK, lambda _: pyramid(as_paper(sheet.ink)), self._keep_ink
            )
