"""What two versions record about a page beside its letters, put together."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from uncial.comparison.combining import lines_paired
from uncial.comparison.pairing import Pairing
from uncial.comparison.sides import Side
from uncial.document.corrections import records_on
from uncial.document.geometry import to_file, to_upright
from uncial.document.page import Box, Page
from uncial.project.page_rows import Row
from uncial.project.records import to_json
from uncial.project.schema import PageTable

Tables = Mapping[PageTable, Sequence[Row]]
# A page has one row of each of these, and this is what the scholar calls it.
SINGLE = {
    PageTable.FOLIO: "the folio",
    PageTable.CREDIT: "the image's credit",
    PageTable.HAND: "the scribe",
    PageTable.INK_COLOUR: "the ink's colour",
    PageTable.SURVEY_SCRIPT: "the script",
}
# These are places on the image, and mean nothing on another.
ON_THE_IMAGE = {
    PageTable.BRUSH_STROKE: "brush strokes",
    PageTable.SURVEY_ZONE: "zones of the survey",
    PageTable.CORRECTION: "rejected or edited corrections",
}
# In pitches: two decisions on corrections that lie so near are on the same one.
SAME_INK = 0.5


def with_rows(
    own: Tables, other: Tables, pairing: Pairing | None, is_same_image: bool
) -> tuple[dict[PageTable, list[Row]], list[str]]:
    """The first's rows with the second's, and what the second has that could not be taken."""
    rows, left = {table: list(own[table]) for table in PageTable}, []
    for table, theirs in ((x, list(map(tuple, y))) for x, y in other.items() if y):
        if table in SINGLE:
            if rows[table] and rows[table] != theirs:
                left.append(f"{SINGLE[table]} {' '.join(map(str, theirs[0])).strip()}")
            rows[table] = rows[table] or theirs
        elif table in ON_THE_IMAGE and not is_same_image:
            left.append(f"{ON_THE_IMAGE[table]}, on another image")
        elif table == PageTable.CORRECTION and pairing:
            new, is_all = _decisions(rows[table], theirs, pairing)
            rows[table] += new
            if not is_all:
                left.append("another decision on a correction that is not in the text")
        else:
            rows[table] += [row for row in theirs if row not in rows[table]]
    return rows, left


def _decisions(own: list[Row], other: list[Row], pairing: Pairing) -> tuple[list[Row], bool]:
    """Those on ink about which the first has decided nothing, on the first's lines; and whether the
    rest agree. One that the first has in its text is listed as a difference."""
    page, lines = pairing.own, lines_paired(pairing)
    inks = [record.ink.box for record in records_on(page) if record.ink]
    move, reach = to_upright(to_file(page)[1], page.orientation)[0], SAME_INK * page.pitch
    new, is_all = [], True
    for row in other:
        x, y = move((row[1], row[2]))
        near = Box(*map(round, (x - reach, y - reach, x + reach, y + reach)))
        record = json.loads(row[3])
        same = [z for z in own if Side(page, [z]).has_decided_in(near, page)]
        if same:
            is_all &= any(_verdict(json.loads(z[3])) == _verdict(record) for z in same)
        elif row[0] and row[0] not in lines:
            is_all = False
        elif not any(Side(page, [row]).has_decided_in(box, page) for box in inks):
            if record.get("last_line"):
                record["last_line"] = lines.get(record["last_line"], 0)
            new.append((lines.get(row[0], 0), row[1], row[2], to_json(record)))
    return new, is_all


def _verdict(record: dict[str, object]) -> list[object]:
    return [record.get(name) for name in ("status", "text", "reading", "hand")]


def with_details(pairing: Pairing, is_same_image: bool) -> tuple[Page, list[str]]:
    """The first's page with the second's scale and the like, and what could not be taken."""
    own, other = pairing.own, pairing.other
    scale = other.pixels_per_mm if pairing.by_place else None
    has_same_columns = len(own.columns) == len(other.columns)
    page = replace(
        own,
        pixels_per_mm=own.pixels_per_mm or scale,
        is_palimpsest=own.is_palimpsest or other.is_palimpsest,
        passages=own.passages or (other.passages if has_same_columns else ()),
        rejected=tuple(dict.fromkeys([*own.rejected, *other.rejected])),
        absent=own.absent or other.absent,
    )
    left = []
    if other.pixels_per_mm and not (scale and f"{scale:.4g}" == f"{page.pixels_per_mm:.4g}"):
        left.append(f"the scale {other.pixels_per_mm:.4g} pixels/mm")
    if any(other.passages) and other.passages != page.passages:
        left.append(f"the passage {'; '.join(filter(None, other.passages))}")
    if other.crop and other.crop != own.crop and is_same_image:
        left.append("another crop")
    if own.is_text_only and not other.is_text_only:
        left.append("the letters' places on an image")
    if _is_rearranged(own, other):
        left.append("its lines in another order or in other columns")
    sections = {line.section for line in own.lines}
    left += (f"the section {x.section}" for x in other.lines if x.section not in {"", *sections})
    return page, left + _notes_left(pairing)


def _is_rearranged(own: Page, other: Page) -> bool:
    """Of the lines that the two have had from one reading."""
    shared = {x.id for x in own.lines} & {x.id for x in other.lines}
    layouts = [
        [(x.kind, ids) for x in page.regions if (ids := [y.id for y in x.lines if y.id in shared])]
        for page in (own, other)
    ]
    return layouts[0] != layouts[1]


def _notes_left(pairing: Pairing) -> list[str]:
    """Those on letters are taken, or are listed as differences."""
    known = {glyph.note for glyph in pairing.own.glyphs()} | {""}
    deleted = (glyph for glyph in pairing.other.glyphs() if not glyph.is_letter)
    return [f"the note “{glyph.note}”" for glyph in deleted if glyph.note not in known]
