"""SQLite files: opening and copying them safely, their lock, and their failures in plain words."""

import os
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from uncial.errors import FileError, describe
from uncial.files import move
from uncial.progress import tick

SIDE_SUFFIXES = "-journal", "-wal", "-shm"
READ_ONLY = "the project or its folder is read-only, so the change was not saved"
CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full, so the change was not saved",
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "the project or its folder cannot be opened for writing",
    sqlite3.SQLITE_BUSY: "another program is using the project",
    sqlite3.SQLITE_IOERR: "the disk could not be read or written, and may be full",
}
DAMAGED = "the project is damaged"
NOT_A_PROJECT = "it is not an Uncial project, or its start is damaged"
PAGES_PER_STEP = 2048
# For ON CONFLICT with a target. No statement may need a later one, nor the JSON extension.
OLDEST_SQLITE = 3, 24


class DamagedProject(FileError):
    """The file holds no whole project. `backup` is the newest sound one, where that was sought."""

    def __init__(self, path: Path | str, cause: str, backup: Path | None = None) -> None:
        super().__init__(path, cause)
        self.backup = backup

    def __str__(self) -> str:
        offer = f"; its newest sound backup is {self.backup}" if self.backup else ""
        return f"{self.path}: {self.cause}{offer}."


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a block's failures into a FileError that names the project at `path`.

    A record that cannot be understood, and any SQLite error but a few, is a DamagedProject.
    """
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in CAUSES:
            raise FileError(path, CAUSES[code]) from error
        if sqlite3.sqlite_version_info < OLDEST_SQLITE:
            oldest = ".".join(map(str, OLDEST_SQLITE))
            cause = f"this Python has SQLite {sqlite3.sqlite_version}, and projects need {oldest}"
            raise FileError(path, cause) from error
        cause = NOT_A_PROJECT if code == sqlite3.SQLITE_NOTADB else f"{DAMAGED} ({error})"
        raise DamagedProject(path, cause) from error
    except (ValueError, LookupError, TypeError) as error:
        raise DamagedProject(path, f"{DAMAGED} (a record cannot be understood)") from error
    except OSError as error:
        raise FileError(path, describe(error)) from error


def connect(path: Path, options: str = "mode=ro") -> sqlite3.Connection:
    """Open the database at `path`, with the `options` of an SQLite URI."""
    return sqlite3.connect(f"{uri_of(path.absolute())}?{options}", timeout=10, uri=True)


def connect_durably(path: Path, options: str = "mode=rw") -> sqlite3.Connection:
    """Open `path` with these `options`, so that each commit reaches the disk itself.

    That holds even on macOS, whose plain fsync only reaches the drive's cache. The journal is
    SQLite's usual one, which exists during a commit only: a write-ahead log is unsafe on network
    folders, and a sync client parts it from its file.
    """
    db = connect(path, options)
    try:
        db.executescript("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON")
    except BaseException:
        db.close()
        raise
    return db


def uri_of(path: PurePath) -> str:
    """SQLite refuses a URI that names a host, so a Windows share's server goes in the path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest}" if rest.startswith("/") else f"file:////{rest}"


def pragma(db: sqlite3.Connection, name: str) -> int:
    return int(db.execute(f"PRAGMA {name}").fetchone()[0])


def side_files(path: Path) -> list[Path]:
    real = path.resolve()
    return [real.with_name(real.name + suffix) for suffix in SIDE_SUFFIXES]


def remove(path: Path) -> None:
    for file in path, *side_files(path):
        file.unlink(missing_ok=True)


@contextmanager
def snapshot(db: sqlite3.Connection) -> Iterator[None]:
    """Let a block's reads of `db` see one state, whatever is written meanwhile."""
    db.execute("BEGIN")
    try:
        db.execute("SELECT count(*) FROM sqlite_master").fetchall()
        yield
    finally:
        db.rollback()


@contextmanager
def drafted(path: Path) -> Iterator[sqlite3.Connection]:
    """Yield an empty database that then takes the place of `path`, whole or not at all."""
    real = path.resolve()
    draft = real.with_name(f".{secrets.token_hex(8)}.part")
    with explained(path):
        real.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(connect_durably(draft, "mode=rwc")) as db:
                yield db
                db.commit()
                db.execute("PRAGMA journal_mode = DELETE")
            with suppress(OSError):
                shutil.copymode(real, draft)
            # SQLite would apply an old journal or log to any new file of the same name.
            for file in side_files(real):
                file.unlink(missing_ok=True)
            move(draft, real)
            _sync_folder(real.parent)
        finally:
            remove(draft)


def copy(source: sqlite3.Connection, path: Path) -> None:
    """Copy the database `source` to `path` through SQLite's backup interface, even while in use."""
    with drafted(path) as target, snapshot(source):
        source.backup(target, pages=PAGES_PER_STEP, progress=lambda *_: tick())


def _sync_folder(folder: Path) -> None:
    # Windows, and some network folders, have no such thing.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Hold the lock of the project at `path` for a block, or raise FileError at once.

    The system releases it even if the process is killed.
    """
    from filelock import FileLock, Timeout

    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout as error:
        raise FileError(path, "the project is open in another window") from error
    except OSError as error:
        raise FileError(path, f"its folder cannot be written to ({describe(error)})") from error
    try:
        yield
    finally:
        with suppress(OSError):
            lock.release()
