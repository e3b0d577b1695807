"""Running the jobs of jobs.py in the background, and handing their results back."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from uncial.errors import Cancelled
from uncial.progress import Progress, ticking
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.jobs import Job, Lane, Policy

Result = TypeVar("Result")
# Runs a function on the interface thread, soon. It may be called from any thread.
Post = Callable[[Callable[[], None]], None]
# Seconds that a worker stands aside for, at most, at each tick.
LONGEST_WAIT = 0.05


@dataclass(eq=False)
class Ticket:
    """One request for a job. `title` names it to the scholar; `share` and `activity` are its
    progress."""

    job: Job
    subject: Hashable
    title: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    due: float
    share: float = 0.0
    activity: str = ""
    has_started: bool = False
    is_over: bool = False
    has_ended: threading.Event = field(default_factory=threading.Event)
    deliver: Callable[[], None] = lambda: None


class Work:
    """Runs jobs on one thread for each lane. All its methods, and all callbacks but the work
    itself, run on the interface thread.

    Args:
        post: Runs a function on the interface thread soon, when called from any thread.
        failed: Is given a failure that no caller takes, and whether the scholar asked for that job.
    """

    def __init__(self, post: Post, failed: Callable[[Exception, bool], None]) -> None:
        self._post, self._failed = post, failed
        self.changed: Event[[]] = Event()
        # In the order of asking, until their results have been delivered.
        self._tickets: list[Ticket] = []
        self._applying: list[Ticket] = []
        self._wake = threading.Condition()
        self._threads: dict[Lane, threading.Thread] = {}
        self._is_closed = False
        self._may_run = threading.Event()
        self._may_run.set()

    @property
    def tickets(self) -> list[Ticket]:
        return self._tickets[:]

    @property
    def queue(self) -> list[Ticket]:
        """What the scholar has asked for, and would lose by closing."""
        return [ticket for ticket in self._tickets if ticket.job.policy == Policy.QUEUED]

    def give_way(self) -> None:
        """Pause the workers at their next tick until the screen has been redrawn, since Python runs
        one thread at a time."""
        if self._may_run.is_set() and not self._is_closed:
            self._may_run.clear()
            # Painting comes last in a turn of the event loop, so this waits for the next one.
            self._post(lambda: self._post(self._may_run.set))

    def submit(
        self,
        job: Job,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        failed: Callable[[Exception], None] | None = None,
        delay: float = 0.0,
        subject: Hashable = None,
        title: str = "",
    ) -> Ticket:
        """Ask for a job.

        Args:
            job: Unless it is queued, this request replaces an earlier one for the same `subject`,
                whose result is then never delivered.
            work: Runs in the job's lane. Its progress raises Cancelled once it is not wanted.
            done: Is given the result.
            failed: Is given what the work raised.
            delay: Seconds in which a newer request may replace this one before it costs anything.
            subject: Tells apart requests that do not replace each other.
            title: What the queue calls it, in place of the job's own words.
        """
        failed = failed or (lambda error: self._failed(error, job.is_queued))
        due = time.monotonic() + delay
        ticket = Ticket(job, subject, title or job.words, work, done, failed, due)
        if self._is_closed:
            return ticket
        if not job.is_queued:
            self.stop(*(x for x in self._tickets if x.job is job and x.subject == subject))
        with self._wake:
            self._tickets.append(ticket)
            self._wake.notify_all()
        if job.lane not in self._threads:
            thread = threading.Thread(target=self._serve, args=(job.lane,), daemon=True)
            self._threads[job.lane] = thread
            thread.start()
        self.changed.emit()
        return ticket

    def cancel(self, *jobs: Job) -> None:
        """Stop all requests for these jobs, none of which may be one that the scholar queues."""
        assert not any(job.is_queued for job in jobs)
        self.stop(*self.tickets_of(*jobs))

    def stop(self, *tickets: Ticket) -> None:
        for ticket in tickets:
            if not ticket.is_over:
                self._remove(ticket)
                self.changed.emit()

    def tickets_of(self, *jobs: Job) -> list[Ticket]:
        return [ticket for ticket in self._tickets if ticket.job in jobs]

    def is_busy(self, *jobs: Job) -> bool:
        """Whether any of these jobs is waiting or running; with none given, any job at all."""
        return bool(self.tickets_of(*jobs) if jobs else self._tickets)

    def hurry(self) -> None:
        """Start the delayed jobs now."""
        with self._wake:
            for ticket in self._tickets:
                ticket.due = min(ticket.due, time.monotonic())
            self._wake.notify_all()

    def finish_awaited(self) -> None:
        """Wait for the jobs that hold something that the scholar did, and deliver them now. All
        others that are in their way are stopped."""
        while own := [x for x in self._tickets if x.job.policy == Policy.AWAITED]:
            lanes = {ticket.job.lane for ticket in own}
            self.stop(*(x for x in self._tickets if x not in own and x.job.lane in lanes))
            self.hurry()
            self._may_run.set()
            own[0].has_ended.wait()
            own[0].deliver()

    def close(self) -> None:
        self._is_closed = True
        self.stop(*self._tickets)
        with self._wake:
            self._wake.notify_all()
        self._may_run.set()
        for thread in self._threads.values():
            thread.join()

    def _remove(self, ticket: Ticket) -> None:
        with self._wake:
            ticket.is_over = True
            self._tickets.remove(ticket)
            self._wake.notify_all()

    def _serve(self, lane: Lane) -> None:
        while ticket := self._next(lane):
            self._run(ticket)
            # It may hold a photograph, which must not wait with this thread.
            del ticket

    def _next(self, lane: Lane) -> Ticket | None:
        with self._wake:
            while not self._is_closed:
                own = [x for x in (*self._applying, *self._tickets) if x.job.lane == lane]
                # A queued job starts only once the result of the one before it has been applied.
                later = [x for x in own if x.job.is_queued][1:]
                ready = [x for x in own if not (x.has_started or x in later)]
                due = min((x.due for x in ready), default=None)
                if due is not None and due <= time.monotonic():
                    ticket = next(x for x in ready if x.due == due)
                    ticket.has_started = True
                    return ticket
                del own, later, ready
                self._wake.wait(None if due is None else due - time.monotonic())
        return None

    def _run(self, ticket: Ticket) -> None:
        def progress(share: float, activity: str) -> None:
            self._may_run.wait(LONGEST_WAIT)
            if ticket.is_over:
                raise Cancelled
            ticket.share, ticket.activity = share, activity

        try:
            with ticking(lambda *_: progress(ticket.share, ticket.activity), 0, ""):
                is_done, outcome = True, ticket.work(progress)
        except Cancelled:
            return
        except Exception as error:
            is_done, outcome = False, error

        def deliver() -> None:
            # The ticket and this function refer to each other, and would keep a photograph alive.
            ticket.deliver = lambda: None
            if ticket.is_over:
                return
            self.give_way()
            with self._wake:
                self._applying.append(ticket)
            self._remove(ticket)
            try:
                (ticket.done if is_done else ticket.failed)(outcome)
            except Exception as error:
                self._failed(error, ticket.job.is_queued)
            finally:
                with self._wake:
                    self._applying.remove(ticket)
                    self._wake.notify_all()
            self.changed.emit()

        ticket.deliver = deliver
        ticket.has_ended.set()
        self._post(deliver)
