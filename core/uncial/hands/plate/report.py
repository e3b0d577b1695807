"""A plate's measures and references, as CSV and JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from uncial.formats.table import csv_bytes
from uncial.hands.plate.content import Measure, Plate

FIELDS = "hand", "measure", "letter", "unit", "median", "lower quartile", "upper quartile", "number"


def measures_csv(plates: Sequence[Plate]) -> bytes:
    """Write the measures of the `plates` as CSV, one to a row."""
    rows = (
        (plate.title, name, label, plate.unit, *_figures(measure).values())
        for plate in plates
        for name, label, measure in _measures(plate)
    )
    return csv_bytes([FIELDS, *rows])


def plate_data(plate: Plate) -> dict[str, Any]:
    """Return the measures of `plate` and the places of its specimens, as data for JSON."""
    letters = [
        {
            "letter": letter.label,
            "height": _figures(letter.height),
            "width": _figures(letter.width),
            "specimens": [
                {
                    "page": x.place.name,
                    "folio": plate.pages[x.place.page],
                    "column": x.place.column,
                    "line": x.place.line,
                    **dict(zip("xy", x.place.point or (), strict=False)),
                    "form": x.form or "typical",
                    "checked": x.is_checked,
                }
                for x in letter.specimens
            ],
        }
        for letter in plate.letters
    ]
    return {
        "hand": plate.title,
        "pages": list(plate.pages.values()),
        "unit": plate.unit,
        "line_pitch": plate.pitch and _figures(plate.pitch),
        "column_width": plate.column_width and _figures(plate.column_width),
        "letters": letters,
        "lacking": list(plate.lacking),
    }


def _measures(plate: Plate) -> Iterator[tuple[str, str, Measure]]:
    for name, measure in ("line pitch", plate.pitch), ("column width", plate.column_width):
        if measure:
            yield name, "", measure
    for letter in plate.letters:
        yield "height", letter.label, letter.height
        yield "width", letter.label, letter.width


def _figures(measure: Measure) -> dict[str, float]:
    return {x: round(getattr(measure, x), 2) for x in ("median", "low", "high", "number")}
