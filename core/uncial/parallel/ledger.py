"""Which results of a batch are on the disk already, so that a rerun can skip their pages."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from uncial.files import stamp_of
from uncial.parallel.cache import Cache, key_of, opened_cache


class Ledger:
    """A result is finished while its file is as it was written, from the same input and settings.
    Skipping it therefore never changes what a run leaves behind."""

    def __init__(self, cache: Cache, settings: object) -> None:
        self._cache, self._settings = cache, key_of(settings)

    def has(self, result: Path, origin: object) -> bool:
        """Tell whether the file `result` is as it was written from this `origin`."""
        entry = self._entry(result, origin)
        return result.is_file() and self._cache.get(key_of(str(result.absolute()))) == entry

    def note(self, result: Path, origin: object, report: str = "") -> None:
        """Record that the file `result` has been written from this `origin`.

        `report` is what was said of the page, to be said again when it is skipped.
        """
        self._cache.put(key_of(str(result.absolute()), "report"), report.encode())
        self._cache.put(key_of(str(result.absolute())), self._entry(result, origin))

    def report_on(self, result: Path) -> str | None:
        report = self._cache.get(key_of(str(result.absolute()), "report"))
        return None if report is None else report.decode()

    def _entry(self, result: Path, origin: object) -> bytes:
        return key_of(self._settings, origin, stamp_of(result)).encode()


@contextmanager
def opened_ledger(settings: object) -> Iterator[Ledger]:
    """Open the ledger for a block. Only results of these same `settings` count as finished."""
    with opened_cache("finished") as cache:
        yield Ledger(cache, settings)
