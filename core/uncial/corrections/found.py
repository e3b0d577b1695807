"""Cache what was found of later hands on the pages of a project."""

import json
from base64 import b64decode, b64encode
from contextlib import suppress
from typing import Any

import numpy as np

from uncial.corrections import signs
from uncial.corrections.findings import Finding, findings_on
from uncial.corrections.sightings import Sort
from uncial.corrections.signs import LineSigns
from uncial.document.geometry import as_path
from uncial.document.page import Box, Line, Page
from uncial.files import stamp_of
from uncial.imaging.loader import load_colour
from uncial.layout import later_ink
from uncial.parallel.cache import key_of
from uncial.project.derived import derived_from
from uncial.project.records import to_json
from uncial.project.store import Project
from uncial.reading.model import Model


def page_findings(project: Project, page_id: int, page: Page, model: Model) -> list[Finding]:
    """Return `findings_on` for the `page` with this `page_id` in the `project`, using the `model`.

    The result is cached. It is sought again if the page is turned or cropped, if a column has
    another number of lines, or if the networks that find the ink have changed.
    """
    image = project.image(page_id)
    stamps = stamp_of(later_ink.WEIGHTS), stamp_of(signs.WEIGHTS)
    state = key_of(page.framing, [len(x.lines) for x in page.columns], stamps)
    with derived_from(project.path) as derived:
        with suppress(ValueError, TypeError, KeyError):
            held = json.loads(derived.get("corrections", page_id, image) or b"")
            if held["state"] == state:
                return list(map(_finding, held["findings"]))
        found = findings_on(load_colour(image.source(project.path.parent)), page, model)
        records = list(map(_record, found))
        derived.put(
            "corrections", page_id, image, to_json({"state": state, "findings": records}).encode()
        )
    return found


def _record(finding: Finding) -> dict[str, Any]:
    seen = finding.signs
    return vars(finding) | {
        "lines": [(line.path, line.pitch) for line in finding.lines],
        "strips": list(map(_as_text, finding.strips)),
        "signs": seen
        and (*seen[:2], _as_text(np.rint(seen.odds * signs.STEPS).astype("i1").tobytes())),
    }


def _finding(record: dict[str, Any]) -> Finding:
    seen = None
    if record["signs"]:
        start, stop, packed = record["signs"]
        odds = np.frombuffer(b64decode(packed), "i1").reshape(-1, signs.CHANNELS)
        seen = LineSigns(tuple(start), tuple(stop), odds / np.float32(signs.STEPS))
    return Finding(
        Sort(record["sort"]),
        Box(*record["box"]),
        record["strength"],
        tuple(Line(as_path(path), pitch) for path, pitch in record["lines"]),
        tuple(map(b64decode, record["strips"])),
        tuple(record["traits"]),
        record["score"],
        record["has_sign"],
        seen,
    )


def _as_text(content: bytes) -> str:
    return b64encode(content).decode()
