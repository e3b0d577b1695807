"""What local processes and a cluster have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeVar

from uncial.cores import score_lines_side_by_side
from uncial.errors import Cancelled, FileError
from uncial.imaging.loader import Source

KILLED = "its worker was killed, perhaps for memory; try fewer jobs"


class HasSource(Protocol):
    @property
    def source(self) -> Source: ...


Task = TypeVar("Task", bound=HasSource)
Result = TypeVar("Result")


class Pool(Protocol):
    """Workers that all hold the same job."""

    @property
    def size(self) -> int: ...

    def submit(self, task: Any) -> Any: ...

    def result(self, task: Any, ticket: Any) -> Any: ...

    def close(self) -> None: ...


def attempt(job: Callable[[Task], Result], task: Task) -> Result | FileError:
    """Run a `job` on one `task`, and return its result or its failure, as `attempt_on` does."""
    return attempt_on(task.source.path, lambda: job(task))


def attempt_on(path: Path, job: Callable[[], Result]) -> Result | FileError:
    """Run a `job`, and return any failure as a FileError about `path`, so that one page cannot cost
    the others. Only Cancelled is raised."""
    try:
        return job()
    except FileError as error:
        return error
    except Cancelled:
        raise
    except MemoryError:
        return FileError(path, "there is not enough memory to read it")
    except Exception as error:
        return FileError(path, f"Uncial failed on it ({error!r})")


def keep_to_one_thread() -> None:
    """Pages side by side gain more than threads within a page."""
    from threadpoolctl import threadpool_info, threadpool_limits

    score_lines_side_by_side(1)
    if any(library["num_threads"] > 1 for library in threadpool_info()):
        threadpool_limits(1)
