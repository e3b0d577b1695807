"""Writing a project whose file a sync client may replace at any moment.

Each change goes first to a working copy on this computer, and is then repeated in the project's
file, once that is seen to be as it was left. The file is open only for that moment. If it has been
replaced, moved or removed, the working copy still holds all the work, and is saved beside it."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from itertools import dropwhile
from pathlib import Path
from typing import Any

from uncial import notices
from uncial.document.page import new_id
from uncial.errors import FileError
from uncial.files import require_file, unused_path, write_own_file
from uncial.project import backups, checksum, database, migration, soundness
from uncial.project.database import DamagedProject, explained
from uncial.project.schema import FORMAT_VERSION, SEALED_SINCE
from uncial.project.soundness import stamp_of

_COUNT_CHANGE = (
    "INSERT INTO lineage VALUES (?, 1) ON CONFLICT (session) DO UPDATE SET changes = changes + 1"
)
WAITING = "its latest changes are not yet in the file, but only on this computer"
# The saved changes after which the log is emptied, and the pages at which SQLite does that itself.
CHECKPOINT_EVERY, LONGEST_LOG = 100, 8000
# The working copy of each project that this process is writing.
_OPEN: dict[tuple[int, Path], Path] = {}


class Displaced(FileError):
    """The file is no longer the one that was opened. Once the project is closed, `kept` is the
    file that has its work, or None if the one now in its place has it all."""

    kept: Path | None = None


class Change:
    """A transaction on the working copy, recorded so that it can be repeated in the file."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self.base = checksum.sealed(db)
        self.statements: list[tuple[str, list[Sequence[Any]]]] = []

    def execute(self, statement: str, values: Sequence[Any] = ()) -> sqlite3.Cursor:
        self.statements.append((statement, [values]))
        return self._db.execute(statement, values)

    def executemany(self, statement: str, rows: Iterable[Sequence[Any]]) -> None:
        self.statements.append((statement, rows := list(rows)))
        self._db.executemany(statement, rows)


def projects_folder() -> Path:
    import platformdirs

    return platformdirs.user_documents_path() / "Uncial"


def open_to_read(path: Path) -> sqlite3.Connection:
    """Open the project at `path` for reading, in the present format.

    It includes any changes that were made on this computer and have yet to reach the file.
    """
    if working := _OPEN.get((os.getpid(), path.resolve())):
        with explained(path):
            return database.connect(working)
    if soundness.needs_recovery(path):
        # Without the lock, the journal is a living writer's, or nothing can be done about it.
        with suppress(FileError), database.sole_writer(path):
            soundness.recover(path)
    db, found = _latest(path)
    if soundness.version_of(db) == FORMAT_VERSION:
        return db
    with closing(db):
        return migration.upgraded_copy(db, found)


def _latest(path: Path) -> tuple[sqlite3.Connection, Path]:
    """The file, or its working copy if that is ahead of it, in whichever format it has."""
    db, working = soundness.open_sound(path), backups.working_path(path)
    with suppress(FileError, sqlite3.Error):
        if working.is_file() and soundness.version_of(db) >= SEALED_SINCE:
            with closing(database.connect(working, "mode=rw")) as own:
                is_waiting = _waits_for(db, own, working)
            if is_waiting:
                own = soundness.open_sound(working, "mode=rw")
                db.close()
                notices.tell(f"{path.name}: {WAITING}; they are included here.")
                return own, working
    return db, path


class WorkingCopy:
    """`db` belongs to the thread that opened it. `news` tells what was done on opening, and
    `kept` is the file in which work was then saved that the project's own file lacks.

    A change is in the file when its block ends. If `on_change` is set, that is called instead, and
    must have `save` called, by any thread."""

    def __init__(self, path: Path) -> None:
        self.path, self._working = path, backups.working_path(path)
        self.news: list[str] = []
        self.kept: Path | None = None
        self.on_change: Callable[[], None] | None = None
        self._unsaved: list[Change] = []
        self._saving, self._session = threading.Lock(), new_id()
        self._displaced: Displaced | None = None
        self._next_backup, self._logged = 0.0, 0
        self._stamp: object = None
        # The checksum that the file must have, and whether it lacks changes of an earlier day.
        self._in_file, self._is_behind = 0, False
        if not path.is_file():
            require_file(path)
        with ExitStack() as resources:
            resources.enter_context(database.sole_writer(path))
            with explained(path):
                self._match_file()
                self.db = resources.enter_context(closing(self._connect()))
                self._sum = checksum.RunningSum(self.db)
            if not self._is_behind:
                self._note_saved(checksum.sealed(self.db))
            key = os.getpid(), path.resolve()
            _OPEN[key] = self._working
            resources.callback(_OPEN.pop, key)
            self._resources: ExitStack | None = resources.pop_all()

    @property
    def is_saved(self) -> bool:
        return not (self._unsaved or self._is_behind)

    @property
    def may_need_backup(self) -> bool:
        return time.monotonic() >= self._next_backup

    def require_open(self) -> None:
        if self._resources is None:
            raise self._displaced or FileError(self.path, "the project has been closed")

    @contextmanager
    def change(self, is_work: bool = True) -> Iterator[Change]:
        """Yield a transaction. One that `is_work` counts in the lineage, and so is kept aside if
        another version takes the file's place."""
        self.require_open()
        try:
            if not self.on_change:
                self.back_up()
                self._catch_up()
            with explained(self.path), self.db:
                change = Change(self.db)
                self._sum.total = change.base
                yield change
                if self._sum.total == change.base:
                    return
                if is_work:
                    change.execute(_COUNT_CHANGE, (self._session,))
                change.execute("UPDATE seal SET checksum = ?", (self._sum.total,))
                if not self.on_change:
                    self._write([change])
        except Displaced:
            self.close()
            raise
        if self.on_change:
            self._unsaved.append(change)
            self.on_change()

    @contextmanager
    def in_batches(self) -> Iterator[None]:
        """Write the file at most once a second during a block of very many changes."""
        due = 0.0

        def save_if_due() -> None:
            nonlocal due
            if time.monotonic() >= due:
                self.save()
                due = time.monotonic() + 1

        self.back_up()
        self.on_change = save_if_due
        try:
            yield
        finally:
            self.on_change = None
        self.save()

    def save(self) -> None:
        """Returns only if the file is there and has every change so far. After a failure the
        changes wait for the next attempt."""
        with self._saving:
            self._catch_up()
            changes = self._unsaved[:]
            # Catching up may have taken the first of them along.
            due = list(dropwhile(lambda change: change.base != self._in_file, changes))
            if due or stamp_of(self.path) != self._stamp:
                self._write(due)
            del self._unsaved[: len(changes)]
            self._logged += len(changes)
            if self._logged >= CHECKPOINT_EVERY:
                self._checkpoint()

    def _checkpoint(self) -> None:
        """Empty the log on the thread that saves. Otherwise an edit would wait for the disk."""
        self._logged = 0
        with suppress(sqlite3.Error), closing(database.connect(self._working, "mode=rw")) as db:
            db.execute("PRAGMA wal_checkpoint(PASSIVE)")

    def _catch_up(self) -> None:
        """The statements of an earlier day are gone, so the whole working copy is written."""
        if self._is_behind:
            self._write([])
            with explained(self.path), closing(database.connect(self._working)) as source:
                database.copy(source, self.path)
                with closing(database.connect(self.path)) as file:
                    self._note_saved(checksum.sealed(file))
            self._stamp, self._is_behind = stamp_of(self.path), False

    def back_up(self) -> None:
        """Make a backup if one is due, from any thread. A failure is ignored, to spare the work."""
        if not self.may_need_backup:
            return
        with suppress(FileError, OSError, sqlite3.Error):
            if backups.is_due(self.path):
                with closing(database.connect(self._working)) as source:
                    backups.add(source, self.path)
                backups.rotate(self.path)
        self._next_backup = time.monotonic() + 60

    def close(self) -> None:
        """Save and release everything, and then raise if any work is not in the project's file."""
        resources, self._resources = self._resources, None
        if resources is None:
            return
        with resources:
            try:
                self.save()
                # Only a whole check shows a program that wrote into the file during a commit.
                self._stamp = None
                self._write([])
            except Displaced as found:
                self._displaced = self._set_aside(found)
                raise self._displaced from None
            except FileError as error:
                if not self.is_saved:
                    later = "it is kept on this computer, and saved when the project is next opened"
                    raise FileError(self.path, f"{error.cause}; {later}") from error
            # Only once it is on the disk can the copy be trusted without a check.
            with suppress(sqlite3.Error):
                self.db.execute("PRAGMA synchronous = FULL")
                self.db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                self.db.close()
                soundness.note_sound(self._working, stamp_of(self._working))

    def _connect(self) -> sqlite3.Connection:
        # This copy is local, so a write-ahead log is safe: readers then never hold up an edit.
        db = database.connect(self._working, "mode=rw")
        db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
        db.execute(f"PRAGMA wal_autocheckpoint = {LONGEST_LOG}")
        return db

    def _match_file(self) -> None:
        """Bring the file and the working copy to one state, in the present format."""
        path = self.path
        soundness.recover(path)
        with closing(soundness.open_sound(path)) as file:
            version = soundness.version_of(file)
        if not os.access(path, os.W_OK):
            raise FileError(path, "the project is read-only")
        if version < SEALED_SINCE:
            self._upgrade()
        # An upgrade changes the seal, by which waiting work knows its file, so that goes in first.
        if self._reconcile() < FORMAT_VERSION:
            self._upgrade()
            with closing(soundness.open_sound(path)) as file:
                database.copy(file, self._working)
            self._stamp = stamp_of(path)

    def _upgrade(self) -> None:
        backup = migration.upgrade(soundness.open_sound(self.path), self.path)
        self.news.append(
            f"{self.path.name} is now in this version's format. It is kept as it was, for older"
            f" versions, in {backup.name}."
        )

    def _reconcile(self) -> int:
        """Give both the later state, and lose neither's work. Returns the format that they have."""
        path = self.path
        with closing(soundness.open_sound(path)) as file:
            self._stamp, version = stamp_of(path), soundness.version_of(file)
            try:
                own = soundness.open_sound(self._working, "mode=rw")
            except FileError:
                database.copy(file, self._working)
                return version
            with closing(own):
                own_version = soundness.version_of(own)
                if (own_version, checksum.sealed(own)) == (version, checksum.sealed(file)):
                    return version
                if _waits_for(file, own, self._working):
                    self._in_file = checksum.sealed(file)
                    file.close()
                    try:
                        database.copy(own, path)
                    except FileError as error:
                        if min(version, own_version) < FORMAT_VERSION:
                            raise FileError(path, f"{WAITING}, as {error.cause}") from error
                        self._is_behind = True
                        self.news.append(f"{path.name}: {WAITING}, as {error.cause}.")
                    self._stamp = stamp_of(path)
                    return own_version
                if not _includes(file, own):
                    self.kept = self._keep(own)
                    self.news.append(
                        f"{path.name} lacks work that was done in it on this computer, perhaps"
                        f" because a sync replaced it. That version is in {self.kept}."
                    )
            database.copy(file, self._working)
            return version

    def _write(self, changes: Sequence[Change]) -> None:
        """Repeat the changes in the file, if that is as it was left."""
        path, base = self.path, self._in_file
        identity = _identity(path)
        try:
            with explained(path):
                if stamp_of(path) != self._stamp or soundness.needs_recovery(path):
                    soundness.recover(path)
                    soundness.open_sound(path).close()
                with closing(database.connect_durably(path)) as file, file:
                    file.execute("BEGIN IMMEDIATE" if changes else "BEGIN")
                    # A file from before the upgrade may have the same seal.
                    if soundness.version_of(file) < FORMAT_VERSION or checksum.sealed(file) != base:
                        raise self._replaced()
                    for statement, rows in (x for change in changes for x in change.statements):
                        file.executemany(statement, rows)
                    # A kill may now leave the file in either state.
                    self._note_checksums(base, saved := checksum.sealed(file))
                stamp = stamp_of(path)
        except (DamagedProject, soundness.NewerProject):
            raise self._replaced() from None
        except FileError:
            if identity and _identity(path) == identity:
                raise
            raise self._replaced() from None
        if _identity(path) != identity:
            raise self._replaced()
        self._stamp = stamp
        self._note_saved(saved)

    def _replaced(self) -> Displaced:
        how = "replaced by another version" if self.path.exists() else "moved or removed"
        return Displaced(self.path, f"it was {how} while it was open")

    def _set_aside(self, found: Displaced) -> Displaced:
        is_included = False
        with suppress(FileError, sqlite3.Error), closing(soundness.open_sound(self.path)) as file:
            is_included = _includes(file, self.db)
        if is_included:
            return Displaced(self.path, f"{found.cause}, which has all the work done here")
        kept = self._keep(self.db)
        other = ", and the other is left in its place" if self.path.exists() else ""
        told = Displaced(self.path, f"{found.cause}; your version is now {kept}{other}")
        told.kept = kept
        self.db.close()
        with suppress(OSError):
            database.remove(self._working)
        return told

    def _keep(self, source: sqlite3.Connection) -> Path:
        """Beside the project, or wherever else there is room."""
        name = f"{self.path.stem[:80]} (kept {datetime.now():%Y-%m-%d %H.%M}){self.path.suffix}"
        for folder in *filter(Path.is_dir, [self.path.parent]), projects_folder():
            with suppress(FileError):
                database.copy(source, kept := unused_path(folder / name))
                return kept
        raise FileError(self.path, f"it was replaced, and your version is only in {self._working}")

    def _note_saved(self, in_file: int) -> None:
        self._in_file = in_file
        self._note_checksums(in_file)

    def _note_checksums(self, *checksums: int) -> None:
        with suppress(FileError):
            text = " ".join(map(str, checksums))
            write_own_file(self._working.with_name("saved.txt"), text.encode(), is_precious=False)


def _waits_for(file: sqlite3.Connection, own: sqlite3.Connection, working: Path) -> bool:
    """Whether the file is as it was last written from here, and later work never reached it."""
    with suppress(OSError, ValueError):
        written = working.with_name("saved.txt").read_text().split()
        return str(checksum.sealed(file)) in written and not _includes(file, own)
    return False


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return None


def _includes(later: sqlite3.Connection, earlier: sqlite3.Connection) -> bool:
    """Whether all the work in one version went into the other. The lineage is a version vector."""
    query = "SELECT session, changes FROM lineage"
    done = dict(later.execute(query))
    return all(done.get(session, 0) >= changes for session, changes in earlier.execute(query))
