"""What is kept about hands: their names in the project, and each page's sample in the cache."""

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
from uncial.project.derived import Derived
from uncial.project.page_rows import Rows
from uncial.project.schema import PageTable
from uncial.project.store import Entry, Project
from uncial.reports.places import Place

# Raised whenever a page would give another sample, so that the stored ones are taken again.
SAMPLE_VERSION = 2
_ARRAYS = "shapes", "counts", "portrait", "extent"


def hand_names(project: Project) -> dict[int, str]:
    """Return the name of each page's hand in `project`, by page id."""
    return {page_id: rows[0][0] for page_id, rows in project.rows_by_page(PageTable.HAND).items()}


def name_rows(names: Mapping[int, str]) -> Rows:
    """Return the rows for `Project.edit` that give pages these `names` of hands, by page id. An
    empty name removes a page's."""
    return {(PageTable.HAND, page_id): [(name,)] if name else [] for page_id, name in names.items()}


def fingerprint(entry: Entry, page: Page) -> str:
    """Return a hash of all that the sample of `page`, the project's `entry`, depends on."""
    facts: list[object] = [SAMPLE_VERSION, entry.image.sha256, page.name, page.orientation]
    for region in page.regions:
        facts.append((region.kind.value, [(line.path, line.pitch) for line in region.lines]))
    for g in page.glyphs():
        facts.append((g.id, g.anchor, g.label, g.hand, g.teaches, round(g.confidence, 1)))
        facts += sorted(g.marks)
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def cached_sample(derived: Derived, entry: Entry, wanted: str) -> Sample | None:
    """Return the sample of `entry` from the cache `derived`, if it has the `wanted` fingerprint. A
    damaged one gives None, and so is taken again."""
    content = derived.get("hand sample", entry.id, entry.image) or b""
    try:
        with np.load(io.BytesIO(content)) as arrays:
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


def cache_sample(derived: Derived, entry: Entry, sample: Sample, taken_from: str) -> None:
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
    derived.put("hand sample", entry.id, entry.image, buffer.getvalue())


def _place(fields: list[Any]) -> Place:
    page, name, column, line, glyphs, point = fields
    return Place(page, name, column, line, tuple(glyphs), point and tuple(point))
