"""EpiDoc: the first hand's text, as papyrologists encode it."""

from collections.abc import Iterable, Iterator
from typing import Any

from lxml import etree

from uncial.document.abbreviations import kind_of_abbreviation
from uncial.document.gaps import is_lost
from uncial.document.page import Glyph, Mark
from uncial.document.source import SourceDescription
from uncial.formats.markup import Element, add, new_root, write, xml_bytes
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.sources import add_sources, sources_on
from uncial.formats.writers.style import Style
from uncial.formats.writers.tei import NAMESPACE
from uncial.formats.writers.tei_header import add_file_description
from uncial.formats.writers.tei_words import Words, Wrapper
from uncial.formats.writers.variation import Break, Unit, Word

_LANGUAGES = {"greek-uncial": "grc", "coptic": "cop", "gothic": "got", "hebrew": "he"}
_LANGUAGES |= {"latin": "la", "old-english": "ang"}
_XML = "{http://www.w3.org/XML/1998/namespace}"


def epidoc_xml(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as one EpiDoc document, spelled in this `style`."""
    root, pages = new_root("TEI", NAMESPACE), list(leaves)
    tei_header = add(root, "teiHeader")
    edition = add(add(add(root, "text"), "body"), "div", type="edition")
    language = _LANGUAGES.get(pages[0].header.alphabet.name) if pages else None
    edition.attrib.update({f"{_XML}space": "preserve", f"{_XML}lang": language or "und"})
    for leaf in pages:
        _text(edition, leaf, style, len(pages) > 1)
    if not pages:
        add(edition, "ab")
    title = (pages[0].header.title, pages[0].header.source) if pages else ("", SourceDescription())
    read = (x.header.model for x in pages if not all(g.is_fixed for g in x.page.glyphs()))
    models = "; ".join(dict.fromkeys(read))
    responsible = {"model": (["read letters that nobody has checked"], models)} if models else {}
    responsible["software"] = ["encoded"], SOFTWARE
    credits = dict.fromkeys(str(leaf.credit) for leaf in pages)
    description = add_file_description(tei_header, *title, responsible, credits)
    add_sources(description, (name for leaf in pages for name in sources_on(leaf.page)))
    etree.indent(tei_header, level=1)
    root.text = tei_header.tail = "\n  "
    return xml_bytes(root, indent=False)


def _text(parent: Element, leaf: ExportPage, style: Style, is_one_of_many: bool) -> None:
    spell = leaf.speller(style)
    columns = spell.page.columns
    if is_one_of_many:
        write(parent, "\n")
        parent = add(parent, "div", type="textpart", subtype="page", n=leaf.title)
    for at, column in enumerate(columns, 1):
        write(parent, "\n")
        part = (
            add(parent, "div", type="textpart", subtype="column", n=at) if columns[1:] else parent
        )
        breaks = [Break(x, [("lb", {"n": n})]) for n, x in enumerate(column.lines, 1)]
        _Words(leaf.header.alphabet, spell, {}, ()).fill(block := add(part, "ab"), breaks)
        _join_supplements(block)
        _open_broken_ends(block)
        write(block, "\n")
    if not columns:
        add(parent, "ab")


def _join_supplements(block: Element) -> None:
    """One element for each lacuna's words."""
    for own in list(block):
        last = own.getprevious()
        if last is None or (last.tail or "") != " " or not own.tag.endswith("}supplied"):
            continue
        if (last.tag, dict(last.attrib)) == (own.tag, dict(own.attrib)):
            write(last, " " + (own.text or ""))
            last.extend(list(own))
            last.tail, own.tail = own.tail, None
            block.remove(own)


def _open_broken_ends(block: Element) -> None:
    """Whether a word runs on into the next line is not known where its end is lost."""
    for line_break in block.iter("{*}lb"):
        if line_break.get("break") and any(map(_is_lacuna, _beside(line_break))):
            del line_break.attrib["break"]
            if (last := line_break.getprevious()) is not None:
                last.tail = (last.tail or "") + "\n"


def _beside(element: Element) -> Iterator[Element]:
    """The elements that it touches, with no text between."""
    last, following = element.getprevious(), element.getnext()
    if last is not None and not last.tail:
        yield last
    if following is not None and not element.tail:
        yield following


def _is_lacuna(element: Element) -> bool:
    return element.tag.endswith("}gap") and element.get("reason") == "lost"


class _Words(Words):
    """Words stand between spaces, with no element of their own."""

    _OVERLINE = "supraline"

    def _unit(self, block: Element, unit: Unit) -> None:
        super()._unit(block, unit._replace(readings={}))

    def _word(self, parent: Element, word: Word) -> None:
        if kind := kind_of_abbreviation(glyph for glyph, _ in word):
            parent = add(parent, "num" if kind == Mark.NUMERAL else "abbr")
        self._wrapped(parent, word, word[0], 0)

    def _gap(self, parent: Element, glyph: Glyph) -> None:
        size: dict[str, Any] = {"quantity": glyph.extent or 1}
        if is_lost(glyph) and not glyph.extent:
            size = {"extent": "unknown"}
        elif Mark.GAP in glyph.marks:
            size["precision"] = "low"
        add(
            parent,
            "gap",
            reason="lost" if is_lost(glyph) else "illegible",
            unit="character",
            **size,
        )

    def _deletion(self, glyph: Glyph) -> Wrapper:
        return ("del", {"rend": "erasure"}) if super()._deletion(glyph) else None

    def _addition(self, glyph: Glyph) -> Wrapper:
        return None

    def _responsibility(self, glyph: Glyph) -> Wrapper:
        return None
