"""The Pages view: the manuscript's totals and next step, over a card for each page."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from uncial.document.account import counted
from uncial.document.page_progress import errors_in_words, share_in_words, total_of
from uncial_app.gui.state import jobs
from uncial_app.gui.state.correctors import Correctors
from uncial_app.gui.state.passages import names_of
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.pages.state import Overview, PageState
from uncial_app.gui.views.pages.steps import (
    MEANWHILE,
    PROOFREAD,
    READ_OUTDATED,
    READ_UNREAD,
    TRANSCRIBE,
    NextStep,
    step_in,
    step_on,
)
from uncial_app.gui.widgets.cards import Card, CardGrid, CardModel, draw_bar
from uncial_app.gui.widgets.look import heading, plain_label
from uncial_app.gui.widgets.thumbnails import Thumbnails

PICTURE = QSize(112, 128)
LONGEST_TITLE = 320
ESTIMATE = (
    "Errors are estimated from the model's own doubts about letters, marks and word breaks."
    " The true number may be half or twice as many."
)
# Sorting is stable, so pages that tie stay in the project's order.
ORDERS: dict[str, Callable[[PageState], Any]] = {
    "Page order": lambda page: 0,
    "Most errors first": lambda x: 1 if x.progress.errors is None else -x.progress.errors,
    "Least checked first": lambda page: page.progress.checked / max(page.progress.letters, 1),
    "Most checked first": lambda page: -page.progress.checked / max(page.progress.letters, 1),
    "Next step": lambda page: step_on(page)[0],
}
_UNDER_WAY = jobs.READ_PAGES, jobs.LEARN_MANUSCRIPT, jobs.FIND_IMAGES, jobs.IMPORT


class PagesView(QWidget):
    """`asked` carries the id of a command that the window is to run."""

    asked = Signal(str)

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, self._overview = state, state.tool(Overview)
        self._pages: list[PageState] = []
        self._step: NextStep | None = None
        self._under_way = ""
        thumbnails = state.tool(Thumbnails)
        cards = CardModel(self._card, lambda row: thumbnails.picture(self._pages[row].entry))
        self.grid = CardGrid(cards, "The manuscript's pages", PICTURE, text_lines=5)
        self.title, self.totals = heading(state.session.path.stem, 1.6), plain_label()
        self.totals.setToolTip(ESTIMATE)
        self._bar = _Bar()
        self.next, self.reason = QPushButton(), plain_label(quiet=True)
        self.next.setProperty("primary", True)
        self.next.setAutoDefault(True)
        self.order = QComboBox()
        self.order.addItems(list(ORDERS))
        self.order.setAccessibleName("Sort the pages")
        self._lay_out()
        # Bursts of changes are collapsed into one update.
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._update)
        for event in self._overview.changed, state.manuscript.changed, state.passages.changed:
            event.connect(self._update_soon)
        state.session.work.changed.connect(self._watch_work)
        thumbnails.arrived.connect(self.grid.viewport().update)
        self.grid.verticalScrollBar().valueChanged.connect(self._prefer_those_in_sight)
        self.order.currentIndexChanged.connect(self._sort)
        self.grid.chosen.connect(lambda row: self._take(self._opening(self._pages[row])))
        self.grid.followed.connect(lambda row: self._take(step_on(self._pages[row])[1]))
        self.next.clicked.connect(lambda: self._step and self._take(self._step))

    def _lay_out(self) -> None:
        for label in self.title, self.totals:
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.next.setMinimumSize(200, 36)
        sorting = QLabel("Sort by")
        sorting.setBuddy(self.order)
        whole, step, top, figures = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        whole.addWidget(self.title)
        whole.addWidget(self.totals)
        step.addWidget(self.next, 0, Qt.AlignmentFlag.AlignRight)
        step.addWidget(self.reason, 0, Qt.AlignmentFlag.AlignRight)
        top.addLayout(whole, 1)
        top.addLayout(step)
        figures.addWidget(self._bar, 1)
        figures.addSpacing(16)
        figures.addWidget(sorting)
        figures.addWidget(self.order)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 14, 2, 0)
        column.setSpacing(4)
        for row in top, figures:
            row.setContentsMargins(6, 0, 22, 4)
            row.setSpacing(8)
            column.addLayout(row)
        column.addWidget(self.grid, 1)
        self.setFocusProxy(self.grid)
        self.setTabOrder(self.next, self.order)
        self.setTabOrder(self.order, self.grid)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._overview.watch(True)
            self._update()
            entry = self._state.session.entry
            self._select(entry.id if entry else None)
            self.grid.scrollTo(self.grid.currentIndex())

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._overview.watch(False)

    def _update_soon(self) -> None:
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def _watch_work(self) -> None:
        before, self._under_way = self._under_way, self._work_under_way()
        if before != self._under_way:
            self._update_soon()

    def _work_under_way(self) -> str:
        """The title of any work whose result the next step depends on."""
        session = self._state.session
        awaited = [*_UNDER_WAY]
        if self._state.learner.model is None:
            awaited.append(jobs.LEARN)
        if session.entry and not session.entry.is_read:
            awaited += jobs.OPEN, jobs.READ
        return next((ticket.title for ticket in session.work.tickets_of(*awaited)), "")

    def _update(self) -> None:
        if not self._state.session.is_open:
            return
        pages, row = self._overview.pages(), self.grid.currentIndex().row()
        current = self._pages[row].entry.id if row >= 0 else None
        self._pages = sorted(pages, key=ORDERS[self.order.currentText()])
        self.grid.cards.set_count(len(pages))
        self._select(current)
        self.grid.viewport().update()
        total = total_of(page.progress for page in pages)
        self.totals.setText(" · ".join(_totals(pages)))
        self._bar.show_share(total.checked / max(total.letters, 1))
        self._offer(pages)
        self._prefer_those_in_sight()

    def _prefer_those_in_sight(self) -> None:
        first = max(0, self.grid.indexAt(QPoint(1, 1)).row())
        self._overview.prefer([page.entry.id for page in self._pages[first:]])

    def _sort(self) -> None:
        self._update()
        self.grid.make_current(0)
        self.grid.scrollToTop()

    def _select(self, page_id: int | None) -> None:
        """Without scrolling, since a page may move in the order while the scholar is looking."""
        self.grid.setAutoScroll(False)
        rows = (row for row, page in enumerate(self._pages) if page.entry.id == page_id)
        self.grid.make_current(next(rows, 0))
        self.grid.setAutoScroll(True)

    def _offer(self, pages: list[PageState]) -> None:
        state, self._under_way = self._state, self._work_under_way()
        self._step = step = step_in(
            pages,
            lambda page: self._names(page)[0],
            has_model=state.learner.model is not None,
            can_learn=state.manuscript.can_start and not state.manuscript.learning,
            has_sought_corrections=state.tool(Correctors).proposes,
        )
        title = f"{self._under_way}…" if self._under_way else step.title
        title = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, LONGEST_TITLE)
        self.next.setText(title.replace("&", "&&"))
        self.next.setEnabled(not self._under_way)
        reason = MEANWHILE if self._under_way else step.reason
        self.reason.setText(reason)
        self.next.setAccessibleDescription(reason)

    def _names(self, page: PageState) -> list[str]:
        known = self._state.passages.known(page.entry)
        return names_of(page.entry, page.counts.passage or known if page.counts else known)

    def _card(self, row: int) -> Card:
        page = self._pages[row]
        entry, progress = page.entry, page.progress
        lacks_image = page.is_image_missing or entry.image.is_awaited
        card = Card(
            tuple(self._names(page)),
            facts=("not read yet", "errors not known"),
            step=step_on(page)[1].title,
            tip=page.failure or entry.name,
            blank="no image" if lacks_image else "",
        )
        if page.failure and not (entry.is_read or lacks_image):
            return card._replace(facts=("cannot be read", "errors not known"))
        if not entry.is_read:
            return card
        if not progress.letters:
            return card._replace(facts=("no letters found", "errors not known"))
        checked = f"{share_in_words(progress.checked, progress.letters)} checked"
        errors = "counting the errors…" if page.is_being_counted else errors_in_words(progress)
        return card._replace(share=progress.checked / progress.letters, facts=(checked, errors))

    def _opening(self, page: PageState) -> NextStep:
        """In Proofread if that is what the page needs."""
        step = step_on(page)[1]
        return step if step.command == PROOFREAD else step._replace(command=TRANSCRIBE)

    def _take(self, step: NextStep) -> None:
        if step.page is not None:
            self._state.session.turn_to(step.page)
        if step.command == READ_UNREAD:
            self._state.whole.read_all(only_unread=True)
        elif step.command == READ_OUTDATED:
            self._state.whole.read_outdated()
        else:
            self.asked.emit(step.command)


def _totals(pages: list[PageState]) -> list[str]:
    """Each figure says which pages it covers, unless it covers all."""
    total, read = total_of(x.progress for x in pages), sum(x.entry.is_read for x in pages)
    parts = [counted(len(pages), "page") + (f", {read:,} read" if read < len(pages) else "")]
    if not total.letters:
        return parts
    share = share_in_words(total.checked, total.letters)
    parts.append(f"{total.checked:,} of {counted(total.letters, 'letter')} checked ({share})")
    known = sum(x.progress.errors is not None for x in pages)
    if any(x.is_being_counted for x in pages) and not known:
        return [*parts, "counting the errors…"]
    which = f" on {counted(known, 'page')}" if 0 < known < len(pages) else ""
    rest = ", counting the others…" if any(x.is_being_counted for x in pages) else ""
    return [*parts, errors_in_words(total) + which + rest]


class _Bar(QWidget):
    """It only repeats the totals, so a screen reader needs nothing of it."""

    def __init__(self) -> None:
        super().__init__()
        self._share = 0.0
        self.setFixedHeight(6)

    def show_share(self, share: float) -> None:
        self._share = share
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_bar(painter, self.rect(), self._share, self.palette())
