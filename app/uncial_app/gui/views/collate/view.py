"""The Collate view: the pages, and how each differs from the edition."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from uncial.collation import settling
from uncial.collation.findings import Collation, Difference
from uncial.collation.run import FORMATS
from uncial.collation.selection import Selection
from uncial.document.page import Page
from uncial.project.store import Entry
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.collate.agreement_panel import COUNTING, NO_WITNESSES, AgreementPanel
from uncial_app.gui.views.collate.fragment_panel import FragmentPanel
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.collate.table import Answer, DifferenceTable
from uncial_app.gui.views.collate.witness_bar import WitnessBar
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.invitation import Invitation
from uncial_app.gui.widgets.look import plain_label

NO_EDITION = (
    "Choose an edition of a whole book or several, as it is distributed."
    "\nUncial finds each page in it, and lists where the manuscript differs."
)
IF_BROKEN = "The Fragment tab has the likeliest passages, and there you can say which it is."
EXPORTS = {
    ".csv": "Table",
    ".docx": "Apparatus in Word",
    ".xml": "TEI apparatus",
    ".html": "Web page with image strips",
}


class CollateView(QStackedWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._collating = state, state.tool(Collating)
        self._tried: set[int] = set()
        self._counted: object = None
        self.pages = QListWidget()
        self.pages.setFixedWidth(175)
        self.pages.setAlternatingRowColors(True)
        self.pages.setUniformItemSizes(True)
        self.pages.setSpacing(2)
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table = DifferenceTable(state.excerpts, NO_EDITION)
        self.witnesses, self.agreement = WitnessBar(self._collating), AgreementPanel()
        self.title, self.summary = plain_label(), plain_label(quiet=True, wrap=True)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.spelling, self.doubtful = QCheckBox(), QCheckBox()
        self.choose_button = _button("Choose edition…", self.choose_edition)
        self.resume_button = _button("Collate the rest", self.resume)
        self.accept_button = _button("Accept agreeing letters", self.accept)
        self.accept_button.setToolTip(
            "Teach the model the letters on which its reading and the edition agree.\n"
            "No letter is changed, and Undo takes the step back."
        )
        self.learn_button = _button("Learn the hand", self.learn)
        self.learn_button.setToolTip(
            "Learn the manuscript from this page and those that follow, with the edition's help.\n"
            "No letter becomes checked, and the edition never changes a reading."
        )
        self.export_button = _button("Export…", self.export)
        self.export_button.setToolTip("Save the differences that are listed.")
        self.tabs, self.fragment = QTabWidget(documentMode=True), FragmentPanel(state)
        self.invitation = Invitation(NO_EDITION, "Choose an edition…", self.choose_edition)
        self._lay_out()
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self._update)
        session = state.session
        for event in self._collating.changed, session.entries_changed, session.work.changed:
            event.connect(self._update_soon)
        for event in self._collating.edition_chosen, state.learner.fitted, session.entries_changed:
            event.connect(self._read_the_unread)
        for box in self.spelling, self.doubtful:
            box.setChecked(True)
            box.toggled.connect(self._update)
        self._update()
        state.manuscript.changed.connect(self._enable_learning)
        self.pages.currentRowChanged.connect(self._turn)
        self.table.visited.connect(self.visited)
        self.table.settled.connect(self._settle)
        self.witnesses.changed.connect(self._update)
        self.agreement.export_button.clicked.connect(self.export_agreement)
        self.fragment.visited.connect(self.visited)
        self.tabs.currentChanged.connect(self._turn)
        self.setFocusProxy(self.table)

    def learn(self) -> None:
        self._state.manuscript.start(needs_edition=True)

    def _enable_learning(self) -> None:
        self.learn_button.setEnabled(
            bool(self._collating.edition) and self._state.manuscript.can_start
        )

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.choose_button)
        top.addWidget(self.title, 1)
        for widget in self.resume_button, self.spelling, self.doubtful:
            top.addWidget(widget)
        top.addSpacing(12)
        top.addWidget(self.learn_button)
        top.addWidget(self.accept_button)
        top.addWidget(self.export_button)
        right = QVBoxLayout(differences := QWidget())
        right.addWidget(self.witnesses)
        right.addWidget(self.summary)
        right.addWidget(self.table, 1)
        self.tabs.addTab(differences, "Differences")
        self.tabs.addTab(self.fragment, "Fragment")
        self.tabs.addTab(self.agreement, "Agreement")
        below = QHBoxLayout()
        below.addWidget(self.pages)
        below.addWidget(self.tabs, 1)
        column = QVBoxLayout(work := QWidget())
        column.addLayout(top)
        column.addLayout(below, 1)
        self.addWidget(self.invitation)
        self.addWidget(work)

    @property
    def entries(self) -> list[Entry]:
        """The page that is chosen in the list, or all."""
        entries, row = self._state.session.entries, self.pages.currentRow()
        return entries[row - 1 : row] if row > 0 else entries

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
        self.pages.setCurrentRow(0)
        self.tabs.setCurrentWidget(self.fragment)
        self.fragment.setFocus()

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
            self._collating.export(path, kind, self.collations, self._selection())

    def export_agreement(self) -> None:
        session = self._state.session
        if not (self.collations and self._collating.witnesses):
            session.said.emit("A table of agreement needs witnesses, and a collated page")
        elif path := files.ask_to_save(self, f"{session.path.stem} agreement", {".csv": "Table"}):
            self._collating.export(path, "agreement", self.collations, Selection())

    def add_witnesses(self) -> None:
        self.tabs.setCurrentIndex(0)
        self.witnesses.add()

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

    def _selection(self) -> Selection:
        spelling, doubtful = self.spelling.isChecked(), self.doubtful.isChecked()
        return self.witnesses.selection._replace(spelling=spelling, doubtful=doubtful)

    def _turn(self) -> None:
        """The Fragment tab is of the open page, so a page that is chosen there is opened."""
        is_fragment, session = self.tabs.currentWidget() is self.fragment, self._state.session
        self.setFocusProxy(self.fragment if is_fragment else self.table)
        if is_fragment and self.pages.currentRow() > 0 and self.entries != [session.entry]:
            session.turn_to(self.entries[0].id)
        self._update()
        self.table.scrollToTop()

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _update(self) -> None:
        self.setCurrentIndex(bool(self._collating.edition))
        edition = self._collating.edition
        self._list_pages()
        every = [x for collation in self.collations for x in collation.differences]
        self.title.setText(f"Edition: {edition}" if edition else "")
        self.spelling.setText(f"Spelling variants ({sum(bool(x.spelling) for x in every):,})")
        self.doubtful.setText(f"Doubtful readings ({sum(bool(x.doubt) for x in every):,})")
        self.summary.setText(self._summary(sum(not (x.spelling or x.doubt) for x in every)))
        for widget in self.pages, self.summary:
            widget.setVisible(bool(edition))
        for button in self.spelling, self.doubtful, self.export_button:
            button.setVisible(bool(edition) and self.tabs.currentIndex() == 0)
        self.resume_button.setVisible(self.can_resume)
        self._enable_learning()
        self.accept_button.setEnabled(self.can_accept)
        self.export_button.setEnabled(bool(self.collations))
        session, has_witnesses = self._state.session, bool(self._collating.sigla)
        self.witnesses.show_count(sum(x.singular for x in every))
        listed = list(filter(self._selection().keeps, every))
        self.table.alphabet = session.choices.alphabet
        self.table.show_differences(listed, session.titles, self._hint(bool(every)), has_witnesses)
        self._count_agreement()

    def _list_pages(self) -> None:
        entries, results = self._state.session.entries, self._collating.results
        found = sum(result.is_found for result in results.values())
        texts = [f"All pages\n{found} of {len(entries)} found"]
        texts += (f"{entry.title}\n{_state(entry, results.get(entry.id))}" for entry in entries)
        self.pages.addItems(texts[self.pages.count() :])
        for row, text in enumerate(texts):
            if (item := self.pages.item(row)).text() != text:
                item.setText(text)
        if self.pages.currentRow() < 0:
            self.pages.setCurrentRow(0)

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
        self._counted, panel = state, self.agreement
        panel.say(COUNTING if self._collating.witnesses else NO_WITNESSES)
        if self._collating.witnesses:
            page_ids = [collation.page for collation in self.collations]
            self._collating.count_agreement(
                page_ids, panel.show_agreement, lambda x: panel.say(str(x))
            )
        else:
            self._state.session.work.cancel(jobs.AGREEMENT)

    def _summary(self, confident: int) -> str:
        collations = self.collations
        counted = f"{confident:,} confident difference{'s' * (confident != 1)} besides spelling."
        if not any(collation.is_found for collation in collations):
            return ""
        passages = f"{collations[0].summary}. " * (len(self.entries) == 1)
        return f"{passages}{counted} Click a row to go to its place."

    def _hint(self, has_differences: bool) -> str:
        collations = self.collations
        if not self._collating.edition:
            return NO_EDITION
        if has_differences and self._selection().is_narrow:
            return "No difference here is of the kind, and has the witnesses, chosen above."
        if has_differences:
            return "All the differences here are spelling variants or doubtful. Tick those above."
        if any(collation.is_found for collation in collations):
            return "The manuscript agrees with the edition here."
        if len(collations) < len(self.entries):
            return "Collating…" if self._is_busy else "Not collated yet: choose Collate the rest."
        if len(collations) == 1:
            return f"{collations[0].name}: {collations[0].summary}. {IF_BROKEN}"
        return f"None of the pages was found in this edition. Is it the right book? {IF_BROKEN}"


def _state(entry: Entry, collation: Collation | None) -> str:
    if collation is None:
        return "not collated yet" if entry.is_read else "not read yet"
    if not collation.is_found:
        return "not in the edition" if entry.letters else "no text"
    return (
        collation.passages[0].reference.partition("\u2013")[0]
        + " …"
        + " (see note)" * bool(collation.remarks)
    )


def _button(title: str, action: Callable[[], None]) -> QPushButton:
    button = QPushButton(title)
    button.clicked.connect(action)
    return button
