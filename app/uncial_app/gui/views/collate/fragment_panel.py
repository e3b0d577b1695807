"""The Fragment tab: which passage each column of the open page may be, and its restoration."""

from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QWidget,
)

from uncial.collation.citing import LONGEST
from uncial.collation.fragment_report import parts_of, summary_of, verdict_on
from uncial.collation.identification import Candidate, Identification
from uncial.collation.offers import Offer, Restoration, RestoredLine, Standing
from uncial.reports.places import Place
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.collate.fragment_state import Restoring
from uncial_app.gui.widgets.concordance import Concordance
from uncial_app.gui.widgets.layout import button, column, named, row, tab
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.sorting import given_order
from uncial_app.gui.widgets.table import REST, Column, RecordTable, lines

OWN_ALIGNMENT = "Differences aligns the letters separately, and may place a damaged line elsewhere."


class ListedOffer(NamedTuple):
    """An offer, its line, and its `position` among the column's offers."""

    position: int
    line: RestoredLine
    offer: Offer

    @property
    def place(self) -> Place:
        return self.offer.place

    def lacuna(self) -> str:
        return lines(f"line {self.line.number}", self.offer.side.value)

    def letters(self) -> str:
        return f"[{self.offer.text}]" if self.offer.letters else "—"

    def restored(self) -> str:
        text = "".join(text for text, _ in parts_of(self.line))
        return lines(text, f"{self.line.length} letters")

    def fit(self) -> str:
        offer = self.offer
        sizes = f"takes {offer.width:.1f}, room {offer.room:.1f}" if offer.letters else ""
        return lines(offer.verdict, sizes)

    def decision(self) -> str:
        offer = self.offer
        undecided = "undecided" if offer.letters else ""
        standing = undecided if offer.standing == Standing.OFFERED else offer.standing.value
        return lines(standing, f"in doubt: {offer.doubt}" if offer.doubt else "")


class OfferTable(Concordance[ListedOffer]):
    def __init__(self, state: ProjectState) -> None:
        columns = [
            Column("Lacuna", ListedOffer.lacuna, given_order),
            Column("Offered", ListedOffer.letters, width=150),
            Column("The line then", ListedOffer.restored, width=300),
            Column("Does it fit?", ListedOffer.fit, width=160),
            Column("Decision", ListedOffer.decision, width=250),
        ]
        super().__init__(state, "Lacunae", columns)

    def is_same(self, one: ListedOffer, other: ListedOffer) -> bool:
        return one.position == other.position


class CandidateTable(RecordTable[Candidate]):
    """As high as its rows. The selection stays on its passage while the page is edited."""

    def __init__(self, restoring: Restoring) -> None:
        self._seen_lines = 0
        columns: list[Column[Candidate]] = [
            Column("Passage", lambda x: x.reference, lambda x: x.words.start),
            Column(
                "Chance",
                lambda x: "as you said" if x.is_said else x.sureness,
                lambda x: (x.is_said, x.chance),
            ),
            Column("Lines that fit", lambda x: f"{x.fitting_lines} of {self._seen_lines}"),
            Column("Letters to the line", lambda x: f"about {x.placement.length}"),
            Column("It starts", lambda x: restoring.openings.get(x.words, ""), width=REST),
        ]
        super().__init__("Likely passages", columns, 24, "Likeliest first")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def is_same(self, one: Candidate, other: Candidate) -> bool:
        return one.reference == other.reference

    def show_column(self, found: Identification | None) -> None:
        """With no passage selected, the one that was said or is likeliest is."""
        candidates, old = list(found.candidates) if found else [], self.current
        if not (old and any(self.is_same(old, x) for x in candidates)):
            self.clear()
        self._seen_lines = sum(map(bool, found.fragment.seen)) if found else 0
        self.set_rows(candidates)
        if found and self.current is None:
            likeliest = None if found.said else next(iter(found.possible), None)
            if first := found.chosen or likeliest:
                self.choose(first)
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header + self.verticalHeader().length() + 2 * self.frameWidth())
        self.setVisible(bool(candidates))


class FragmentPanel(QWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._restoring = state, state.tool(Restoring)
        self._shown: tuple[int, int, str] | None = None
        self.columns, self.verdict = named(QComboBox(), "Column"), plain_label(wrap=True)
        self.passage = QLineEdit(placeholderText="Say which it is, as in Mark 8:11")
        self.passage.setMaxLength(LONGEST)
        self.passage.setFixedWidth(230)
        self.passage.setAccessibleName("Say which passage it is")
        self.candidates = CandidateTable(self._restoring)
        self._is_listing = False
        self.summary = plain_label(quiet=True, wrap=True)
        self.offers = OfferTable(state)
        self.choose_button = button("It is this one", self.choose, "Keep the selected passage.")
        self.forget_button = button("Forget", self.forget, "Take back what you said it is.")
        self.accept_button = button(
            "Accept  (Return)", self.accept, "Supply these letters.", primary=True
        )
        self.reject_button = button(
            "Reject  (Del)", self.reject, "Decline these letters, or withdraw them."
        )
        self.all_button = button(
            "", self.accept_fitting, "Supply those that fit and are in no doubt, in one step."
        )
        self.visit_button = button("Show on the page  (S)", self.visit, "Or double-click the row.")
        self.export_button = button(
            "Export the text…", self.export, "In Leiden form or as EpiDoc, with what is accepted."
        )
        self._lay_out()
        keys = dict.fromkeys(("Return", "Enter"), self.accept_button)
        keys |= dict.fromkeys(("Del", "Backspace"), self.reject_button) | {"S": self.visit_button}
        for key, target in keys.items():
            context = Qt.ShortcutContext.WidgetShortcut
            QShortcut(QKeySequence(key), self.offers, context=context).activated.connect(
                target.click
            )
        self.passage.returnPressed.connect(lambda: self._say(self.passage.text()))
        self.columns.activated.connect(self._update)
        self.candidates.selectionModel().currentRowChanged.connect(self._list_offers)
        self.offers.selectionModel().currentRowChanged.connect(self._enable)
        self.offers.doubleClicked.connect(self.visit)
        self._restoring.changed.connect(self._update)
        self._update()

    def _lay_out(self) -> None:
        saying = self.choose_button, self.passage, self.forget_button
        top = row(self.columns, self.verdict, *saying, grows=self.verdict)
        deciding = self.accept_button, self.reject_button, self.all_button, self.visit_button
        bottom = row(*deciding, None, self.export_button)
        parts = top, self.candidates, self.summary, self.offers, bottom
        tab(column(*parts, grows=self.offers), self)

    @property
    def column(self) -> Identification | None:
        study, at = self._restoring.study, self.columns.currentIndex()
        return study.columns[at] if study and 0 <= at < len(study.columns) else None

    @property
    def restoration(self) -> Restoration | None:
        """By the candidate that is selected."""
        study, candidate = self._restoring.study, self.candidates.current
        own = study.restorations[self.columns.currentIndex()] if study and self.column else ()
        return next((x for x in own if x.candidate is candidate), None)

    @property
    def offer(self) -> Offer | None:
        return self.offers.current.offer if self.offers.current else None

    def choose(self) -> None:
        if self.restoration:
            self._say(self.restoration.candidate.reference)

    def forget(self) -> None:
        self._say("")

    def accept(self) -> None:
        own, offer = self.restoration, self.offer
        if own and offer and offer.is_open and self._restoring.accept([offer], own.candidate):
            self._go_on()

    def reject(self) -> None:
        if self.offer and self._restoring.reject(self.offer):
            self._go_on()

    def accept_fitting(self) -> None:
        own = self.restoration
        if own and (offers := [x for x in own.offers if x.is_safe]):
            self._restoring.accept(offers, own.candidate)

    def visit(self) -> None:
        if self.offer:
            self.visited.emit(self.offer.place)

    def export(self) -> None:
        ExportDialog(self, self._state, False, "leiden").open()

    def focusInEvent(self, event: QFocusEvent) -> None:
        # A focus proxy would make Tab skip the controls above the table.
        self.offers.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._restoring.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._restoring.watch(False)

    def _say(self, reference: str) -> None:
        if self.column:
            self._restoring.say(self.columns.currentIndex() + 1, reference)

    def _go_on(self) -> None:
        """A button that was pressed by key keeps the keys, if it serves for the next offer too."""
        pressed = [x for x in (self.accept_button, self.reject_button) if x.hasFocus()]
        self.offers.step_on()
        next((x for x in pressed if x.isEnabled()), self.offers).setFocus()

    def _update(self) -> None:
        study = self._restoring.study
        count = len(study.columns) if study else 0
        if count != self.columns.count():
            self.columns.clear()
            self.columns.addItems([f"Column {at + 1}" for at in range(count)])
        self.columns.setVisible(count > 1)
        found = self.column
        shown = (study.page, self.columns.currentIndex(), found.said) if study and found else None
        is_same, self._shown = shown == self._shown, shown
        if not is_same:
            self.passage.setText(found.said if found else "")
            self.offers.clear()
            self.candidates.clear()
        self._tell_verdict()
        self._is_listing = True
        self.candidates.show_column(found)
        self._is_listing = False
        self._list_offers()

    def _tell_verdict(self) -> None:
        study, found = self._restoring.study, self.column
        if study and found:
            whose = "This column" if len(study.columns) > 1 else "This page"
            self.verdict.setText(f"{whose} {verdict_on(found)}.")
        else:
            self.verdict.clear()

    def _list_offers(self) -> None:
        if self._is_listing:
            return
        own = self.restoration
        offers = [(line, offer) for line in own.lines for offer in line.offers] if own else []
        rows = [ListedOffer(at, *pair) for at, pair in enumerate(offers)]
        self.offers.set_rows(rows, self._hint(), select=True)
        is_chosen = own and self.column and self.column.chosen is own.candidate
        lead = "" if is_chosen or not own else f"If it is {own.candidate.reference}: "
        self.summary.setText(f"{lead}{summary_of(own)} {OWN_ALIGNMENT}" if own and rows else "")
        self._enable()

    def _hint(self) -> str:
        if self._restoring.study is None:
            return "Looking for the passage…"
        if self.restoration:
            return "This column has no lacuna to restore."
        if self.column and any(self.column.fragment.seen):
            return "Correct more of its letters, or say which passage it is."
        return "No letters were read here. Read or transcribe the page first."

    def _enable(self) -> None:
        own, offer, found = self.restoration, self.offer, self.column
        safe = sum(x.is_safe for x in own.offers) if own else 0
        self.passage.setEnabled(bool(found))
        self.choose_button.setEnabled(bool(own and not own.candidate.is_said))
        self.forget_button.setEnabled(bool(found and found.said))
        self.accept_button.setEnabled(bool(offer and offer.is_open))
        is_decidable = offer and offer.standing in (Standing.OFFERED, Standing.ACCEPTED)
        self.reject_button.setEnabled(bool(offer and offer.letters and is_decidable))
        self.all_button.setText(f"Accept all that fit ({safe})")
        self.all_button.setEnabled(bool(safe))
        self.visit_button.setEnabled(bool(offer))
        self.export_button.setEnabled(bool(found))
