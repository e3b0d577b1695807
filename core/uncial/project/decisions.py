"""A page's decisions on corrections, in a form that can travel with the page.

Their rows name lines and glyphs by id, which a page does not keep when it is exported. Here each
id becomes a place in the list of the page's lines and glyphs.
"""

import json
from collections.abc import Sequence
from typing import Any

from uncial.document.page import Page
from uncial.project.page_rows import Row
from uncial.project.records import to_json


def portable(rows: Sequence[Row], page: Page) -> dict[str, Any] | None:
    """Turn a `page`'s decision `rows` into data for JSON; None if there are none."""
    if not rows:
        return None
    places = {key: at for at, key in enumerate(_ids(page))}
    moved = [_renumbered(row, places) for row in rows]
    return {"size": [page.width, page.height], "places": len(places), "rows": moved}


def rows_from(travelled: dict[str, Any], page: Page) -> list[Row] | None:
    """Rebuild the rows from data that has `travelled`; None if the `page` no longer fits them."""
    ids = _ids(page)
    try:
        if travelled["size"] != [page.width, page.height] or travelled["places"] != len(ids):
            return None
        return [_renumbered(row, dict(enumerate(ids))) for row in travelled["rows"]]
    except (ValueError, LookupError, TypeError):
        return None


def _ids(page: Page) -> list[int]:
    return [key for line in page.lines for key in (line.id, *(glyph.id for glyph in line.glyphs))]


def _renumbered(row: Row, numbers: dict[int, int]) -> Row:
    line, x, y, text = row
    record = json.loads(text)
    record["recorded"] = [[numbers[at], added] for at, added in record["recorded"] if at in numbers]
    if record.get("last_line"):
        record["last_line"] = numbers.get(record["last_line"], -1)
    return numbers.get(line, -1), float(x), float(y), to_json(record)
