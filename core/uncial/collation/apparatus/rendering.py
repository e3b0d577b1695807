"""Write an apparatus in any of its formats. Its HTML, its JSON and its table of agreement are made
here; TEI and Word have modules of their own."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

from uncial.collation.apparatus import printed
from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.printed import Role
from uncial.collation.apparatus.tei import witnesses_xml
from uncial.collation.apparatus.units import LACUNOSE, WANTING, Entry
from uncial.collation.html_report import collation_html
from uncial.collation.report import collation_csv, collation_json, collation_text
from uncial.formats.table import csv_bytes
from uncial.reports.places import Place

_TAGS = {Role.PLACE: "b", Role.RAISED: "sup", Role.REMARK: "i"}


def rendered_apparatus(kind: str, apparatus: Apparatus, strips: Mapping[Place, bytes]) -> bytes:
    """Write the `apparatus` in the format `kind`: text, csv, json, html, tei, docx or agreement.
    `strips` has the JPEG of each difference's place, for HTML."""
    collations, edition = apparatus.collations, apparatus.edition.name
    own, *others = apparatus.witnesses
    if kind == "docx":
        from uncial.collation.apparatus.word import apparatus_docx

        return apparatus_docx(apparatus)
    if kind == "tei":
        return witnesses_xml(apparatus)
    if kind == "agreement":
        return agreement_csv(apparatus)
    if kind == "csv":
        return collation_csv(collations)
    if kind == "html":
        return collation_html(collations, own.siglum, edition, strips, apparatus_html(apparatus))
    if kind == "json":
        return collation_json(collations, edition, apparatus_data(apparatus))
    heading = f"{own.siglum}, with the witnesses {', '.join(x.siglum for x in others)}\n"
    return (heading + "".join(map(collation_text, collations))).encode(errors="replace")


def apparatus_html(apparatus: Apparatus) -> str:
    return f'<section class="apparatus">{"".join(_parts(apparatus))}</section>\n'


def _parts(apparatus: Apparatus) -> Iterator[str]:
    yield from (f"<p>{escape(note)}</p>\n" for note in printed.preface(apparatus))
    heading = None
    for own, runs in printed.paragraphs(apparatus):
        if own != heading:
            yield f"<h2>{escape(heading := own)}</h2>\n"
        text = (
            f"<{_TAGS[role]}>{escape(x)}</{_TAGS[role]}>" if role in _TAGS else escape(x)
            for x, role in runs
        )
        yield f'<p class="verse">{"".join(text)}</p>\n'
    for at, (titles, *rows) in enumerate(printed.agreement_tables(apparatus)):
        yield "" if at else f"<h2>Agreement</h2><p>{printed.AGREEMENT_KEY}</p>\n"
        yield f"<table><tr>{''.join(f'<th>{escape(x)}</th>' for x in titles)}</tr>\n"
        for siglum, *cells in rows:
            yield f"<tr><th>{escape(siglum)}</th>{''.join(f'<td>{x}</td>' for x in cells)}</tr>\n"
        yield "</table>\n"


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
