"""The strip that shows a newcomer's next hint, and sees when it has been followed."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy

from uncial_app.gui.docks.frame import MATRIX
from uncial_app.gui.state import first_steps
from uncial_app.gui.state.first_steps import FOR_PRACTICE, HINTS, FirstSteps
from uncial_app.gui.state.library import PRACTICE_NAME
from uncial_app.gui.state.shown_letter import most_doubtful
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.widgets.layout import button
from uncial_app.gui.widgets.look import heading, plain_label
from uncial_app.gui.widgets.memory import memory
from uncial_app.gui.widgets.page.layers import Layer
from uncial_app.gui.workbench import Workbench


def remembered_steps() -> FirstSteps:
    """A hint that was followed stays away, in every project and on every later day."""
    steps = FirstSteps(str(memory().value("hints", "")).split())
    steps.changed.connect(lambda: memory().setValue("hints", " ".join(sorted(steps.followed))))
    return steps


class HintStrip(QFrame):
    """Emits `pointed` with the command whose button the hint is about, or with nothing."""

    pointed = Signal(str)

    def __init__(self, bench: Workbench, run: Callable[[str], None]) -> None:
        super().__init__()
        self.setObjectName("hints")
        self.setAccessibleName("First steps")
        self.steps, self._bench, self._run = remembered_steps(), bench, run
        self._checked = self._count_checked()
        self.number, self.title = plain_label(quiet=True), heading("", 1)
        self.text = plain_label(wrap=True)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.offer = button("", self._take_offer, primary=True)
        self.skip = button("Skip", self._skip)
        self.end = button(
            "No hints",
            lambda: self.steps.follow(*HINTS),
            "Help ▸ Show the first steps brings them back",
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 4, 8, 4)
        row.setSpacing(8)
        for widget in self.number, self.title, self.text, self.offer, self.skip, self.end:
            row.addWidget(widget, widget is self.text)
        self.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 12)

    def start(self) -> None:
        """Once the strip has its place in the window."""
        bench, session = self._bench, self._bench.session
        session.edited.connect(self._after_edit)
        bench.state.exchange.exported.connect(lambda: self.steps.follow(first_steps.EXPORT))
        for event in bench.canvas.layers.changed, bench.view(ModelView).tabs.currentChanged:
            event.connect(lambda *_: self._look())
        bench.views.currentChanged.connect(self._look)
        for event in self.steps.changed, session.page_turned, bench.state.reading.opened:
            event.connect(self.refresh)
        self.refresh()

    def _count_checked(self) -> int:
        return sum(entry.confirmed for entry in self._bench.session.entries)

    def _after_edit(self) -> None:
        bench, before, self._checked = self._bench, self._checked, self._count_checked()
        if self._checked <= before:
            return
        done = [first_steps.MEND]
        if first_steps.MEND.name in self.steps.followed and bench.frame.is_shown(MATRIX):
            done.append(first_steps.WATCH)
        if bench.views.currentWidget() is bench.view(ProofreadView):
            done.append(first_steps.PROOFREAD)
        self.steps.follow(*done)

    def _look(self) -> None:
        bench, model = self._bench, self._bench.view(ModelView)
        if bench.canvas.layers.shown == Layer.BINARY:
            self.steps.follow(first_steps.BINARY)
        if model.reconstructions.isVisible():
            self.steps.follow(first_steps.REBUILD)
        self.refresh()

    def _take_offer(self) -> None:
        bench, hint = self._bench, self.steps.current
        for command in hint.offer.commands if hint else ():
            self._run(command)
        if hint is first_steps.WATCH:
            bench.frame.show_panel(MATRIX)
        if hint is first_steps.REBUILD:
            bench.view(ModelView).show_reconstructions()
        is_about_a_letter = hint in (first_steps.MEND, first_steps.WATCH)
        if is_about_a_letter and (
            found := bench.session.page and most_doubtful(bench.session.page)
        ):
            bench.session.select([found[1].id])

    def _skip(self) -> None:
        if hint := self.steps.current:
            self.steps.follow(hint)

    def refresh(self) -> None:
        """Hints wait for a page with letters, and keep out of the views of research."""
        bench, session = self._bench, self._bench.session
        has_letters = bool(session.page and any(line.letters for line in session.page.main_lines))
        is_in_place = bench.current.docks or bench.views.currentWidget() is bench.view(ModelView)
        hint = self.steps.current if has_letters and is_in_place else None
        if hint is None and self.isAncestorOf(self.window().focusWidget() or bench):
            bench.focus_view()
        self.setVisible(hint is not None)
        self.pointed.emit(hint.button if hint else "")
        if hint:
            is_practice = session.entry and session.entry.name == PRACTICE_NAME
            self.number.setText(f"{HINTS.index(hint) + 1} of {len(HINTS)}")
            self.title.setText(hint.title)
            self.text.setText((FOR_PRACTICE if is_practice else {}).get(hint, hint.text))
            self.offer.setText(hint.offer.title)
