"""Slow results, and the record of finished pages, in the user's cache folder. Losing them costs
only time."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from uncial.files import stamp_of
from uncial.version import VERSION

MOST_MEGABYTES = 1500
_SCHEMA = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS result (key TEXT UNIQUE, value BLOB);
"""


def cache_folder() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("uncial")


def key_of(*facts: object) -> str:
    """Hash `facts`, with Uncial's version, into the key of the result that follows from them."""
    return hashlib.sha256(ascii((VERSION, facts)).encode()).hexdigest()


class Cache:
    """A cache that cannot be read or written behaves as an empty one."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, key: str) -> bytes | None:
        with suppress(sqlite3.Error):
            row = self._db.execute("SELECT value FROM result WHERE key = ?", (key,)).fetchone()
            return row and row[0]
        return None

    def put(self, key: str, value: bytes) -> None:
        with suppress(sqlite3.Error), self._db:
            self._db.execute("INSERT OR REPLACE INTO result VALUES (?, ?)", (key, value))
            while self._megabytes() > MOST_MEGABYTES:
                oldest = "DELETE FROM result WHERE rowid = (SELECT min(rowid) FROM result)"
                if not self._db.execute(oldest).rowcount:
                    break

    def _megabytes(self) -> float:
        pages, free, size = (
            self._db.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("page_count", "freelist_count", "page_size")
        )
        return float((pages - free) * size / 1e6)


@contextmanager
def opened_cache(name: str) -> Iterator[Cache]:
    """Open the cache of this `name` for a block. If its file cannot be used, it is empty."""
    with closing(_connect(cache_folder() / f"{name}.sqlite")) as db:
        yield Cache(db)


def _connect(path: Path) -> sqlite3.Connection:
    for _ in range(2):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            db = sqlite3.connect(path, timeout=2)
        except (OSError, sqlite3.Error):
            break
        try:
            db.executescript(_SCHEMA)
            return db
        except sqlite3.Error as error:
            db.close()
            if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                with suppress(OSError):
                    path.unlink()
    return sqlite3.connect(":memory:")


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
