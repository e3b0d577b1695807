"""A project: pages, their readings, and the history of edits. Each change is one transaction."""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from cachetools import LRUCache

from uncial.document.page import Credit, Glyph, Orientation, Page
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.imaging.loader import Source
from uncial.outputs import make_room
from uncial.project import backups, database, history, page_rows, records, soundness
from uncial.project.history import HistoryStep, Links, Side
from uncial.project.images import ImageLink
from uncial.project.page_rows import Row, Rows
from uncial.project.refitting import Refit, refit_of
from uncial.project.schema import SCHEMA, PageTable
from uncial.project.working_copy import Change, WorkingCopy, open_to_read
from uncial.reading.remarks import SMALLEST_LEGIBLE_PITCH

CACHED_PAGES = 8
LAST_PAGE = "last_page"
_ADD_PAGE = "INSERT INTO page (name, image, last_seen, frame, sha256) VALUES (?, ?, ?, ?, ?)"
_LINK = "UPDATE page SET image = ?, last_seen = ?, frame = ?, sha256 = ? WHERE id = ?"
_NO_LINKS: Links = {}


@dataclass(frozen=True)
class Entry:
    """A page as the list of pages knows it. Of its `checked` letters, which no reading changes, the
    scholar has `confirmed` some, and the rest came from a transcription."""

    id: int
    name: str
    image: ImageLink
    letters: int
    checked: int
    is_read: bool
    folio: str = ""
    confirmed: int = 0

    @property
    def title(self) -> str:
        """What the scholar calls it."""
        return self.folio or self.name

    @property
    def stems(self) -> set[str]:
        """What a file that belongs to this page may be called, in lower case."""
        image = [Path(self.image.relative).stem] * (self.image.frame is None)
        return {stem.casefold() for stem in (self.name, *image)}


class Project:
    """Only one process may have a project `writable`. An object belongs to the thread that
    opened it; another thread opens its own, to read."""

    def __init__(self, path: Path, writable: bool = False) -> None:
        self.path = path.absolute()
        self._pages = LRUCache[int, Page](CACHED_PAGES)
        self._misread: set[int] | None = None
        try:
            self._working = WorkingCopy(self.path) if writable else None
            self._db = self._working.db if self._working else open_to_read(path)
        except FileError as error:
            if isinstance(error, database.DamagedProject) or not os.path.lexists(path):
                for newest in backups.sound_backups(path, most=1):
                    raise database.DamagedProject(path, error.cause, newest.path) from error
            raise
        self._db.create_function("pitch_in", 1, _pitch_in)

    @classmethod
    def create(cls, path: Path) -> Self:
        """The file appears whole or not at all, and never in place of another."""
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
        """A copy that finds the same images. A project in its place is kept under another name,
        unless it is open."""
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

    def preference(self, name: str, default: Any = None) -> Any:
        with self._reading() as db:
            row = db.execute("SELECT value FROM preference WHERE name = ?", (name,)).fetchone()
            return json.loads(row[0]) if row else default

    def resource(self, name: str) -> bytes:
        """A file that the project holds, such as a model; empty if it has none."""
        with self._reading() as db:
            row = db.execute("SELECT content FROM resource WHERE name = ?", (name,)).fetchone()
            return bytes(row[0]) if row else b""

    def set_preferences(
        self, values: Mapping[str, Any], resources: Mapping[str, bytes] | None = None
    ) -> None:
        """Anything that JSON can hold, together with the resources that it speaks of."""
        with self.working_copy.change(is_work=set(values) != {LAST_PAGE}) as change:
            _write_preferences(change, values)
            held = (resources or {}).items()
            change.executemany("INSERT OR REPLACE INTO resource VALUES (?, ?)", held)

    def rows(self, table: PageTable, page_id: int) -> list[Row]:
        with self._reading() as db:
            return page_rows.read_rows(db, table, page_id).get(page_id, [])

    def rows_by_page(self, table: PageTable) -> dict[int, list[Row]]:
        with self._reading() as db:
            return page_rows.read_rows(db, table)

    def pages_in(self, table: PageTable) -> list[int]:
        """Those that have rows there."""
        with self._reading() as db:
            return [row[0] for row in db.execute(f"SELECT DISTINCT page FROM {table} ORDER BY 1")]

    def entries(self) -> list[Entry]:
        query = (
            "SELECT id, name, letters, checked, outline IS NOT NULL, coalesce(citation, ''),"
            " confirmed, image, last_seen, frame, sha256"
            " FROM page LEFT JOIN folio ON page = id ORDER BY id"
        )
        with self._reading() as db:
            found = [
                Entry(r[0], r[1], ImageLink(*r[7:]), r[2], r[3], bool(r[4]), r[5], r[6])
                for r in db.execute(query).fetchall()
            ]
        misread = self._misread_pages()
        return [replace(x, letters=0, is_read=False) if x.id in misread else x for x in found]

    def names(self) -> dict[int, str]:
        with self._reading() as db:
            return dict(db.execute("SELECT id, name FROM page ORDER BY id"))

    def add_pages(
        self, pages: Sequence[tuple[Source, str]], names: Sequence[str] = ()
    ) -> list[int]:
        """The id of each (source, hash of its file). An image is only ever added once. It is
        named after its file, unless `names` are given."""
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
        """Even if another page shows the same image. A name that is taken gets a number."""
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

    def folio(self, page_id: int) -> str:
        with self._reading() as db:
            return page_rows.folio_of(db, page_id)

    def credit(self, page_id: int) -> Credit:
        return next((Credit(*row) for row in self.rows(PageTable.CREDIT, page_id)), Credit())

    def source(self, entry: Entry) -> Source:
        return entry.image.source(self.path.parent)

    def image(self, page_id: int) -> ImageLink:
        query = "SELECT image, last_seen, frame, sha256 FROM page WHERE id = ?"
        with self._reading() as db:
            return ImageLink(*db.execute(query, (page_id,)).fetchone())

    def refit(self, page_id: int) -> Refit | None:
        return refit_of(self.image(page_id), self.path.parent)

    def is_refitted(self, table: PageTable, page_id: int) -> bool:
        """For the last column of a table of places on an image, when its rows are written again.
        While the image is missing, what was read from them cannot have been refitted."""
        is_at_hand = bool(self.image(page_id).candidates(self.path.parent))
        return is_at_hand or all(row[-1] for row in self.rows(table, page_id))

    def framing(self, page_id: int) -> Page | None:
        """The page without the cost of its lines."""
        framing = None if self._is_misread(page_id) else self._stored_framing(page_id)
        return framing and self._refitted(page_id, framing)

    def orientation(self, page_id: int) -> Orientation:
        framing = self.framing(page_id)
        return framing.orientation if framing else Orientation()

    def _is_misread(self, page_id: int) -> bool:
        """Whether all that the page holds was read from an image that was loaded wrongly. It then
        counts as unread."""
        framing, refit = self._stored_framing(page_id), self._refit_due(page_id)
        if not (framing and refit) or framing.pixels_per_mm:
            return False
        query = (
            "SELECT letters, checked"
            " OR EXISTS (SELECT 1 FROM line WHERE page = page.id AND taught IS NOT NULL)"
            " OR EXISTS (SELECT 1 FROM history WHERE instr(forward, ?)) FROM page WHERE id = ?"
        )
        with self._reading() as db:
            letters, is_touched = db.execute(query, (f'[{page_id},{{"outline"', page_id)).fetchone()
        is_useless = refit.was_scrambled or not letters or framing.pitch < SMALLEST_LEGIBLE_PITCH
        return is_useless and not is_touched

    def page(self, page_id: int) -> Page | None:
        """None until the page's lines have been found."""
        if page_id in self._pages:
            return self._pages[page_id]
        page = None if self._is_misread(page_id) else self._stored(page_id)
        if page:
            page = self._refitted(page_id, page)
            self._remember({page_id: page})
        return page

    def _refitted(self, page_id: int, page: Page) -> Page:
        refit = self.refit(page_id)
        return refit.page(page) if refit else page

    def _misread_pages(self) -> set[int]:
        if self._misread is None:
            # Opening every page of a long PDF would take seconds.
            query = (
                "SELECT id, image, last_seen, frame, sha256 FROM page"
                " WHERE NOT checked AND (image LIKE '%.tif%' AND pitch_in(outline)"
                " OR image LIKE '%.pdf' AND outline IS NOT NULL"
                " AND (NOT letters OR pitch_in(outline) < ?))"
            )
            with self._reading() as db:
                rows = db.execute(query, (SMALLEST_LEGIBLE_PITCH,)).fetchall()
            changed = (i for i, *link in rows if refit_of(ImageLink(*link), self.path.parent))
            self._misread = set(filter(self._is_misread, changed))
        return self._misread

    def _refit_due(self, page_id: int) -> Refit | None:
        """If the page is still stored as version 0.2 measured it."""
        framing = self._stored_framing(page_id)
        refit = self.refit(page_id) if framing else None
        return refit if framing and refit and refit.applies_to(framing) else None

    def _stored_framing(self, page_id: int) -> Page | None:
        with self._reading() as db:
            (outline,) = db.execute("SELECT outline FROM page WHERE id = ?", (page_id,)).fetchone()
            return records.framing_from(json.loads(outline)) if outline else None

    def _stored(self, page_id: int) -> Page | None:
        with self._reading() as db:
            return page_rows.read_page(db, page_id)

    def revisions(self) -> dict[int, int]:
        """For each page that has been read, a number that changes whenever the page does."""
        with self._reading() as db:
            found = db.execute("SELECT id, revision FROM page WHERE outline IS NOT NULL").fetchall()
        misread = self._misread_pages()
        return {page_id: revision for page_id, revision in found if page_id not in misread}

    def tallies(self) -> dict[str, tuple[int, int]]:
        """For each label, its glyphs in the whole project and how many of them are fixed."""
        with self._reading() as db:
            rows = db.execute("SELECT label, sum(glyphs), sum(fixed) FROM tally GROUP BY label")
            return {label: (glyphs, fixed) for label, glyphs, fixed in rows}

    def pages_with(self, label: str) -> list[int]:
        with self._reading() as db:
            return [
                row[0] for row in db.execute("SELECT page FROM tally WHERE label = ?", (label,))
            ]

    def corrected_glyphs(self) -> list[tuple[int, Glyph]]:
        """All that hold a part of a correction, each with the id of its page."""
        query = (
            """SELECT page, glyphs FROM line WHERE instr(glyphs, '"corrections":') ORDER BY page"""
        )
        with self._reading() as db:
            rows = ((i, row) for i, glyphs in db.execute(query) for row in json.loads(glyphs))
            return [(i, records.glyph_from(row)) for i, row in rows if "corrections" in row[-1]]

    def taught_lines(self, most: int) -> list[tuple[int, int]]:
        """(page, line) of the lines with labels to learn from, the latest edited first."""
        query = "SELECT page, id FROM line WHERE taught IS NOT NULL ORDER BY taught DESC LIMIT ?"
        with self._reading() as db:
            return db.execute(query, (most,)).fetchall()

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
        """Save the scholar's change to these pages, to these rows of their other data, to the
        images that they show and to these preferences, as one step of the history."""
        before = {i: old for i in pages if (old := self.page(i)) and old != pages[i]}
        wanted = {key: list(map(tuple, own)) for key, own in (rows or {}).items()}
        old_rows = {key: had for key in wanted if (had := self.rows(*key)) != wanted[key]}
        old_links = {i: own for i in links if (own := self.image(i)) != links[i]}
        if not (before or old_rows or old_links or preferences):
            return
        after, new_rows = {i: pages[i] for i in before}, {key: wanted[key] for key in old_rows}
        links = {i: links[i] for i in old_links}
        undone = Side(
            before, old_rows, old_links, {x: self.preference(x) for x in preferences or ()}
        )
        done = Side(after, new_rows, links, preferences or {})
        with self._changing(after, new_rows, before=before, links=links) as change:
            _write_preferences(change, done.preferences)
            history.add_step(change, title, undone, done)

    def next_step(self, redo: bool) -> HistoryStep | None:
        """The edit that would be undone, or redone."""
        with self._reading() as db:
            return history.next_step(db, redo)

    def undo(self) -> list[int]:
        """The pages that changed."""
        return self._travel(redo=False)

    def redo(self) -> list[int]:
        return self._travel(redo=True)

    def _travel(self, redo: bool) -> list[int]:
        step = self.next_step(redo)
        if step is None:
            return []
        with self._reading() as db:
            side = history.far_side(db, step, redo, self.page, self._refitted)
        with self._changing(side.pages, side.rows, links=side.links) as change:
            _write_preferences(change, side.preferences)
            history.set_undone(change, step, not redo)
        return side.page_ids

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        if self._working:
            self._working.require_open()
        with database.explained(self.path):
            yield self._db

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


def _pitch_in(outline: str | None) -> float | None:
    """Older builds of SQLite cannot look into JSON themselves."""
    with suppress(ValueError, LookupError, TypeError):
        return float(json.loads(outline or "")["pitch"])
    return None
