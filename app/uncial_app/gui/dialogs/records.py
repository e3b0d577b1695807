"""What an editor records about a letter, a line and a page."""

import math
from dataclasses import replace

from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from uncial.document.page import Glyph, Line, Page, Point
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.form import FormDialog


class NoteDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, glyph: Glyph) -> None:
        explanation = (
            "The hand is the one that wrote this letter. For what a later hand made of it, type a"
            " correction with Ctrl+Shift+R."
        )
        super().__init__(parent, "Hand, verse and note", explanation)
        self._state, self._glyph, self._spot = state, glyph, state.editing.spot
        self.hand, self.note = QLineEdit(glyph.hand), QLineEdit(glyph.note)
        self.hand.setPlaceholderText("the page's main hand")
        self.form.addRow("Hand", self.hand)
        self.verse = QLineEdit(glyph.verse)
        self.verse.setPlaceholderText("one that starts at this letter, such as 5:3")
        self.form.addRow("Note", self.note)
        self.form.addRow("Verse", self.verse)

    def apply(self) -> None:
        fields = {name: getattr(self, name).text().strip() for name in ("hand", "verse", "note")}
        # With several letters selected, what was not touched stays as each has it.
        changed = {k: v for k, v in fields.items() if v != getattr(self._glyph, k)}
        self._state.editing.annotate(self._glyph, self._spot, **changed)


class SectionDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, line: Line) -> None:
        super().__init__(
            parent, "Section number", "The number of a section that starts on this line."
        )
        self._state, self._spot = state, state.editing.spot
        self.section = QLineEdit(line.section)
        self.form.addRow("Section", self.section)

    def apply(self) -> None:
        self._state.editing.set_section(self.section.text().strip(), self._spot)


class CitationDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, page: Page) -> None:
        super().__init__(parent, "Citation", "The quire, the folio, and recto or verso.")
        self._session, self._page_id = state.session, state.editing.spot.page_id
        self.citation = QLineEdit(page.citation)
        self.citation.setPlaceholderText("Q87 f. 3v")
        self.form.addRow("This page is", self.citation)

    def apply(self) -> None:
        citation = self.citation.text().strip()
        self._session.edit("Citation", lambda page: replace(page, citation=citation), self._page_id)


class ScaleDialog(FormDialog):
    def __init__(self, parent: QWidget, state: ProjectState, start: Point, end: Point) -> None:
        super().__init__(parent, "Set the scale", "How long is the stretch that you dragged along?")
        self._session, self._pixels = state.session, math.dist(start, end)
        self._page_id = state.editing.spot.page_id
        self.length = QDoubleSpinBox(minimum=0.1, maximum=5000, decimals=1, suffix=" mm", value=10)
        self.length.selectAll()
        self.form.addRow("Length", self.length)

    def apply(self) -> None:
        scale = self._pixels / self.length.value()
        self._session.edit(
            "Set the scale", lambda page: replace(page, pixels_per_mm=scale), self._page_id
        )
