"""Pages, lines and glyphs as the plain values that the project file holds."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from uncial.document.correction_json import as_plain, from_plain
from uncial.document.geometry import rescaled
from uncial.document.page import (
    Alternative,
    Box,
    Glyph,
    Line,
    Mark,
    MarkChance,
    Origin,
    Page,
    Region,
    RegionKind,
    Signature,
    quick_glyph,
)

LINE_FIELDS = "path", "pitch", "section", "is_whole", "is_divided"
# Left out where they are not set.
OPTIONAL_PAGE_FIELDS = (
    "is_mirrored", "is_negative", "crop", "is_palimpsest", "is_read_anyway", "passages", "rejected",
    "absent",
)  # fmt: skip
_RARE_DETAILS = "hand", "note", "verse"
_NO_MARKS = frozenset[Mark]()
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


def to_json(value: Any) -> str:
    """Encode a `value` as compact JSON."""
    return _ENCODER.encode(value)


def glyph_row(glyph: Glyph) -> tuple[Any, ...]:
    details: dict[str, Any] = {}
    if glyph.alternatives:
        details["alternatives"] = glyph.alternatives
    if glyph.marks:
        details["marks"] = sorted(glyph.marks)
    if glyph.corrections:
        details["corrections"] = list(map(as_plain, glyph.corrections))
    if glyph.hand or glyph.note or glyph.verse:
        details |= {name: value for name in _RARE_DETAILS if (value := getattr(glyph, name))}
    if glyph.form:
        details["form"] = glyph.form
    if glyph.extent:
        details["extent"] = glyph.extent
    if glyph.chances:
        details["chances"] = glyph.chances
    if glyph.checked:
        details["checked"] = sorted(glyph.checked)
    if glyph.former_chances:
        details["former"] = glyph.former_chances
    if glyph.source:
        details["source"] = glyph.source
    if glyph.signatures:
        details["by"] = glyph.signatures
    return glyph.id, glyph.label, glyph.origin, glyph.confidence, *glyph.box, *glyph.anchor, details


def glyph_from(row: Any) -> Glyph:
    details = row[10]
    return quick_glyph(
        Box._make(row[4:8]),
        (row[8], row[9]),
        row[1],
        Origin(row[2]),
        row[3],
        tuple(map(Alternative._make, details.get("alternatives", ()))),
        frozenset(map(Mark, details.get("marks", ()))),
        details.get("hand", ""),
        tuple(map(from_plain, details.get("corrections", ()))),
        details.get("note", ""),
        row[0],
        details.get("verse", ""),
        details.get("form", ""),
        details.get("extent", 0),
        _chances(details["chances"]) if "chances" in details else (),
        frozenset(map(Mark, details["checked"])) if "checked" in details else _NO_MARKS,
        _chances(details["former"]) if "former" in details else (),
        details.get("source", ""),
        tuple(map(Signature._make, details["by"])) if "by" in details else (),
    )


def _chances(pairs: list[Any]) -> tuple[MarkChance, ...]:
    return tuple(MarkChance(Mark(mark), probability) for mark, probability in pairs)


def line_record(line: Line) -> dict[str, Any]:
    return {name: getattr(line, name) for name in LINE_FIELDS}


def line_from(line_id: int, record: dict[str, Any], glyph_rows: list[Any]) -> Line:
    """Rebuild the line with this `line_id` from its `line_record`, `record`, and its
    `glyph_rows`."""
    path = tuple((x, y) for x, y in record["path"])
    line = Line(**{**record, "path": path}, id=line_id)
    return replace(line, glyphs=line.in_order(map(glyph_from, glyph_rows)))


def outline_of(page: Page) -> dict[str, Any]:
    """Record everything about a `page` but its name and what is on its lines."""
    return {
        "width": page.width,
        "height": page.height,
        "quarter_turns": page.quarter_turns,
        "pitch": page.pitch,
        "citation": page.citation,
        "pixels_per_mm": page.pixels_per_mm,
        "is_text_only": page.is_text_only,
        "is_from_foot": page.is_from_foot,
        "regions": [[region.kind.value, [x.id for x in region.lines]] for region in page.regions],
        **{name: value for name in OPTIONAL_PAGE_FIELDS if (value := getattr(page, name))},
    }


def page_from(name: str, outline: dict[str, Any], lines: dict[int, Line]) -> Page:
    """Rebuild the page of this `name` from its `outline` and its `lines`, which go by their ids."""
    regions = tuple(
        Region(RegionKind(kind), tuple(lines[line_id] for line_id in line_ids))
        for kind, line_ids in outline["regions"]
    )
    crop = Box(*outline["crop"]) if outline.get("crop") else None
    said = {key: tuple(outline.get(key, ())) for key in ("passages", "rejected", "absent")}
    return Page(name, **{**outline, **said, "regions": regions, "crop": crop})


def framing_from(outline: dict[str, Any]) -> Page:
    return page_from("", {**outline, "regions": []}, {})


def changed_lines(page: Page, other: Page | None) -> list[Line]:
    """The lines of `page` that `other` lacks or has differently."""
    others = {line.id: line for line in other.lines} if other else {}
    return [line for line in page.lines if others.get(line.id) != line]


def patch_to(page: Page, other: Page) -> dict[str, Any]:
    """Record what turns the `other` page into this `page`: its outline and the lines that
    differ."""
    lines = changed_lines(page, other)
    return {
        "outline": outline_of(page),
        "lines": [[x.id, line_record(x), list(map(glyph_row, x.glyphs))] for x in lines],
    }


def patched(page: Page, patch: dict[str, Any], refit: Callable[[Page], Page]) -> Page:
    """Apply a `patch` to a `page`. `refit` moves the patch's lines onto the image as loaded now."""
    own = Region(RegionKind.COLUMN, tuple(line_from(*entry) for entry in patch["lines"]))
    part = refit(replace(framing_from(patch["outline"]), regions=(own,)))
    kept = {i for _, ids in patch["outline"]["regions"] for i in ids} - {x.id for x in own.lines}
    sizes = {(x.width, x.height) for x in (page, part)}
    if kept and len(sizes) > 1:
        # The image is missing, so only one of the two has been refitted.
        page, part = (
            x if (x.width, x.height) == max(sizes) else rescaled(x, max(sizes))
            for x in (page, part)
        )
    lines = {line.id: line for line in (*page.lines, *part.lines)}
    return page_from(page.name, {**outline_of(part), "regions": patch["outline"]["regions"]}, lines)
