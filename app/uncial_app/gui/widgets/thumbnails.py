"""Small pictures of the pages."""

from pathlib import Path
from typing import NamedTuple

from cachetools import FIFOCache, LRUCache
from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from uncial.arrays import Array
from uncial.document.geometry import rescaled
from uncial.document.page import Box, Orientation, Page
from uncial.imaging.loader import load_thumbnail
from uncial.imaging.orientation import upright
from uncial.project.images import ImageLink
from uncial.project.store import Entry, Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import pixmap_of

SIDE = 92
MOST_WANTED, MOST_KEPT = 24, 1000

View = tuple[Orientation, Box | None]


class _Thumbnail(NamedTuple):
    """`view` is None where the image could not be opened."""

    icon: QIcon
    is_read: bool
    view: View | None


class Thumbnails:
    """Each is made when it is first asked for, one at a time and the latest asked first. It is
    turned and cropped like its page."""

    def __init__(self, state: ProjectState) -> None:
        self._session = state.session
        self.arrived: Event[[]] = Event()
        self._made = LRUCache[ImageLink, _Thumbnail](MOST_KEPT)
        self._wanted = FIFOCache[ImageLink, Entry](MOST_WANTED)
        blank = QPixmap(SIDE, SIDE)
        blank.fill(Qt.GlobalColor.transparent)
        self._blank = QIcon(blank)

    def icon(self, entry: Entry) -> QIcon:
        made = self._made.get(entry.image)
        if made is None or self._is_stale(made, entry):
            self._wanted[entry.image] = entry
        self._fetch()
        return made.icon if made else self._blank

    def _is_stale(self, made: _Thumbnail, entry: Entry) -> bool:
        session = self._session
        if session.page and session.entry and session.entry.id == entry.id:
            return made.view not in (None, _view_of(session.page))
        return made.is_read != entry.is_read

    def _fetch(self) -> None:
        if not self._wanted or self._session.work.is_busy(jobs.THUMBNAIL):
            return
        entry, path = [*self._wanted.values()][-1], self._session.path
        old = self._made.get(entry.image, _Thumbnail(self._blank, False, None))

        def keep(result: tuple[View | None, Array | None]) -> None:
            view, pixels = result
            icon = old.icon if pixels is None else _square(pixmap_of(pixels))
            self._made[entry.image] = _Thumbnail(icon, entry.is_read, view)
            self._wanted.pop(entry.image, None)
            self.arrived.emit()
            self._fetch()

        self._session.work.submit(
            jobs.THUMBNAIL,
            lambda _: _picture(path, entry, old.view),
            keep,
            lambda _: keep((None, None)),
            0.05,
        )


def _view_of(page: Page | None) -> View:
    return (page.orientation, page.crop) if page else (Orientation(), None)


def _picture(path: Path, entry: Entry, known: View | None) -> tuple[View, Array | None]:
    """The image is not opened again if its view is the `known` one."""
    with Project(path) as project:
        page = project.framing(entry.id)
    view = _view_of(page)
    if view == known:
        return view, None
    side = 2 * SIDE
    if page and page.crop:
        side = side * max(page.width, page.height) // max(page.crop.width, page.crop.height)
    pixels = upright(load_thumbnail(entry.image.source(path.parent), side), view[0])
    if page and (crop := rescaled(page, (pixels.shape[1], pixels.shape[0])).crop):
        pixels = pixels[crop.top : crop.bottom, crop.left : crop.right].copy()
    return view, pixels


def _square(picture: QPixmap) -> QIcon:
    """So that the names beside pages of any shape line up."""
    side = 2 * SIDE
    picture = picture.scaled(
        side, side, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    square = QPixmap(side, side)
    square.fill(Qt.GlobalColor.transparent)
    with QPainter(square) as painter:
        painter.drawPixmap((side - picture.width()) // 2, (side - picture.height()) // 2, picture)
    return QIcon(square)
