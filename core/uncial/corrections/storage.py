"""The scholar's decisions on corrections, to and from the project.

A correction that is in the text lies on its letters. Rows hold only the others: what was edited or
rejected, and accepted titles and notes."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence

from uncial.corrections.alteration import Alteration, Kind, Spot, Status
from uncial.corrections.listing import accepted_on, of_ink
from uncial.document.geometry import Mapping, as_path, bounds, corners, to_file, to_upright
from uncial.document.page import Box, Page, Point
from uncial.project.database import explained
from uncial.project.page_rows import Row
from uncial.project.records import to_json
from uncial.project.schema import PageTable
from uncial.project.store import Project

_SINCE_FORMAT_3 = "reading", "sureness", "leans_on_edition", "id", "accepted_by"


def decisions(project: Project, page_id: int, page: Page) -> list[Alteration]:
    """Return the scholar's decisions on `page`, which has this `page_id` in the `project`: first
    the corrections in its text, and then those in its rows."""
    move = to_upright(to_file(page)[1], page.orientation)[0]
    with explained(project.path):
        rows = [_from_row(row, move) for row in project.rows(PageTable.CORRECTION, page_id)]
    return [*accepted_on(page), *rows]


def all_decisions(project: Project) -> list[Alteration]:
    """Return the decisions of the whole `project` to learn from: its rows, and the corrections
    whose ink is known. Their boxes and spots are not to be relied on."""
    parts = (part for _, glyph in project.corrected_glyphs() for part in glyph.corrections)
    with explained(project.path):
        rows = project.rows_by_page(PageTable.CORRECTION).values()
        others = [_from_row(row, lambda point: point) for own in rows for row in own]
    return [*others, *(of_ink(part.ink, part.hand) for part in parts if part.ink)]


def rows_of(page: Page, decided: Sequence[Alteration]) -> list[Row]:
    """Places are kept as the file shows them, so that they outlast a turn of the page."""
    move = to_file(page)[0]
    return [_row(x, move) for x in decided if not x.is_in_text]


def _row(alteration: Alteration, move: Mapping) -> Row:
    spot, box = alteration.spot, bounds(map(move, corners(alteration.box)))
    record = vars(alteration) | {
        "box": box,
        "spot": spot and as_path(map(move, spot[1:3])),
        "last_line": spot.last_line if spot else 0,
        "misread": [as_path(map(move, x[1:3])) for x in alteration.misread],
        "strips": _as_texts(alteration.strips),
    }
    return spot.line if spot else 0, *box.centre, to_json(record)


def _from_row(row: Row, move: Mapping) -> Alteration:
    record = json.loads(row[-1])

    def spot(line: int, ends: Sequence[Point], last_line: int = 0) -> Spot:
        start, stop = as_path(map(move, ends))
        return Spot(line, start, stop, last_line)

    return Alteration(
        bounds(map(move, corners(Box(*record["box"])))),
        Kind(record["kind"]),
        record["text"],
        record["confidence"],
        record["spot"] and spot(row[0], record["spot"], record.get("last_line", 0)),
        tuple(record["traits"]),
        tuple(map(b64decode, record["strips"])),
        Status(record["status"]),
        record["hand"],
        tuple(map(tuple, record["recorded"])),
        misread=tuple(spot(0, ends) for ends in record.get("misread", ())),
        **{name: record[name] for name in _SINCE_FORMAT_3 if name in record},
    )


def _as_texts(strips: Sequence[bytes]) -> list[str]:
    return [b64encode(strip).decode() for strip in strips]
