"""Which letter the panels beside the page are about."""

from uncial.document.gaps import is_lost
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin, Page
from uncial.project import edits
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState


def why_no_ink(glyph: Glyph) -> str:
    """A sentence for a glyph that stands for no ink, and so has no analysis; else empty."""
    if is_lost(glyph):
        return "The writing is lost here, so there is nothing to read."
    if Mark.SUPPLIED in glyph.marks:
        return "A supplied letter is not read from ink, and the model does not learn from it."
    if not glyph.is_placed:
        return "This letter has no place on the page yet, so there is no ink to show."
    return ""


def most_doubtful(page: Page) -> tuple[Line, Glyph] | None:
    """The least sure letter that is not yet checked; one of the main text if there is any."""
    for lines in page.main_lines, page.lines:
        waiting = [
            (line, glyph)
            for line in lines
            for glyph in line.glyphs
            if glyph.alternatives and glyph.origin is not Origin.CONFIRMED
        ]
        for line, glyph in sorted(waiting, key=lambda found: found[1].confidence):
            is_read = glyph.is_letter and glyph.label != UNLABELLED and not glyph.is_illegible
            if is_read and not why_no_ink(glyph):
                return line, glyph
    return None


class ShownLetter:
    """The selected letter, or while there is none the page's most doubtful. That one is not
    selected, so no typed key labels it."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._editing = state.session, state.editing
        self._doubtful: tuple[Page | None, tuple[Line, Glyph] | None] = None, None
        self.changed: Event[[]] = Event()
        state.session.selection_changed.connect(self.changed.emit)
        state.session.page_changed.connect(
            lambda: None if self.is_selected else self.changed.emit()
        )

    @property
    def is_selected(self) -> bool:
        return self._session.current is not None

    @property
    def letter(self) -> tuple[Line, Glyph] | None:
        page = self._session.page
        if self.is_selected or page is None:
            return self._session.current
        if self._doubtful[0] is not page:
            self._doubtful = page, most_doubtful(page)
        return self._doubtful[1]

    @property
    def why_none(self) -> str:
        """A sentence for a panel that has no letter to show."""
        page = self._session.page
        if self._session.entry is None:
            return "Add a page, and its letters appear here."
        if page is None:
            return "The letters appear here once the page has been read."
        letters = [glyph for line in page.lines for glyph in line.letters]
        if not letters:
            return "No letters were found on this page."
        if all(glyph.origin is Origin.CONFIRMED for glyph in letters):
            return "Every letter on this page is checked. Select one to see it here."
        return "Select a letter on the page to see it here."

    def select(self, glyph: Glyph) -> None:
        if not self.is_selected:
            self._session.select([glyph.id])

    def label(self, glyph: Glyph, label: str) -> None:
        """Label the selection, or with none the `glyph` that the panel was showing."""
        if self.is_selected:
            self._editing.label(label)
        elif self._session.page and self._session.page.find(glyph.id):
            title = f"Label as {label}"
            if self._session.edit(title, lambda x: edits.confirm(x, [glyph.id], label=label)):
                self._session.said.emit(f"Labelled the most doubtful letter as {label}")
