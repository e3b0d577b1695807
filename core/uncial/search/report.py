"""A search's hits as text, JSON and CSV."""

from collections.abc import Sequence
from typing import Any

from uncial.formats.table import csv_bytes
from uncial.search.hits import CONTEXT, Hit

FIELDS = "page", "column", "line", "score", "before", "reading", "after", "x", "y"


def _row(hit: Hit) -> tuple[Any, ...]:
    place = hit.place
    where = place.name, place.column, place.line
    return *where, hit.score, hit.before, hit.reading, hit.after, *(place.point or (0, 0))


def hits_data(hits: Sequence[Hit]) -> list[dict[str, Any]]:
    return [dict(zip(FIELDS, _row(hit), strict=True)) for hit in hits]


def hits_csv(hits: Sequence[Hit]) -> bytes:
    return csv_bytes([FIELDS, *map(_row, hits)])


def hits_text(hits: Sequence[Hit]) -> str:
    width = max((len(str(hit.place)) for hit in hits), default=0)
    return "\n".join(
        f"{hit.score:.2f}  {hit.place!s:<{width}}  "
        f"{hit.before:>{CONTEXT}} {hit.reading} {hit.after}"
        for hit in hits
    )
