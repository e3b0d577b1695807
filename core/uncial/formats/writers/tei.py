"""TEI P5: the header, the facsimile, and where pages, columns and lines break."""

import re
from collections.abc import Iterable
from dataclasses import replace
from urllib.parse import quote

from lxml import etree

from uncial.document import geometry
from uncial.document.page import Region, RegionKind
from uncial.document.source import SourceDescription
from uncial.formats.markup import XML_ID, Element, add, new_root, points_text, write, xml_bytes
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.shapes import on_file, region_box
from uncial.formats.writers.sources import add_sources, sources_on
from uncial.formats.writers.style import Speller, Style
from uncial.formats.writers.tei_header import add_file_description
from uncial.formats.writers.tei_words import FIRST_HAND, Words
from uncial.formats.writers.unchecked import Tally, with_checked_asides
from uncial.formats.writers.variation import Break
from uncial.version import VERSION

NAMESPACE = "http://www.tei-c.org/ns/1.0"
_RESPONSIBLE = {
    "scholar": (["confirmed the letters marked resp=#scholar"], "the user of Uncial"),
    "transcription": (["gave the letters marked resp=#transcription"], "an imported transcription"),
}


def tei_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as one TEI P5 document, spelled in this `style`."""
    root = new_root("TEI", NAMESPACE)
    tei_header, facsimile = add(root, "teiHeader"), add(root, "facsimile")
    body = add(add(root, "text"), "body")
    hands: dict[str, str] = {}
    seen, sources, tally = [], list[str](), Tally()
    for number, leaf in enumerate(leaves, 1):
        name = f"p{number}"
        seen.append((leaf.header, leaf.credit))
        _surface(add(facsimile, "surface", xml_id=name), leaf)
        spell = replace(leaf, page=with_checked_asides(leaf.page)).speller(style)
        sources += sources_on(leaf.page)
        tally.add(leaf.page, spell.page)
        _transcription(body, spell, name, leaf, hands)
    if not seen:
        add(facsimile, "surface")
        add(body, "ab")
    title, source = (seen[0][0].title, seen[0][0].source) if seen else ("", SourceDescription())
    models = "; ".join(dict.fromkeys(header.model for header, _ in seen))
    roles = ["read all other letters, and left unread the gaps marked resp=#model", *tally.roles()]
    credits = dict.fromkeys(str(credit) for _, credit in seen)
    responsible = _RESPONSIBLE | {"model": (roles, models)}
    add_sources(add_file_description(tei_header, title, source, responsible, credits), sources)
    _encoding(tei_header, hands)
    for part in tei_header, facsimile:
        etree.indent(part, level=1)
    root.text = tei_header.tail = facsimile.tail = "\n  "
    return xml_bytes(root, indent=False)


def _encoding(tei_header: Element, hands: dict[str, str]) -> None:
    programs = add(add(tei_header, "encodingDesc"), "appInfo")
    version = re.match(r"[\d.]*\d", VERSION)
    add(
        add(programs, "application", ident="Uncial", version=version and version[0]),
        "label",
        "Uncial",
    )
    notes = add(add(tei_header, "profileDesc"), "handNotes")
    add(notes, "handNote", "the first hand", xml_id=FIRST_HAND)
    for name, reference in hands.items():
        add(notes, "handNote", name, xml_id=reference, n=name or None)


def _surface(surface: Element, leaf: ExportPage) -> None:
    move, size = leaf.to_file()
    add(surface, "graphic", url=quote(leaf.image_name, errors="replace"))
    if leaf.image_path:
        add(surface, "graphic", url=quote(leaf.image_path, errors="replace"))
    if leaf.page.is_text_only:
        return
    surface.attrib.update({"ulx": "0", "uly": "0", "lrx": str(size[0]), "lry": str(size[1])})
    name = surface.get(XML_ID)
    for at, region in enumerate(leaf.page.regions, 1):
        edges = points_text(on_file(geometry.corners(region_box(region)), move, size))
        zone = add(surface, "zone", xml_id=f"{name}r{at}", type=region.kind, points=edges)
        for number, line in enumerate(region.lines, 1):
            edges = points_text(on_file(geometry.outline(line), move, size))
            add(zone, "zone", xml_id=f"{name}r{at}l{number}", type="line", points=edges)


def _transcription(
    body: Element, spell: Speller, name: str, leaf: ExportPage, hands: dict[str, str]
) -> None:
    page = spell.page

    def facs(zone: str) -> str | None:
        return None if page.is_text_only else f"#{name}{zone}"

    def breaks(at: int, region: Region) -> list[Break]:
        column = (
            [("cb", {"n": at, "facs": facs(f"r{at}")})] if region.kind == RegionKind.COLUMN else []
        )
        return [
            Break(
                line,
                (column if number == 1 else [])
                + [("lb", {"n": number, "facs": facs(f"r{at}l{number}")})],
            )
            for number, line in enumerate(region.lines, 1)
        ]

    write(body, "\n")
    add(body, "pb", n=leaf.title, facs=f"#{name}")
    if leaf.scribe:
        add(body, "milestone", unit="scribe", n=leaf.scribe)
    words = Words(leaf.header.alphabet, spell, hands, leaf.header.hands)
    regions = list(enumerate(page.regions, 1))
    main = [x for at, r in regions if r.kind == RegionKind.COLUMN for x in breaks(at, r)]
    words.fill(add(body, "ab"), main)
    for at, region in regions:
        if region.kind != RegionKind.COLUMN:
            write(body, "\n")
            words.fill(add(body, "ab", type=region.kind, facs=facs(f"r{at}")), breaks(at, region))
    write(body, "\n")
