"""Threads, forked processes and memory settings for the commands that read or train.

The algebra library's own threads gain nothing on one line's small matrices. It is better to turn
them off and score whole lines side by side. A command chooses its policy once, before numpy is
imported; the functions that run jobs then follow that policy.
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
    """Allow lines to be scored on this many `cores`, and turn the algebra library's threads off.

    It takes effect only before numpy is imported, except to go back to one core.
    """
    global _threads
    if "numpy" not in sys.modules:
        os.environ.update(dict.fromkeys(_ALGEBRA_THREADS, "1"))
        _threads = min(cores, _MOST_THREADS)
        # A thread that is back from numpy would wait 5 ms for the interpreter, every time.
        sys.setswitchinterval(2e-4)
    elif cores == 1:
        _threads = 1


def prepare_to_read(jobs: int | None) -> None:
    """Tune threads, garbage collection and memory for a command that mostly reads pages.

    Call it before numpy is imported. `jobs` is the number of cores to use, or None for all.
    """
    # Reading makes many small objects and no cycles, so looking for those is wasted time.
    gc.set_threshold(200_000, 20, 100)
    keep_freed_memory()
    score_lines_side_by_side(jobs or core_count())


def in_background(job: Callable[[], Result]) -> Callable[[], Result]:
    """Start the `job` on another thread, and return a function that waits for its result.

    Where only one thread is allowed, the job runs when that function is called. Only work that is
    mostly in numpy or OpenCV gains.
    """
    if _threads == 1:
        return job
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    future = pool.submit(job)
    pool.shutdown(wait=False)
    return future.result


def allow_forks() -> None:
    """Let `forked_map` fork. That is safe only on Linux, in a program with no threads."""
    global _forks
    _forks = min(core_count(), _MOST_THREADS) if sys.platform == "linux" else 1


def thread_only_large_products() -> None:
    """Turn the algebra library's threads off, except within `large_products`.

    On a busy machine each threaded product waits for its slowest thread, and thousands of small
    ones then take ten times as long. Takes effect only before numpy is imported, and only if the
    user has not chosen a number of threads.
    """
    global _spares_threads
    if "numpy" not in sys.modules and not os.environ.keys() & {
        *_ALGEBRA_THREADS,
        "OMP_NUM_THREADS",
    }:
        os.environ.update(dict.fromkeys(_ALGEBRA_THREADS, "1"))
        _spares_threads = True


def large_products() -> AbstractContextManager[object]:
    """Give the algebra library all cores for a block, if `thread_only_large_products` took them."""
    if not _spares_threads:
        return nullcontext()
    return _algebra().limit(limits=core_count(), user_api="blas")


def single_threaded_algebra() -> AbstractContextManager[object]:
    """Hold the algebra library to one thread for a block that has threads of its own."""
    return _algebra().limit(limits=1, user_api="blas")


@cache
def _algebra() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def side_by_side(job: Callable[[int], None], starts: range) -> None:
    """Call the `job` with each of the `starts`; on threads, after `thread_only_large_products`."""
    if not _spares_threads or len(starts) < 4:
        for start in starts:
            job(start)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(min(core_count(), _MOST_THREADS)) as pool:
        list(pool.map(job, starts))


def threaded_map(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """Yield `job`(0) to `job`(`count` − 1) in order, worked out on up to four threads.

    Only work that is mostly in numpy gains.
    """
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(core_count(), _MOST_THREADS))
    try:
        with single_threaded_algebra():
            yield from pool.map(in_this_context(job), range(count))
    finally:
        pool.shutdown(cancel_futures=True)


def on_scoring_threads(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """Yield `job`(0) to `job`(`count` − 1), on as many threads as scoring has been allowed."""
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
    """Wrap a `job` for another thread, so that its `tick` still reaches the caller's progress."""
    context = copy_context()
    return lambda given: context.copy().run(job, given)


def forked_map(job: Callable[[int], Result], count: int) -> Iterator[Result]:
    """Yield `job`(0) to `job`(`count` − 1) in order; in forked processes, after `allow_forks`."""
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
    """Have glibc keep freed memory. By default it returns every large array to the system and then
    asks for it again, which costs a reader a few per cent of its time."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 256 << 20)


def release_memory() -> None:
    """Collect garbage, and hand freed memory back to the system, which glibc otherwise keeps."""
    gc.collect()
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
