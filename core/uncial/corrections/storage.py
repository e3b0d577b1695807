"""The scholar's decisions are in the project, and what the model found is in the cache."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from uncial.corrections.alteration import Alteration, Kind, Spot, Status
from uncial.corrections.findings import Finding, findings_on
from uncial.corrections.network import WEIGHTS
from uncial.corrections.sightings import Sort
from uncial.document.geometry import Mapping, as_path, bounds, corners, to_file, to_upright
from uncial.document.page import Box, Line, Page
from uncial.files import stamp_of
from uncial.imaging.loader import load_colour
from uncial.parallel.cache import key_of
from uncial.project.database import explained
from uncial.project.derived import derived_from
from uncial.project.page_rows import Row
from uncial.project.records import to_json
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.reading.model import Model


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


def page_findings(project: Project, page_id: int, page: Page, model: Model) -> list[Finding]:
    """Sought again only when the page is held another way, or has another number of lines."""
    image = project.image(page_id)
    state = key_of(page.framing, [len(x.lines) for x in page.columns], stamp_of(WEIGHTS))
    with derived_from(project.path) as derived:
        with suppress(ValueError, TypeError, KeyError):
            held = json.loads(derived.get("corrections", page_id, image) or b"")
            if held["state"] == state:
                return [_finding(**record) for record in held["findings"]]
        found = findings_on(load_colour(image.source(project.path.parent)), page, model)
        records = [
            vars(x) | {"lines": [(y.path, y.pitch) for y in x.lines], "strips": _as_texts(x.strips)}
            for x in found
        ]
        derived.put(
            "corrections", page_id, image, to_json({"state": state, "findings": records}).encode()
        )
    return found


def _finding(
    sort: str, box: Any, strength: float, lines: Any, strips: Any, traits: Any, score: float
) -> Finding:
    own = tuple(Line(as_path(path), pitch) for path, pitch in lines)
    return Finding(
        Sort(sort), Box(*box), strength, own, tuple(map(b64decode, strips)), tuple(traits), score
    )
