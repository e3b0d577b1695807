"""Editions in XML: OSIS, TEI, USX, USFX, Zefania, and that of the SBLGNT, Nestle 1904 and
MACULA."""

import re
from collections.abc import Iterator

from uncial.document.scripture import book_named, decoded, in_words
from uncial.formats.editions.usfm import TITLES
from uncial.formats.editions.verses import NotUnderstood, Parsed, Verse, joined
from uncial.formats.markup import XML_ID, Element
from uncial.formats.readers import tei_conventions as tei

_KINDS = {"TEI": "TEI", "TEI.2": "TEI", "teiCorpus": "TEI", "osis": "OSIS", "usx": "USX"}
_NOT_TEXT = {
    *("teiheader", "header", "information", "front", "back", "facsimile", "standoff"),
    *("note", "title", "head", "caption", "label", "speaker", "bibl", "figure", "desc", "wit"),
    *("fw", "margin", "verse-number", "sidebar", "f", "x", "id", "h", "toc", "s", "pc"),
}
_NOT_TEXT_PARTS = (
    "translation",
    "commentary",
    "apparatus",
    "bibliography",
    "introduction",
    "colophon",
)
_WITHIN_WORDS = {
    *("hi", "seg", "abbr", "expan", "ex", "am", "supplied", "unclear", "del", "add", "surplus"),
    *(
        "choice",
        "subst",
        "sic",
        "corr",
        "orig",
        "reg",
        "c",
        "char",
        "gap",
        "note",
        "lem",
        "rdg",
        "app",
    ),
}
# These may hold a part of a word, as a capital does. Two of a kind in a row are two words.
_PHRASES = {
    *("divinename", "transchange", "name", "foreign", "a", "inscription", "mentioned"),
    *("persname", "placename", "rs", "num", "emph", "g", "damage"),
    *("nd", "wj", "sc", "bd", "it", "bdit", "em", "pn", "tl", "qt", "style"),
}
_CODES = "osisID", "osisId", "sID", "sid", "bcv", "ref", "id", "n", XML_ID
_NUMBERS = "n", "number", "cnumber", "vnumber", "num", "name", "id"
_BOOKS = "code", "osisID", "osisId", "title", "bname", "bsname", "name", "id", "n"
_LEVELS = {
    "vers": "verse",
    "v": "verse",
    "c": "chapter",
    "l": "line",
    "b": "book",
    "biblebook": "book",
}
_UNITS = "book", "chapter", "verse", "line", "section", "subsection", "poem", "fragment", "letter"
# Between the halves of a word that a line break parts.
_JOINT = "\0"


def xml_verses(root: Element) -> Parsed:
    if root.tag.lower() == "html":
        raise NotUnderstood("it is a web page; save the edition as plain text")
    walk = _Walk(root)
    pieces = walk.in_order(root) if root.find(".//wg") is not None else walk.pieces(root)
    verses = [x._replace(text=re.sub(rf"\s*{_JOINT}\s*", "", x.text)) for x in joined(pieces, "")]
    if root.tag not in _KINDS and not any(verse.place for verse in verses):
        raise NotUnderstood(f"it is XML of <{root.tag}>, in which no verses are marked")
    remarks = ["where it gives several readings, the first hand's or the lemma is taken"]
    has_readings = root.xpath("boolean(.//app | .//seg[@type='x-variant'])")
    return Parsed(_KINDS.get(root.tag, "XML"), verses, remarks if has_readings else [])


class _Walk:
    def __init__(self, root: Element) -> None:
        title = " ".join((root.findtext(".//titleStmt/title") or "").split())
        self._book = in_words(title) if len(title) <= 40 else ""
        self._conventions = tei.Conventions(root)
        # The number of the open part of each kind, from the outermost.
        self._levels: dict[str, str] = {}
        self._place = ""

    def in_order(self, root: Element) -> Iterator[Verse]:
        """A syntax tree has its words in the order of their phrases."""
        words = []
        for word in root.iter("w"):
            code = next(filter(None, map(word.get, _CODES)), "")
            if not (place := decoded(code)) or "!" not in code:
                raise NotUnderstood("it is a syntax tree whose words are not numbered")
            numbers = [int(x) for x in re.findall(r"\d+", f"{place[1]} {code.partition('!')[2]}")]
            words.append((numbers, Verse(*place, f" {word.text or ''} ")))
        books = list(dict.fromkeys(verse.book for _, verse in words))
        return (x for _, x in sorted(words, key=lambda pair: (books.index(pair[1].book), pair[0])))

    def pieces(self, element: Element, is_in_word: bool = False) -> Iterator[Verse]:
        tag = element.tag.lower()
        if element.attrib or tag == "l":
            self._note_place(element, tag)
        if self._is_left_out(element, tag):
            yield self._piece(" " if tag not in _WITHIN_WORDS and not is_in_word else "")
            return
        is_break = tag in tei.BREAKS
        is_joint = element.get("break") == "no" or (
            tag == "w" and element.get("part") in ("M", "F")
        )
        is_inline = tag in _WITHIN_WORDS and element.get("type") != "verse"
        edge = "" if is_in_word or is_inline or tag in _PHRASES else " "
        is_second = tag in _PHRASES and not is_in_word and _follows_its_like(element)
        yield self._piece(_JOINT if is_joint else " " if is_second else edge)
        is_in_word |= tag == "w"
        chosen = _chosen(element, tag)
        yield self._piece(element.text, is_in_word)
        for child in element.iterchildren("*"):
            if chosen is None or child is chosen:
                yield from self.pieces(child, is_in_word)
            if chosen is None:
                yield self._piece(child.tail, is_in_word)
        yield self._piece("" if is_break else edge)

    def _piece(self, text: str | None, is_in_word: bool = False) -> Verse:
        return Verse(
            self._book, self._place, "".join((text or "").split()) if is_in_word else text or ""
        )

    def _is_left_out(self, element: Element, tag: str) -> bool:
        kind = element.get("type", "")
        if tag in _NOT_TEXT:
            is_sentence = tag == "s" and (
                len(element)
                or self._conventions.has_lines
                or element.getroottree().getroot().tag in _KINDS
            )
            return not is_sentence and element.get("canonical") != "true"
        style = element.get("style", "") if tag == "para" else element.get("sfm", "")
        is_title = re.fullmatch(TITLES, style)
        is_variant = kind == "x-variant" and element.get("subType", "x-1") != "x-1"
        is_identity = tag == "book" and element.get("style") == "id"
        return bool(is_title or is_identity or is_variant or kind in (*_NOT_TEXT_PARTS, "margin"))

    def _note_place(self, element: Element, tag: str) -> None:
        kind = (element.get("unit") or element.get("subtype") or element.get("type") or "").lower()
        kind = kind if tag.startswith(("div", "milestone", "seg")) else _LEVELS.get(tag, tag)
        if (
            tag in (*tei.BREAKS, "note", "reference", "ref")
            or element.get("eID")
            or element.get("eid")
        ):
            return
        verse = self._conventions.verse_of(element).rpartition(" ") if tag == "ab" else ("", "", "")
        places = filter(None, map(decoded, _codes(element)))
        place = (verse[0], verse[2]) if verse[0] else next(places, None)
        if place and place[1] and (verse[0] or book_named(place[0]) or kind.startswith("verse")):
            (self._book, self._place), self._levels = place, {}
        elif kind == "book" and (name := _book_of(element)):
            self._book, self._levels, self._place = name, {}, ""
        elif kind in _UNITS or element.get("type") == "textpart" or tag == "ab":
            self._count(kind, element)

    def _count(self, kind: str, element: Element) -> None:
        """Editions of poetry number only every fifth line."""
        given = (element.get(name, "") for name in _NUMBERS)
        number = next((x for x in given if re.fullmatch(r"\w{1,10}", x)), "")
        if not number and kind == "line" and self._levels.get(kind, "0").isdecimal():
            number = str(int(self._levels.get(kind, "0")) + 1)
        if not number:
            return
        kinds = list(self._levels)
        outer = kinds[: kinds.index(kind)] if kind in kinds else kinds
        self._levels = {name: self._levels[name] for name in outer} | {kind: number}
        if [*self._levels] == ["verse", "line"] or [*self._levels][-3:] == [
            "chapter",
            "verse",
            "line",
        ]:
            return
        is_biblical = len(self._levels) == 2 and (kind in ("verse", "ab") or book_named(self._book))
        self._place = (":" if is_biblical else ".").join(self._levels.values())


def _follows_its_like(element: Element) -> bool:
    before = element.getprevious()
    return before is not None and before.tag == element.tag and not before.tail


def _codes(element: Element) -> Iterator[str]:
    """What may be its reference. OSIS may list several, and CES starts with a b."""
    for name in _CODES:
        code = element.get(name, "")
        yield code.split(" ")[0] if name.startswith("osis") else code.removeprefix("b.")
    yield "{} {}:{}".format(*(element.get(name, "") for name in "bcv"))


def _book_of(element: Element) -> str:
    """Its name, or its number among the 66. A classical work's books are mere parts."""
    names = [name for name in map(element.get, _BOOKS) if name]
    if known := next(filter(None, map(book_named, names)), None):
        return known.name
    if element.get("bnumber") or (element.tag.lower() != "div" and element.get("number")):
        return str(element.get("bnumber") or element.get("number"))
    return next((x for x in names if len(x) > 3 and not x.isdecimal()), "")


def _chosen(element: Element, tag: str) -> Element | None:
    """Of alternatives, the one that is the edition's text."""
    if tag == "app" and (readings := element.xpath("lem | rdg")):
        return next((x for x in readings if x.tag == "lem"), tei.first_reading(readings))
    if tag in ("choice", "subst") and len(element):
        edited = (x for x in element if x.tag in ("corr", "reg", "expan", "add"))
        return next(edited, element[0])
    return None
