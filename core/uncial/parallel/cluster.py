"""The workers of a Dask cluster. They open the images themselves, by the same absolute paths."""

import logging
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from uncial.errors import FileError, UncialError
from uncial.parallel.pool import KILLED, attempt, keep_to_one_thread
from uncial.version import VERSION

CONNECT_SECONDS, WORKER_SECONDS, RECOUNT_SECONDS = 10, 60, 5
KEPT = "the pages written so far are kept"


class Cluster:
    def __init__(self, job: Callable[[Any], Any], address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise UncialError(
                "A scheduler needs Uncial's `cluster` extra: Dask is missing."
            ) from error
        # Dask reports every lost worker at length, though nothing is lost.
        for name in "distributed", "distributed.client":
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._address, self._counted, self._size = address, 0.0, 1
        self._under_way: set[Any] = set()
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise FileError(address, "no Dask scheduler answers there") from error
        try:
            self._require_uncial()
            # As a task and not as scattered data, it is sent again if its worker is killed.
            with warnings.catch_warnings(action="ignore"):
                self._job = self._client.submit(_unwrapped, _Wrapped(job), pure=False)
        except BaseException:
            self.close()
            raise

    def _require_uncial(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError as error:
            raise FileError(self._address, "the cluster has no workers") from error
        try:
            versions = {
                *self._client.run(_version).values(),
                self._client.run_on_scheduler(_version),
            }
        except Exception:
            versions = set()
        if versions != {VERSION}:
            raise FileError(self._address, f"its scheduler and workers all need Uncial {VERSION}")

    @property
    def size(self) -> int:
        """The number of its workers' threads, which is counted again as it may change."""
        if time.monotonic() > self._counted + RECOUNT_SECONDS:
            try:
                self._size = max(sum(self._client.nthreads().values()), 1)
            except Exception as error:
                raise self._lost() from error
            self._counted = time.monotonic()
        return self._size

    def submit(self, task: Any) -> Any:
        there = replace(task, source=replace(task.source, path=task.source.path.absolute()))
        try:
            ticket = self._client.submit(_run, self._job, _Wrapped(there), pure=False)
        except Exception as error:
            raise self._lost() from error
        self._under_way.add(ticket)
        return ticket

    def result(self, task: Any, ticket: Any) -> Any:
        from distributed import KilledWorker

        try:
            result = self._outcome(ticket)
        except KilledWorker:
            # Dask also blames the pages that only waited on a dying worker. The guilty one alone
            # fails by itself too.
            for other in self._under_way:
                with suppress(Exception):
                    other.exception()
            try:
                result = self._outcome(self.submit(task))
            except KilledWorker:
                return FileError(task.source.path, KILLED)
        return (
            FileError(task.source.path, result.cause) if isinstance(result, FileError) else result
        )

    def _outcome(self, ticket: Any) -> Any:
        from distributed import KilledWorker

        self._under_way.discard(ticket)
        try:
            return ticket.result()
        except KilledWorker:
            raise
        except (CancelledError, OSError, RuntimeError) as error:
            raise self._lost() from error
        except Exception as error:
            # A page's own failures come as results, so this one is the cluster's.
            if self._client.status != "running":
                raise self._lost() from error
            cause = f"the cluster gave up ({type(error).__name__}); {KEPT}"
            raise FileError(self._address, cause) from error

    def close(self) -> None:
        self._client.close()

    def _lost(self) -> FileError:
        return FileError(self._address, f"the scheduler was lost; {KEPT}")


class _Wrapped:
    """Dask looks inside tuples and dataclasses for tasks, and takes anything callable for one."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unwrapped(wrapped: _Wrapped) -> Any:
    return wrapped.content


def _version() -> str:
    return VERSION


_prepare = cache(keep_to_one_thread)


def _run(job: Callable[[Any], Any], task: _Wrapped) -> Any:
    _prepare()
    return attempt(job, task.content)
