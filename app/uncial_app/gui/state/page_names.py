"""What the research views call a page, given only its id."""

from uncial.project.store import Entry
from uncial.reports.places import Place
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState


class PageNames:
    """A page is called by its folio and passage, and by its file's name if neither is known.
    Passages are looked up in the background, and `changed` is emitted as they arrive."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._passages = state.session, state.passages
        self.changed: Event[[]] = Event()
        self._entries: list[Entry] = []
        self._positions: dict[int, int] = {}
        self._folios = [entry.folio for entry in self._session.entries]
        state.passages.changed.connect(self.changed.emit)
        state.session.entries_changed.connect(self._follow_folios)

    def position(self, page_id: int) -> int:
        """In the manuscript, from 0."""
        if self._entries is not self._session.entries:
            self._entries = self._session.entries
            self._positions = {entry.id: at for at, entry in enumerate(self._entries)}
        return self._positions[page_id]

    def entry(self, page_id: int) -> Entry:
        return self._session.entries[self.position(page_id)]

    def short(self, page_id: int) -> str:
        """The folio, or else the passage, or else the file's name."""
        entry = self.entry(page_id)
        return entry.folio or self._passages.names_of(entry)[0]

    def full(self, page_id: int) -> str:
        return " · ".join(self._passages.names_of(self.entry(page_id)))

    def of_place(self, place: Place) -> str:
        """With its column and line."""
        return str(place._replace(name=self.short(place.page)))

    def order_of(self, place: Place) -> tuple[int, bool, int, int]:
        """A sort key for the order of the text. A page's asides come after its columns."""
        return self.position(place.page), not place.column, place.column, place.line

    def _follow_folios(self) -> None:
        folios = [entry.folio for entry in self._session.entries]
        if folios != self._folios:
            self._folios = folios
            self.changed.emit()


def line_of(place: Place) -> str:
    return f"col. {place.column}, line {place.line}" if place.column else "aside"
