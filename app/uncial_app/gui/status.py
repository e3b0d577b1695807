"""The status line says three things: saved or not, how far the page is, and what is happening."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QToolButton

from uncial.document.account import counted
from uncial.document.page_progress import PageProgress, errors_in_words
from uncial_app.gui.state import jobs
from uncial_app.gui.state.jobs import Policy
from uncial_app.gui.state.progress import OpenPageProgress
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.work import Ticket
from uncial_app.gui.widgets.fonts import emphasized
from uncial_app.gui.widgets.look import ElidedLabel, plain_label
from uncial_app.gui.widgets.queue import QueueButton

# In milliseconds: how often the project's file is seen to be still there.
FILE_CHECK = 3000


def summary(state: ProjectState) -> str:
    """Whether the work is saved, and how far the open page is."""
    if progress := state.tool(OpenPageProgress).now:
        checked = f"{progress.checked:,} of {progress.letters:,} letters checked"
        return f"{state.session.saving} · {checked}, {errors_in_words(progress)}"
    return state.session.saving


def details_of(progress: PageProgress) -> str:
    parts = [f"{progress.doubtful:,} doubtful"]
    if progress.unread:
        parts.append(counted(progress.unread, "unread place"))
    if progress.lines_aside:
        parts.append(f"{counted(progress.lines_aside, 'line')} set aside")
    return f"On this page: {', '.join(parts)}"


def model_state(state: ProjectState) -> str:
    if state.learner.is_paused:
        return "Training paused"
    if state.session.work.is_busy(jobs.LEARN):
        return "Model learning"
    if not state.learner.model:
        return "No model yet: label some letters"
    if state.session.choices.method:
        return "Another method labels the page: Model ▸ Stop using the method"
    if outdated := state.whole.outdated.ids:
        return f"{counted(len(outdated), 'page')} not yet read by this model: see Pages"
    return "Model up to date" if state.learner.is_up_to_date else "Model lacks the latest labels"


class StatusLine(QFrame):
    """What is happening is a `remark`, or else the `activity`: work under way, or the model."""

    updated = Signal()

    def __init__(self, state: ProjectState) -> None:
        super().__init__()
        self.setObjectName("status")
        self.setAccessibleName("Status")
        self._state, session = state, state.session
        self.watched: Ticket | None = None
        self.summary = plain_label()
        self.remark, self.activity = ElidedLabel(), ElidedLabel(quiet=True)
        self.remark.setFont(emphasized(self.remark.font()))
        self.remark.hide()
        for label in self.remark, self.activity:
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._bar = QProgressBar(maximum=100, textVisible=False)
        self._bar.setFixedSize(120, 6)
        self.stop = QToolButton()
        self.stop.setText("Stop")
        self.stop.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.stop.clicked.connect(self.stop_watched)
        self.queue = QueueButton(self.stop_ticket)
        self.setFixedHeight(28)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 1, 12, 1)
        row.setSpacing(14)
        for widget in self.summary, self.remark, self.activity, self._bar, self.stop, self.queue:
            row.addWidget(widget, widget in (self.remark, self.activity))
        self._forget = QTimer(self, singleShot=True, interval=7000)
        self._forget.timeout.connect(lambda: self._say(""))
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
        self.remark.set_text(text)
        self.remark.setVisible(bool(text))
        self.activity.setVisible(not text)
        if text:
            self._forget.start()

    def _update(self) -> None:
        self.summary.setText(summary(self._state))
        progress = self._state.tool(OpenPageProgress).now
        self.summary.setToolTip(details_of(progress) if progress else "")
        self.updated.emit()
        if not self._state.session.work.is_busy():
            self._poll.stop()
            self._show_progress()
        elif not self._poll.isActive():
            self._poll.start()

    def _show_progress(self) -> None:
        work = self._state.session.work
        shown = [x for x in work.tickets if x.job.words and (x.activity or x.job.is_queued)]
        self.watched = ticket = min(shown, key=_urgency, default=None)
        doing = ticket.activity or ticket.title if ticket else model_state(self._state)
        self.activity.set_text(doing)
        self._bar.setAccessibleName(doing)
        self._bar.setToolTip(doing)
        self._bar.setValue(round(100 * ticket.share) if ticket else 0)
        self._bar.setVisible(ticket is not None)
        self.stop.setVisible(self.can_stop)
        self.queue.show_tickets([x for x in work.tickets if x.job.is_queued])

    def _check_file(self) -> None:
        self._state.session.check_file()

    @property
    def can_stop(self) -> bool:
        return self.watched is not None and self.watched.job.policy != Policy.LATEST

    def stop_watched(self) -> None:
        if self.watched and self.can_stop:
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
