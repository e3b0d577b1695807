"""Getting the most from the machine, for a program that does nothing but read or train.

The algebra library's own threads gain nothing on one line's small matrices. It is better to turn
them off and score whole lines side by side.
"""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar

Result = TypeVar("Result")

_ALGEBRA_THREADS = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
# Beyond this the threads mostly wait for the interpreter.
_MOST_THREADS = 4
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_threads = 1
_forks = 1
_spares_threads = False
_forked_job: Callable[[int], Any]


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def scoring_threads() -> int:
    return _threads


def score_lines_side_by_side(cores: int) -> None:
    """Takes effect only before numpy is imported, except to go back to one core."""
    global _threads
    if "numpy" not in sys.modules:
        os.environ.update(dict.fromkeys(_ALGEBRA_THREADS, "1"))
        _threads = min(cores, _MOST_THREADS)
        # A thread that is back from numpy would wait 5 ms for the interpreter, every time.
        sys.setswitchinterval(2e-4)
    elif cores == 1:
        _threads = 1


def prepare_to_read(jobs: int | None) -> None:
    """For a command that spends its time reading pages, before it imports numpy."""
    # Reading makes many small objects and no cycles, so looking for those is wasted time.
    gc.set_threshold(200_000, 20, 100)
    keep_freed_memory()
    score_lines_side_by_side(jobs or core_count())


def meanwhile(job: Callable[[], Result]) -> Callable[[], Result]:
    """Starts the job on another core, if one is free, and gives a call that waits for its result.
    Only work that is mostly in numpy or OpenCV gains."""
    if _threads == 1:
        return job
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    future = pool.submit(job)
    pool.shutdown(wait=False)
    return future.result


def allow_forks() -> None:
    """Only for a program with no threads of its own, and only Linux forks safely."""
    global _forks
    _forks = min(core_count(), _MOST_THREADS) if sys.platform == "linux" else 1


def thread_only_large_products() -> None:
    """On a busy machine each threaded product waits for its slowest thread, and thousands of small
    ones then take ten times as long. Takes effect only before numpy is imported, and only if the
    user has not chosen a number of threads."""
    global _spares_threads
    if "numpy" not in sys.modules and not os.environ.keys() & {
        *_ALGEBRA_THREADS,
        "OMP_NUM_THREADS",
    }:
        os.environ.update(dict.fromkeys(_ALGEBRA_THREADS, "1"))
        _spares_threads = True


def large_products() -> AbstractContextManager[object]:
    """All cores for the algebra inside, where `thread_only_large_products` took them away."""
    if not _spares_threads:
        return nullcontext()
    return _algebra().limit(limits=core_count(), user_api="blas")


def single_threaded_algebra() -> AbstractContextManager[object]:
    """For work that has threads of its own."""
    return _algebra().limit(limits=1, user_api="blas")


@cache
def _algebra() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def side_by_side(job: Callable[[int], None], starts: range) -> None:
    """Many small products, on threads that never wait for each other, where cores are spare."""
    if not _spares_threads or len(starts) < 4:
        for start in starts:
            job(start)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(min(core_count(), _MOST_THREADS)) as pool:
        list(pool.map(job, starts))


def threaded(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """job(0), job(1) and so on, on threads. Only work that is mostly in numpy gains."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(core_count(), _MOST_THREADS))
    try:
        with single_threaded_algebra():
            yield from pool.map(in_this_context(job), range(count))
    finally:
        pool.shutdown(cancel_futures=True)


def on_scoring_threads(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """The same, on only as many threads as `score_lines_side_by_side` has allowed."""
    if _threads == 1:
        yield from map(job, range(count))
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(_threads)
    try:
        yield from pool.map(job, range(count))
    finally:
        pool.shutdown(cancel_futures=True)


def in_this_context(job: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """For another thread, where a `tick` must still reach the caller's progress."""
    context = copy_context()
    return lambda given: context.copy().run(job, given)


def each(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """job(0), job(1) and so on; side by side in copies of this process, where that is allowed."""
    global _forked_job
    if _forks == 1 or count < 4 * _forks:
        yield from map(job, range(count))
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from threadpoolctl import threadpool_limits

    _forked_job = job
    with threadpool_limits(1):
        pool = ProcessPoolExecutor(_forks, get_context("fork"), ignore_interrupts)
        try:
            yield from pool.map(_run_forked, range(count))
        finally:
            pool.shutdown(cancel_futures=True)
            del _forked_job


def ignore_interrupts() -> None:
    """In a worker process. Ctrl+C reaches the whole group, and is the parent's to answer."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_forked(number: int) -> Any:
    return _forked_job(number)


def keep_freed_memory() -> None:
    """By default glibc returns every large array to the system and then asks for it again, which
    costs a reader a few per cent of its time."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 256 << 20)


def release_memory() -> None:
    """After much has been let go. glibc keeps what each thread has freed, unless it is asked."""
    gc.collect()
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
