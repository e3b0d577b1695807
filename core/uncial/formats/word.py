"""The text of a Word document, as plain text in the Leiden conventions.

python-docx gives a paragraph's text without what was inserted under Track Changes, or stands in a
content control or a table, so the document's XML is read here."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path
from zipfile import ZipFile

from uncial.errors import FileError
from uncial.files import read_start
from uncial.formats.archive import opened
from uncial.formats.markup import Element, parse_xml

MOST_MEGABYTES, MOST_TAGS = 50, 1_500_000
# What a heading's line starts with.
HEADING = "\x02"
# The style of the lines of a page that Uncial has set for printing.
SET_LINE_STYLE = "UncialSetLine"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_UNSEEN = "del", "moveFrom", "pPr", "rPr", "Fallback"
_LEFT_OUT = {
    "footnoteReference": "footnote",
    "endnoteReference": "endnote",
    "commentReference": "comment",
    "txbxContent": "text box",
    "oMath": "equation",
    "sym": "symbol",
}
_SIGNS = {"tab": " ", "cr": "\n", "noBreakHyphen": "-", "softHyphen": "-"}
_BREAKS = {"page": "\f", "column": "\n\n"}
_SECTION_STARTS = {"continuous": "", "nextColumn": "\n"}
_HEADING_NAME = re.compile(r"heading \d|(?:sub)?title", re.I)
# These show Latin letters as Greek ones.
_OLD_FONTS = re.compile(
    r"SPIonic|Graeca(?!U)|SuperGreek|Bwgrk|SGreek|WinGreek|Symbol$|GreekKeys", re.I
)
_OVERLINE_FIELD = re.compile(r"EQ\s*\\x\s*\\to\s*\((.*)\)", re.I)


def word_text(path: Path) -> tuple[str, Counter[str]]:
    """The text, and what was left out. A page break is a form feed."""
    body, styles = _parts(path)
    document = _Document(path, _heading_styles(styles), _section_breaks(body))
    return "".join(_blocks(body, document)).removesuffix("\n"), document.left_out


@dataclass
class _Document:
    """`headings` are ids of styles, and `breaks` has what follows each section that ends."""

    path: Path
    headings: set[str]
    breaks: dict[Element, str]
    left_out: Counter[str] = field(default_factory=Counter)


def _parts(path: Path) -> tuple[Element, Element | None]:
    """The document, and its styles."""
    if read_start(path).startswith(_OLD_OR_LOCKED):
        raise FileError(path, "it has a password, or Word's old format; save it as plain .docx")
    with opened(path) as archive:
        if (body := _part(archive, "document", path)) is None:
            raise FileError(path, "it is not a Word document")
        return body, _part(archive, "styles", path)


def _part(archive: ZipFile, kind: str, path: Path) -> Element | None:
    names = [x for x in archive.namelist() if re.fullmatch(rf"word/{kind}\d*\.xml", x)]
    if not names:
        return None
    if archive.getinfo(names[0]).file_size > MOST_MEGABYTES * 1e6:
        raise FileError(path, f"unpacked, its text is over the limit of {MOST_MEGABYTES} MB")
    with archive.open(names[0]) as stream:
        return parse_xml(stream.read(MOST_MEGABYTES * 10**6), path, MOST_TAGS)


def _heading_styles(styles: Element | None) -> set[str]:
    """A style's id is in the user's language, but the name of one of Word's own is in English.
    Those that are based on a heading are headings too."""
    headings, bases = set(), {}
    for style in () if styles is None else styles.iter("style"):
        key = _value(style, "styleId") or ""
        bases[key] = _value(style.find("basedOn"))
        if _HEADING_NAME.fullmatch(_value(style.find("name")) or ""):
            headings.add(key)
    while more := {key for key, base in bases.items() if base in headings} - headings:
        headings |= more
    return headings


def _section_breaks(body: Element) -> dict[Element, str]:
    """It is the next section that says how it starts: on a new page, unless it says otherwise."""
    sections = body.xpath(".//p/pPr[not(rPr/del or rPr/moveFrom)]/sectPr | body/sectPr")
    return {
        section: _SECTION_STARTS.get(_value(following.find("type")) or "", "\f")
        for section, following in pairwise(sections)
    }


def _value(element: Element | None, name: str = "val") -> str | None:
    """None if there is no such element."""
    if element is None:
        return None
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), "")


def _is_on(properties: Element, path: str) -> bool:
    return _value(properties.find(path)) not in (None, "0", "false")


def _blocks(parent: Element, document: _Document) -> Iterator[str]:
    """Lines, each with its end. A paragraph whose mark was deleted is a part of the next."""
    joined: list[Element] = []
    for child in _children(parent):
        if child.tag == "p":
            joined.append(child)
            if child.xpath("pPr/rPr/del | pPr/rPr/moveFrom"):
                continue
        if joined:
            yield _paragraph(joined, document)
            joined = []
        if child.tag == "tbl":
            # Side by side are a manuscript's columns, or a text with its line numbers.
            rows = [list(row.iter("tc")) for row in child.xpath("tr[not(trPr/del)]")]
            for at in range(max(map(len, rows), default=0)):
                for cell in (row[at] for row in rows if at < len(row)):
                    yield from _blocks(cell, document)
                yield "\n"
    if joined:
        yield _paragraph(joined, document)


def _children(parent: Element) -> Iterator[Element]:
    """Its paragraphs and tables, whatever they are wrapped in."""
    for child in parent.iterchildren("*"):
        if child.tag in ("p", "tbl"):
            yield child
        elif child.tag not in _UNSEEN:
            yield from _children(child)


def _paragraph(joined: list[Element], document: _Document) -> str:
    """The last of them has the mark, and with it the style."""
    paragraph, path = joined[-1], document.path
    pieces = (piece for part in joined for piece in _pieces(part, document.left_out, path))
    parts = groupby(pieces, lambda piece: piece[1])
    texts = (("".join(text for text, _ in run), is_struck) for is_struck, run in parts)
    text = "".join(f"⟦{x}⟧" if is_struck and x.strip() else x for x, is_struck in texts)
    style = _value(paragraph.find("pPr/pStyle")) or ""
    if style == SET_LINE_STYLE:
        cause = "it is a page set for printing, whose numbers and corrections would be read as text"
        raise FileError(path, f"{cause}; import a plain docx export, or TEI")
    if (style in document.headings or re.match("Heading|Title", style, re.I)) and text.strip():
        text = HEADING + text
    before = "\f" if _is_on(paragraph, "pPr/pageBreakBefore") else ""
    after = document.breaks.get(paragraph.find("pPr/sectPr"))
    # A paragraph that holds only the end of a section is no blank line.
    return before + (text + "\n" if text or after is None else "") + (after or "")


def _pieces(parent: Element, left_out: Counter[str], path: Path) -> Iterator[tuple[str, bool]]:
    """Each with whether it is struck through."""
    is_struck = _is_on(parent, "rPr/strike") or _is_on(parent, "rPr/dstrike")
    for child in parent.iterchildren("*"):
        tag, text = child.tag, child.text or ""
        if tag == "t":
            font = _value(parent.find("rPr/rFonts"), "ascii") or ""
            if _OLD_FONTS.match(font) and re.search("[A-Za-z]", text):
                raise FileError(path, f"its Greek is in the font {font}; convert it to Unicode")
            yield text, is_struck
        elif tag == "br":
            yield _BREAKS.get(_value(child, "type") or "", "\n"), False
        elif tag in _SIGNS:
            yield _SIGNS[tag], is_struck
        elif tag in _LEFT_OUT:
            left_out[_LEFT_OUT[tag]] += 1
        elif overlined := _OVERLINE_FIELD.search(text or _value(child, "instr") or ""):
            yield "".join(f"{letter}\u0305" for letter in overlined[1]), is_struck
        elif tag == "instrText":
            left_out.update(["field"] if text.lstrip().upper().startswith("EQ") else [])
        elif _is_on(child, "rPr/vanish"):
            left_out["hidden text"] += 1
        elif tag not in _UNSEEN:
            yield from _pieces(child, left_out, path)
