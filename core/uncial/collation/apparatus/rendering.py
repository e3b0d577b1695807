"""An apparatus in any of its formats."""

from collections.abc import Mapping

from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.tables import agreement_csv, apparatus_data
from uncial.collation.apparatus.tei import witnesses_xml
from uncial.collation.apparatus.web import apparatus_html
from uncial.collation.html_report import collation_html
from uncial.collation.report import collation_csv, collation_json, collation_text
from uncial.reports.places import Place


def rendered_apparatus(kind: str, apparatus: Apparatus, strips: Mapping[Place, bytes]) -> bytes:
    """`kind` is agreement, or one of the values of the collation's FORMATS."""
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
