"""What the model found on the pages of a project, kept in the cache."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from uncial.corrections.findings import Finding, findings_on
from uncial.corrections.network import WEIGHTS
from uncial.corrections.sightings import Sort
from uncial.document.geometry import as_path
from uncial.document.page import Box, Line, Page
from uncial.files import stamp_of
from uncial.imaging.loader import load_colour
from uncial.parallel.cache import key_of
from uncial.project.derived import derived_from
from uncial.project.records import to_json
from uncial.project.store import Project
from uncial.reading.model import Model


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


def _as_texts(strips: Sequence[bytes]) -> list[str]:
    return [b64encode(strip).decode() for strip in strips]
