"""Opening a project, changing it and undoing that. Each change is one transaction."""

import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from cachetools import LRUCache

from uncial.document.page import Page
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.imaging.loader import Source
from uncial.outputs import make_room
from uncial.project import backups, database, history, page_rows, records, soundness
from uncial.project.contents import LAST_PAGE, Entry, ProjectContents
from uncial.project.history import Links, StepState
from uncial.project.images import ImageLink
from uncial.project.page_rows import Rows
from uncial.project.schema import SCHEMA
from uncial.project.working_copy import Change, WorkingCopy, open_to_read

__all__ = ["LAST_PAGE", "Entry", "Project"]

CACHED_PAGES = 8
_ADD_PAGE = "INSERT INTO page (name, image, last_seen, frame, sha256) VALUES (?, ?, ?, ?, ?)"
_LINK = "UPDATE page SET image = ?, last_seen = ?, frame = ?, sha256 = ? WHERE id = ?"
_NO_LINKS: Links = {}


class Project(ProjectContents):
    """A project's file, open. `ProjectContents` has what can be asked of it.

    An object belongs to the thread that opened it; another thread opens its own, to read.

    Args:
        path: A project of any format up to the present one.
        writable: Only one process at a time may have it so. An older format is then upgraded.

    Raises:
        FileError: It cannot be opened. A `DamagedProject` names its newest sound backup.
    """

    def __init__(self, path: Path, writable: bool = False) -> None:
        self._pages = LRUCache[int, Page](CACHED_PAGES)
        try:
            self._working = WorkingCopy(path.absolute()) if writable else None
            db = self._working.db if self._working else open_to_read(path)
        except FileError as error:
            if isinstance(error, database.DamagedProject) or not os.path.lexists(path):
                for newest in backups.sound_backups(path, most=1):
                    raise database.DamagedProject(path, error.cause, newest.path) from error
            raise
        super().__init__(path, db)

    @classmethod
    def create(cls, path: Path) -> Self:
        """A new, writable project. Its file appears whole or not at all, and never in place of
        another."""
        if path.exists():
            raise FileError(path, "a file of that name exists already")
        with closing(sqlite3.connect(":memory:")) as empty:
            empty.executescript(SCHEMA)
            backups.put_in_place(empty, path)
        return cls(path, writable=True)

    @property
    def working_copy(self) -> WorkingCopy:
        if self._working is None:
            raise FileError(self.path, "the project was opened only for reading")
        return self._working

    def close(self) -> None:
        """Raises FileError if some work could not be left in the project's own file."""
        (self._working or self._db).close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def copy_to(self, path: Path) -> None:
        """Write a copy that finds the same images. A project at that path is kept under another
        name; if it is open, this raises FileError."""
        if path.exists():
            with database.sole_writer(path):
                soundness.recover(path)
                soundness.open_sound(path).close()
                make_room(path)
        with closing(open_to_read(self.path)) as source:
            backups.put_in_place(source, path)
        with Project(path, writable=True) as copy:
            found = ((x, x.image.locate(self.path.parent)) for x in self.entries())
            copy.relink({entry: image for entry, image in found if image})

    def page(self, page_id: int) -> Page | None:
        if page_id in self._pages:
            return self._pages[page_id]
        if page := super().page(page_id):
            self._remember({page_id: page})
        return page

    def set_preferences(
        self, values: Mapping[str, Any], resources: Mapping[str, bytes] | None = None
    ) -> None:
        """Store values that JSON can hold, and in the same transaction any resources, by name."""
        with self.working_copy.change(is_work=set(values) != {LAST_PAGE}) as change:
            _write_preferences(change, values)
            held = (resources or {}).items()
            change.executemany("INSERT OR REPLACE INTO resource VALUES (?, ?)", held)

    def add_pages(
        self, pages: Sequence[tuple[Source, str]], names: Sequence[str] = ()
    ) -> list[int]:
        """Add a page for each (source, hash of its file), and return their ids. An image is only
        ever added once. A page is named after its file, unless `names` are given."""
        entries = self.entries()
        ids = {entry.image.identity: entry.id for entry in reversed(entries)}
        named = zip(pages, names or [""] * len(pages), strict=True)
        new = {
            (sha, source.frame or 0): (source, name or source.name)
            for (source, sha), name in named
            if (sha, source.frame or 0) not in ids
        }
        names = distinct_stems([entry.name for entry in entries] + [x for _, x in new.values()])
        with self.working_copy.change() as db:
            for (key, (source, _)), stem in zip(new.items(), names[len(entries) :], strict=True):
                link = ImageLink.to(source, self.path.parent, key[0])
                ids[key] = db.execute(_ADD_PAGE, (stem, *link)).lastrowid or 0
        return [ids[sha, source.frame or 0] for source, sha in pages]

    def add_page(self, name: str, image: ImageLink) -> int:
        """Add one, even if another shows the same image. A name that is taken gets a number."""
        name = distinct_stems([*self.names().values(), name])[-1]
        with self.working_copy.change() as db:
            return db.execute(_ADD_PAGE, (name, *image)).lastrowid or 0

    def link(self, images: Mapping[int, tuple[Source, str]]) -> None:
        """Give pages, by id, each a source and the hash of its file."""
        folder = self.path.parent
        links = {i: ImageLink.to(source, folder, sha) for i, (source, sha) in images.items()}
        with self._changing({}, {}, links=links):
            pass

    def relink(self, paths: Mapping[Entry, Path]) -> None:
        self.link({x.id: (Source(at, x.image.frame), x.image.sha256) for x, at in paths.items()})

    def store_reading(self, page_id: int, page: Page | None, rows: Rows | None = None) -> None:
        """Save what the model has read, or what came with a new page. It is not undone, so it
        replaces no folio: the page may have been numbered while it was being read."""
        folio = self.folio(page_id)
        if page and page.citation != folio and (folio or self.page(page_id)):
            page = replace(page, citation=folio)
        is_work = bool(rows) or self._stored_framing(page_id) is None
        with self._changing({page_id: page} if page else {}, rows or {}, is_work):
            pass

    def edit(
        self,
        title: str,
        pages: dict[int, Page],
        rows: Rows | None = None,
        links: Links = _NO_LINKS,
        preferences: Mapping[str, Any] | None = None,
    ) -> None:
        """Save the scholar's change as one step of the history, unless it changes nothing.

        Args:
            title: What Undo calls the step.
            pages: The changed pages, by id.
            rows: For each table and page that is named, all the rows that it is to have.
            links: The images that pages are to show, by id.
            preferences: New values, by name.
        """
        before = {i: old for i in pages if (old := self.page(i)) and old != pages[i]}
        wanted = {key: list(map(tuple, own)) for key, own in (rows or {}).items()}
        old_rows = {key: had for key in wanted if (had := self.rows(*key)) != wanted[key]}
        old_links = {i: own for i in links if (own := self.image(i)) != links[i]}
        if not (before or old_rows or old_links or preferences):
            return
        after, new_rows = {i: pages[i] for i in before}, {key: wanted[key] for key in old_rows}
        links = {i: links[i] for i in old_links}
        undone = StepState(
            before, old_rows, old_links, {x: self.preference(x) for x in preferences or ()}
        )
        done = StepState(after, new_rows, links, preferences or {})
        with self._changing(after, new_rows, before=before, links=links) as change:
            _write_preferences(change, done.preferences)
            history.add_step(change, title, undone, done)

    def undo(self) -> list[int]:
        """Take back the last edit, and return the ids of the pages that changed."""
        return self._travel(redo=False)

    def redo(self) -> list[int]:
        return self._travel(redo=True)

    def _travel(self, redo: bool) -> list[int]:
        step = self.next_step(redo)
        if step is None:
            return []
        with self._reading() as db:
            side = history.state_beyond(db, step, redo, self.page, self._refitted)
        with self._changing(side.pages, side.rows, links=side.links) as change:
            _write_preferences(change, side.preferences)
            history.set_undone(change, step, not redo)
        return side.page_ids

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        if self._working:
            self._working.require_open()
        with super()._reading() as db:
            yield db

    @contextmanager
    def _changing(
        self,
        pages: dict[int, Page],
        rows: Rows,
        is_work: bool = True,
        before: Mapping[int, Page | None] | None = None,
        links: Links = _NO_LINKS,
    ) -> Iterator[Change]:
        before = dict(before or {page_id: self.page(page_id) for page_id in pages})
        # What is written is the difference from the file, not from the page as it was refitted.
        for page_id in pages:
            if self._refit_due(page_id):
                before[page_id] = self._stored(page_id)
        with self.working_copy.change(is_work) as change:
            for page_id, page in pages.items():
                page_rows.write_page(change, page_id, page, before[page_id])
            page_rows.write_rows(change, rows)
            if links:
                change.executemany(_LINK, [(*link, i) for i, link in links.items()])
            yield change
        if self._misread:
            self._misread -= pages.keys()
        self._remember(pages)
        for page_id in page_rows.numbered_in(rows):
            self._pages.pop(page_id, None)
        # With its image at hand, a page may need refitting.
        for page_id in links:
            self._pages.pop(page_id, None)
            self._misread = None

    def _remember(self, pages: dict[int, Page]) -> None:
        # A reader cannot know when the writer changes a page.
        if self._working:
            self._pages.update(pages)


def _write_preferences(change: Change, values: Mapping[str, Any]) -> None:
    rows = [(name, records.to_json(value)) for name, value in values.items()]
    if rows:
        change.executemany("INSERT OR REPLACE INTO preference VALUES (?, ?)", rows)
