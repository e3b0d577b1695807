"""Small pictures of the open project's pages."""

import math
from pathlib import Path
from typing import NamedTuple

from cachetools import LRUCache
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPixmap

from uncial.arrays import Array
from uncial.project.images import ImageLink
from uncial.project.store import Entry, Project
from uncial.project.thumbnails import Pose, pose_of, thumbnail
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import pixmap_of

# The longer side of the largest picture that is shown, at single scale.
SIDE = 144
# Enough for the pictures that fill the largest screen.
MOST_KEPT = 160


def side_in_pixels() -> int:
    """Enough to be sharp on the finest of the screens."""
    scales = (screen.devicePixelRatio() for screen in QGuiApplication.screens())
    return SIDE * math.ceil(max(scales, default=1))


class _Thumbnail(NamedTuple):
    """`pose` is None where the image could not be opened."""

    picture: QPixmap | None
    is_read: bool
    pose: Pose | None


class Thumbnails:
    """Pictures are made one at a time, in the background. Whoever shows them asks again when one
    has `arrived`, so only those that are still in sight are ever made."""

    def __init__(self, state: ProjectState) -> None:
        self._session = state.session
        self.arrived: Event[[]] = Event()
        self._made = LRUCache[tuple[int, ImageLink], _Thumbnail](MOST_KEPT)

    def picture(self, entry: Entry) -> QPixmap | None:
        """None until it has been made, or if the image cannot be opened."""
        made = self._made.get((entry.id, entry.image))
        if not entry.image.is_awaited and (made is None or self._is_stale(made, entry)):
            self._fetch(entry, made)
        return made.picture if made else None

    def icon(self, entry: Entry) -> QIcon:
        """Square, so that the names beside pages of any shape line up."""
        side = side_in_pixels()
        square = QPixmap(side, side)
        square.fill(Qt.GlobalColor.transparent)
        if picture := self.picture(entry):
            with QPainter(square) as painter:
                painter.drawPixmap(
                    (side - picture.width()) // 2, (side - picture.height()) // 2, picture
                )
        return QIcon(square)

    def _is_stale(self, made: _Thumbnail, entry: Entry) -> bool:
        session = self._session
        if session.page and session.entry and session.entry.id == entry.id:
            return made.pose not in (None, pose_of(session.page))
        return made.is_read != entry.is_read

    def _fetch(self, entry: Entry, old: _Thumbnail | None) -> None:
        work, path, side = self._session.work, self._session.path, side_in_pixels()
        if work.is_busy(jobs.THUMBNAIL):
            return

        def keep(picture: QPixmap | None, pose: Pose | None) -> None:
            self._made[entry.id, entry.image] = _Thumbnail(picture, entry.is_read, pose)
            self.arrived.emit()

        work.submit(
            jobs.THUMBNAIL,
            lambda _: _posed(path, entry, side),
            lambda result: keep(pixmap_of(result[0]), result[1]),
            lambda _: keep(old.picture if old else None, None),
        )


def _posed(path: Path, entry: Entry, side: int) -> tuple[Array, Pose]:
    with Project(path) as project:
        page = project.framing(entry.id)
    return thumbnail(path, entry.id, entry.image, page, side), pose_of(page)
