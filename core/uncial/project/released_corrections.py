"""Accepted corrections as formats 1 and 2 held them, made into today's.

Each had a row with its ink, and added its text to a string that the letter kept for that hand. The
strings are what was exported, so they have the last word where the two disagree.
"""

import json
import sqlite3
import zlib
from base64 import b64decode
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from uncial.document.corrections import with_parts
from uncial.document.geometry import bounds, corners, to_file, to_upright
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import (
    Box,
    Correction,
    Glyph,
    Ink,
    Line,
    Mark,
    Page,
    Region,
    RegionKind,
    Stand,
)
from uncial.document.text import spelling
from uncial.progress import tick
from uncial.project import page_rows, records
from uncial.project.page_rows import Row
from uncial.project.schema import PageTable

_TABLE = PageTable.CORRECTION


def _as_records(page: Page, rows: Sequence[Row]) -> tuple[Page, list[Row]]:
    """The page with each accepted row on its letters, and the rows that are left. One whose text
    is no longer there is left as edited."""
    if not any(_is_in_text(json.loads(row[-1])) for row in rows):
        return page, list(rows)
    glyphs, wanted, left = {x.id: x for x in page.glyphs()}, dict[int, list[Correction]](), []
    for row in rows:
        record = json.loads(row[-1])
        own = list(_parts(record, page, glyphs)) if _is_in_text(record) else None
        if own is None:
            left.append(row)
        elif any(x.stand != Stand.MISREAD for _, x in own):
            for glyph_id, part in own:
                wanted.setdefault(glyph_id, []).append(part)
        else:
            left.append((*row[:-1], records.to_json(record | {"status": "edited", "recorded": []})))
    return with_parts(page, lambda glyph: _in_place(glyph, wanted[glyph.id]), wanted), left


def _is_in_text(record: dict[str, Any]) -> bool:
    return record["status"] == "accepted" and bool(record["spot"])


def _parts(
    record: dict[str, Any], page: Page, glyphs: dict[int, Glyph]
) -> Iterator[tuple[int, Correction]]:
    """An addition still has its letter in its text."""
    hand, move = record["hand"] or UNNAMED_HAND, to_upright(to_file(page)[1], page.orientation)[0]
    box, strips = bounds(map(move, corners(Box(*record["box"])))), map(b64decode, record["strips"])
    ink: Ink | None = Ink(
        box,
        record["kind"],
        record["text"],
        record["confidence"],
        tuple(record["traits"]),
        (*strips,),
    )
    # The same in every step of the history.
    key = 1 + zlib.crc32(records.to_json([record["box"], record["kind"]]).encode())
    start, stop = record["spot"]
    for glyph_id, text in record["recorded"]:
        glyph = glyphs.get(glyph_id)
        if glyph and any(x.hand == hand for x in glyph.corrections):
            stand = Stand.AFTER if start == stop and _bare(glyph) in text else Stand.OVER
            yield glyph_id, Correction(hand, text, stand, key, ink)
            ink = None
        elif glyph and not (glyph.is_letter or text):
            yield glyph_id, Correction(hand, "", Stand.MISREAD, key)


def _bare(glyph: Glyph) -> str:
    return spelling(replace(glyph, marks=glyph.marks & {Mark.DIAERESIS, Mark.GAP}))


def _in_place(glyph: Glyph, parts: Sequence[Correction]) -> Iterator[Correction]:
    """Those that give a hand's string take its place. If they do not, it keeps the first's ink."""
    bare = _bare(glyph)
    for held in glyph.corrections:
        own, text = [x for x in parts if x.hand == held.hand and x.stand != Stand.MISREAD], None
        for part in own:
            is_merged = text is not None and bare in part.text
            text = part.text.replace(bare, text or "", 1) if is_merged else part.text
        if text == held.text and not any(x.replaces for x in own[1:]):
            yield from (x if x.replaces else _addition(x, bare) for x in own)
        elif own:
            yield own[0]._replace(text=held.text, stand=Stand.OVER)
        else:
            yield held
    yield from (part for part in parts if part.stand == Stand.MISREAD)


def _addition(part: Correction, bare: str) -> Correction:
    if part.text.startswith(bare):
        return part._replace(text=part.text.removeprefix(bare))
    return part._replace(text=part.text.removesuffix(bare), stand=Stand.BEFORE)


def migrate(db: sqlite3.Connection) -> None:
    """Every page that has or had an accepted correction, with each step of its history."""
    query = "SELECT id, undone, backward, forward FROM history ORDER BY id"
    steps = [(i, x, *map(json.loads, ways)) for i, x, *ways in db.execute(query).fetchall()]
    rows, changed = page_rows.read_rows(db, _TABLE), set[int]()
    named = {i for step in steps for table, i, _ in step[2]["rows"] if table == _TABLE}
    for page_id in sorted(named | rows.keys()):
        if (page := page_rows.read_page(db, page_id)) is None:
            continue
        now = page, rows.get(page_id, [])
        done = [(i, back, forth) for i, is_undone, back, forth in steps if not is_undone]
        undone = [(i, forth, back) for i, is_undone, back, forth in steps if is_undone]
        for way in done[::-1], undone:
            changed.update(_rewrite(way, page_id, now))
        new, left = _as_records(*now)
        with db:
            _store(db, page_id, records.changed_lines(new, page), left)
    statement = "UPDATE history SET edits_pages = ?, backward = ?, forward = ? WHERE id = ?"
    with db:
        for step_id, _, *ways in (step for step in steps if step[0] in changed):
            db.execute(statement, (bool(ways[0]["pages"]), *map(records.to_json, ways), step_id))


def _store(
    db: sqlite3.Connection, page_id: int, lines: Sequence[Line], rows: Sequence[Row]
) -> None:
    for line in lines:
        glyphs = records.to_json(list(map(records.glyph_row, line.glyphs)))
        db.execute(
            "UPDATE line SET glyphs = ? WHERE page = ? AND id = ?", (glyphs, page_id, line.id)
        )
    db.execute("DELETE FROM correction WHERE page = ?", (page_id,))
    db.executemany("INSERT INTO correction VALUES (?, ?, ?, ?, ?)", [(page_id, *x) for x in rows])


def _rewrite(
    steps: Sequence[tuple[int, Any, Any]], page_id: int, near: tuple[Page, list[Row]]
) -> Iterator[int]:
    """Walks from the present, changing the way `out` of each step and the way `home` in place.
    Gives the ids of the steps that it changed."""
    for step_id, out, home in steps:
        tick()
        patch = next((x for i, x in out["pages"] if i == page_id), None)
        rows = next((x for table, i, x in out["rows"] if (table, i) == (_TABLE, page_id)), None)
        if patch is None and rows is None:
            continue
        try:
            page = records.patched(near[0], patch, lambda own: own) if patch else near[0]
        except KeyError:
            # The step names lines that are gone, so it could never have been taken.
            return
        far = page, near[1] if rows is None else list(map(tuple, rows))
        sides = _as_records(*far), _as_records(*near)
        if sides != (far, near):
            _set_way(out, page_id, sides[0], sides[1])
            _set_way(home, page_id, sides[1], sides[0])
            yield step_id
        near = far


def _set_way(
    way: dict[str, Any], page_id: int, to: tuple[Page, list[Row]], other: tuple[Page, list[Row]]
) -> None:
    """The lines that it had are kept, as readings since may have changed them on the page."""
    own = {line[0] for i, patch in way["pages"] if i == page_id for line in patch["lines"]}
    rest = Region(RegionKind.COLUMN, tuple(x for x in other[0].lines if x.id not in own))
    patch = records.patch_to(to[0], replace(other[0], regions=(rest,)))
    if patch["lines"] or any(i == page_id for i, _ in way["pages"]):
        way["pages"] = [*(x for x in way["pages"] if x[0] != page_id), [page_id, patch]]
    others = (x for x in way["rows"] if (x[0], x[1]) != (_TABLE, page_id))
    way["rows"] = [*others, [_TABLE, page_id, to[1]]]
