"""The questions that stand between the scholar and the loss of some work."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from uncial.document.account import counted
from uncial_app.gui.dialogs.question import Question
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.work import Post, Ticket, Work

MOST_LISTED = 8
STAYED = "The project is still open, so that you can read how the work went."


class Unfinished:
    """`opening` is the window's own work: files that will go into whichever project is open."""

    def __init__(self, window: QWidget, opening: Work, post: Post) -> None:
        self._window, self._opening, self._post = window, opening, post
        self._state: ProjectState | None = None
        # What is to happen once the queue is empty.
        self._pending: Callable[[], object] | None = None
        self._is_quitting = False
        # Whether anything has been told since the scholar asked to leave, and anything grave.
        self._has_news = self._has_grave_news = False
        opening.changed.connect(self._after_work)

    def watch(self, state: ProjectState | None) -> None:
        self._state = state
        # Quitting also waits for files that are being opened, and so for their project.
        if not self._is_quitting:
            self._pending = None
        if state:
            state.session.work.changed.connect(self._after_work)
            state.exchange.conflicted.connect(partial(self._ask_about_conflicts, state))

    @property
    def is_waiting(self) -> bool:
        return self._pending is not None

    def note_news(self, is_grave: bool) -> None:
        self._has_news = True
        self._has_grave_news |= is_grave

    def finish_awaited(self) -> bool:
        """Whether that went without a failure."""
        self._has_grave_news = False
        if self._state:
            self._state.session.work.finish_awaited()
        return not self._has_grave_news

    def queue(self, with_files: bool = True) -> list[Ticket]:
        own = self._opening.queue if with_files else []
        return own + (self._state.session.work.queue if self._state else [])

    def when_free(self, action: Callable[[], object], is_quitting: bool = False) -> None:
        """Leave the open project by this action, but ask first if that would stop any work."""
        self._pending, self._is_quitting, self._has_news = None, is_quitting, False
        queue = self.queue(is_quitting)
        if not queue:
            action()
            return

        def wait() -> None:
            self._pending = action
            self._after_work()

        answers: dict[str, Callable[[], object]] = {
            "Finish it first": wait,
            "Stop it": action,
            "Cancel": lambda: None,
        }
        listed = "\n".join(ticket.title for ticket in queue[:MOST_LISTED])
        Question(self._window, "Some work is not finished yet.", listed, answers, "Cancel")

    def _after_work(self) -> None:
        if self._pending:
            self._post(self._go_on)

    def _go_on(self) -> None:
        has_question = self._state and self._state.exchange.conflicts
        if self._pending and not (self.queue() or has_question):
            action, self._pending = self._pending, None
            if not self._has_news:
                action()
            elif self._state:
                self._state.session.said.emit(STAYED)

    def _ask_about_conflicts(self, state: ProjectState) -> None:
        exchange, names = state.exchange, state.session.project.names()
        pages = [names[x.entry] for x in exchange.conflicts if x.entry]

        def settle(may_replace: bool) -> None:
            exchange.settle(may_replace)
            self._after_work()

        answers = {"Keep both": partial(settle, False), "Replace mine": partial(settle, True)}
        text = f"The import differs from checked letters on {counted(len(pages), 'page')}."
        listed = ", ".join(pages[:MOST_LISTED]) + " …" * (len(pages) > MOST_LISTED)
        how = "If you keep both, each import becomes another page. Replacing can be undone."
        Question(self._window, text, f"{listed}\n\n{how}", answers, "Keep both")
