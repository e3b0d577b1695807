"""The Hands view: the groups of pages, beside figures of how their letters differ."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from uncial.reports.places import Place
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.hands.letters import AlphabetFigure, ContrastFigure
from uncial_app.gui.views.hands.map import MapFigure
from uncial_app.gui.views.hands.page_tree import PageTree
from uncial_app.gui.views.hands.plate import PlateTab
from uncial_app.gui.views.hands.sequence import SequenceFigure
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.form import FormDialog
from uncial_app.gui.widgets.invitation import Invitation
from uncial_app.gui.widgets.layout import button, column, named, row, side_by_side
from uncial_app.gui.widgets.look import plain_label

INVITATION = (
    "Compare the hands to see which pages were written by one scribe. Pages that have not been"
    " read yet are read first; you can go on working meanwhile."
)
NAMING = "Select pages whose scribe you know and name the hand, to have the others attributed."
LISTED_REMARKS, LONGEST_NAME = 3, 40


class NameDialog(FormDialog):
    """Asks whose hand these `pages` are in."""

    def __init__(self, parent: QWidget, state: ProjectState, pages: Sequence[Place]) -> None:
        from uncial.hands.storage import hand_names

        which = (
            state.tool(PageNames).full(pages[0].page)
            if len(pages) == 1
            else f"these {len(pages)} pages"
        )
        super().__init__(
            parent,
            "Name the hand",
            f"Who wrote {which}? Name only pages that you are sure of: the others are attributed"
            " by comparison with them. Leave it empty to take a name away.",
        )
        self._hands, self._ids = state.tool(Hands), [place.page for place in pages]
        names = hand_names(state.session.project)
        self.name = QComboBox(editable=True)
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.addItems(sorted(set(names.values())))
        self.name.setCurrentText(next((names[x] for x in self._ids if x in names), ""))
        if field := self.name.lineEdit():
            field.setMaxLength(LONGEST_NAME)
            field.selectAll()
        self.form.addRow("Hand", self.name)

    def apply(self) -> None:
        self._hands.name(self._ids, self.name.currentText())


class HandsView(QStackedWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._hands = state, state.tool(Hands)
        self.start = button("Compare again", self._hands.compare)
        self.name = button("Name the hand…", self.ask_for_name, "Of the selected pages", True)
        self.verdict, self.remarks = plain_label(wrap=True), plain_label(quiet=True, wrap=True)
        self.pages = PageTree(state.tool(PageNames))
        self.map, self.sequence = MapFigure(state), SequenceFigure(state)
        self.contrast, self.alphabet = ContrastFigure(state), AlphabetFigure(state)
        self.plate = PlateTab(state)
        self.tabs = named(QTabWidget(documentMode=True), "Figures")
        self.tabs.addTab(self.map, "Map")
        self.tabs.addTab(self.contrast, "Letter by letter")
        self.tabs.addTab(self.alphabet, "Alphabet")
        self.tabs.addTab(self.plate, "Plate")
        self.tabs.addTab(self.sequence, "Along the manuscript")
        self.invitation = Invitation(INVITATION, "Compare the hands", self._hands.compare)
        self.addWidget(self.invitation)
        buttons = row(self.name, self.start, None)
        groups = column(self.verdict, self.pages, self.remarks, buttons, grows=self.pages)
        self.addWidget(side_by_side(groups, column(self.tabs), 460, 820))
        for part in self.pages, self.map, self.contrast, self.alphabet, self.plate, self.sequence:
            part.visited.connect(self.visited)
        # Passages arrive one by one, and the plots are slow to draw.
        self._soon = QTimer(self, singleShot=True, interval=400)
        self._soon.timeout.connect(self._name_pages)
        state.tool(PageNames).changed.connect(self._soon.start)
        self.alphabet.printing_asked.connect(self.save_plates)
        self.pages.itemSelectionChanged.connect(self._tell)
        self._hands.changed.connect(self._show)
        state.session.work.changed.connect(lambda: self._tell() if self.isVisible() else None)

    def ask_for_name(self) -> None:
        """Name the hand of the selected pages, or from another view that of the open page."""
        pages = self.pages.selected_places() if self.isVisible() else []
        if not pages and (entry := self._state.session.entry):
            pages = [Place(entry.id, entry.name)]
        if pages:
            NameDialog(self.window(), self._state, pages).open()

    def save_plates(self) -> None:
        if path := files.ask_to_save(self, "alphabet-plates", {".pdf": "Plates to print"}):
            self._hands.save_plates(path)

    def showEvent(self, event: QShowEvent) -> None:
        self._tell()
        self.pages.name_pages()

    def _name_pages(self) -> None:
        if self.isVisible():
            self.pages.name_pages()
        self.map.invalidate()
        self.sequence.invalidate()

    def _show(self) -> None:
        found = self._hands.comparison
        self.pages.show_comparison(found)
        self._tell()

    def _tell(self) -> None:
        hands, found = self._hands, self._hands.comparison
        self.start.setEnabled(not hands.is_busy)
        self.invitation.button.setEnabled(not hands.is_busy)
        self.invitation.button.setText("Comparing…" if hands.is_busy else "Compare the hands")
        self.setCurrentIndex(bool(found or hands.left_out))
        self.setFocusProxy(self.pages if self.currentIndex() else self.invitation)
        self.name.setEnabled(bool(self.pages.selectedItems()))
        self.alphabet.print_button.setEnabled(found is not None)
        remarks = hands.left_out[:LISTED_REMARKS]
        if more := len(hands.left_out[LISTED_REMARKS:]):
            remarks.append(f"And {more} more left out.")
        if found:
            from uncial.hands.report import verdict

            self.verdict.setText(verdict(found))
            if hands.is_stale:
                remarks.append("Pages have changed since: compare again.")
            if not found.names:
                remarks.append(NAMING)
        else:
            self.verdict.setText("No page could be measured.")
        self.remarks.setText("\n".join(remarks))
