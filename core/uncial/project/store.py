"""A project: pages, their readings, and the history of edits. Each change is one transaction."""

import json
import sqlite3
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any, Self

from cachetools import LRUCache

from uncial.document.page import NOT_A_LETTER, Credit, Line, Orientation, Origin, Page, new_id
from uncial.document.unread import unread_places
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.imaging.loader import Source
from uncial.progress import tick
from uncial.project import database, records
from uncial.project.images import ImageLink
from uncial.project.refitting import Refit, refit_of
from uncial.reading.remarks import SMALLEST_LEGIBLE_PITCH

_LABEL_AND_ORIGIN = attrgetter("label", "origin")
UNDO_STEPS = 2000
CACHED_PAGES = 8
_ADD_PAGE = "INSERT INTO page (name, image, last_seen, frame, sha256) VALUES (?, ?, ?, ?, ?)"


@dataclass(frozen=True)
class Entry:
    """A page as the list of pages knows it."""

    id: int
    name: str
    image: ImageLink
    letters: int
    checked: int
    is_read: bool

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
        self._writable = writable
        with ExitStack() as resources:
            self._db = resources.enter_context(closing(database.connect(path, writable)))
            if writable:
                resources.enter_context(database.sole_writer(path))
            self._resources = resources.pop_all()

    @classmethod
    def create(cls, path: Path) -> Self:
        database.create(path)
        return cls(path, writable=True)

    def log_ahead(self) -> None:
        """Make changes quick, for a writer that calls `database.settle` soon after each."""
        self._resources.enter_context(database.logged_ahead(self._db, self.path))

    def close(self) -> None:
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def copy_to(self, path: Path) -> None:
        """A copy that finds the same images. It may replace a project, but not one that is open."""
        with Project(path, writable=True) if path.exists() else Project.create(path) as copy:
            with database.explained(path):
                self._db.backup(copy._db)
            for entry in self.entries():
                if found := entry.image.locate(self.path.parent):
                    copy.relink(entry, found)

    def setting(self, name: str, default: Any = None) -> Any:
        with self._transaction() as db:
            row = db.execute("SELECT value FROM setting WHERE name = ?", (name,)).fetchone()
            if row is None:
                return default
            return row[0] if isinstance(row[0], bytes) else json.loads(row[0])

    def page_settings(self, name: str) -> dict[int, Any]:
        """The JSON settings called by this name and a page's id, by that id."""
        query = "SELECT name, value FROM setting WHERE name GLOB ?"
        with self._transaction() as db:
            rows = db.execute(query, (f"{name} [0-9]*",))
            return {int(key.removeprefix(name)): json.loads(value) for key, value in rows}

    def set_settings(self, **values: Any) -> None:
        """Each value is bytes, or anything that JSON can hold."""
        rows = [(k, v if isinstance(v, bytes) else records.to_json(v)) for k, v in values.items()]
        with self._transaction() as db:
            db.executemany("INSERT OR REPLACE INTO setting VALUES (?, ?)", rows)

    def entries(self) -> list[Entry]:
        query = "SELECT id, name, letters, checked, outline IS NOT NULL,"
        with self._transaction() as db:
            rows = db.execute(
                f"{query} image, last_seen, frame, sha256 FROM page ORDER BY id"
            ).fetchall()
            found = [Entry(r[0], r[1], ImageLink(*r[5:]), r[2], r[3], bool(r[4])) for r in rows]
        misread = self._misread_pages()
        return [replace(x, letters=0, is_read=False) if x.id in misread else x for x in found]

    def add_pages(
        self, pages: Sequence[tuple[Source, str]], names: Sequence[str] = ()
    ) -> list[int]:
        """The id of each (source, hash of its file). An image is only ever added once. It is
        named after its file, unless `names` are given."""
        entries = self.entries()
        ids = {entry.image.identity: entry.id for entry in entries}
        named = zip(pages, names or [""] * len(pages), strict=True)
        new = {
            (sha, source.frame or 0): (source, name or source.name)
            for (source, sha), name in named
            if (sha, source.frame or 0) not in ids
        }
        names = distinct_stems([entry.name for entry in entries] + [x for _, x in new.values()])
        with self._transaction() as db:
            for (key, (source, _)), stem in zip(new.items(), names[len(entries) :], strict=True):
                link = ImageLink.to(source, self.path.parent, key[0])
                ids[key] = db.execute(_ADD_PAGE, (stem, *link)).lastrowid or 0
        return [ids[sha, source.frame or 0] for source, sha in pages]

    def add_unlinked(self, name: str, image_name: str) -> int:
        """A page whose image is still to come."""
        name = distinct_stems([*(entry.name for entry in self.entries()), name])[-1]
        with self._transaction() as db:
            return db.execute(_ADD_PAGE, (name, *ImageLink.awaiting(image_name))).lastrowid or 0

    def link(self, page_id: int, source: Source, sha256: str) -> None:
        query = "UPDATE page SET image = ?, last_seen = ?, frame = ?, sha256 = ? WHERE id = ?"
        with self._transaction() as db:
            db.execute(query, (*ImageLink.to(source, self.path.parent, sha256), page_id))
        # With its image at hand, the page may need refitting.
        self._pages.pop(page_id, None)
        self._misread = None

    def relink(self, entry: Entry, path: Path) -> None:
        self.link(entry.id, Source(path, entry.image.frame), entry.image.sha256)

    def credit(self, page_id: int) -> Credit:
        return Credit(*self.setting(f"credit {page_id}", ()))

    def set_credit(self, page_id: int, credit: Credit) -> None:
        self.set_settings(**{f"credit {page_id}": credit})

    def source(self, entry: Entry) -> Source:
        return entry.image.source(self.path.parent)

    def image(self, page_id: int) -> ImageLink:
        query = "SELECT image, last_seen, frame, sha256 FROM page WHERE id = ?"
        with self._transaction() as db:
            return ImageLink(*db.execute(query, (page_id,)).fetchone())

    def refit(self, page_id: int) -> Refit | None:
        return refit_of(self.image(page_id), self.path.parent)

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
        if not (framing and refit) or framing.citation or framing.pixels_per_mm:
            return False
        query = (
            "SELECT letters, checked"
            " OR EXISTS (SELECT 1 FROM line WHERE page = page.id AND taught IS NOT NULL)"
            " OR EXISTS (SELECT 1 FROM history WHERE instr(forward, ?)) FROM page WHERE id = ?"
        )
        with self._transaction() as db:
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
                " WHERE json_valid(outline) AND NOT checked AND (image LIKE '%.tif%'"
                " OR image LIKE '%.pdf' AND (NOT letters OR json_extract(outline, '$.pitch') < ?))"
            )
            with self._transaction() as db:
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
        with self._transaction() as db:
            (outline,) = db.execute("SELECT outline FROM page WHERE id = ?", (page_id,)).fetchone()
            return records.framing_from(json.loads(outline)) if outline else None

    def _stored(self, page_id: int) -> Page | None:
        with self._transaction() as db:
            # One snapshot, whatever the window saves meanwhile.
            db.execute("BEGIN")
            query = "SELECT name, outline FROM page WHERE id = ?"
            name, outline = db.execute(query, (page_id,)).fetchone()
            lines = db.execute("SELECT id, record FROM line WHERE page = ?", (page_id,)).fetchall()
            query = f"SELECT {records.GLYPH_COLUMNS}, line FROM glyph WHERE page = ?"
            by_line = defaultdict(list)
            for row in db.execute(query, (page_id,)):
                by_line[row[-1]].append(row)
                if len(by_line[row[-1]]) == 1:
                    tick()
        if outline is None:
            return None
        with database.explained(self.path):
            found = {}
            for line_id, text in lines:
                tick()
                found[line_id] = records.line_from(line_id, json.loads(text), by_line[line_id])
            return records.page_from(name, json.loads(outline), found)

    def revisions(self) -> dict[int, str]:
        """For each page that has been read, a text that changes whenever the page does."""
        # The outline stands in on pages last saved before revisions were kept.
        query = (
            "SELECT id, coalesce(value, letters || ' ' || checked || outline) FROM page"
            " LEFT JOIN setting ON setting.name = 'revision ' || id WHERE outline IS NOT NULL"
        )
        with self._transaction() as db:
            found = dict(db.execute(query))
        misread = self._misread_pages()
        return {page_id: text for page_id, text in found.items() if page_id not in misread}

    def tallies(self) -> dict[str, tuple[int, int]]:
        """For each label, its glyphs in the whole project and how many of them are fixed."""
        with self._transaction() as db:
            rows = db.execute("SELECT label, sum(glyphs), sum(fixed) FROM tally GROUP BY label")
            return {label: (glyphs, fixed) for label, glyphs, fixed in rows}

    def pages_with(self, label: str) -> list[int]:
        with self._transaction() as db:
            return [
                row[0] for row in db.execute("SELECT page FROM tally WHERE label = ?", (label,))
            ]

    def taught_lines(self, most: int) -> list[tuple[int, int]]:
        """(page, line) of the lines with labels to learn from, the latest edited first."""
        query = "SELECT page, id FROM line WHERE taught IS NOT NULL ORDER BY taught DESC LIMIT ?"
        with self._transaction() as db:
            return db.execute(query, (most,)).fetchall()

    def store_reading(self, page_id: int, page: Page) -> None:
        """Save what the model has read. This is no edit, and is not undone."""
        self._commit({page_id: page})

    def edit(self, title: str, pages: dict[int, Page]) -> None:
        """Save the scholar's change to these pages as one step of the history."""
        before = {i: old for i in pages if (old := self.page(i)) and old != pages[i]}
        if not before:
            return
        backward = [[i, records.patch_to(old, pages[i])] for i, old in before.items()]
        forward = [[i, records.patch_to(pages[i], old)] for i, old in before.items()]
        step = title, records.to_json(backward), records.to_json(forward)
        self._commit(
            {page_id: pages[page_id] for page_id in before},
            (
                "DELETE FROM history WHERE undone",
                (),
            ),
            ("INSERT INTO history (title, backward, forward) VALUES (?, ?, ?)", step),
            ("DELETE FROM history WHERE id <= (SELECT max(id) FROM history) - ?", (UNDO_STEPS,)),
            before=before,
        )

    def next_step(self, redo: bool) -> tuple[int, str] | None:
        """The number and title of the edit that would be undone, or redone."""
        order = "ASC" if redo else "DESC"
        query = f"SELECT id, title FROM history WHERE undone = ? ORDER BY id {order}"
        with self._transaction() as db:
            return db.execute(f"{query} LIMIT 1", (redo,)).fetchone()

    def undo(self) -> list[int]:
        """The pages that changed."""
        return self._travel(redo=False)

    def redo(self) -> list[int]:
        return self._travel(redo=True)

    def _travel(self, redo: bool) -> list[int]:
        step = self.next_step(redo)
        if step is None:
            return []
        query = f"SELECT {'forward' if redo else 'backward'} FROM history WHERE id = ?"
        with self._transaction() as db:
            patches = json.loads(db.execute(query, step[:1]).fetchone()[0])
        with database.explained(self.path):
            pages = {
                i: records.patched(now, patch, partial(self._refitted, i))
                for i, patch in patches
                if (now := self.page(i))
            }
        self._commit(pages, ("UPDATE history SET undone = ? WHERE id = ?", (not redo, step[0])))
        return list(pages)

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with database.explained(self.path), self._db:
            yield self._db
            if self._db.in_transaction and not self.path.exists():
                raise FileError(self.path, database.MOVED)

    def _commit(
        self,
        pages: dict[int, Page],
        *statements: tuple[str, tuple[Any, ...]],
        before: Mapping[int, Page | None] | None = None,
    ) -> None:
        before = dict(before or {page_id: self.page(page_id) for page_id in pages})
        # What is written is the difference from the file, not from the page as it was refitted.
        for page_id in pages:
            if self._refit_due(page_id):
                before[page_id] = self._stored(page_id)
        with self._transaction() as db:
            for page_id, page in pages.items():
                _write_page(db, page_id, page, before[page_id])
            for statement in statements:
                db.execute(*statement)
        if self._misread:
            self._misread -= pages.keys()
        self._remember(pages)

    def _remember(self, pages: dict[int, Page]) -> None:
        # A reader cannot know when the writer changes a page.
        if self._writable:
            self._pages.update(pages)


def _write_page(db: sqlite3.Connection, page_id: int, page: Page, before: Page | None) -> None:
    gone = {line.id: line for line in records.changed_lines(before, page)} if before else {}
    changed = records.changed_lines(page, before)
    db.executemany("DELETE FROM glyph WHERE page = ? AND line = ?", [(page_id, i) for i in gone])
    db.executemany(
        "DELETE FROM line WHERE id = ?", [(i,) for i in gone.keys() - {x.id for x in changed}]
    )
    for line in changed:
        old = gone.get(line.id)
        if old is None or _record(old) != _record(line):
            taught = time.time() if any(glyph.teaches for glyph in line.glyphs) else None
            row = line.id, page_id, taught, records.to_json(records.line_record(line))
            db.execute("INSERT OR REPLACE INTO line VALUES (?, ?, ?, ?)", row)
    db.executemany(
        f"INSERT INTO glyph (page, line, {records.GLYPH_COLUMNS}) VALUES ({', '.join('?' * 13)})",
        [(page_id, line.id, *records.glyph_row(g)) for line in changed for g in line.glyphs],
    )
    totals, fixed = Counter[str](), Counter[str]()
    gaps = [glyph for glyph in page.glyphs() if glyph.is_illegible]
    counts = Counter(map(_LABEL_AND_ORIGIN, page.glyphs())) - Counter(map(_LABEL_AND_ORIGIN, gaps))
    for (label, origin), count in counts.items():
        if label != NOT_A_LETTER:
            totals[label] += count
            fixed[label] += count * (origin != Origin.PREDICTED)
    db.execute("DELETE FROM tally WHERE page = ?", (page_id,))
    db.executemany(
        "INSERT INTO tally VALUES (?, ?, ?, ?)",
        [(page_id, x, n, fixed[x]) for x, n in totals.items()],
    )
    revision = f"revision {page_id}", records.to_json(new_id())
    db.execute("INSERT OR REPLACE INTO setting VALUES (?, ?)", revision)
    # A page is not wholly checked while a place on it is unread.
    letters = totals.total() + len(unread_places(page))
    db.execute(
        "UPDATE page SET letters = ?, checked = ?, outline = ? WHERE id = ?",
        (letters, fixed.total(), records.to_json(records.outline_of(page)), page_id),
    )


def _record(line: Line) -> object:
    """What the line's own row depends on."""
    return records.line_record(line), [glyph for glyph in line.glyphs if glyph.teaches]
