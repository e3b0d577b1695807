"""The scholar's decisions on corrections, to and from the project."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence

from uncial.corrections.alteration import Alteration, Kind, Spot, Status
from uncial.document.geometry import Mapping, as_path, bounds, corners, to_file, to_upright
from uncial.document.page import Box, Page
from uncial.project.database import explained
from uncial.project.page_rows import Row
from uncial.project.records import to_json
from uncial.project.schema import PageTable
from uncial.project.store import Project


def decisions(project: Project, page_id: int, page: Page) -> list[Alteration]:
    move = to_upright(to_file(page)[1], page.orientation)[0]
    with explained(project.path):
        return [_from_row(row, move) for row in project.rows(PageTable.CORRECTION, page_id)]


def all_decisions(project: Project) -> list[Alteration]:
    """Their places are as the files show them, and not upright."""
    with explained(project.path):
        rows = project.rows_by_page(PageTable.CORRECTION).values()
        return [_from_row(row, lambda point: point) for own in rows for row in own]


def rows_of(page: Page, decided: Sequence[Alteration]) -> list[Row]:
    """Places are kept as the file shows them, so that they outlast a turn of the page."""
    move = to_file(page)[0]
    return [_row(x, move) for x in decided]


def _row(alteration: Alteration, move: Mapping) -> Row:
    spot, box = alteration.spot, bounds(map(move, corners(alteration.box)))
    record = vars(alteration) | {
        "box": box,
        "spot": spot and as_path(map(move, spot[1:3])),
        "strips": _as_texts(alteration.strips),
    }
    return spot.line if spot else 0, *box.centre, to_json(record)


def _from_row(row: Row, move: Mapping) -> Alteration:
    record = json.loads(row[-1])
    return Alteration(
        bounds(map(move, corners(Box(*record["box"])))),
        Kind(record["kind"]),
        record["text"],
        record["confidence"],
        record["spot"] and Spot(row[0], *as_path(map(move, record["spot"]))),
        tuple(record["traits"]),
        tuple(map(b64decode, record["strips"])),
        Status(record["status"]),
        record["hand"],
        tuple(map(tuple, record["recorded"])),
    )


def _as_texts(strips: Sequence[bytes]) -> list[str]:
    return [b64encode(strip).decode() for strip in strips]
