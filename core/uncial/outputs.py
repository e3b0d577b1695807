"""The one way to write a file that the user asked for.

Only a file that Uncial wrote in that place, and that has not changed since, is simply replaced. Any
other is kept under another name. To tell them apart, the hash of each output is remembered in the
data folder; where that record fails, the old file is kept.
"""

import hashlib
import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from uncial import notices
from uncial.errors import FileError, describe
from uncial.files import drafted, move

MOST_REMEMBERED = 500_000
_SCHEMA = """
PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS output (place BLOB UNIQUE NOT NULL, sha256 BLOB NOT NULL)
"""


def write_output(path: Path, content: bytes, is_precious: bool = True) -> None:
    """Write a whole file or nothing, and lose none of the user's.

    Args:
        path: Its folders are made if need be.
        content: All of the file.
        is_precious: Whether to wait for the disk, which is too slow for thousands of small files.
    """
    digest = hashlib.sha256(content).digest()
    with drafted(path, content, is_precious) as draft:
        kept = _set_aside(path) if _would_be_lost(path, digest) else None
        try:
            move(draft, path)
        except BaseException:
            if kept and not os.path.lexists(path):
                move(kept, path)
            raise
    with suppress(OSError, sqlite3.Error), _record() as db:
        row = db.execute("INSERT OR REPLACE INTO output VALUES (?, ?)", (_place(path), digest))
        db.execute("DELETE FROM output WHERE rowid <= ?", ((row.lastrowid or 0) - MOST_REMEMBERED,))
    if kept:
        _tell(path, kept)


def make_room(path: Path) -> None:
    """Rename the file at `path` to NAME.bak and say so, for an output not written from bytes."""
    try:
        _tell(path, _set_aside(path))
    except OSError as error:
        raise FileError(path, f"it cannot be replaced ({describe(error)})") from error


def _would_be_lost(path: Path, new_digest: bytes) -> bool:
    try:
        status = path.stat()
    except FileNotFoundError:
        return path.is_symlink()
    if not stat.S_ISREG(status.st_mode):
        raise FileError(path, "it is a folder or a device, not a file")
    if not status.st_size:
        return False
    with suppress(OSError, sqlite3.Error):
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").digest()
        if digest == new_digest:
            return False
        with _record() as db:
            query = "SELECT 1 FROM output WHERE place = ? AND sha256 = ?"
            return db.execute(query, (_place(path), digest)).fetchone() is None
    return True


def _set_aside(path: Path) -> Path:
    names = (f"{path.name}.bak" if n == 1 else f"{path.name}.{n}.bak" for n in count(1))
    kept = next(x for x in map(path.with_name, names) if not os.path.lexists(x))
    move(path, kept)
    return kept


def _tell(path: Path, kept: Path) -> None:
    notices.tell(f"{path}: what it held before is now in {kept.name}.")


def _place(path: Path) -> bytes:
    return hashlib.sha256(bytes(path.parent.resolve() / path.name)).digest()[:16]


@contextmanager
def _record() -> Iterator[sqlite3.Connection]:
    import platformdirs

    file = platformdirs.user_data_path("uncial", ensure_exists=True) / "outputs.sqlite"
    try:
        with closing(sqlite3.connect(file, timeout=2)) as db, db:
            db.executescript(_SCHEMA)
            yield db
    except sqlite3.DatabaseError as error:
        if not isinstance(error, sqlite3.OperationalError):
            # It is damaged, and a new one only costs some needless copies.
            file.unlink(missing_ok=True)
        raise
