"""What a TEI file says of its manuscript: in its header, and in the names of its breaks."""

import re

from uncial.document.source import SourceDescription
from uncial.formats.break_names import NAME, Attributes, BreakNames, as_name
from uncial.formats.markup import XML_ID, Element
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.tei_conventions import BREAKS, plain

_TRANSCRIBING = re.compile("transcri|transkri|trascri", re.I)
_SHELFMARK = "settlement", "institution", "repository", "collection", "idno"


def source_in(root: Element, is_uncials: bool) -> SourceDescription:
    """Read the description of the manuscript from the header under `root`. If the file `is_uncials`
    own export, its title is never taken for a siglum, since it may be only the project's name."""
    about = "teiHeader/fileDesc"
    sigla = root.xpath(f"{about}/sourceDesc/msDesc/@n") if is_uncials else _sigla(root, about)
    places = root.xpath(f"({about}/sourceDesc//msIdentifier)[1]/*")
    terms = root.xpath(f"{about}/publicationStmt/availability")
    addresses = (x for each in terms for x in each.xpath("licence/@target"))
    names = (
        plain(name)
        for statement in root.iterfind(f"{about}/titleStmt/respStmt")
        if _TRANSCRIBING.search(" ".join(map(plain, statement.iterfind("resp"))))
        and not (is_uncials and statement.get(XML_ID))
        for name in statement.iterchildren("name", "persName", "orgName")
    )
    return SourceDescription(
        str(next(filter(None, sigla), "")).strip(),
        ", ".join(filter(None, (plain(x) for x in places if x.tag in _SHELFMARK))),
        " ".join(filter(None, map(plain, terms))) or str(next(addresses, "")),
        tuple(dict.fromkeys(filter(None, names))),
    )


def _sigla(root: Element, about: str) -> list[str]:
    """The online editor may leave the header empty, but names each break after the manuscript."""
    first = next(root.iter(*BREAKS), None)
    named = [] if first is None else [x[2] for x in _names(attributes_of(first))]
    return [*root.xpath(f"{about}/titleStmt/title[@type='document']/@n"), *named]


def attributes_of(element: Element) -> Attributes:
    """Return the attributes that name the break `element`, as far as they would be valid in an
    export."""
    found = {"n": element.get("n", "")}
    if key := element.get(XML_ID):
        found["xml_id"] = key if NAME.fullmatch(key) and key == as_name(key) else ""
    if element.tag == "pb":
        found |= {name: as_name(element.get(name, "")) for name in ("type", "subtype")}
    return {name: value for name, value in found.items() if value}


def _names(attributes: Attributes) -> list[re.Match[str]]:
    return [x for key in ("xml_id", "n") if (x := NAME.fullmatch(attributes.get(key, "")))]


def break_names_of(draft: Draft) -> BreakNames | None:
    """Return the names of the breaks of `draft`, or None unless its file names them in the IGNTP's
    way."""
    columns = [[x.break_name, *(line.break_name for line in x.lines)] for x in draft.columns]
    if not any(map(_names, [draft.break_name, *(x for column in columns for x in column)])):
        return None
    return BreakNames(draft.source.siglum, draft.citation, draft.break_name, columns)
