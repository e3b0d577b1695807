"""Getting the most from the machine, for a program that does nothing but read or train.

The algebra library's own threads gain nothing on one line's small matrices. It is better to turn
them off and score whole lines side by side.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

Result = TypeVar("Result")

_ALGEBRA_THREADS = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
# Beyond this the threads mostly wait for the interpreter.
_MOST_THREADS = 4
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_threads = 1
_forks = 1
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
    elif cores == 1:
        _threads = 1


def allow_forks() -> None:
    """Only for a program with no threads of its own, and only Linux forks safely."""
    global _forks
    _forks = min(core_count(), _MOST_THREADS) if sys.platform == "linux" else 1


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
        pool = ProcessPoolExecutor(_forks, get_context("fork"))
        try:
            yield from pool.map(_run_forked, range(count))
        finally:
            pool.shutdown(cancel_futures=True)
            del _forked_job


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
