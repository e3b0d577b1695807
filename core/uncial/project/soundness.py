"""Opening a project's file only if it is whole, whatever a crash or a sync client has left."""

import hashlib
import shutil
import sqlite3
import tempfile
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from uncial.errors import FileError
from uncial.files import require_file
from uncial.parallel.cache import cache_folder
from uncial.project import checksum, database
from uncial.project.database import DAMAGED, DamagedProject, explained, pragma
from uncial.project.schema import APPLICATION_ID, FORMAT_VERSION, SEALED_SINCE

# A larger file is checked only if it has changed since it was last checked here.
ALWAYS_CHECKED_BYTES = 1e6


class NewerProject(FileError):
    """The project has a later format. It may be sound, but this version cannot tell."""


def open_sound(path: Path, options: str = "mode=ro") -> sqlite3.Connection:
    """Open the project at `path`, of any format up to this one, once it is checked whole.

    `options` are those of an SQLite URI. Read-only, a connection never applies a journal.

    Raises:
        DamagedProject: If it is no project, or is damaged.
        NewerProject: If it has a later format.
    """
    if path.is_file() and not path.stat().st_size:
        raise DamagedProject(path, "the file is empty")
    size, stamp = require_file(path), stamp_of(path)
    with explained(path), ExitStack() as on_failure:
        db = on_failure.enter_context(closing(database.connect(path, options)))
        with database.snapshot(db):
            if pragma(db, "application_id") != APPLICATION_ID:
                raise DamagedProject(path, database.NOT_A_PROJECT)
            if version_of(db) > FORMAT_VERSION:
                raise NewerProject(path, "the project was saved by a newer version of Uncial")
            if size < ALWAYS_CHECKED_BYTES or not _is_known_sound(path, stamp):
                _check(db, path, size)
                if size >= ALWAYS_CHECKED_BYTES:
                    note_sound(path, stamp)
        on_failure.pop_all()
    return db


def stamp_of(path: Path) -> tuple[int, int, int] | None:
    """Return a value that changes with the content at `path`. It ignores a change of attributes,
    which sync clients make after each save."""
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None


def version_of(db: sqlite3.Connection) -> int:
    return pragma(db, "user_version")


def sound_version(path: Path, options: str = "mode=ro") -> int | None:
    """The file's format, or None if it is no whole project."""
    with suppress(FileError), closing(open_sound(path, options)) as db:
        return version_of(db)
    return None


def _check(db: sqlite3.Connection, path: Path, size: int) -> None:
    if size % pragma(db, "page_size"):
        raise DamagedProject(path, f"{DAMAGED} (it is cut short)")
    if db.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise DamagedProject(path, DAMAGED)
    if version_of(db) >= SEALED_SINCE and checksum.summed(db) != checksum.sealed(db):
        cause = "it was copied while it was being saved, or changed by another program"
        raise DamagedProject(path, f"{DAMAGED} ({cause})")


def key_of_path(path: Path) -> str:
    return hashlib.sha256(bytes(path.resolve())).hexdigest()[:16]


def _note_on(path: Path) -> Path:
    return cache_folder() / "sound" / key_of_path(path)


def note_sound(path: Path, stamp: object) -> None:
    with suppress(OSError):
        _note_on(path).parent.mkdir(parents=True, exist_ok=True)
        _note_on(path).write_bytes(ascii(stamp).encode())


def _is_known_sound(path: Path, stamp: object) -> bool:
    with suppress(OSError):
        return _note_on(path).read_bytes() == ascii(stamp).encode()
    return False


def needs_recovery(path: Path) -> bool:
    return path.is_file() and any(file.exists() for file in database.side_files(path)[:2])


def recover(path: Path) -> None:
    """Take in the journal or log of a writer that was killed, unless the file has been replaced
    since: it would corrupt any file but its own. For the holder of the project's lock."""
    if not needs_recovery(path):
        return
    with explained(path):
        if _is_better_alone(path):
            for file in database.side_files(path):
                file.unlink(missing_ok=True)
        else:
            with closing(database.connect_durably(path)) as db:
                db.execute("PRAGMA journal_mode = DELETE")


def _is_better_alone(path: Path) -> bool:
    version = sound_version(path, "immutable=1")
    if version != 1:
        # A sealed file that is whole holds all that was ever reported as saved.
        return version is not None
    # The first format has no seal, so its journal is tried out on a copy.
    with tempfile.TemporaryDirectory() as folder:
        for file in filter(Path.exists, (path.resolve(), *database.side_files(path)[:2])):
            shutil.copyfile(file, Path(folder, file.name))
        return sound_version(Path(folder, path.resolve().name), "mode=rw") != 1
