"""Getting the most from the machine, for a program that does nothing but read.

The algebra library's own threads gain nothing on one line's small matrices. It is better to turn
them off and score whole lines side by side.
"""

import os
import sys
from contextlib import suppress

_ALGEBRA_THREADS = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
# Beyond this the threads mostly wait for the interpreter.
_MOST_THREADS = 4
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_threads = 1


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


def keep_freed_memory() -> None:
    """By default glibc returns every large array to the system and then asks for it again, which
    costs a reader a few per cent of its time."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 256 << 20)
