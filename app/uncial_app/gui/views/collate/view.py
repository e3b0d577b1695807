"""The Collate view: the pages, and how each differs from the edition."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QStackedWidget,
    QTabWidget,
)

from uncial.collation import settling
from uncial.collation.collator import BROKEN
from uncial.collation.findings import Collation, Difference
from uncial.collation.run import FORMATS
from uncial.collation.selection import Selection
from uncial.document.account import counted
from uncial.document.page import Page
from uncial.project.store import Entry
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.collate.agreement_panel import COUNTING, NO_WITNESSES, AgreementPanel
from uncial_app.gui.views.collate.fragment_panel import FragmentPanel
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.collate.table import Answer, DifferenceTable
from uncial_app.gui.views.collate.witness_bar import WitnessBar
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.invitation import Invitation
from uncial_app.gui.widgets.layout import button, column, named, panel, row, tab
from uncial_app.gui.widgets.look import ElidedLabel, plain_label

NO_EDITION = (
    "Choose an edition of a whole book or several, as it is distributed."
    "\nUncial finds each page in it, and lists where the manuscript differs."
)
IF_BROKEN = "The Fragment tab has the likeliest passages, and there you can say which it is."
OWN_ALIGNMENT = "Fragment aligns the lines separately, and may place a damaged one elsewhere. "
EXPORTS = {
    ".csv": "Table",
    ".docx": "Apparatus in Word",
    ".xml": "TEI apparatus",
    ".html": "Web page with image strips",
}


class CollateView(QStackedWidget):
    """An invitation until there is an edition, and then three tabs for the chosen pages."""

    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._collating = state, state.tool(Collating)
        self._tried: set[int] = set()
        self._counted: object = None
        self._names = state.tool(PageNames)
        self.pages = named(QComboBox(minimumContentsLength=28, maxVisibleItems=20), "Page")
        self.pages.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.table = DifferenceTable(state)
        self.witnesses, self.agreement = WitnessBar(self._collating), AgreementPanel()
        self.title, self.summary = ElidedLabel(), plain_label(quiet=True, wrap=True)
        self.choose_button = button("Edition…", self.choose_edition, "Choose another edition.")
        self.resume_button = button("Collate the rest", self.resume)
        self.accept_button = button(
            "Accept agreeing letters",
            self.accept,
            "Teach the model the letters on which its reading and the edition agree.\n"
            "No letter is changed, and Undo takes the step back.",
        )
        self.learn_button = button(
            "Learn the hand",
            self.learn,
            "Learn the manuscript from this page and those that follow, with the edition's help.\n"
            "No letter becomes checked, and the edition never changes a reading.",
        )
        self.export_button = button(
            "Export the collation…", self.export, "Save the differences that are listed.", True
        )
        self.tabs = named(QTabWidget(documentMode=True), "Collation")
        self.fragment = FragmentPanel(state)
        self.invitation = Invitation(NO_EDITION, "Choose an edition…", self.choose_edition)
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self._update)
        session = state.session
        for event in self._collating.changed, session.entries_changed, session.work.changed:
            event.connect(self._update_soon)
        for event in self._collating.edition_chosen, state.learner.fitted, session.entries_changed:
            event.connect(self._read_the_unread)
        session.page_turned.connect(self._follow_open_page)
        self._update()
        state.manuscript.changed.connect(self._enable_learning)
        self.pages.currentIndexChanged.connect(self._turn)
        self.table.visited.connect(self.visited)
        self.table.settled.connect(self._settle)
        self.witnesses.changed.connect(self._update)
        self.agreement.export_button.clicked.connect(self.export_agreement)
        self.fragment.visited.connect(self.visited)
        self.tabs.currentChanged.connect(self._turn)

    def learn(self) -> None:
        self._state.manuscript.start(needs_edition=True)

    def _enable_learning(self) -> None:
        self.learn_button.setEnabled(
            bool(self._collating.edition) and self._state.manuscript.can_start
        )

    def _lay_out(self) -> None:
        buttons = self.resume_button, self.choose_button, self.learn_button, self.accept_button
        top = row(self.pages, self.title, *buttons, grows=self.title)
        foot = row(self.summary, self.export_button, grows=self.summary)
        differences = tab(column(self.witnesses, self.table, foot, grows=self.table))
        self.tabs.addTab(differences, "Differences")
        self.tabs.addTab(self.fragment, "Fragment")
        self.tabs.addTab(self.agreement, "Agreement")
        self.addWidget(self.invitation)
        self.addWidget(panel(column(top, self.tabs, grows=self.tabs)))

    @property
    def entries(self) -> list[Entry]:
        """The page that is chosen in the list, or all."""
        entries, at = self._state.session.entries, self.pages.currentIndex()
        return entries[at - 1 : at] if at > 0 else entries

    @property
    def collations(self) -> list[Collation]:
        results = self._collating.results
        return [results[entry.id] for entry in self.entries if entry.id in results]

    @property
    def can_accept(self) -> bool:
        is_free = not self._state.session.work.is_busy(jobs.ACCEPT_AGREEING)
        return is_free and any(collation.agreeing for collation in self.collations)

    @property
    def can_resume(self) -> bool:
        collating, session = self._collating, self._state.session
        is_short = len(collating.results) < len(session.entries)
        return bool(collating.edition) and is_short and not self._is_busy

    @property
    def _is_busy(self) -> bool:
        return self._state.session.work.is_busy(
            jobs.KEEP_EDITION,
            jobs.ADD_WITNESSES,
            jobs.COLLATE,
            jobs.READ_PAGES,
            jobs.OPEN,
            jobs.READ,
        )

    def choose_edition(self) -> None:
        EditionDialog(self, self._state.session, self._collating.use_edition).open()

    def show_fragment(self) -> None:
        self.pages.setCurrentIndex(0)
        self.tabs.setCurrentWidget(self.fragment)
        self.setFocus()

    def resume(self) -> None:
        self._tried.clear()
        self._collating.refresh()
        self._read_the_unread()

    def accept(self) -> None:
        spent = {collation.page for collation in self.collations if not collation.agreeing}
        self._collating.accept([entry for entry in self.entries if entry.id not in spent])

    def export(self) -> None:
        session = self._state.session
        if not self.collations:
            session.said.emit("No page has been collated yet")
        elif path := files.ask_to_save(self, f"{session.path.stem} collation", EXPORTS):
            kind = FORMATS[path.suffix.lower()]
            self._collating.export(path, kind, self.collations, self.witnesses.selection)

    def export_agreement(self) -> None:
        session = self._state.session
        if not (self.collations and self._collating.witnesses):
            session.said.emit("A table of agreement needs witnesses, and a collated page")
        elif path := files.ask_to_save(self, f"{session.path.stem} agreement", {".csv": "Table"}):
            self._collating.export(path, "agreement", self.collations, Selection())

    def add_witnesses(self) -> None:
        self.tabs.setCurrentIndex(0)
        self.witnesses.add()

    def focusInEvent(self, event: QFocusEvent) -> None:
        # A focus proxy would make Tab skip the controls above the table.
        working = (self.table, self.fragment, self.agreement.table)[self.tabs.currentIndex()]
        (working if self.currentIndex() else self.invitation).setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._collating.watch(True)
            self._read_the_unread()
            self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._collating.watch(False)

    def _read_the_unread(self) -> None:
        """Each is tried once: a page that failed, or that was stopped, waits for `resume`."""
        state, session = self._state, self._state.session
        if not (self._collating.is_watched and self._collating.edition and state.learner.model):
            return
        unread = {x.id for x in session.entries if not x.is_read and x != session.entry}
        if unread - self._tried and not session.work.is_busy(jobs.READ_PAGES):
            self._tried |= unread
            state.whole.read_all(only_unread=True, then=self._collating.refresh)

    def _turn(self) -> None:
        """The Fragment tab is of the open page, so a page that is chosen there is opened."""
        is_fragment, session = self.tabs.currentWidget() is self.fragment, self._state.session
        if is_fragment and self.pages.currentIndex() > 0 and self.entries != [session.entry]:
            session.turn_to(self.entries[0].id)
        self._follow_open_page()
        self.table.clear()
        self._update()

    def _follow_open_page(self) -> None:
        entry = self._state.session.entry
        if entry and self.tabs.currentWidget() is self.fragment:
            self._list_pages()
            self.pages.setCurrentIndex(self._names.position(entry.id) + 1)

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _update(self) -> None:
        edition = self._collating.edition
        was_invited = self.invitation.isAncestorOf(self.window().focusWidget())
        self.setCurrentIndex(bool(edition))
        if edition and was_invited:
            self.setFocus()
        self._list_pages()
        every = [x for collation in self.collations for x in collation.differences]
        self.title.set_text(f"collated against {edition}")
        self.summary.setText(self._summary(sum(not (x.spelling or x.doubt) for x in every)))
        self.resume_button.setVisible(self.can_resume)
        self._enable_learning()
        self.accept_button.setEnabled(self.can_accept)
        self.export_button.setEnabled(bool(self.collations))
        self.witnesses.show_counts(every)
        listed = list(filter(self.witnesses.selection.keeps, every))
        self.table.show_differences(listed, self._hint(bool(every)), bool(self._collating.sigla))
        self._count_agreement()

    def _list_pages(self) -> None:
        entries, results = self._state.session.entries, self._collating.results
        found = sum(result.is_found for result in results.values())
        texts = [f"All pages: {found} of {len(entries)} found"]
        texts += (_describe(entry, results.get(entry.id)) for entry in entries)
        with QSignalBlocker(self.pages):
            self.pages.addItems(texts[self.pages.count() :])
            for at, text in enumerate(texts):
                if self.pages.itemText(at) != text:
                    self.pages.setItemText(at, text)

    def _settle(self, difference: Difference, answer: Answer, text: str) -> None:
        changes: dict[Answer, tuple[str, Callable[..., Page]]] = {
            Answer.AS_READ: ("Confirm the reading", settling.as_read),
            Answer.AS_PRINTED: ("Take the edition's word", settling.as_printed),
            Answer.OTHER: ("Correct the reading", partial(settling.as_typed, text=text)),
        }
        self._collating.settle(difference, *changes[answer])

    def _count_agreement(self) -> None:
        """Only while it is shown, and when what it depends on has changed."""
        state = self.collations, list(self._collating.witnesses)
        if self.tabs.currentWidget() is not self.agreement or state == self._counted:
            return
        self._counted, shown = state, self.agreement
        shown.say(COUNTING if self._collating.witnesses else NO_WITNESSES)
        if self._collating.witnesses:
            page_ids = [collation.page for collation in self.collations]
            self._collating.count_agreement(
                page_ids, shown.show_agreement, lambda x: shown.say(str(x))
            )
        else:
            self._state.session.work.cancel(jobs.AGREEMENT)

    def _summary(self, confident: int) -> str:
        collations = self.collations
        if not any(collation.is_found for collation in collations):
            return ""
        passages = f"{collations[0].summary}. " if len(self.entries) == 1 else ""
        if passages and any(BROKEN in remark for remark in collations[0].remarks):
            passages += OWN_ALIGNMENT
        count = counted(confident, "confident difference")
        return f"{passages}{count} besides spelling. Click a row to go to its place."

    def _hint(self, has_differences: bool) -> str:
        collations = self.collations
        if not self._collating.edition:
            return NO_EDITION
        if has_differences and self.witnesses.selection.is_narrow:
            return "No difference here is of the kind, and has the witnesses, chosen above."
        if has_differences:
            return "All the differences here are spelling variants or doubtful. Tick those above."
        if any(collation.is_found for collation in collations):
            return "The manuscript agrees with the edition here."
        if len(collations) < len(self.entries):
            return "Collating…" if self._is_busy else "Not collated yet: choose Collate the rest."
        if len(collations) == 1:
            return f"This page: {collations[0].summary}. {IF_BROKEN}"
        return f"None of the pages was found in this edition. Is it the right book? {IF_BROKEN}"


def _describe(entry: Entry, collation: Collation | None) -> str:
    """The page by its folio and the passage that was found on it, or else why none was."""
    if collation is None:
        return f"{entry.title}: {'not collated yet' if entry.is_read else 'not read yet'}"
    if not collation.is_found:
        return f"{entry.title}: {'not in the edition' if entry.letters else 'no text'}"
    first = collation.passages[0].reference.partition("\u2013")[0]
    name = " · ".join(filter(None, (entry.folio, f"{first} …")))
    return f"{name} (note in Differences)" if collation.remarks else name
