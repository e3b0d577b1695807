"""The SQLite file under a project: its schema, its lock, and its failures in plain words."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from uncial.errors import FileError, describe
from uncial.files import require_file, write_bytes

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"Uncl")
SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE setting (name TEXT PRIMARY KEY, value NOT NULL);
CREATE TABLE page (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL,
    image TEXT NOT NULL, last_seen TEXT NOT NULL, frame INTEGER, sha256 TEXT NOT NULL,
    letters INTEGER NOT NULL DEFAULT 0, checked INTEGER NOT NULL DEFAULT 0, outline TEXT
);
CREATE TABLE line (
    id INTEGER PRIMARY KEY, page INTEGER NOT NULL, taught REAL, record TEXT NOT NULL
);
CREATE INDEX line_by_page ON line (page);
CREATE INDEX line_by_taught ON line (taught) WHERE taught IS NOT NULL;
CREATE TABLE glyph (
    page INTEGER NOT NULL, line INTEGER NOT NULL, id INTEGER NOT NULL,
    label TEXT NOT NULL, origin TEXT NOT NULL, confidence REAL NOT NULL,
    x0 INTEGER, y0 INTEGER, x1 INTEGER, y1 INTEGER, anchor_x REAL, anchor_y REAL,
    details TEXT NOT NULL,
    PRIMARY KEY (page, line, id)
) WITHOUT ROWID;
CREATE TABLE tally (
    page INTEGER NOT NULL, label TEXT NOT NULL, glyphs INTEGER NOT NULL, fixed INTEGER NOT NULL,
    PRIMARY KEY (page, label)
) WITHOUT ROWID;
CREATE TABLE history (
    id INTEGER PRIMARY KEY, title TEXT NOT NULL, undone INTEGER NOT NULL DEFAULT 0,
    backward TEXT NOT NULL, forward TEXT NOT NULL
);
CREATE INDEX history_by_undone ON history (undone);
"""
MOVED = "the project was moved while open; open it where it is now"
CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full, so the change was not saved",
    sqlite3.SQLITE_READONLY: "the project or its folder is read-only, so the change was not saved",
    sqlite3.SQLITE_READONLY_DBMOVED: MOVED,
    sqlite3.SQLITE_CANTOPEN: "the project or its folder cannot be opened for writing",
    sqlite3.SQLITE_BUSY: "another program is using the project",
    sqlite3.SQLITE_IOERR: "the disk could not be read or written, and may be full",
    sqlite3.SQLITE_NOTADB: "it is not an Uncial project, or its start is damaged",
}
DAMAGED = "the project is damaged"


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0)
        cause = CAUSES.get(code) or CAUSES.get(code & 0xFF, f"{DAMAGED} ({error})")
        raise FileError(path, cause) from error
    except (ValueError, KeyError, TypeError) as error:
        raise FileError(path, f"{DAMAGED} (a record cannot be understood)") from error


def create(path: Path) -> None:
    """The file appears whole or not at all, and never in place of another."""
    if path.exists():
        raise FileError(path, "a file of that name exists already")
    # A killed window leaves its log, which SQLite would apply to any new file of the same name.
    for suffix in "-wal", "-shm", "-journal":
        with suppress(OSError):
            path.with_name(path.name + suffix).unlink()
    with closing(sqlite3.connect(":memory:")) as empty:
        empty.executescript(SCHEMA)
        write_bytes(path, empty.serialize())


def connect(path: Path, writable: bool) -> sqlite3.Connection:
    size = require_file(path)
    with explained(path):
        connection = _opened(path)
        try:
            _check(connection, path, size)
            connection.execute(f"PRAGMA query_only = {int(not writable)}")
        except BaseException:
            connection.close()
            raise
    return connection


def _check(connection: sqlite3.Connection, path: Path, size: int) -> None:
    def pragma(name: str) -> int:
        return int(connection.execute(f"PRAGMA {name}").fetchone()[0])

    if pragma("application_id") != APPLICATION_ID:
        raise FileError(path, "it is not an Uncial project")
    if pragma("user_version") > FORMAT_VERSION:
        raise FileError(path, "the project was saved by a newer version of Uncial")
    if size % pragma("page_size"):
        raise FileError(path, f"{DAMAGED} (it is cut short)")
    # A whole codex takes seconds to check; its damage is reported when a page of it is opened.
    if size < 3e6 and connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise FileError(path, DAMAGED)


@contextmanager
def logged_ahead(connection: sqlite3.Connection, path: Path) -> Iterator[None]:
    """Changes go to a log beside the project, so that they wait for neither the disk nor a
    reader. Afterwards it is one plain file again."""
    with explained(path):
        if connection.execute("PRAGMA journal_mode = WAL").fetchone()[0] == "wal":
            connection.execute("PRAGMA synchronous = NORMAL")
    try:
        yield
    finally:
        # If this fails the log stays, and is taken in when the project is next opened.
        with suppress(sqlite3.Error):
            connection.execute("PRAGMA wal_checkpoint(FULL)")
            connection.execute("PRAGMA busy_timeout = 0")
            connection.execute("PRAGMA journal_mode = DELETE")


def settle(path: Path) -> None:
    """Move the logged changes into the file itself, and both onto the disk. For any thread."""
    with explained(path), closing(_opened(path)) as connection, closing(_opened(path)) as reader:
        # An empty log cannot harm a backup that is put in the project's place after a crash.
        for mode in "PASSIVE", "TRUNCATE":
            # Before SQLite 3.51.3, a checkpoint can lose a change that restarts the log just as it
            # begins. An open reader holds off either the restart or the checkpoint's copying.
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM sqlite_master").fetchall()
            connection.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()
            reader.rollback()
            connection.execute("PRAGMA busy_timeout = 0")


def _opened(path: Path) -> sqlite3.Connection:
    # Even a reader may have to take in what a killed writer left.
    return sqlite3.connect(f"{uri_of(path.absolute())}?mode=rw", timeout=10, uri=True)


def uri_of(path: PurePath) -> str:
    """SQLite refuses a URI that names a host, so a Windows share's server goes in the path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest}" if rest.startswith("/") else f"file:////{rest}"


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """The system releases this lock even if the process is killed."""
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
