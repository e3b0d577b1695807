"""A look at a project that is not open, which neither locks its file nor writes to it."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from uncial.document.page import Page
from uncial.errors import FileError
from uncial.progress import tick
from uncial.project import migration, soundness
from uncial.project.contents import LAST_PAGE, Entry, ProjectContents
from uncial.project.schema import FORMAT_VERSION

BEING_WRITTEN = "it is being saved, or was not closed"


class ProjectSummary(NamedTuple):
    """Of its `pages`, so many have been `read`, and of their `letters` so many `checked`. `cover`
    is the page that was open last, or else the first with an image, and `framing` is its own."""

    pages: int
    read: int
    checked: int
    letters: int
    cover: Entry | None
    framing: Page | None


def summary_of(path: Path) -> ProjectSummary:
    """Raises FileError if the file is missing, damaged, of a later format, or being written."""
    stamp = soundness.stamp_of(path)
    if soundness.needs_recovery(path):
        raise FileError(path, BEING_WRITTEN)
    try:
        return _read(path)
    finally:
        # With no lock, what was read during a write may be wrong, or may look like damage.
        if soundness.stamp_of(path) != stamp or soundness.needs_recovery(path):
            raise FileError(path, BEING_WRITTEN)


def _read(path: Path) -> ProjectSummary:
    with ExitStack() as opened:
        db = opened.enter_context(closing(soundness.open_sound(path, "immutable=1")))
        if soundness.version_of(db) < FORMAT_VERSION:
            db = opened.enter_context(closing(migration.upgraded_copy(db, path)))
        project = ProjectContents(path, db)
        entries, last = project.entries(), project.preference(LAST_PAGE)
        checked = letters = 0
        for entry in entries:
            tick()
            share = project.share_checked(entry)
            checked, letters = checked + share[0], letters + share[1]
        cover = min(entries, key=lambda x: (x.image.is_awaited, x.id != last), default=None)
        framing = project.framing(cover.id) if cover else None
    read = sum(entry.is_read for entry in entries)
    return ProjectSummary(len(entries), read, checked, letters, cover, framing)
