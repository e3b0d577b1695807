"""The pictures that can lie under the boxes: photograph, ink and binary."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform

from uncial.arrays import Array
from uncial.document.page import Box
from uncial.imaging.binarize import binarize_part
from uncial.imaging.ink import pyramid
from uncial.progress import Progress
from uncial.project.settings import Choices
from uncial_app.gui.look import as_paper, image_view
from uncial_app.gui.state.desk import Desk
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.work import Lane


class Layer(StrEnum):
    PHOTO = "Photo"
    INK = "Ink"
    BINARY = "Binary"


@dataclass(frozen=True)
class Picture:
    """A pyramid that covers `area` of the page."""

    levels: list[Array]
    area: Box

    def draw(self, painter: QPainter, to_screen: QTransform, visible: QRectF) -> None:
        """Only the visible part of the smallest level that is sharp enough is touched."""
        area = QRectF(self.area.left, self.area.top, self.area.width, self.area.height)
        wanted = to_screen.m11() * painter.device().devicePixelRatioF() * area.width()
        level = next((x for x in self.levels[::-1] if x.shape[1] >= 0.9 * wanted), self.levels[0])
        across, down = level.shape[1] / area.width(), level.shape[0] / area.height()
        to_level = QTransform.fromTranslate(-area.x(), -area.y()) * QTransform.fromScale(
            across, down
        )
        whole = image_view(level)
        part = to_level.mapRect(visible).toAlignedRect().adjusted(-1, -1, 1, 1) & whole.rect()
        if not part.isEmpty():
            target = (to_level.inverted()[0] * to_screen).mapRect(QRectF(part))
            painter.drawImage(target, whole.copy(part).convertToFormat(whole.Format.Format_RGB32))


def whole_photo(levels: list[Array]) -> Picture:
    return Picture(levels, Box(0, 0, levels[0].shape[1], levels[0].shape[0]))


class Layers:
    """Works out each picture when it is first looked at."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.shown = Layer.PHOTO
        self.visible = Box(0, 0, 1, 1)
        self.changed: Event[[]] = Event()
        self._pictures: dict[Layer, list[Picture]] = {}
        desk.session.page_turned.connect(self._forget)
        desk.reading.opened.connect(self._prepare)
        desk.session.choices_changed.connect(self._reconsider)

    def show(self, layer: Layer) -> None:
        self.shown = layer
        self._prepare()
        self.changed.emit()

    def pictures(self, layer: Layer) -> list[Picture]:
        """To be drawn in order. The photograph stands in for what is not ready."""
        photo = self._desk.session.photo
        fallback = [whole_photo(photo)] if photo else []
        pictures = self._pictures.get(layer, [])
        return pictures if pictures and pictures[0].area == self._whole() else fallback + pictures

    def _reconsider(self, before: Choices) -> None:
        if before.binarization != self._desk.session.choices.binarization:
            self._binarize()

    def _whole(self) -> Box:
        page = self._desk.session.page
        return Box(0, 0, page.width, page.height) if page else Box(0, 0, 1, 1)

    def _forget(self) -> None:
        self._desk.session.work.cancel("ink", "binary")
        self._pictures = {}

    def _keep(self, layer: Layer, pictures: list[Picture]) -> None:
        self._pictures[layer] = pictures
        self.changed.emit()

    def _prepare(self) -> None:
        sheet, whole = self._desk.reading.sheet, self._whole()
        if sheet is None or self.shown in self._pictures:
            return
        if self.shown == Layer.BINARY:
            self._binarize()
        elif self.shown == Layer.INK:
            self._desk.session.work.submit(
                "ink",
                Lane.VIEW,
                lambda _: [Picture(pyramid(as_paper(sheet.ink)), whole)],
                lambda pictures: self._keep(Layer.INK, pictures),
            )

    def _binarize(self) -> None:
        """The visible part first, for a quick preview, and then the whole page."""
        session, grey = self._desk.session, self._desk.reading.grey
        page, settings, whole = session.page, session.choices.binarization, self._whole()
        if grey is None or page is None:
            return

        def picture(area: Box, progress: Progress) -> Picture:
            upright = np.rot90(grey, page.quarter_turns)
            return Picture(pyramid(binarize_part(upright, area, page.pitch, settings)), area)

        def finish(preview: Picture) -> None:
            old = [x for x in self._pictures.get(Layer.BINARY, []) if x.area == whole]
            self._keep(Layer.BINARY, [*old[-1:], preview])
            session.work.submit(
                "binary",
                Lane.VIEW,
                lambda p: [picture(whole, p)],
                lambda x: self._keep(Layer.BINARY, x),
                delay=0.25,
            )

        low = np.clip(self.visible[:2], 0, np.subtract(whole[2:], 1))
        part = Box(*low.tolist(), *np.clip(self.visible[2:], low + 1, whole[2:]).tolist())
        session.work.submit("binary", Lane.VIEW, lambda p: picture(part, p), finish)
