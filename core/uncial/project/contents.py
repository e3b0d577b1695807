"""What a project holds, as queries. Nothing here changes it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from uncial.document.page import Credit, Glyph, Orientation, Page
from uncial.document.page_progress import count_line
from uncial.imaging.loader import Source
from uncial.project import database, history, page_rows, records
from uncial.project.history import HistoryStep
from uncial.project.images import ImageLink
from uncial.project.page_rows import Row
from uncial.project.refitting import Refit, refit_of
from uncial.project.schema import PageTable
from uncial.reading.remarks import SMALLEST_LEGIBLE_PITCH

LAST_PAGE = "last_page"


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
        """Its folio, or else its name: for lists that have no room for a passage."""
        return self.folio or self.name

    @property
    def stems(self) -> set[str]:
        """What a file that belongs to this page may be called, in lower case."""
        image = [Path(self.image.relative).stem] * (self.image.frame is None)
        return {stem.casefold() for stem in (self.name, *image)}


class ProjectContents:
    """The pages, rows and preferences in a project's database.

    Args:
        path: The project's file, from whose folder its images are found.
        db: A connection to that file, or to a copy of it, in the present format. The caller
            closes it.

    Any query raises FileError if the database cannot be read or understood.
    """

    def __init__(self, path: Path, db: sqlite3.Connection) -> None:
        self.path, self._db = path.absolute(), db
        self._misread: set[int] | None = None
        db.create_function("pitch_in", 1, _pitch_in)

    def preference(self, name: str, default: Any = None) -> Any:
        with self._reading() as db:
            row = db.execute("SELECT value FROM preference WHERE name = ?", (name,)).fetchone()
            return json.loads(row[0]) if row else default

    def resource(self, name: str) -> bytes:
        """A file that the project holds, such as a model; empty if it has none."""
        with self._reading() as db:
            row = db.execute("SELECT content FROM resource WHERE name = ?", (name,)).fetchone()
            return bytes(row[0]) if row else b""

    def rows(self, table: PageTable, page_id: int) -> list[Row]:
        with self._reading() as db:
            return page_rows.read_rows(db, table, page_id).get(page_id, [])

    def rows_by_page(self, table: PageTable) -> dict[int, list[Row]]:
        with self._reading() as db:
            return page_rows.read_rows(db, table)

    def pages_in(self, table: PageTable) -> list[int]:
        """The ids of the pages that have rows in this table."""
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
        """What to write in the last column of a table of places on an image, when its rows are
        written again. While the image is missing, the places cannot have been refitted."""
        is_at_hand = bool(self.image(page_id).candidates(self.path.parent))
        return is_at_hand or all(row[-1] for row in self.rows(table, page_id))

    def framing(self, page_id: int) -> Page | None:
        """The page without the cost of its lines."""
        framing = None if self._is_misread(page_id) else self._stored_framing(page_id)
        return framing and self._refitted(page_id, framing)

    def orientation(self, page_id: int) -> Orientation:
        framing = self.framing(page_id)
        return framing.orientation if framing else Orientation()

    def page(self, page_id: int) -> Page | None:
        """None until the page's lines have been found."""
        page = None if self._is_misread(page_id) else self._stored(page_id)
        return page and self._refitted(page_id, page)

    def share_checked(self, entry: Entry) -> tuple[int, int]:
        """The `checked` and `letters` of the page's progress, without the cost of its columns."""
        with self._reading() as db:
            slivers = page_rows.read_slivers(db, entry.id) if entry.letters else []
        counts = list(map(count_line, slivers))
        return (
            entry.confirmed - sum(x.checked for x in counts),
            entry.letters - sum(x.letters for x in counts),
        )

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
        """The glyphs that hold a part of a correction, each with the id of its page."""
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

    def next_step(self, redo: bool) -> HistoryStep | None:
        """The edit that would be undone, or redone."""
        with self._reading() as db:
            return history.next_step(db, redo)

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

    def _refitted(self, page_id: int, page: Page) -> Page:
        refit = self.refit(page_id)
        return refit.page(page) if refit else page

    def _refit_due(self, page_id: int) -> Refit | None:
        """The refit that the page needs, if it is still stored as version 0.2 measured it."""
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

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with database.explained(self.path):
            yield self._db


def _pitch_in(outline: str | None) -> float | None:
    """Older builds of SQLite cannot look into JSON themselves."""
    with suppress(ValueError, LookupError, TypeError):
        return float(json.loads(outline or "")["pitch"])
    return None
