"""The Proofread view."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from uncial.corrections.report import state_of
from uncial.document.account import counted
from uncial.document.review import is_checked
from uncial_app.gui.dialogs.corrections import EditDialog
from uncial_app.gui.state import jobs
from uncial_app.gui.state.correctors import Correctors
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.editor import Editor
from uncial_app.gui.views.proofread.sheet import ProofSheet
from uncial_app.gui.widgets.look import ElidedLabel
from uncial_app.gui.widgets.page_list import PageList
from uncial_app.gui.widgets.thumbnails import Thumbnails

ADVICE = "Type as in any text. Tab selects the next doubt; Return accepts the line."
EDITION_ADVICE = " Ctrl+Up takes the edition's word."
CORRECTION_ADVICE = " F3 goes to the next correction."
DECIDING_ADVICE = "Alt+Del rejects, Ctrl+Shift+R edits."


class ProofreadView(QWidget):
    """The list of pages and the sheet of lines, with a count above it and advice beneath."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self.editor = state, state.tool(Editor)
        self.sheet, self.pages = (
            ProofSheet(state),
            PageList(state.session, state.passages, state.tool(Thumbnails)),
        )
        self.only_doubtful = QCheckBox("Only doubtful lines, from all pages")
        self.corrections, self._correctors = self.sheet.corrections, state.tool(Correctors)
        self.proposes = QCheckBox("Propose corrections")
        self.summary, self.advice = ElidedLabel(), ElidedLabel(quiet=True)
        self.read_rest = QPushButton("Read more pages")
        self.only_doubtful.setToolTip("Ctrl+Shift+P")
        self.proposes.setToolTip("Look for what the correctors changed (Ctrl+Shift+F3)")
        for widget in self.only_doubtful, self.proposes, self.read_rest:
            # A click leaves the keys with the text.
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for label in self.summary, self.advice:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pages.setFixedWidth(142)
        top, column, row = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        top.setContentsMargins(10, 6, 10, 6)
        top.setSpacing(14)
        foot = QHBoxLayout()
        foot.setContentsMargins(10, 4, 10, 4)
        foot.addWidget(self.advice)
        for part in self.summary, self.read_rest, self.proposes, self.only_doubtful:
            top.addWidget(part, part is self.summary)
        column.addLayout(top)
        column.addWidget(self.sheet, 1)
        column.addLayout(foot)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.pages)
        row.addLayout(column, 1)
        self.setFocusProxy(self.sheet)
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._tell)
        for event in (
            self.editor.listing.changed,
            self.editor.moved,
            self._correctors.changed,
            state.session.work.changed,
        ):
            event.connect(
                lambda: not self.isVisible() or self._soon.isActive() or self._soon.start()
            )
        self.only_doubtful.toggled.connect(self.editor.show_only_doubtful)
        self.proposes.toggled.connect(self._propose)
        self.read_rest.clicked.connect(lambda: state.whole.read_all(only_unread=True))

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.editor.activate(True)
            self._correctors.watch(self, every_page=False)
            self.proposes.setChecked(self._correctors.proposes)
            self._tell()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self._state.session.is_open:
            self.editor.activate(False)
            self._correctors.unwatch(self)

    def edit_correction(self, is_new: bool) -> None:
        """Open the correction at the caret; if there is none, or with `is_new`, make one."""
        over = None if is_new else self.corrections.current
        if item := over.item if over else self.corrections.new():
            dialog = EditDialog(self.window(), self._correctors, item, accepts=True)
            # The ink that is being typed must stay in sight.
            dialog.move(self.sheet.room_below_caret())
            dialog.open()

    def _propose(self, is_wanted: bool) -> None:
        if is_wanted != self._correctors.proposes:
            self._correctors.propose(is_wanted)

    def _advice(self) -> str:
        if (over := self.corrections.current) is None:
            more = EDITION_ADVICE if self.sheet.has_variants else ""
            return ADVICE + (CORRECTION_ADVICE if self.corrections.are_there else "") + more
        own, (before, after) = over.item.alteration, self._correctors.words(over.item)
        state = ", ".join(state_of(own.status, own.sureness, True, own.leans_on_edition))
        keys = DECIDING_ADVICE if own.is_in_text else f"Alt+Return accepts, {DECIDING_ADVICE}"
        return f"{before} → {after} ({state}). {keys}"

    def _tell(self) -> None:
        session, listing = self._state.session, self.editor.listing
        rows, unread = listing.rows, sum(not entry.is_read for entry in session.entries)
        text = (
            f"{sum(is_checked(row.line) for row in rows)} of {counted(len(rows), 'line')} accepted"
        )
        self.advice.set_text(self._advice())
        is_short = listing.only_doubtful and listing.is_cut_short
        self.summary.set_text(
            f"{text}; further pages are listed when you come back" if is_short else text
        )
        self.read_rest.setText(f"Read {counted(unread, 'more page')}")
        self.read_rest.setVisible(
            listing.only_doubtful and bool(unread) and not session.work.is_busy(jobs.READ_PAGES)
        )
        if session.work.is_busy(jobs.OPEN, jobs.READ, jobs.DOUBTFUL_LINES):
            hint = "Reading…"
        else:
            hint = "No line is doubtful." if listing.only_doubtful else "This page has no lines."
        if hint != self.sheet.hint:
            self.sheet.hint = hint
            self.sheet.viewport().update()
