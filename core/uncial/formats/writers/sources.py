"""The editions that a page's supplements were taken from."""

import re
import zlib
from collections.abc import Iterable

from uncial.document.page import Mark, Page
from uncial.formats.markup import Element, add


def sources_on(page: Page) -> list[str]:
    supplied = (x for x in page.glyphs() if x.source and Mark.SUPPLIED in x.marks)
    return list(dict.fromkeys(glyph.source for glyph in supplied))


def source_id(name: str) -> str:
    """Make an XML id from the `name` of an edition. A checksum keeps names apart that differ only
    in characters that an id cannot hold."""
    plain = re.sub(r"[^A-Za-z0-9.-]", "", name)
    if plain == name:
        return f"edition-{plain}"
    return f"edition-{plain}_{zlib.crc32(name.encode(errors='replace')):x}"


def add_sources(description: Element, names: Iterable[str]) -> None:
    for name in dict.fromkeys(names):
        add(description, "bibl", f"Supplements from the edition: {name}", xml_id=source_id(name))
