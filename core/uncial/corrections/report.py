"""Alterations as text, JSON, CSV and HTML."""

import json
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from typing import Any

from uncial.corrections.alteration import Status, before_and_after, effect_of, setting_of
from uncial.corrections.groups import grouped
from uncial.corrections.pictures import picture_of
from uncial.corrections.run import Corrected
from uncial.corrections.wording import in_words, words_round
from uncial.formats.table import csv_bytes
from uncial.imaging.loader import jpeg_bytes, load_colour
from uncial.reports.files import STYLE, columns
from uncial.reports.places import photo_sheet

FORMATS = {".txt": "text", ".json": "json", ".csv": "csv", ".html": "html"}
FIELDS = (
    "page", "box", "kind", "text", "column", "line", "confidence", "effect", "before", "after",
    "status", "hand", "group", "group_sureness", "sureness", "leans_on_edition", "reading",
    "words_before", "words_after", "accepted_by",
)  # fmt: skip
SHOWN = "page", "column", "line", "kind", "text", "effect", "before", "after", "hand", "state"
NOT_SURE, BY_EDITION = "not sure", "leans on the edition"
CAVEAT = "A proposal is the model's own, and nobody has checked it."
PICTURE = 300, 84

Record = dict[str, Any]


def records_of(pages: Sequence[Corrected]) -> list[Record]:
    members = iter(grouped([own for x in pages for own in x.alterations]))
    records = []
    for corrected in (x for x in pages if x.alterations):
        page, alphabet = corrected.page, corrected.alphabet
        divided = in_words(page, alphabet, corrected.language)
        for own, member in zip(corrected.alterations, members, strict=False):
            setting = setting_of(own, page)
            place = (setting.column, setting.number) if setting and setting.column else (None, None)
            values = (
                page.name, list(own.box), own.kind.value, own.text, *place, own.confidence,
                effect_of(own, setting), *before_and_after(own, setting), own.status.value,
                own.hand, str(member), member.sureness, own.sureness, own.leans_on_edition,
                own.result if setting else "",
                *words_round(own, divided, alphabet, corrected.hands), own.accepted_by,
            )  # fmt: skip
            records.append(dict(zip(FIELDS, values, strict=True)))
    return records


def as_percent(sureness: float) -> str:
    """Format `sureness` as a percentage of at most 99%, since nothing unchecked is certain."""
    return f"{min(sureness, 0.99):.0%}"


def state_of(status: str, sureness: float, has_spot: bool, leans_on_edition: bool) -> list[str]:
    """Describe an alteration's `status` in a few words. A proposal that `has_spot` in the text also
    gets its `sureness`, and one that `leans_on_edition` says so."""
    if status != Status.PROPOSED:
        return [status]
    sure = [f"{as_percent(sureness)} sure"] if has_spot else []
    return [status, *sure, BY_EDITION] if leans_on_edition else [status, *sure]


def pictures_of(corrected: Corrected) -> list[bytes]:
    """A JPEG for each alteration, which is empty if the image is missing."""
    page, source, alterations, *_ = corrected
    if source is None or page.is_text_only or not alterations:
        return [b""] * len(alterations)
    photo = photo_sheet(load_colour(source), page)
    return [jpeg_bytes(picture_of(x, photo, page, PICTURE)) for x in alterations]


def rendered(kind: str, pages: Sequence[Corrected], title: str) -> bytes:
    """Write the alterations of the `pages` in the format `kind`: text, json, csv or html. `title`
    heads the HTML."""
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
    status, has_spot = record["status"], record["line"] is not None
    shown = record | {
        "before": record["words_before"],
        "after": record["words_after"],
        "hand": record["hand"] or group or NOT_SURE,
        "state": ", ".join(
            state_of(status, record["sureness"], has_spot, record["leans_on_edition"])
        ),
    }
    return [str(shown[name] or "") for name in SHOWN]


def _html(records: Sequence[Record], pictures: Sequence[bytes], title: str) -> bytes:
    rows = ["".join(f"<th>{name}</th>" for name in ("on the page", *SHOWN))]
    for record, picture in zip(records, pictures, strict=True):
        image = f'<img alt="" src="data:image/jpeg;base64,{b64encode(picture).decode()}">'
        cells = [image if picture else "", *map(escape, _cells(record))]
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    heading = escape(f"Corrections in {title}")
    style = f"{STYLE} body {{ max-width: 100em }} img {{ max-width: none }}"
    head = f'<meta charset="utf-8"><title>{heading}</title><style>{style}</style>'
    table = "\n".join(f"<tr>{row}</tr>" for row in rows)
    body = f"<h1>{heading}</h1><p>{CAVEAT}</p><table>\n{table}\n</table>"
    page = f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{body}</body></html>\n'
    return page.encode(errors="replace")
