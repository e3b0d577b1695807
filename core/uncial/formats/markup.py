"""XML, read without trusting it and written so that users' text stays text.

An external DTD is never loaded, so the entities that one would define are resolved here.
"""

import gzip
import html.entities
import io
import math
import re
import unicodedata
import zlib
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lxml import etree

from uncial.document.page import Point
from uncial.document.text import BYTE_ORDER_MARKS
from uncial.errors import FileError
from uncial.files import read_bytes

Element = Any
MOST_MEGABYTES, MOST_TAGS = 100, 3_000_000
# This one is libxml2's own.
MOST_DEPTH = 256
FARTHEST = 1_000_000
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
# Criticus refuses the one that lxml writes, with its single quotes.
_DECLARATION = b'<?xml version="1.0" encoding="utf-8"?>\n'
_FROM_OUTSIDE = "it uses the entity &{}; from outside the file, which is never loaded"
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!DOCTYPE|!--|[A-Za-z][\w:.]*(?:\s+[\w:]+\s*=|\s*/?>))")
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_PREDEFINED = {b"amp", b"lt", b"gt", b"quot", b"apos"}
_NAME = rb"[A-Za-z_][\w.:-]*"
_PARTS = re.compile(
    rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|(?P<sign>[&%%])(?P<name>%b);" % _NAME, re.S
)
_DECLARED = re.compile(rb"<!ENTITY\s+(%b)\s+[\"']" % _NAME)
# The document type ends with its internal subset.
_END_OF_SUBSET = re.compile(rb"\]\s*>")
# ISO 8879's names for the Greek letters, which end in "gr". HTML has its other sets.
_ISO_GREEK = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh"
_ISO_ACCENTS = {"": "", "ac": "\u0301", "di": "\u0308", "dia": "\u0308\u0301"}


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text))


def read_xml(path: Path, left_out: list[str] | None = None) -> Element:
    return parse_xml(_unpacked(path), path, left_out=left_out)


def parse_xml(
    content: bytes, path: Path, most_tags: int = MOST_TAGS, left_out: list[str] | None = None
) -> Element:
    """The root, with the namespace taken off every tag. Nothing outside the file is loaded, but the
    standard entities are known. Any other entity that the file does not define is an error, unless
    there is a list `left_out` for its name."""
    encoding = None
    for mark, name in BYTE_ORDER_MARKS:
        # An editor that saves in another encoding leaves the declaration as it was.
        if content.startswith(mark):
            try:
                content, encoding = content.decode(name).encode(), "utf-8"
            except UnicodeDecodeError as error:
                raise FileError(path, "it is cut short or damaged") from error
            break
    if content.count(b"<") > most_tags:
        raise FileError(path, f"it has more tags than the limit of {most_tags:,}")
    if b"<!DOCTYPE" in content or re.search(rb"&(?!#|amp;|[lg]t;|quot;|apos;)", content):
        content, unknown = self_contained(content)
        if left_out is not None:
            left_out += unknown
        elif unknown:
            raise FileError(path, _FROM_OUTSIDE.format(unknown[0]))
    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities="internal",
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise FileError(path, _cause(error)) from error
    except MemoryError as error:
        raise FileError(path, "there is not enough memory to read it") from error
    for element in root.iter("*"):
        element.tag = _local_name(element.tag)
    return root


@lru_cache(maxsize=1024)
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2].rpartition(":")[2]


def _unpacked(path: Path) -> bytes:
    content = read_bytes(path, MOST_MEGABYTES)
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_MEGABYTES * 10**6 + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileError(path, "it is cut short or damaged") from error
    if len(content) > MOST_MEGABYTES * 1e6:
        raise FileError(path, f"unpacked, it is over the limit of {MOST_MEGABYTES} MB")
    return content


def _cause(error: Exception) -> str:
    message = str(getattr(error, "msg", error))
    if getattr(error, "code", None) == etree.ErrorTypes.ERR_NO_MEMORY:
        return "there is not enough memory to read it"
    if "depth" in message:
        return f"its elements are nested deeper than the limit of {MOST_DEPTH}"
    if "amplification" in message or "entity reference loop" in message:
        return "its entities expand to far more text than a transcription has"
    if entity := re.match("Entity '(.*)' not defined", message):
        return _FROM_OUTSIDE.format(entity[1])
    return f"it is not well-formed XML ({' '.join(message.split())})"


def count_of(element: Element, *tags: str) -> int:
    return sum(1 for _ in element.iter(*tags))


def number_in(text: str | None) -> float | None:
    found = _NUMBER.match((text or "").strip())
    return float(found[0]) if found and math.isfinite(float(found[0])) else None


def points_in(text: str | None) -> tuple[Point, ...]:
    """Numbers in pairs, whether commas, spaces or brackets part them."""
    numbers = [min(max(float(x), -FARTHEST), FARTHEST) for x in _NUMBER.findall(text or "")]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))


def points_text(points: Iterable[Point], comma: str = ",") -> str:
    return " ".join(f"{x:.10g}{comma}{y:.10g}" for x, y in points)


def printable(text: str) -> str:
    """Return `text` without the control characters that XML cannot hold."""
    return _NOT_XML.sub("", text)


def new_root(tag: str, namespace: str, schema: str = "") -> Element:
    """Make the root element `tag` in a `namespace`, naming the address of its `schema` if that is
    given."""
    instance = "http://www.w3.org/2001/XMLSchema-instance"
    root = etree.Element(
        f"{{{namespace}}}{tag}", nsmap={None: namespace} | ({"xsi": instance} if schema else {})
    )
    if schema:
        root.set(f"{{{instance}}}schemaLocation", f"{namespace} {schema}")
    return root


def add(parent: Element, tag: str, text: str = "", /, **attributes: object) -> Element:
    """Append an element `tag` with this `text` to `parent`, in the parent's namespace, and return
    it. Of the `attributes`, one that is None is left out, and xml_id is written xml:id."""
    child = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag))
    child.text = printable(text) or None
    for name, value in attributes.items():
        if value is not None:
            child.set(XML_ID if name == "xml_id" else name, printable(str(value)))
    return child


def write(parent: Element, text: str) -> None:
    """Add text after whatever the element holds so far."""
    # lxml counts an element's children one by one, so neither len nor an index will do.
    if (last := next(parent.iterchildren(reversed=True), None)) is not None:
        last.tail = (last.tail or "") + printable(text)
    else:
        parent.text = (parent.text or "") + printable(text)


def xml_bytes(root: Element, indent: bool = True) -> bytes:
    """Serialize `root` as UTF-8 with an XML declaration. Turn `indent` off where white space
    matters."""
    if indent:
        etree.indent(root)
    return _DECLARATION + bytes(etree.tostring(root, encoding="utf-8")) + b"\n"


def self_contained(content: bytes) -> tuple[bytes, list[str]]:
    """The XML with each standard entity as its character, and the names of the other entities that
    it uses but does not define. Those are taken out, and so are its calls for parts of a DTD."""
    subset = _END_OF_SUBSET.search(content) if b"<!ENTITY" in content else None
    start = subset.end() if subset else 0
    own, unknown = _PREDEFINED.union(_DECLARED.findall(content, 0, start)), dict[str, None]()

    def replaced(found: re.Match[bytes]) -> bytes:
        if found["sign"] == b"%" and found.start() < start:
            return b""
        if found["sign"] != b"&" or found["name"] in own:
            return found[0]
        if (text := _standard().get(name := found["name"].decode())) is None:
            unknown[name] = None
        return b"".join(b"&#%d;" % ord(character) for character in text or "")

    return _PARTS.sub(replaced, content), list(unknown)


@cache
def _standard() -> dict[str, str]:
    characters = {name.rstrip(";"): text for name, text in html.entities.html5.items()}
    for code, name in enumerate(_ISO_GREEK.split(), ord("α")):
        for infix, accents in _ISO_ACCENTS.items():
            letter = unicodedata.normalize("NFC", chr(code) + accents)
            if len(letter) == 1:
                characters[f"{name}{infix}gr"] = letter
                characters[f"{name.upper()}{infix}gr"] = letter.upper()
    return characters
