"""Background work in which the last request wins."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeVar

from uncial.errors import Cancelled
from uncial.progress import Progress, ticking
from uncial_app.gui.state.events import Event

Result = TypeVar("Result")
# Runs a function on the interface thread, soon. It may be called from any thread.
Post = Callable[[Callable[[], None]], None]
# Seconds that a worker stands aside for, at most, at each tick.
LONGEST_WAIT = 0.05


class Lane(Enum):
    """Each lane is one thread, so that a long fit never delays the answer to a click."""

    PAGE = auto()
    LEARN = auto()
    VIEW = auto()
    BATCH = auto()
    DISK = auto()
    SAVE = auto()
    BACKUP = auto()
    LAB = auto()
    SEARCH = auto()
    PEN = auto()
    SURVEY = auto()
    PASSAGE = auto()
    MANUSCRIPT = auto()


_NEVER_IN_THE_WAY = Lane.PEN, Lane.SAVE, Lane.BACKUP, Lane.PASSAGE, Lane.MANUSCRIPT


@dataclass(eq=False)
class _Job:
    key: str
    lane: Lane
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    due: float
    cancelled: bool = False
    share: float = 0.0
    activity: str = ""
    has_ended: threading.Event = field(default_factory=threading.Event)
    deliver: Callable[[], None] = lambda: None


class Work:
    """A job replaces any earlier one with its key, whose result is then never delivered. All
    methods, and all callbacks but the work itself, run on the interface thread."""

    def __init__(self, post: Post, failed: Callable[[Exception], None]) -> None:
        self._post = post
        self.changed: Event[[]] = Event()
        self._failed = failed
        self._current: dict[str, _Job] = {}
        self._waiting: list[_Job] = []
        self._wake = threading.Condition()
        self._threads: dict[Lane, threading.Thread] = {}
        self._is_closed = False
        self._may_run = threading.Event()
        self._may_run.set()

    def give_way(self) -> None:
        """Python runs one thread at a time, so workers pause until the screen has been redrawn."""
        if self._may_run.is_set() and not self._is_closed:
            self._may_run.clear()
            # Painting comes last in a turn of the event loop, so this waits for the next one.
            self._post(lambda: self._post(self._may_run.set))

    def submit(
        self,
        key: str,
        lane: Lane,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        failed: Callable[[Exception], None] | None = None,
        delay: float = 0.0,
    ) -> None:
        if self._is_closed:
            return
        self.cancel(key)
        job = _Job(key, lane, work, done, failed or self._failed, time.monotonic() + delay)
        self._current[key] = job
        with self._wake:
            self._waiting.append(job)
            self._wake.notify_all()
        if lane not in self._threads:
            self._threads[lane] = threading.Thread(target=self._serve, args=(lane,), daemon=True)
            self._threads[lane].start()
        self.changed.emit()

    def cancel(self, *keys: str) -> None:
        for key in keys:
            if job := self._current.pop(key, None):
                job.cancelled = True
                self.changed.emit()

    def is_busy(self, *keys: str) -> bool:
        """With these jobs, or with any."""
        return any(key in self._current for key in keys) if keys else bool(self._current)

    def progress_of(self, key: str) -> tuple[float, str] | None:
        job = self._current.get(key)
        return (job.share, job.activity) if job and job.activity else None

    def finish(self, *keys: str) -> None:
        """Wait for jobs and deliver them now, because they hold something that the user did."""
        jobs = list(filter(None, map(self._current.get, keys)))
        for job in jobs:
            others = {name: x for name, x in self._current.items() if x not in jobs}
            self.cancel(*(name for name, x in others.items() if x.lane not in _NEVER_IN_THE_WAY))
            self._may_run.set()
            job.has_ended.wait()
            job.deliver()

    def wait_for(self, *keys: str) -> None:
        """Let these jobs end, because they save something that the user drew."""
        self._may_run.set()
        for job in filter(None, map(self._current.get, keys)):
            job.has_ended.wait()

    def close(self) -> None:
        self.cancel(*self._current)
        with self._wake:
            self._is_closed = True
            self._wake.notify_all()
        self._may_run.set()
        for thread in self._threads.values():
            thread.join()

    def _serve(self, lane: Lane) -> None:
        while job := self._next(lane):
            self._run(job)

    def _next(self, lane: Lane) -> _Job | None:
        with self._wake:
            while not self._is_closed:
                self._waiting = [job for job in self._waiting if not job.cancelled]
                own = [job for job in self._waiting if job.lane == lane]
                job = min(own, key=lambda job: job.due, default=None)
                if job and job.due <= time.monotonic():
                    self._waiting.remove(job)
                    return job
                self._wake.wait(job.due - time.monotonic() if job else None)
        return None

    def _run(self, job: _Job) -> None:
        def progress(share: float, activity: str) -> None:
            self._may_run.wait(LONGEST_WAIT)
            if job.cancelled:
                raise Cancelled
            job.share, job.activity = share, activity

        try:
            with ticking(lambda *_: progress(job.share, job.activity), 0, ""):
                callback, outcome = job.done, job.work(progress)
        except Cancelled:
            return
        except Exception as error:
            callback, outcome = job.failed, error

        def deliver() -> None:
            # The job and this function refer to each other, and would keep a photograph alive.
            job.deliver = lambda: None
            if job.cancelled:
                return
            self.give_way()
            job.cancelled = True
            del self._current[job.key]
            try:
                callback(outcome)
            except Exception as error:
                self._failed(error)
            self.changed.emit()

        job.deliver = deliver
        job.has_ended.set()
        self._post(deliver)
