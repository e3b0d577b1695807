"""TEI in the conventions of the IGNTP and the INTF, which the field's collation tools read."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from lxml import etree

from uncial.document.geometry import Side, place_of
from uncial.document.page import Line, Page
from uncial.document.source import SourceDescription
from uncial.formats.break_names import Attributes, editors_names
from uncial.formats.markup import add, new_root, xml_bytes
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.igntp_words import IgntpWords, Margin
from uncial.formats.writers.style import Style
from uncial.formats.writers.tei import NAMESPACE
from uncial.formats.writers.tei_header import add_file_description
from uncial.formats.writers.tei_words import FIRST_HAND
from uncial.formats.writers.unchecked import Tally, with_checked_asides
from uncial.formats.writers.variation import Break, page_breaks

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGES = {"greek-uncial": "grc", "coptic": "cop", "hebrew": "hbo", "latin": "la"}


def igntp_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as one IGNTP transcription, spelled in this `style`. Words and verses run
    on from page to page."""
    root, leaves = new_root("TEI", NAMESPACE), iter(leaves)
    tei_header, text = add(root, "teiHeader"), add(root, "text")
    body, first = add(text, "body"), list(islice(leaves, 1))
    hands: dict[str, str] = {}
    margins: dict[int, list[Margin]] = {}
    credits: dict[str, None] = {}
    tally, ids, absent = Tally(), set[str](), list[str]()

    def breaks() -> Iterator[Break]:
        for leaf in chain(first, leaves):
            page = replace(leaf, page=with_checked_asides(leaf.page)).speller(style).page
            own = list(page_breaks(page, leaf.title, leaf.scribe))
            margins.update(_margins(page, [each.line for each in own]))
            credits[str(leaf.credit)] = None
            tally.add(leaf.page, page)
            absent.extend(leaf.page.absent)
            yield from _named(own, leaf, ids)

    title, source, model = "", SourceDescription(), ""
    for header in (leaf.header for leaf in first):
        title, source, model = header.title, header.source, header.model
        words = IgntpWords(header.alphabet, style, hands, margins, header.hands)
        words.fill_book(body, breaks(), absent)
        text.set(_XML_LANG, _LANGUAGES.get(header.alphabet.name, "und"))
    if not first:
        add(body, "ab")
    responsible = {"model": (tally.roles(), f"{SOFTWARE}: {model}")}
    witnesses = add(
        add_file_description(tei_header, title, source, responsible, credits), "listWit"
    )
    for name, code in ("the first hand", FIRST_HAND), *hands.items():
        add(witnesses, "witness", name, n=code)
    etree.indent(tei_header, level=1)
    root.text = tei_header.tail = "\n  "
    return xml_bytes(root, indent=False)


def _named(breaks: list[Break], leaf: ExportPage, ids: set[str]) -> Iterator[Break]:
    """With the names that they were imported with, as long as those fit the page. `ids` collects
    those that are taken."""
    siglum, given = leaf.header.source.siglum, leaf.break_names
    usual = editors_names(leaf.page, leaf.title, siglum or leaf.header.title)
    if not (given and given.fit(leaf.page, siglum)):
        given = usual
    pairs = zip(*([x.page, *chain(*x.columns)] for x in (given, usual)), strict=True)
    names = (_unique(own or other, ids) for own, other in pairs)
    for line, tags in breaks:
        yield Break(line, [(tag, x if tag == "milestone" else next(names)) for tag, x in tags])


def _unique(attributes: Attributes, ids: set[str]) -> Attributes:
    """Two versions of a page may be exported together."""
    if "xml_id" not in attributes:
        return attributes
    key, number = attributes["xml_id"], 1
    while key in ids:
        number += 1
        key = f"{attributes['xml_id']}.{number}"
    ids.add(key)
    return attributes | {"xml_id": key}


def _margins(page: Page, lines: list[Line]) -> dict[int, list[Margin]]:
    """Each with its line, or with the first or the last if it lies above or below them all."""
    found: dict[int, list[Margin]] = {}
    for aside in page.asides:
        # What nobody has looked at may be no writing at all.
        if not any(glyph.is_fixed for line in aside.lines for glyph in line.letters):
            continue
        side, line = place_of(aside, page)
        place = f"{'line' if line else 'page'}{side}"
        found.setdefault((line or lines[-(side == Side.BOTTOM)]).id, []).append((aside, place))
    return found
