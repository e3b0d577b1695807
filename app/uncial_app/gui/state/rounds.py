"""Going over the project's pages again whenever they have changed."""

from collections.abc import Callable

from uncial.errors import FileError
from uncial.progress import Progress
from uncial_app.gui.state import jobs
from uncial_app.gui.state.session import Notice, Session, in_short

# Seconds between two rounds, and the same while new readings keep arriving.
PAUSE, PAUSE_WHILE_READING = 0.3, 2.0


class Rounds:
    """Paces a tool's `job`. `refresh` takes a delay in seconds, and calls `start` with the work of
    a round. `finished` is called as each round ends."""

    def __init__(
        self,
        session: Session,
        job: jobs.Job,
        refresh: Callable[[float], None],
        finished: Callable[[], None],
    ) -> None:
        self._session, self._job, self._refresh, self._finished = session, job, refresh, finished
        self._is_stale = False
        self._told: set[str] = set()

    def start(self, work: Callable[[Progress], list[FileError]], delay: float) -> None:
        """`work` returns its failures, each of which the scholar is told of once."""
        self._is_stale = False
        self._session.work.submit(self._job, work, self._end, delay=delay)

    def after_change(self) -> None:
        """Ask for another round. One that is under way is not restarted, or it might never end."""
        work = self._session.work
        if work.is_busy(self._job):
            self._is_stale = True
        else:
            self._refresh(PAUSE_WHILE_READING if work.is_busy(jobs.READ_PAGES) else PAUSE)

    def _end(self, failures: list[FileError]) -> None:
        if news := [x for x in failures if str(x) not in self._told]:
            self._session.noticed.emit(Notice(in_short(news)))
        self._told = set(map(str, failures))
        if self._is_stale:
            self.after_change()
        self._finished()
