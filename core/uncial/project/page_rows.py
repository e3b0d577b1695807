"""A page and the scholar's data about it, to and from their tables."""

import json
import sqlite3
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from uncial.document.page import (
    NOT_A_LETTER,
    SCRIBAL_MARKS,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    RegionKind,
    new_id,
)
from uncial.document.review import confirmed_on
from uncial.document.unread import unread_places
from uncial.progress import tick
from uncial.project import database, records
from uncial.project.schema import PageTable

if TYPE_CHECKING:
    # The working copy migrates old files, which reads their pages.
    from uncial.project.working_copy import Change

# A row of a `PageTable`, without its page.
Row = tuple[Any, ...]
# All that some pages have in some tables.
Rows = Mapping[tuple[PageTable, int], Sequence[Row]]
_LABEL_AND_ORIGIN = attrgetter("label", "origin")


def read_page(db: sqlite3.Connection, page_id: int) -> Page | None:
    with database.snapshot(db):
        query = "SELECT name, outline FROM page WHERE id = ?"
        name, outline = db.execute(query, (page_id,)).fetchone()
        query = "SELECT id, record, glyphs FROM line WHERE page = ?"
        rows = db.execute(query, (page_id,)).fetchall()
        folio = {"citation": folio_of(db, page_id)}
    lines = {}
    for line_id, record, glyphs in rows:
        tick()
        lines[line_id] = records.line_from(line_id, json.loads(record), json.loads(glyphs))
    return records.page_from(name, json.loads(outline) | folio, lines) if outline else None


def read_slivers(db: sqlite3.Connection, page_id: int) -> list[Line]:
    """Only those of a page's lines that belong to its neighbours, at the photograph's edge."""
    with database.snapshot(db):
        (outline,) = db.execute("SELECT outline FROM page WHERE id = ?", (page_id,)).fetchone()
        regions = json.loads(outline)["regions"] if outline else []
        ids = [i for kind, own in regions if kind == RegionKind.FRAGMENT for i in own]
        query = "SELECT id, record, glyphs FROM line WHERE page = ? AND id = ?"
        rows = [db.execute(query, (page_id, i)).fetchone() for i in ids]
    return [records.line_from(i, json.loads(x), json.loads(glyphs)) for i, x, glyphs in rows]


def folio_of(db: sqlite3.Connection, page_id: int) -> str:
    row = db.execute("SELECT citation FROM folio WHERE page = ?", (page_id,)).fetchone()
    return str(row[0]) if row else ""


def folio_rows(folios: Mapping[int, str]) -> Rows:
    return {(PageTable.FOLIO, i): [(folio,)] if folio else [] for i, folio in folios.items()}


def numbered_in(rows: Rows) -> list[int]:
    """The pages whose folios are among these."""
    return [page_id for table, page_id in rows if table == PageTable.FOLIO]


def write_page(change: "Change", page_id: int, page: Page, before: Page | None) -> None:
    """Write the page's outline and counts, and those of its lines that differ from `before`, which
    is what the tables hold."""
    old = {line.id: line for line in before.lines} if before else {}
    if before is None:
        change.execute("DELETE FROM line WHERE page = ?", (page_id,))
    gone = old.keys() - {line.id for line in page.lines}
    change.executemany("DELETE FROM line WHERE page = ? AND id = ?", [(page_id, i) for i in gone])
    for line in records.changed_lines(page, before):
        glyphs = records.to_json(list(map(records.glyph_row, line.glyphs)))
        if line.id in old and _labelling(old[line.id]) == _labelling(line):
            statement = "UPDATE line SET glyphs = ? WHERE page = ? AND id = ?"
            change.execute(statement, (glyphs, page_id, line.id))
        else:
            taught = time.time() if any(map(_is_example, line.glyphs)) else None
            row = page_id, line.id, taught, records.to_json(records.line_record(line)), glyphs
            change.execute("INSERT OR REPLACE INTO line VALUES (?, ?, ?, ?, ?)", row)
    outline = records.outline_of(page)
    write_rows(change, folio_rows({page_id: outline.pop("citation")}))
    totals, fixed = _tally(page)
    change.execute("DELETE FROM tally WHERE page = ?", (page_id,))
    change.executemany(
        "INSERT INTO tally VALUES (?, ?, ?, ?)",
        [(page_id, x, n, fixed[x]) for x, n in totals.items()],
    )
    # A page is not wholly checked while a place on it is unread.
    letters = totals.total() + len(unread_places(page))
    counts = letters, fixed.total(), sum(map(confirmed_on, page.lines))
    change.execute(
        "UPDATE page SET letters = ?, checked = ?, confirmed = ?, revision = ?, outline = ?"
        " WHERE id = ?",
        (*counts, new_id(), records.to_json(outline), page_id),
    )


def _labelling(line: Line) -> object:
    """A line counts as newly taught when this changes, and not when it is merely read again."""
    examples = filter(_is_example, line.glyphs)
    return records.line_record(line), [
        glyph if glyph.teaches else (glyph.checked, glyph.checked & glyph.marks)
        for glyph in examples
    ]


def _is_example(glyph: Glyph) -> bool:
    """Whether the model can learn from its label, or from a mark that was checked on it."""
    return glyph.teaches or (glyph.is_placed and not glyph.checked.isdisjoint(SCRIBAL_MARKS))


def _tally(page: Page) -> tuple[Counter[str], Counter[str]]:
    """Of each label: all its glyphs, and those that are fixed."""
    totals, fixed = Counter[str](), Counter[str]()
    glyphs = [glyph for line in page.lines for glyph in line.glyphs]
    gaps = [glyph for glyph in glyphs if Mark.GAP in glyph.marks or glyph.source]
    counts = Counter(map(_LABEL_AND_ORIGIN, glyphs)) - Counter(map(_LABEL_AND_ORIGIN, gaps))
    for (label, origin), count in counts.items():
        if label != NOT_A_LETTER:
            totals[label] += count
            fixed[label] += count * (origin != Origin.PREDICTED)
    return totals, fixed


def read_rows(
    db: sqlite3.Connection, table: PageTable, page_id: int | None = None
) -> dict[int, list[Row]]:
    """The table's rows for one page or all, by page, in the order in which they were written."""
    query = f"SELECT * FROM {table} WHERE page = coalesce(?, page) ORDER BY rowid"
    found: dict[int, list[Row]] = {}
    for row in db.execute(query, (page_id,)).fetchall():
        found.setdefault(row[0], []).append(row[1:])
    return found


def write_rows(change: "Change", rows: Rows) -> None:
    for (table, page_id), own in rows.items():
        change.execute(f"DELETE FROM {table} WHERE page = ?", (page_id,))
        for row in own:
            change.execute(f"INSERT INTO {table} VALUES (?{', ?' * len(row)})", (page_id, *row))
