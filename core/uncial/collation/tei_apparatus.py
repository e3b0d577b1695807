"""A collation as a TEI P5 critical apparatus, tied to the edition by its references."""

from collections.abc import Sequence
from datetime import date

from uncial.collation.findings import Collation, Difference
from uncial.collation.report import remarks_on
from uncial.formats.markup import Element, add, new_root, xml_bytes
from uncial.formats.writers.export_page import SOFTWARE
from uncial.formats.writers.tei import NAMESPACE


def apparatus_xml(collations: Sequence[Collation], manuscript: str, edition: str) -> bytes:
    root = new_root("TEI", NAMESPACE)
    _header(add(root, "teiHeader"), manuscript, edition)
    body = add(add(root, "text"), "body")
    for collation in collations:
        page = add(body, "div", type="page", n=collation.name)
        add(page, "head", collation.name)
        add(page, "p", collation.summary)
        if collation.differences:
            entries = add(page, "listApp")
            for difference in collation.differences:
                _entry(entries, difference)
    if not collations:
        add(body, "p")
    return xml_bytes(root)


def _header(header: Element, manuscript: str, edition: str) -> None:
    about = add(header, "fileDesc")
    add(add(about, "titleStmt"), "title", f"{manuscript} collated against {edition}")
    add(add(about, "publicationStmt"), "p", f"Made by {SOFTWARE} on {date.today().isoformat()}.")
    witnesses = add(add(about, "sourceDesc"), "listWit")
    add(witnesses, "witness", edition, xml_id="edition")
    add(witnesses, "witness", manuscript, xml_id="manuscript")
    encoding = add(header, "encodingDesc")
    add(encoding, "variantEncoding", method="location-referenced", location="external")


def _entry(entries: Element, difference: Difference) -> None:
    # `loc` is a list of references parted by spaces, so one reference may hold none.
    location = "_".join("".join(filter(str.isprintable, difference.reference)).split())
    kind = None if difference.by_shape else difference.kind
    entry = add(entries, "app", loc=location, n=difference.reference, type=kind)
    if difference.by_shape:
        add(entry, "lem", difference.edition, wit="#edition #manuscript", cert="low")
    else:
        add(entry, "lem", difference.edition, wit="#edition")
        add(
            entry,
            "rdg",
            difference.manuscript,
            wit="#manuscript",
            type="orthographic" if difference.spelling else "substantive",
            subtype=difference.spelling.replace(" ", "-") or None,
            cert="high" if difference.is_confident else "low",
        )
    add(entry, "note", str(difference.place), type="place")
    if remarks := remarks_on(difference):
        add(entry, "note", remarks, type="remark")
