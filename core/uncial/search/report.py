"""A search's hits as text, JSON and CSV."""

from collections.abc import Sequence
from typing import Any

from uncial.formats.table import csv_bytes
from uncial.search.hits import CONTEXT, Hit

FIELDS = "page", "column", "line", "score", "before", "reading", "after", "x", "y", "verse"


def _row(hit: Hit) -> tuple[Any, ...]:
    place = hit.place
    where = place.name, place.column, place.line
    text = hit.before, hit.reading, hit.after
    return *where, hit.score, *text, *(place.point or (0, 0)), hit.verse


def hits_data(hits: Sequence[Hit]) -> list[dict[str, Any]]:
    """Return the `hits` as records for JSON."""
    return [dict(zip(FIELDS, _row(hit), strict=True)) for hit in hits]


def hits_csv(hits: Sequence[Hit]) -> bytes:
    """Write the `hits` as CSV."""
    return csv_bytes([FIELDS, *map(_row, hits)])


def hits_text(hits: Sequence[Hit]) -> str:
    """Write the `hits` as a concordance, one to a line."""
    width = max((len(str(hit.place)) for hit in hits), default=0)
    verses = max((len(hit.verse) + 2 for hit in hits if hit.verse), default=0)
    return "\n".join(
        f"{hit.score:.2f}  {hit.place!s:<{width}}  {hit.verse:<{verses}}"
        f"{hit.before:>{CONTEXT}} {hit.reading} {hit.after}"
        for hit in hits
    )
