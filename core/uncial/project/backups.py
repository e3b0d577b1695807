"""Earlier states of a project, kept on this computer and out of a sync client's reach."""

import sqlite3
import time
from contextlib import closing, suppress
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from uncial.errors import FileError
from uncial.files import move, safe_stem, unused_path
from uncial.project import checksum, database, soundness

INTERVAL_SECONDS = 15 * 60
# The latest backups, and the last one of each of so many earlier days.
LATEST, DAYS = 4, 6
MOST_BYTES, FEWEST = 2e9, 2


class Backup(NamedTuple):
    path: Path
    time: datetime
    pages: int
    checked: int


def folder_of(project: Path) -> Path:
    import platformdirs

    stem = safe_stem(project.resolve().stem[:40])
    return platformdirs.user_data_path("uncial") / f"{stem} {soundness.key_of_path(project)}"


def working_path(project: Path) -> Path:
    """Return the path of a `project`'s working copy, which is also its newest backup."""
    return folder_of(project) / "working.sqlite"


def _files(project: Path) -> list[Path]:
    """The newest first."""
    return sorted(folder_of(project).glob("*.uncial"), key=_time_of, reverse=True)


def _time_of(file: Path) -> float:
    return max(x.stat().st_mtime for x in (file, *database.side_files(file)) if x.exists())


def is_due(project: Path) -> bool:
    newest = _files(project)[:1]
    return not newest or abs(time.time() - _time_of(newest[0])) > INTERVAL_SECONDS


def add(source: sqlite3.Connection, project: Path) -> None:
    """Copy the database `source` to a new backup of the `project`, unless it has no pages or the
    newest backup is the same."""
    if not source.execute("SELECT count(*) FROM page").fetchone()[0]:
        return
    for newest in _files(project)[:1]:
        with suppress(FileError, sqlite3.Error), closing(soundness.open_sound(newest)) as db:
            if checksum.sealed(db) == checksum.sealed(source):
                return
    name = f"{datetime.now():%Y-%m-%d %H.%M.%S}.uncial"
    database.copy(source, unused_path(folder_of(project) / name))


def rotate(project: Path) -> None:
    """Delete all of a `project`'s backups but the latest few, and one for each of a few days."""
    files = _files(project)
    by_day = {date.fromtimestamp(_time_of(file)): file for file in files[LATEST:][::-1]}
    kept = files[:LATEST] + [by_day[day] for day in sorted(by_day, reverse=True)[:DAYS]]
    while len(kept) > FEWEST and sum(file.stat().st_size for file in kept) > MOST_BYTES:
        kept.pop()
    # A writer that is killed leaves its drafts.
    for file in *(set(files) - set(kept)), *folder_of(project).glob(".*.part"):
        database.remove(file)


def sound_backups(project: Path, most: int | None = None) -> list[Backup]:
    """List up to `most` backups of a `project`, newest first. Each is checked whole."""
    found: list[Backup] = []
    for file in filter(Path.exists, (working_path(project), *_files(project))):
        if len(found) == most:
            break
        when = datetime.fromtimestamp(_time_of(file))
        with suppress(FileError), closing(soundness.open_sound(file, "mode=rw")) as db:
            pages, checked = db.execute("SELECT count(*), total(checked) FROM page").fetchone()
            if pages:
                found.append(Backup(file, when, pages, int(checked)))
    return found


def restore(project: Path, backup: Backup) -> None:
    """Put a `backup` in the place of a `project` that is not open."""
    with closing(soundness.open_sound(backup.path, "mode=rw")) as source:
        put_in_place(source, project)


def put_in_place(source: sqlite3.Connection, project: Path) -> None:
    """Write the database `source` to the path `project`, and close it.

    Nothing is lost: what was there becomes a backup, or if it is damaged stays beside it.
    """
    working = working_path(project)
    with database.explained(project):
        project.parent.mkdir(parents=True, exist_ok=True)
    with database.sole_writer(project), database.explained(project):
        with suppress(FileError):
            soundness.recover(project)
        for file in filter(Path.exists, (working, project)):
            try:
                with closing(soundness.open_sound(file, "mode=rw")) as db:
                    add(db, project)
            except (database.DamagedProject, soundness.NewerProject):
                if file == project:
                    move(project, unused_path(project.with_name(f"{project.name}.replaced")))
        database.copy(source, project)
        # The source may be the working copy itself, and Windows removes no open file.
        source.close()
        with suppress(OSError):
            database.remove(working)
            rotate(project)
