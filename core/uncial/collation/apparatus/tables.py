"""An apparatus as data: its agreement as CSV, and all of it for JSON."""

from typing import Any

from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.units import LACUNOSE, WANTING, Entry
from uncial.formats.table import csv_bytes


def agreement_csv(apparatus: Apparatus) -> bytes:
    """A row for each pair of hands, either way round, so that a spreadsheet can sort by one."""
    rows = ([*x, x.percent] for x in apparatus.agreement if x.one != x.other)
    return csv_bytes([["witness", "other", "alike", "compared", "percent"], *rows])


def apparatus_data(apparatus: Apparatus) -> dict[str, Any]:
    own, *others = (
        {"siglum": x.siglum, "hands": x.sigla(), "remarks": x.remarks} for x in apparatus.witnesses
    )
    places = {siglum: at for at, siglum in enumerate(apparatus.sigla)}
    pairs = (x for x in apparatus.agreement if places[x.one] < places[x.other])
    return {
        "manuscript": own,
        "witnesses": others,
        "apparatus": [_record(entry, apparatus) for entry in apparatus.entries],
        "agreement": [x._asdict() | {"percent": x.percent} for x in pairs],
    }


def _record(entry: Entry, apparatus: Apparatus) -> dict[str, Any]:
    citations = list(apparatus.citations(entry))

    def sigla(choice: int) -> list[str]:
        return [str(x) for x in citations if x.choice == choice]

    return {
        "reference": entry.reference,
        "edition": entry.readings[0].text,
        "readings": [
            {"text": x.text, "kind": x.kind or "edition", "witnesses": sigla(at)}
            for at, x in enumerate(entry.readings)
        ],
        "lacunose": sigla(LACUNOSE),
        "deficient": sigla(WANTING),
        "restored": [str(x) for x in citations if x.is_damaged],
    }
