"""The photographs that the pictures of alterations are cut from, opened in the background."""

from cachetools import LRUCache

from uncial.document.page import Page
from uncial.errors import FileError
from uncial.imaging.loader import load_colour
from uncial.layout.sheet import Sheet
from uncial.reports.places import photo_sheet
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session

# More than there are rows on a screen, or they would drive each other out.
CACHED_PHOTOS = 16


class Photos:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._sheets = LRUCache[tuple[int, Page], Sheet | None](CACHED_PHOTOS)
        self.arrived: Event[[]] = Event()

    def of(self, page_id: int, page: Page) -> Sheet | None:
        """None until it has `arrived`, or if the image is missing."""
        if page.is_text_only:
            return None
        session, key = self._session, (page_id, page.framing)
        coming = (x.subject for x in session.work.tickets_of(jobs.CORRECTION_PHOTO))
        if key not in self._sheets and page_id not in coming:
            image = session.project.image(page_id)

            def load(_: object) -> Sheet | None:
                try:
                    return photo_sheet(load_colour(image.source(session.path.parent)), page)
                except FileError:
                    return None

            def keep(sheet: Sheet | None) -> None:
                self._sheets[key] = sheet
                self.arrived.emit()

            session.work.submit(jobs.CORRECTION_PHOTO, load, keep, subject=page_id)
        return self._sheets.get(key)
