"""JSON: each page's text, with all that is known to be missing from it."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from uncial.document.gaps import extent_of
from uncial.document.geometry import moved
from uncial.document.page import SCRIBAL_MARKS, WORD_KINDS, Page
from uncial.document.text import written
from uncial.document.unread import (
    expected_error_rate,
    expected_errors,
    expected_mark_errors,
    unread_places,
)
from uncial.document.verses import passage_of, verses_on
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.style import Style
from uncial.formats.writers.unchecked import unchecked_asides
from uncial.reading.remarks import remarks_on


def json_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the text and the unread places of the `leaves` as JSON, spelled in this `style`."""
    pages = [_page(leaf, style) for leaf in leaves]
    return (json.dumps(pages, ensure_ascii=False, indent=1) + "\n").encode(errors="replace")


def _marks(page: Page) -> Iterator[dict[str, Any]]:
    for column, region in enumerate(page.columns, 1):
        for number, line in enumerate(region.lines, 1):
            for at, glyph in enumerate(line.letters, 1):
                for mark in sorted(glyph.marks & {*SCRIBAL_MARKS, *WORD_KINDS}):
                    place = {"column": column, "line": number, "letter": at}
                    yield {"mark": mark, **place, "doubtful": mark in glyph.doubtful_marks}


def _page(leaf: ExportPage, style: Style) -> dict[str, Any]:
    page, shown, (move, _) = leaf.page, leaf.shown(style), leaf.to_file()
    unchecked = unchecked_asides(page)
    return {
        "page": page.name,
        "citation": page.citation,
        "passage": passage_of(page),
        "verses": [[verses_on(line) for line in column.lines] for column in page.columns],
        "columns": [[written(line.glyphs) for line in column.lines] for column in shown.columns],
        "asides": [
            {
                "kind": aside.kind,
                "lines": [written(line.glyphs) for line in aside.lines],
                "unchecked": [sum(x.id in unchecked for x in line.glyphs) for line in aside.lines],
            }
            for aside in shown.asides
        ],
        "expected_errors": round(expected_errors(page), 1),
        "expected_error_rate": round(expected_error_rate(page), 4),
        "expected_mark_errors": round(expected_mark_errors(shown), 1),
        "source": leaf.header.source._asdict(),
        "marks": list(_marks(page)),
        "remarks": [remark._asdict() for remark in remarks_on(page)],
        "unread": [
            {
                "kind": place.kind,
                "column": place.column or None,
                "line": place.number or None,
                "letters": extent_of(place.glyph, place.line),
                "box": None if page.is_text_only else moved(place.glyph, move).box,
            }
            for place in unread_places(page)
        ],
    }
