"""The entities of an XML file whose DTD lies outside it, and is never loaded."""

import html.entities
import re
import unicodedata
from functools import cache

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
