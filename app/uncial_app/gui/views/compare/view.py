"""The Compare view: each difference between two transcribers beside its ink, settled by a key."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QSplitter,
    QStackedWidget,
)

from uncial.comparison.report import tally
from uncial.document.account import counted
from uncial.project.at_work import who_is_at_work
from uncial.reports.places import Place
from uncial_app.gui.dialogs import help
from uncial_app.gui.dialogs.question import Question
from uncial_app.gui.dialogs.transcribers import AtWorkDialog, ColleagueDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.compare.ink import Ink
from uncial_app.gui.views.compare.state import Comparing, Disagreement
from uncial_app.gui.views.compare.table import DisagreementTable, ReadingCard
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.invitation import Invitation
from uncial_app.gui.widgets.layout import (
    button,
    column,
    row,
    side_by_side,
)
from uncial_app.gui.widgets.look import plain_label

INVITATION = (
    "Has a colleague transcribed these pages too? Bring in that project or transcription, and each"
    " difference of letters, marks, words and corrections is shown with its ink, to be settled by"
    " a key. The other file is only read."
)
HINT = "If neither is right, Return shows the place on the page. Ctrl+Z takes a decision back."


class CompareView(QStackedWidget):
    visited = Signal(object)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._session, self._comparing = state.session, state.tool(Comparing)
        self.invitation = Invitation(INVITATION, "Choose the other version…", self.bring)
        self.table, self.ink = DisagreementTable(state.tool(PageNames)), Ink(state)
        self.summary = plain_label(wrap=True)
        self.readings = ReadingCard("Keep mine  (1)"), ReadingCard("Take theirs  (2)")
        self.readings[0].button.clicked.connect(lambda: self.settle(False))
        self.readings[1].button.clicked.connect(lambda: self.settle(True))
        self.at_work, self.left = button("", self.ask_who), button("Not taken…", self._show_left)
        self.another = button("Another version…", self.bring)
        self.finish_button = button("Finish", self.finish, "Put the other version away.")
        for key, act in (
            ("1", self.readings[0].button.click),
            ("2", self.readings[1].button.click),
            ("Return", self.visit),
            ("Enter", self.visit),
        ):
            shortcut = QShortcut(
                QKeySequence(key), self.table, context=Qt.ShortcutContext.WidgetShortcut
            )
            shortcut.setAutoRepeat(False)
            shortcut.activated.connect(act)
        self.addWidget(self.invitation)
        self.addWidget(self._panels())
        self._comparing.changed.connect(self._update)
        self._session.recorded.connect(self._show_who)
        self.table.selectionModel().currentRowChanged.connect(self._show_current)
        self.table.doubleClicked.connect(self.visit)
        self.setFocusProxy(self.invitation)

    def _panels(self) -> QSplitter:
        buttons = row(self.at_work, self.left, self.another, None, self.finish_button)
        listing = column(self.summary, self.table, buttons, grows=self.table)
        hint = plain_label(HINT, quiet=True, wrap=True)
        return side_by_side(
            listing, column(self.ink, *self.readings, hint, grows=self.ink), 600, 680
        )

    def bring(self, is_merged: bool = True) -> None:
        for path in files.ask_to_open(self, "The other version", files.VERSIONS):
            ColleagueDialog(self.window(), path, is_merged, self._comparing.bring).open()

    def ask_who(self) -> None:
        AtWorkDialog(self.window(), self._session).open()

    def settle(self, is_taken: bool) -> None:
        if own := self.table.current:
            self._comparing.settle(own, is_taken)

    def visit(self) -> None:
        if own := self.table.current:
            point = own.shown.boxes[0].centre if own.shown.boxes else None
            self.visited.emit(Place(own.page, own.item.page, glyphs=own.shown.glyphs, point=point))

    def finish(self) -> None:
        """Put the other version away, after asking if anything is unsettled."""
        count, left = len(self.table.rows), self._left()
        if not (count or left or self._session.work.is_busy(jobs.LIST_DIFFERENCES, jobs.MERGE)):
            self._comparing.finish()
            return
        text = (
            f"There is still {counted(count, 'difference')} to settle."
            if count == 1
            else f"There are still {count:,} differences to settle."
        )
        text = text if count else "The other version may have more than has been taken from it."
        details = (
            "If you finish, your readings stand, and the project no longer keeps the other version."
        )
        answers = {"Go on comparing": lambda: None, "Finish anyway": self._comparing.finish}
        Question(self.window(), text, details, answers, "Go on comparing")

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._comparing.is_watched = True
            self._comparing.refresh()
            self._update()
            self._show_current()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._comparing.is_watched = False

    def _left(self) -> list[str]:
        return [text for listed in self._comparing.pages.values() for text in listed.left]

    def _show_left(self) -> None:
        help.show_text(self, "Not taken from the other version", "\n".join(self._left()))

    def _update(self) -> None:
        rows, has_versions = self._comparing.rows, self._comparing.has_versions
        if self.currentIndex() != has_versions:
            self.setCurrentIndex(has_versions)
            self.setFocusProxy(self.table if has_versions else self.invitation)
            if self.isVisible():
                self.setFocus()
        if rows != self.table.given:
            wanted = self._to_choose(rows)
            self.table.set_rows(rows, select=True)
            if wanted:
                self.table.choose(wanted)
            self._show_current()
        if rows or not self._comparing.pages:
            self.summary.setText(f"{tally([x.item for x in rows])}." if rows else "Comparing…")
        else:
            self.summary.setText("No difference is left. Finish puts the other version away.")
        # Until then no button leads, since neither reading may be preferred.
        if self.finish_button.property("primary") != (not rows):
            self.finish_button.setProperty("primary", not rows)
            self.style().polish(self.finish_button)
        self.left.setVisible(bool(self._left()))
        self._show_who()

    def _to_choose(self, rows: list[Disagreement]) -> Disagreement | None:
        """One that an undo has brought back, or at the start the first on the open page."""
        known, entry = {(x.page, x.key) for x in self.table.rows}, self._session.entry
        if self._session.is_travelling:
            return next((x for x in rows if (x.page, x.key) not in known), None)
        return next((x for x in rows if entry and x.page == entry.id and not known), None)

    def _show_who(self) -> None:
        name = who_is_at_work().replace("&", "&&")
        self.at_work.setText(f"At work: {name}" if name else "Say who is at work…")

    def _show_current(self) -> None:
        own = self.table.current
        for side, reading in enumerate(self.readings):
            reading.show_side(own, side)
        self.ink.show_place(own and own.page, own.shown.boxes if own else ())
        if own and self.isVisible():
            self._session.turn_to(own.page)
