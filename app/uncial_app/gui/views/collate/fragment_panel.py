"""The Fragment tab: which passage each column of the open page may be, and its restoration."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from uncial.collation.citing import LONGEST
from uncial.collation.fragment_report import parts_of, summary_of, verdict_on
from uncial.collation.identification import Identification
from uncial.collation.offers import Offer, Restoration, RestoredLine, Standing
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.collate.fragment_state import Restoring
from uncial_app.gui.widgets.concordance import Concordance, Row
from uncial_app.gui.widgets.look import plain_label

CANDIDATE_TITLES = "Passage", "Chance", "Lines that fit", "Letters to the line", "It starts"
OFFER_TITLES = "Lacuna", "Offered", "The line then", "Does it fit?", "Decision"
OFFER_WIDTHS = 85, 135, 290, 150, 165


class FragmentPanel(QWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._restoring = state, state.tool(Restoring)
        self._shown: tuple[int, int, str] | None = None
        self.columns, self.verdict = QComboBox(), plain_label(wrap=True)
        self.passage = QLineEdit(placeholderText="Say which it is, as in Mark 8:11")
        self.passage.setMaxLength(LONGEST)
        self.passage.setFixedWidth(230)
        self.candidates = QTreeWidget()
        self.candidates.setRootIsDecorated(False)
        self.candidates.setHeaderLabels(CANDIDATE_TITLES)
        self.summary = plain_label(quiet=True, wrap=True)
        self.offers = Concordance(state.excerpts, OFFER_TITLES, "")
        self.choose_button = _button("It is this one", self.choose, "Keep the selected passage.")
        self.forget_button = _button("Forget", self.forget, "Take back what you said it is.")
        self.accept_button = _button("Accept  (Return)", self.accept, "Supply these letters.")
        self.reject_button = _button(
            "Reject  (Del)", self.reject, "Decline these letters, or withdraw them."
        )
        self.all_button = _button(
            "", self.accept_fitting, "Supply those that fit and are in no doubt, in one step."
        )
        self.visit_button = _button("Show on the page  (S)", self.visit, "Or double-click the row.")
        self.export_button = _button(
            "Export the text…", self.export, "In Leiden form or as EpiDoc, with what is accepted."
        )
        self._lay_out()
        keys = dict.fromkeys(("Return", "Enter"), self.accept_button)
        keys |= dict.fromkeys(("Del", "Backspace"), self.reject_button) | {"S": self.visit_button}
        for key, button in keys.items():
            context = Qt.ShortcutContext.WidgetShortcut
            QShortcut(QKeySequence(key), self.offers, context=context).activated.connect(
                button.click
            )
        self.passage.returnPressed.connect(lambda: self._say(self.passage.text()))
        self.columns.activated.connect(self._update)
        self.candidates.currentItemChanged.connect(self._list_offers)
        self.offers.selectionModel().currentRowChanged.connect(self._enable)
        self.offers.doubleClicked.connect(self.visit)
        self._restoring.changed.connect(self._update)
        self.setFocusProxy(self.offers)
        self._update()

    def _lay_out(self) -> None:
        top, bottom, whole = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.columns)
        top.addWidget(self.verdict, 1)
        for widget in self.choose_button, self.passage, self.forget_button:
            top.addWidget(widget)
        for widget in self.accept_button, self.reject_button, self.all_button, self.visit_button:
            bottom.addWidget(widget)
        bottom.addStretch(1)
        bottom.addWidget(self.export_button)
        whole.addLayout(top)
        whole.addWidget(self.candidates)
        whole.addWidget(self.summary)
        whole.addWidget(self.offers, 1)
        whole.addLayout(bottom)

    @property
    def column(self) -> Identification | None:
        study, at = self._restoring.study, self.columns.currentIndex()
        return study.columns[at] if study and 0 <= at < len(study.columns) else None

    @property
    def restoration(self) -> Restoration | None:
        """By the candidate that is selected."""
        study, rank = self._restoring.study, self.candidates.currentIndex().row()
        own = study.restorations[self.columns.currentIndex()] if study and self.column else ()
        return own[rank] if 0 <= rank < len(own) else None

    @property
    def offer(self) -> Offer | None:
        offers, row = (
            self.restoration.offers if self.restoration else [],
            self.offers.currentIndex(),
        )
        return offers[row.row()] if 0 <= row.row() < len(offers) else None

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
        self.offers.selectRow(min(self.offers.currentIndex().row() + 1, len(self.offers.rows) - 1))
        self.offers.setFocus()

    def _update(self) -> None:
        study, entry = self._restoring.study, self._state.session.entry
        count = len(study.columns) if study else 0
        if count != self.columns.count():
            self.columns.clear()
            self.columns.addItems([f"Column {at + 1}" for at in range(count)])
        self.columns.setVisible(count > 1)
        column = self.column
        shown = (study.page, self.columns.currentIndex(), column.said) if study and column else None
        is_same, self._shown = shown == self._shown, shown
        if not is_same:
            self.passage.setText(column.said if column else "")
            self.offers.set_rows([])
        name = "This column" if count > 1 else entry.title if entry else ""
        self.verdict.setText(f"{name} {verdict_on(column)}." if column else "")
        self._list_candidates(column, is_same)
        self._list_offers()

    def _list_candidates(self, column: Identification | None, is_same: bool) -> None:
        """The selection stays on its passage while the page is edited."""
        tree, item = self.candidates, self.candidates.currentItem()
        selected = item.text(0) if item and is_same else ""
        tree.blockSignals(True)
        tree.clear()
        for x in column.candidates if column else ():
            lines = sum(map(bool, column.fragment.seen)) if column else 0
            cells = [
                x.reference,
                "as you said" if x.is_said else x.sureness,
                f"{x.fitting_lines} of {lines}",
                f"about {x.placement.length}",
                self._restoring.openings[x.words],
            ]
            tree.addTopLevelItem(item := QTreeWidgetItem(cells))
            is_likely = column and (
                column.chosen is x or (column.possible[:1] == [x] and not column.said)
            )
            if x.reference == selected or (is_likely and not tree.currentItem()):
                tree.setCurrentItem(item)
        tree.blockSignals(False)
        for at in range(len(CANDIDATE_TITLES) - 1):
            tree.resizeColumnToContents(at)
            tree.setColumnWidth(at, tree.columnWidth(at) + 20)
        rows = tree.topLevelItemCount()
        tree.setFixedHeight(tree.header().sizeHint().height() + rows * tree.sizeHintForRow(0) + 8)
        tree.setVisible(bool(rows))

    def _list_offers(self) -> None:
        own, table = self.restoration, self.offers
        top, row = table.verticalScrollBar().value(), table.currentIndex().row()
        rows = [_row(line, offer) for line in own.lines for offer in line.offers] if own else []
        table.set_rows(rows, self._hint())
        for at, width in enumerate(OFFER_WIDTHS):
            table.setColumnWidth(at, width)
        if rows:
            table.selectRow(min(max(row, 0), len(rows) - 1))
        table.verticalScrollBar().setValue(top)
        is_chosen = own and self.column and self.column.chosen is own.candidate
        lead = "" if is_chosen or not own else f"If it is {own.candidate.reference}: "
        self.summary.setText(lead + summary_of(own) if own and rows else "")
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
        own, offer, column = self.restoration, self.offer, self.column
        safe = sum(x.is_safe for x in own.offers) if own else 0
        self.passage.setEnabled(bool(column))
        self.choose_button.setEnabled(bool(own and not own.candidate.is_said))
        self.forget_button.setEnabled(bool(column and column.said))
        self.accept_button.setEnabled(bool(offer and offer.is_open))
        is_decidable = offer and offer.standing in (Standing.OFFERED, Standing.ACCEPTED)
        self.reject_button.setEnabled(bool(offer and offer.letters and is_decidable))
        self.all_button.setText(f"Accept all that fit ({safe})")
        self.all_button.setEnabled(bool(safe))
        self.visit_button.setEnabled(bool(offer))
        self.export_button.setEnabled(bool(column))


def _row(line: RestoredLine, offer: Offer) -> Row:
    text = "".join(text for text, _ in parts_of(line))
    sizes = f"takes {offer.width:.1f}, room {offer.room:.1f}" * bool(offer.letters)
    is_waiting = offer.standing == Standing.OFFERED
    cells = (
        (f"line {line.number}", offer.side.value),
        (f"[{offer.text}]" if offer.letters else "—",),
        (text, f"{line.length} letters"),
        (offer.verdict, sizes),
        (offer.standing.value * (not is_waiting), offer.doubt),
    )
    return Row(offer.place, ["\n".join(filter(None, lines)) for lines in cells])


def _button(title: str, action: Callable[[], None], tip: str) -> QPushButton:
    button = QPushButton(title)
    button.setToolTip(tip)
    button.clicked.connect(action)
    return button
