"""One job for each of many pages: here, on all cores, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from uncial.cores import core_count, ignore_interrupts
from uncial.errors import FileError
from uncial.parallel.pool import KILLED, HasSource, Pool, Result, Task, attempt, keep_to_one_thread

if TYPE_CHECKING:
    from concurrent.futures import Future

MOST_JOBS = 16
# Pages under way for each worker. Nothing else is held, however long the batch.
AHEAD = 4


@dataclass(frozen=True)
class Workers:
    """So many local `jobs`, by default one per core, or else the cluster of a `scheduler`."""

    jobs: int | None = None
    scheduler: str = ""

    def map(
        self, job: Callable[[Task], Result], tasks: Sequence[Task]
    ) -> Iterator[Result | FileError]:
        """Run a `job` on each of the `tasks`, and yield the results in order as they are ready.

        A task has the `source` of its page. One that fails gives a FileError, and the rest go on.
        Job, tasks and results must be fit to send to another process.
        """
        jobs = min(self.jobs or _workers_for(len(tasks)), len(tasks))
        if not tasks or (jobs == 1 and not self.scheduler):
            yield from (attempt(job, task) for task in tasks)
            return
        if self.scheduler:
            from uncial.parallel.cluster import Cluster

            pool: Pool = Cluster(job, self.scheduler)
        else:
            pool = _Processes(job, jobs)
        with closing(pool):
            waiting: deque[tuple[Task, Any]] = deque()
            for task in tasks:
                waiting.append((task, pool.submit(task)))
                while len(waiting) >= AHEAD * pool.size:
                    yield pool.result(*waiting.popleft())
            while waiting:
                yield pool.result(*waiting.popleft())


def _workers_for(pages: int) -> int:
    """One per core, or one more where that saves the last page from being read alone."""
    cores = min(core_count(), MOST_JOBS)
    return cores + (pages < 12 * cores and 0 < pages % cores <= pages // cores)


class _Processes:
    def __init__(self, job: Callable[[Any], Any], size: int) -> None:
        from threadpoolctl import threadpool_limits

        self._job, self.size = job, size
        # Set before the fork: a worker that changes it first starts threads only to idle them.
        self._limits = threadpool_limits(1)
        self._pool = self._started(size)

    def _started(self, size: int) -> Any:
        from concurrent.futures import ProcessPoolExecutor

        return ProcessPoolExecutor(size, initializer=_start_worker, initargs=(self._job,))

    def submit(self, task: HasSource) -> "Future[Any]":
        from concurrent.futures import BrokenExecutor

        try:
            return self._pool.submit(_run_in_worker, task)
        except BrokenExecutor:
            self._pool.shutdown()
            self._pool = self._started(self.size)
            return self._pool.submit(_run_in_worker, task)

    def result(self, task: HasSource, ticket: "Future[Any]") -> Any:
        from concurrent.futures import BrokenExecutor

        try:
            return ticket.result()
        except BrokenExecutor:
            # All pages under way were lost with the worker. Only the guilty one fails alone too.
            with self._started(1) as alone:
                try:
                    return alone.submit(_run_in_worker, task).result()
                except BrokenExecutor:
                    return FileError(task.source.path, KILLED)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._limits.restore_original_limits()


_worker_job: Callable[[Any], Any]


def _start_worker(job: Callable[[Any], Any]) -> None:
    global _worker_job
    _worker_job = job
    ignore_interrupts()
    keep_to_one_thread()


def _run_in_worker(task: HasSource) -> Any:
    return attempt(_worker_job, task)
