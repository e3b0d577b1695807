"""The text of a Word document, as plain text in the Leiden conventions.

python-docx gives a paragraph's text without what was inserted under Track Changes, or stands in a
content control or a table, so the document's XML is read here."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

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
# These show Latin letters as Greek ones.
_OLD_FONTS = re.compile(
    r"SPIonic|Graeca(?!U)|SuperGreek|Bwgrk|SGreek|WinGreek|Symbol$|GreekKeys", re.I
)
_OVERLINE_FIELD = re.compile(r"EQ\s*\\x\s*\\to\s*\((.*)\)", re.I)


def word_text(path: Path) -> tuple[str, Counter[str]]:
    """The text, and what was left out. A page break is a form feed."""
    left_out = Counter[str]()
    return "\n".join(_blocks(_body(path), left_out, path)), left_out


def _body(path: Path) -> Element:
    if read_start(path).startswith(_OLD_OR_LOCKED):
        raise FileError(path, "it has a password, or Word's old format; save it as plain .docx")
    with opened(path) as archive:
        names = [x for x in archive.namelist() if re.fullmatch(r"word/document\d*\.xml", x)]
        if not names:
            raise FileError(path, "it is not a Word document")
        if archive.getinfo(names[0]).file_size > MOST_MEGABYTES * 1e6:
            raise FileError(path, f"unpacked, its text is over the limit of {MOST_MEGABYTES} MB")
        with archive.open(names[0]) as stream:
            content = stream.read(MOST_MEGABYTES * 10**6)
    return parse_xml(content, path, MOST_TAGS)


def _value(element: Element | None, name: str = "val") -> str | None:
    """None if there is no such element."""
    if element is None:
        return None
    return next((v for key, v in element.items() if key.rpartition("}")[2] == name), "")


def _is_on(properties: Element, path: str) -> bool:
    return _value(properties.find(path)) not in (None, "0", "false")


def _blocks(parent: Element, left_out: Counter[str], path: Path) -> Iterator[str]:
    for child in parent.iterchildren("*"):
        if child.tag == "p":
            yield _paragraph(child, left_out, path)
        elif child.tag == "tbl":
            # Side by side are a manuscript's columns, or a text with its line numbers.
            rows = [list(row.iter("tc")) for row in child.iterchildren("tr")]
            for at in range(max(map(len, rows), default=0)):
                for cell in (row[at] for row in rows if at < len(row)):
                    yield from _blocks(cell, left_out, path)
                yield ""
        elif child.tag not in _UNSEEN:
            yield from _blocks(child, left_out, path)


def _paragraph(paragraph: Element, left_out: Counter[str], path: Path) -> str:
    parts = groupby(_pieces(paragraph, left_out, path), lambda piece: piece[1])
    texts = (("".join(text for text, _ in run), is_struck) for is_struck, run in parts)
    text = "".join(f"⟦{x}⟧" if is_struck and x.strip() else x for x, is_struck in texts)
    style = _value(paragraph.find("pPr/pStyle")) or ""
    if style == SET_LINE_STYLE:
        cause = "it is a page set for printing, whose numbers and corrections would be read as text"
        raise FileError(path, f"{cause}; import a plain docx export, or TEI")
    if re.match("Heading|Title", style, re.I) and text.strip():
        text = HEADING + text
    return "\f" * _is_on(paragraph, "pPr/pageBreakBefore") + text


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
        elif field := _OVERLINE_FIELD.search(text or _value(child, "instr") or ""):
            yield "".join(f"{letter}\u0305" for letter in field[1]), is_struck
        elif tag == "instrText":
            left_out.update(["field"] * text.lstrip().upper().startswith("EQ"))
        elif _is_on(child, "rPr/vanish"):
            left_out["hidden text"] += 1
        elif tag not in _UNSEEN:
            yield from _pieces(child, left_out, path)
