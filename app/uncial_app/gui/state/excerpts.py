"""Image strips of places, cut in the background when they come into view."""

from collections.abc import Sequence
from functools import partial

from cachetools import LRUCache

from uncial.arrays import Array
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.imaging.loader import load_colour
from uncial.layout.sheet import Sheet
from uncial.progress import Progress
from uncial.project.store import Project
from uncial.reports.places import Place, excerpt, photo_sheet
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session

CACHED_STRIPS, CACHED_PHOTOS = 400, 6
WIDTH = 1000


class Excerpts:
    """Emits `arrived` as the places that were wanted come into `strips`: each a uint8 RGB picture,
    or None if its image is missing."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.strips = LRUCache[Place, Array | None](CACHED_STRIPS)
        self.arrived: Event[[]] = Event()
        self._photos = LRUCache[tuple[int, Page], Sheet](CACHED_PHOTOS)
        session.edited.connect(self._forget_missing)

    def want(self, places: Sequence[Place]) -> None:
        if missing := [place for place in places if place not in self.strips]:
            work = partial(self._cut, missing)
            self._session.work.submit(jobs.EXCERPTS, work, lambda _: None)

    def _cut(self, places: Sequence[Place], progress: Progress) -> None:
        with Project(self._session.path) as project:
            entries = {entry.id: entry for entry in project.entries()}
            for page_id in dict.fromkeys(place.page for place in places):
                progress(0, "")
                page, own = project.page(page_id), [x for x in places if x.page == page_id]
                strips: dict[Place, Array | None] = dict.fromkeys(own)
                try:
                    if page and not page.is_text_only:
                        key = page_id, page.framing
                        photo = self._photos.get(key) or photo_sheet(
                            load_colour(project.source(entries[page_id])), page
                        )
                        self._photos[key] = photo
                        strips = {place: excerpt(photo, page, place, WIDTH) for place in own}
                except FileError:
                    pass
                self._session.later(partial(self._keep, strips))

    def _keep(self, strips: dict[Place, Array | None]) -> None:
        self.strips.update(strips)
        self.arrived.emit()

    def _forget_missing(self) -> None:
        for place in [place for place, strip in self.strips.items() if strip is None]:
            del self.strips[place]
