"""From project formats 1 and 2 to the present one."""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from uncial.document.page import Credit, new_id
from uncial.document.review import confirmed_on
from uncial.errors import FileError
from uncial.files import stamp_of, unused_path
from uncial.parallel.cache import cache_folder, key_of
from uncial.progress import tick
from uncial.project import checksum, database, released_corrections
from uncial.project.derived import derived_from
from uncial.project.images import ImageLink
from uncial.project.records import line_from, to_json
from uncial.project.schema import COMPARISON_TABLES, FOLIO_TABLE, FORMAT_VERSION, SCHEMA, PageTable
from uncial.project.soundness import version_of

KEPT_COPIES = 4
_DERIVED = "hand sample", "survey"
_GLYPHS = "SELECT line, id, label, origin, confidence, x0, y0, x1, y1, anchor_x, anchor_y, details"


def upgrade(old: sqlite3.Connection, path: Path) -> Path:
    """Replace the file, once a copy of it lies beside it; returns that copy. `old` is closed."""
    real = path.resolve()
    backup = unused_path(real.with_name(f"{real.stem}.format-{version_of(old)}.bak"))
    with database.drafted(path) as new, closing(old):
        database.copy(old, backup)
        try:
            _convert(old, new, path)
        except BaseException:
            backup.unlink()
            raise
    return backup


def upgraded_copy(old: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """A connection to a copy in the present format, for a reader, which must not change the file.
    A codex takes seconds to convert, so the copy is cached."""
    folder = cache_folder() / "upgraded"
    cached = folder / key_of(FORMAT_VERSION, *map(stamp_of, (path, database.side_files(path)[1])))
    try:
        if not cached.exists():
            with database.drafted(cached) as new, database.explained(path):
                _convert(old, new, path)
            with suppress(OSError):
                copies = sorted(folder.glob("[!.]*"), key=lambda file: file.stat().st_mtime)
                for file in copies[:-KEPT_COPIES]:
                    file.unlink()
        return database.connect(cached)
    except (FileError, OSError, sqlite3.Error):
        # With no name, SQLite makes a temporary file.
        new = sqlite3.connect("")
        with database.explained(path):
            _convert(old, new, path)
        return new


def _convert(old: sqlite3.Connection, new: sqlite3.Connection, path: Path) -> None:
    if version_of(old) == 1:
        _from_format_1(old, new, path)
    else:
        # Its lines and history can be read as they are. Its lineage is kept too, so that an
        # upgrade on each of two computers is not taken for work that the other lacks.
        with database.snapshot(old):
            old.backup(new, pages=database.PAGES_PER_STEP, progress=lambda *_: tick())
        new.executescript(f"{FOLIO_TABLE}; PRAGMA user_version = {FORMAT_VERSION}")
        new.executescript(COMPARISON_TABLES)
        new.execute("ALTER TABLE page ADD COLUMN confirmed INTEGER NOT NULL DEFAULT 0")
    with new:
        _move_folios(new)
    released_corrections.migrate(new)
    with new:
        _count_confirmed(new)
        checksum.seal(new)


def _move_folios(db: sqlite3.Connection) -> None:
    pages = db.execute("SELECT id, outline FROM page WHERE outline IS NOT NULL").fetchall()
    for page_id, text in pages:
        outline = json.loads(text)
        if folio := outline.pop("citation", ""):
            _insert(db, PageTable.FOLIO, (page_id, folio))
        db.execute("UPDATE page SET outline = ? WHERE id = ?", (to_json(outline), page_id))


def _count_confirmed(db: sqlite3.Connection) -> None:
    query = "SELECT page, id, record, glyphs FROM line WHERE instr(glyphs, '\"confirmed\"')"
    counts = Counter[int]()
    for page_id, line_id, record, glyphs in db.execute(query):
        tick()
        counts[page_id] += confirmed_on(line_from(line_id, json.loads(record), json.loads(glyphs)))
    db.executemany("UPDATE page SET confirmed = ? WHERE id = ?", [x[::-1] for x in counts.items()])


def _from_format_1(old: sqlite3.Connection, new: sqlite3.Connection, path: Path) -> None:
    new.executescript(SCHEMA)
    with new, database.snapshot(old):
        _insert(new, "lineage", (new_id(), 1))
        columns = "id, name, image, last_seen, frame, sha256, letters, checked, outline"
        pages = old.execute(f"SELECT {columns} FROM page").fetchall()
        for *row, outline in pages:
            tick()
            _insert(new, "page", (*row, new_id(), outline, 0))
            new.executemany("INSERT INTO line VALUES (?, ?, ?, ?, ?)", _lines(old, row[0]))
        new.executemany("INSERT INTO tally VALUES (?, ?, ?, ?)", old.execute("SELECT * FROM tally"))
        for *step, backward, forward in old.execute("SELECT * FROM history"):
            _insert(new, "history", (*step, True, _step(backward), _step(forward)))
        images = {row[0]: ImageLink(*row[2:6]) for row in pages}
        with derived_from(path) as derived:
            for name, value in old.execute("SELECT name, value FROM setting"):
                kind, _, number = name.rpartition(" ")
                if kind in _DERIVED and number.isdigit():
                    content = value if isinstance(value, bytes) else value.encode()
                    derived.put(kind, int(number), images[int(number)], content)
                else:
                    for table, values in _rows_for(name, value):
                        _insert(new, table, values)


def _insert(db: sqlite3.Connection, table: str, row: tuple[Any, ...]) -> None:
    db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)


def _glyph(row: list[Any]) -> list[Any]:
    return [*row[:-1], json.loads(row[-1])]


def _lines(old: sqlite3.Connection, page_id: int) -> Iterator[tuple[Any, ...]]:
    glyphs = defaultdict(list)
    for line_id, *row in old.execute(f"{_GLYPHS} FROM glyph WHERE page = ?", (page_id,)):
        glyphs[line_id].append(_glyph(row))
    for row in old.execute("SELECT id, taught, record FROM line WHERE page = ?", (page_id,)):
        yield page_id, *row, to_json(glyphs[row[0]])


def _step(text: str) -> str:
    patches = json.loads(text)
    for _, patch in patches:
        patch["lines"] = [[*line, list(map(_glyph, glyphs))] for *line, glyphs in patch["lines"]]
    return to_json({"pages": patches, "rows": []})


def _rows_for(name: str, value: str | bytes) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """Where one of the old settings belongs now."""
    if isinstance(value, bytes):
        yield "resource", (name, value)
        return
    data, (kind, _, number) = json.loads(value), name.rpartition(" ")
    if name == "hand names":
        yield from ((PageTable.HAND, (int(page), hand)) for page, hand in data.items())
    elif not number.isdigit():
        yield "preference", (name, to_json(data))
    elif kind == "credit":
        if any(data):
            yield PageTable.CREDIT, (int(number), *Credit(*data))
    elif kind == "brushes":
        for x in data["strokes"]:
            stroke = x["is_ink"], x["radius"], to_json(x["points"]), data.get("is_refitted", False)
            yield PageTable.BRUSH_STROKE, (int(number), *stroke)
        if data["colour"]:
            yield PageTable.INK_COLOUR, (int(number), *data["colour"])
    elif kind == "survey marks":
        for x in data["zones"]:
            zone = x["kind"], *x["box"], data.get("is_refitted", False)
            yield PageTable.SURVEY_ZONE, (int(number), *zone)
        if data["script"]:
            yield PageTable.SURVEY_SCRIPT, (int(number), data["script"])
    elif kind != "revision":
        yield "preference", (name, to_json(data))
