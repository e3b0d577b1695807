"""Alterations as text, JSON, CSV and HTML."""

import json
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from typing import Any

from uncial.corrections.alteration import before_and_after, effect_of, setting_of
from uncial.corrections.groups import grouped
from uncial.corrections.pictures import picture_of
from uncial.corrections.run import Corrected
from uncial.formats.table import csv_bytes
from uncial.imaging.loader import jpeg_bytes, load_colour
from uncial.reports.files import STYLE, columns
from uncial.reports.places import photo_sheet

FORMATS = {".txt": "text", ".json": "json", ".csv": "csv", ".html": "html"}
FIELDS = (
    "page", "box", "kind", "text", "column", "line", "confidence", "effect", "before", "after",
    "status", "hand", "group", "group_sureness",
)  # fmt: skip
SHOWN = (
    "page",
    "column",
    "line",
    "kind",
    "text",
    "effect",
    "before",
    "after",
    "group",
    "confidence",
    "status",
)
CAVEAT = "A proposal is the model's own, and nobody has checked it."
PICTURE = 300, 84

Record = dict[str, Any]


def records_of(pages: Sequence[Corrected]) -> list[Record]:
    pairs = [(x.page, alteration) for x in pages for alteration in x.alterations]
    records = []
    for (page, own), member in zip(pairs, grouped([x for _, x in pairs]), strict=True):
        setting = setting_of(own, page)
        values = (
            page.name, list(own.box), own.kind.value, own.text, setting and setting.column,
            setting and setting.number, own.confidence, effect_of(own, setting),
            *before_and_after(own, setting), own.status.value, own.hand, str(member),
            member.sureness,
        )  # fmt: skip
        records.append(dict(zip(FIELDS, values, strict=True)))
    return records


def pictures_of(corrected: Corrected) -> list[bytes]:
    """A JPEG for each alteration, which is empty if the image is missing."""
    page, source, alterations = corrected
    if source is None or page.is_text_only or not alterations:
        return [b""] * len(alterations)
    photo = photo_sheet(load_colour(source), page)
    return [jpeg_bytes(picture_of(x, photo, page, PICTURE)) for x in alterations]


def rendered(kind: str, pages: Sequence[Corrected], title: str) -> bytes:
    """`kind` is one of the values of FORMATS."""
    records = records_of(pages)
    if kind == "json":
        return f"{json.dumps(records, ensure_ascii=False, indent=2)}\n".encode(errors="replace")
    if kind == "csv":
        rows = (
            [" ".join(map(str, x)) if isinstance(x, list) else x for x in y.values()]
            for y in records
        )
        return csv_bytes([FIELDS, *([("" if x is None else x) for x in row] for row in rows)])
    if kind == "html":
        return _html(records, [x for page in pages for x in pictures_of(page)], title)
    table = columns([SHOWN, *map(_cells, records)]) if records else "No corrections were found."
    return f"{table}\n".encode(errors="replace")


def _cells(record: Record) -> list[str]:
    group = record["group"] and f"{record['group']} ({record['group_sureness']:.0%})"
    shown = record | {"group": record["hand"] or group, "confidence": f"{record['confidence']:.0%}"}
    return [str(shown[name] or "") for name in SHOWN]


def _html(records: Sequence[Record], pictures: Sequence[bytes], title: str) -> bytes:
    rows = ["".join(f"<th>{name}</th>" for name in ("on the page", *SHOWN))]
    for record, picture in zip(records, pictures, strict=True):
        image = f'<img alt="" src="data:image/jpeg;base64,{b64encode(picture).decode()}">'
        cells = [image * bool(picture), *map(escape, _cells(record))]
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    heading = escape(f"Corrections in {title}")
    style = f"{STYLE} body {{ max-width: 100em }} img {{ max-width: none }}"
    head = f'<meta charset="utf-8"><title>{heading}</title><style>{style}</style>'
    table = "\n".join(f"<tr>{row}</tr>" for row in rows)
    body = f"<h1>{heading}</h1><p>{CAVEAT}</p><table>\n{table}\n</table>"
    page = f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{body}</body></html>\n'
    return page.encode(errors="replace")
