"""What a project keeps about hands: the scholar's names, and each page's sample."""

import hashlib
import io
import json
import zlib
from collections.abc import Mapping
from typing import Any
from zipfile import BadZipFile

import numpy as np

from uncial.document.page import Page
from uncial.hands.correctors import Flag
from uncial.hands.sample import LetterSample, Sample
from uncial.project.store import Entry, Project
from uncial.reports.places import Place

NAMES = "hand names"
# Raised whenever a page would give another sample, so that the stored ones are taken again.
SAMPLE_VERSION = 1
_ARRAYS = "shapes", "counts", "portrait", "extent"


def hand_names(project: Project) -> dict[int, str]:
    """By page id."""
    return {int(page): name for page, name in project.setting(NAMES, {}).items()}


def save_hand_names(project: Project, names: Mapping[int, str]) -> None:
    project.set_settings(**{NAMES: {str(page): name for page, name in names.items() if name}})


def fingerprint(entry: Entry, page: Page) -> str:
    """Of all that a sample depends on."""
    facts: list[object] = [SAMPLE_VERSION, entry.image.sha256, page.name, page.orientation]
    for region in page.regions:
        facts.append((region.kind.value, [(line.path, line.pitch) for line in region.lines]))
    for g in page.glyphs():
        facts.append((g.id, g.anchor, g.label, g.hand, g.teaches, round(g.confidence, 1)))
        facts += sorted(g.marks)
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def save_sample(project: Project, page_id: int, content: bytes) -> None:
    project.set_settings(**{f"hand sample {page_id}": content})


def stored_sample(project: Project, page_id: int, wanted: str) -> Sample | None:
    """If it was taken from the page with this fingerprint. A damaged one is simply taken again."""
    try:
        with np.load(io.BytesIO(project.setting(f"hand sample {page_id}", b""))) as arrays:
            record = json.loads(arrays["record"].tobytes())
            if record["fingerprint"] != wanted:
                return None
            rows = zip(record["examples"].items(), *(arrays[x] for x in _ARRAYS), strict=True)
            return Sample(
                _place(record["place"]),
                tuple(map(_place, record["columns"])),
                tuple(record["spacings"]),
                {k: LetterSample(a, b, c, d, _place(at)) for (k, at), a, b, c, d in rows},
                tuple(Flag(_place(place), *rest) for place, *rest in record["flags"]),
                record["is_mirrored"],
            )
    except (BadZipFile, EOFError, KeyError, TypeError, ValueError, zlib.error):
        return None


def sample_bytes(sample: Sample, taken_from: str) -> bytes:
    record = {
        "fingerprint": taken_from,
        "place": sample.place,
        "columns": sample.columns,
        "spacings": sample.spacings,
        "examples": {label: letter.example for label, letter in sample.letters.items()},
        "flags": sample.flags,
        "is_mirrored": sample.is_mirrored,
    }
    arrays: dict[str, Any] = {x: [getattr(y, x) for y in sample.letters.values()] for x in _ARRAYS}
    text = np.frombuffer(json.dumps(record).encode(), np.uint8)
    np.savez_compressed(buffer := io.BytesIO(), record=text, **arrays)
    return buffer.getvalue()


def _place(fields: list[Any]) -> Place:
    page, name, column, line, glyphs, point = fields
    return Place(page, name, column, line, tuple(glyphs), point and tuple(point))
