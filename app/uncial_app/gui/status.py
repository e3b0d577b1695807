"""The status line: saved or not, how far the page is, and what the model is doing."""

from typing import NamedTuple

from cachetools import LRUCache
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QToolButton, QWidget

from uncial.document.account import counted
from uncial.document.page import Glyph, Line, Mark, Page, RegionKind
from uncial.document.review import confirmed_on, doubtful_marks_on
from uncial.document.unread import expected_mark_errors_on, expected_on
from uncial.learning.cross_validation import FEWEST_FOR_A_FIGURE, accuracy, confusion
from uncial_app.gui.state import jobs
from uncial_app.gui.state.jobs import Policy
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.work import Ticket
from uncial_app.gui.widgets.look import plain_label
from uncial_app.gui.widgets.queue import QueueButton

# In milliseconds: how often the project's file is seen to be still there.
FILE_CHECK = 3000


class _Tally(NamedTuple):
    letters: int
    checked: int
    doubtful: int
    unread: int
    errors: float


# By line id. Counting a whole page afresh after every key would hold up the typing.
_tallies = LRUCache[int, tuple[Line, _Tally]](3000)


def _tally(line: Line) -> _Tally:
    if line.id not in _tallies or _tallies[line.id][0] is not line:
        letters = [glyph for glyph in line.glyphs if _is_read(glyph)]
        _tallies[line.id] = (
            line,
            _Tally(
                len(letters),
                confirmed_on(line),
                sum(glyph.is_doubtful for glyph in letters) + len(doubtful_marks_on(line.letters)),
                sum(glyph.is_unread for glyph in line.glyphs),
                expected_on(line) + expected_mark_errors_on(line),
            ),
        )
    return _tallies[line.id][1]


def _progress_of(page: Page) -> list[str]:
    tallies = [(region.kind, _tally(line)) for region in page.regions for line in region.lines]
    parts = [
        f"{sum(x.checked for _, x in tallies)} of {sum(x.letters for _, x in tallies)} checked",
        f"{sum(x.doubtful for _, x in tallies)} doubtful",
    ]
    if unread := sum(x.unread for kind, x in tallies if kind != RegionKind.FRAGMENT):
        parts.append(counted(unread, "unread place"))
    if errors := sum(x.errors for kind, x in tallies if kind == RegionKind.COLUMN):
        parts.append(
            f"about {counted(round(errors), 'error')}" if errors > 0.5 else "under 1 error"
        )
    aside = sum(bool(x.letters) for kind, x in tallies if kind != RegionKind.COLUMN)
    return parts + [f"{counted(aside, 'line')} set aside"] * bool(aside)


def _is_read(glyph: Glyph) -> bool:
    return glyph.is_letter and not (Mark.GAP in glyph.marks or glyph.source)


def summary(state: ProjectState) -> str:
    session, learner = state.session, state.learner
    parts = [session.saving]
    if page := state.words.page:
        parts += _progress_of(page)
    if learner.is_paused:
        parts.append("training paused")
    elif session.work.is_busy(jobs.LEARN):
        parts.append("model learning")
    elif learner.model is None:
        parts.append("no model yet: label some letters")
    elif len(learner.verdicts) >= FEWEST_FOR_A_FIGURE:
        parts.append(
            f"model up to date, {accuracy(confusion(learner.verdicts)):.1%} on held-out letters"
        )
    else:
        parts.append("model up to date")
    return " · ".join(parts)


class StatusLine(QWidget):
    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self._state, session = state, state.session
        self.watched: Ticket | None = None
        self.summary, self.remark, self._activity = (
            plain_label(),
            plain_label(),
            plain_label(quiet=True),
        )
        bold = self.remark.font()
        bold.setBold(True)
        self.remark.setFont(bold)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = QProgressBar(maximum=100, textVisible=False)
        self._bar.setFixedSize(120, 12)
        self.stop = QToolButton()
        self.stop.setText("Stop")
        self.stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.stop.clicked.connect(self._stop_watched)
        self.queue = QueueButton(self.stop_ticket)
        self.setFixedHeight(26)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 8, 0)
        row.setSpacing(14)
        for widget in self.summary, self.remark, self._activity, self._bar, self.stop, self.queue:
            row.addWidget(widget, widget is self.remark)
        self._forget = QTimer(self, singleShot=True, interval=7000)
        self._forget.timeout.connect(self.remark.clear)
        # Bursts of changes are collapsed into one update.
        self._soon = QTimer(self, singleShot=True, interval=30)
        self._soon.timeout.connect(self._update)
        for event in (
            session.entries_changed,
            session.page_changed,
            state.words.changed,
            session.work.changed,
            state.learner.judged,
        ):
            event.connect(lambda: self._soon.isActive() or self._soon.start())
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_progress)
        self._check = QTimer(self, interval=FILE_CHECK)
        self._check.timeout.connect(self._check_file)
        self._check.start()
        session.said.connect(self._say)
        self._update()

    def _say(self, text: str) -> None:
        self.remark.setText(text)
        self._forget.start()

    def _update(self) -> None:
        self.summary.setText(summary(self._state))
        if not self._state.session.work.is_busy():
            self._poll.stop()
            self._show_progress()
        elif not self._poll.isActive():
            self._poll.start()

    def _show_progress(self) -> None:
        work = self._state.session.work
        shown = [x for x in work.tickets if x.job.words and (x.activity or x.job.is_queued)]
        self.watched = ticket = min(shown, key=_urgency, default=None)
        self._activity.setText(ticket.activity or ticket.title if ticket else "")
        self._bar.setValue(round(100 * ticket.share) if ticket else 0)
        self._bar.setVisible(ticket is not None)
        self.stop.setVisible(ticket is not None and ticket.job.policy != Policy.LATEST)
        self.queue.show_tickets([x for x in work.tickets if x.job.is_queued])

    def _check_file(self) -> None:
        self._state.session.check_file()

    def _stop_watched(self) -> None:
        if self.watched:
            self.stop_ticket(self.watched)

    def stop_ticket(self, ticket: Ticket) -> None:
        if ticket.job is jobs.LEARN:
            self._state.learner.pause(True)
        elif not ticket.is_over:
            self._state.session.work.stop(ticket)
            self._say(f"Stopped: {ticket.title}")


def _urgency(ticket: Ticket) -> tuple[bool, ...]:
    """The scholar's errands come first, then the open page, and learning last."""
    is_learning = ticket.job in (jobs.LEARN, jobs.SELF_TEACH, jobs.LEARN_MANUSCRIPT)
    is_stoppable = ticket.job.policy == Policy.STOPPABLE
    return is_learning, not ticket.has_started, not ticket.job.is_queued, is_stoppable
