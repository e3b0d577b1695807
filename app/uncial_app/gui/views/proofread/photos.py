"""The photographs of the lines that are in view."""

from functools import partial

from cachetools import LRUCache
from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QPixmap

from uncial.arrays import Array
from uncial.document.page import Page
from uncial.imaging.ink import pyramid, resized
from uncial.imaging.loader import load_colour
from uncial.imaging.orientation import upright
from uncial.reports.line_photos import line_photo
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.faded_ink import FadedInk
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.rows import ProofRow
from uncial_app.gui.widgets.look import pixmap_of

CACHED_LINES, CACHED_PAGES, AT_ONCE = 200, 3, 2
# In pixels: the pitch at which pages other than the open one are kept.
KEPT_PITCH = 80


class LinePhotos:
    def __init__(self, state: ProjectState, owner: QObject) -> None:
        self._session, self._faded = state.session, state.tool(FadedInk)
        self.arrived: Event[[]] = Event()
        self._lines = LRUCache[tuple[object, ...], QPixmap](CACHED_LINES)
        self._pages = LRUCache[tuple[int, Page], list[Array]](CACHED_PAGES)
        # After a jump, a few lines are cut at a time, so that the keys are never kept waiting.
        self._cut, self._pause = 0, QTimer(owner, singleShot=True, interval=2)
        self._pause.timeout.connect(lambda: self.arrived.emit() if self._cut > AT_ONCE else None)
        state.session.photo_changed.connect(self.arrived.emit)
        self._faded.changed.connect(self.arrived.emit)

    def of(self, row: ProofRow, pitch: int, ratio: float) -> QPixmap | None:
        """The row's photograph, with `pitch` pixels to a pitch on a screen of that pixel `ratio`.
        None while the image is being opened, or if there is none."""
        key = row.page, row.framing, row.line.path, row.line.pitch, pitch, ratio, self._faded.choice
        if key not in self._lines and (levels := self._levels(row)):
            if not self._pause.isActive():
                self._pause.start()
                self._cut = 0
            self._cut += 1
            if self._cut > AT_ONCE:
                return None
            photo = line_photo(row.line, levels, row.framing.width, pitch * ratio)
            self._lines[key] = picture = pixmap_of(self._faded.shown(photo))
            picture.setDevicePixelRatio(ratio)
        return self._lines.get(key)

    def _levels(self, row: ProofRow) -> list[Array]:
        session, key = self._session, (row.page, row.framing)
        if row.framing.is_text_only:
            return []
        if session.entry and session.entry.id == row.page:
            return session.photo or self._pages.get(key, [])
        if key not in self._pages and not session.work.is_busy(jobs.LINE_PHOTOS):
            entry = next(x for x in session.entries if x.id == row.page)

            def load(_: object) -> list[Array]:
                colour = load_colour(entry.image.source(session.path.parent))
                small = resized(colour, min(1, KEPT_PITCH / row.framing.pitch))
                return pyramid(upright(small, row.framing.orientation))

            keep = partial(self._keep, key)
            # A missing image is reported when its page is turned to.
            session.work.submit(jobs.LINE_PHOTOS, load, keep, lambda _: keep([]))
        return self._pages.get(key, [])

    def _keep(self, key: tuple[int, Page], levels: list[Array]) -> None:
        self._pages[key] = levels
        self.arrived.emit()
