"""Small pictures of the pages."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from uncial.arrays import Array
from uncial.imaging.loader import load_thumbnail
from uncial.project.images import ImageLink
from uncial.project.store import Entry
from uncial_app.gui.look import pixmap_of
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session
from uncial_app.gui.state.work import Lane

SIDE = 92
MOST_WANTED, MOST_KEPT = 24, 1000


class Thumbnails:
    """Each is made when it is first asked for, one at a time and the latest asked first."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.arrived: Event[[]] = Event()
        self._icons: dict[ImageLink, QIcon] = {}
        self._wanted: list[ImageLink] = []
        blank = QPixmap(SIDE, SIDE)
        blank.fill(Qt.GlobalColor.transparent)
        self._blank = QIcon(blank)

    def icon(self, entry: Entry) -> QIcon:
        if entry.image not in self._icons and entry.image not in self._wanted:
            self._wanted = [*self._wanted, entry.image][-MOST_WANTED:]
        if self._wanted and not self._session.work.is_busy("thumbnail"):
            self._fetch()
        return self._icons.get(entry.image, self._blank)

    def _fetch(self) -> None:
        link, folder = self._wanted[-1], self._session.path.parent

        def keep(pixels: Array | Exception) -> None:
            icon = self._blank if isinstance(pixels, Exception) else _square(pixmap_of(pixels))
            self._icons = dict([*self._icons.items(), (link, icon)][-MOST_KEPT:])
            self._wanted = [other for other in self._wanted if other != link]
            self.arrived.emit()
            if self._wanted and not self._session.work.is_busy("thumbnail"):
                self._fetch()

        self._session.work.submit(
            "thumbnail",
            Lane.VIEW,
            lambda _: load_thumbnail(link.source(folder), 2 * SIDE),
            keep,
            keep,
            0.05,
        )


def _square(picture: QPixmap) -> QIcon:
    """So that the names beside pages of any shape line up."""
    side = max(picture.width(), picture.height())
    square = QPixmap(side, side)
    square.fill(Qt.GlobalColor.transparent)
    with QPainter(square) as painter:
        painter.drawPixmap((side - picture.width()) // 2, (side - picture.height()) // 2, picture)
    return QIcon(square)
