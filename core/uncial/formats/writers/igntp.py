"""TEI in the conventions of the IGNTP and the INTF, which the field's collation tools read."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from lxml import etree

from uncial.document.asides import Side, place_of
from uncial.document.page import Line, Page
from uncial.formats.markup import Element, add, new_root, xml_bytes
from uncial.formats.writers.export_page import SOFTWARE, ExportHeader, ExportPage
from uncial.formats.writers.igntp_words import IgntpWords, Margin
from uncial.formats.writers.style import Style
from uncial.formats.writers.tei import NAMESPACE, add_sources
from uncial.formats.writers.tei_words import FIRST_HAND
from uncial.formats.writers.variation import Break, page_breaks

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGES = {"greek-uncial": "grc", "coptic": "cop", "hebrew": "hbo", "latin": "la"}


def igntp_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """The pages are one text, since words and verses run over their ends."""
    root, leaves = new_root("TEI", NAMESPACE), iter(leaves)
    tei_header, text = add(root, "teiHeader"), add(root, "text")
    body, first = add(text, "body"), list(islice(leaves, 1))
    hands: dict[str, str] = {}
    margins: dict[int, list[Margin]] = {}
    credits: dict[str, None] = {}
    checked: list[bool] = []

    def breaks() -> Iterator[Break]:
        for leaf in chain(first, leaves):
            page = leaf.speller(style).page
            own = list(page_breaks(page, leaf.title, leaf.scribe))
            margins.update(_margins(page, [each.line for each in own]))
            credits[str(leaf.credit)] = None
            checked.extend(glyph.is_fixed for line in page.lines for glyph in line.letters)
            yield from own

    for header in (leaf.header for leaf in first):
        IgntpWords(header.alphabet, style, hands, margins).fill_book(body, breaks())
        text.set(_XML_LANG, _LANGUAGES.get(header.alphabet.name, "und"))
        _header(tei_header, header, checked, credits, hands)
    etree.indent(tei_header, level=1)
    root.text = tei_header.tail = "\n  "
    return xml_bytes(root, indent=False)


def _header(
    tei_header: Element,
    header: ExportHeader,
    checked: list[bool],
    credits: Iterable[str],
    hands: dict[str, str],
) -> None:
    about = add(tei_header, "fileDesc")
    titles = add(about, "titleStmt")
    add(titles, "title", header.title, type="document", n=header.title)
    statement = add(titles, "respStmt", xml_id="model")
    unchecked = f"{checked.count(False)} of the {len(checked)} letters"
    add(statement, "resp", f"read {unchecked}, which nobody has checked")
    add(statement, "name", f"{SOFTWARE}: {header.model}")
    witnesses = add(add_sources(about, header.title, credits), "listWit")
    for name, code in {"the first hand": FIRST_HAND, **hands}.items():
        add(witnesses, "witness", name, n=code)


def _margins(page: Page, lines: list[Line]) -> dict[int, list[Margin]]:
    """Each with its line, or with the first or the last if it lies above or below them all."""
    found: dict[int, list[Margin]] = {}
    for aside in (aside for aside in page.asides if aside.lines):
        side, line = place_of(aside, page)
        place = f"{'line' if line else 'page'}{side}"
        found.setdefault((line or lines[-(side == Side.BOTTOM)]).id, []).append((aside, place))
    return found
