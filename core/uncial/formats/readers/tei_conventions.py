"""What an element means in the TEI of the Codex Sinaiticus Project, the IGNTP and INTF, or
EpiDoc."""

import re
from collections import Counter

from uncial.document.abbreviations import kind_if_overlined
from uncial.document.corrected import NOT_CORRECTIONS
from uncial.document.geometry import Side
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import Glyph, Mark, RegionKind
from uncial.document.scripture import book_named, book_of_new_testament, decoded, in_words
from uncial.document.typed import gap_run, lacuna_run
from uncial.formats.markup import XML_ID, Element
from uncial.formats.readers.draft import kind_named

BREAKS = "pb", "cb", "lb"
_MARKS = {"unclear": Mark.UNCERTAIN, "supplied": Mark.SUPPLIED, "del": Mark.DELETED}
_RENDITIONS = {
    "cap": Mark.INITIAL,
    "space-before": Mark.SPACE,
    "deleted": Mark.DELETED,
    "erased": Mark.ERASED,
}
_KINDS = {"nomsac": Mark.NOMEN_SACRUM, "num": Mark.NUMERAL}
_OVERLINED = re.compile(r"nomSac|nomen|overline|supraline|(?:^|-)ol\d?$", re.I)
_DIAERESIS = re.compile(r"dia[ie]resis|trema", re.I)
_FIRST_HAND = re.compile(r"orig|main-corr|first-?hand|\*$", re.I)
# Notes of these types are writing on the page, and not the editor's.
_WRITTEN = re.compile(
    r"gloss|eusebian|ecn|folionum|quiresig|rt|running-title|section|lectionary|hermeneia|library"
    r"|scholi\w+|marginal\w*",
    re.I,
)
# The Sinaiticus Project draws signs with look-alike letters, and names them in `n`.
_SIGN = re.compile(
    r"bindingmark|\w*cross\w*|\w*staurogram|coronis|\w+dots\w*|paragraphus\w*|pg\w+|sandline"
    r"|squiggle|wrsymbol\w*|diple"
)
_IN_THE_COLUMN = "booktitle", "colophon"
_QUIRE_AND_FOLIO = re.compile(r"(?:S-)?(Q?\d+-\d+[rv]\w*)")
_ABSENT = re.compile(r"\b(absent|omit|omission|om\b)", re.I)
_LOST = re.compile(r"\b(lac|lost|loss|damage|lea(f|ves)\b|illegible|transcri)", re.I)
_SINAITICUS_VERSE = re.compile(r"V-B\d+K(\w+?)V(\w+)-\d+-(\w+)")
_SIDE = re.compile(r"[rv→↓]|recto|verso|int|ext|hair|flesh|\d+ ?[rv]", re.I)
# Parts of a work, which say nothing of the page.
_OF_THE_WORK = re.compile(
    r"book|chapter|verse|(?:sub)?section|paragraph|sentence|poem|psalm|ode|strophe|stanza", re.I
)
_COPTIC = re.compile("[\u03e2-\u03ef\u2c80-\u2cff]")


def id_of(element: Element) -> str:
    return str(element.get(XML_ID) or element.get("id", ""))


def plain(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


class Conventions:
    """The conventions of one TEI file, as told from its `root`."""

    def __init__(self, root: Element) -> None:
        pages, lines = list(root.iter("pb")), list(root.iter("lb"))
        self.has_lines, self.has_words = bool(lines), root.find(".//w") is not None
        self.is_uncials = any(
            x.get(XML_ID) == "model" for x in root.iterfind(".//titleStmt/respStmt")
        )
        self.is_epidoc = any(x.get("type") == "edition" for x in root.iter("div"))
        self._marks_layout = bool(pages) or root.find(".//cb") is not None
        # Where some breaks say that a word runs on, the others are between words.
        self.marks_joins = self.is_epidoc or any(x.get("break") == "no" for x in lines)
        self._is_paired = any(id_of(x).startswith("S-") for x in pages + lines[:200])
        self._is_early = (
            self._is_paired
            or any(x.get("localfol") or x.get("scribeid") for x in pages)
            or any(x.get("rend") == "ol2" for x in root.iter("hi"))
        )
        self._is_sinaiticus = self._is_early or any(x.get("folionum") for x in pages)
        # Then a nomen sacrum that is given none has none.
        self._shows_overlines = self.is_uncials or any(
            self._is_overline(x.get("rend", "")) for x in root.iter("hi")
        )
        self._foreign = _foreign_breaks(root)
        self._hands = {x.get(XML_ID): x.get("n") or x.get(XML_ID) for x in root.iter("handNote")}
        # Uncial's own export has an underscore for what an attribute cannot hold.
        self._hands |= {x.get("n"): x.text for x in root.iter("witness") if "_" in x.get("n", "")}

    def is_end(self, element: Element) -> bool:
        """The project's first version closes each page, column and line with a second break."""
        return self._is_paired and id_of(element).startswith("E-")

    def is_column(self, part: Element) -> bool:
        """Return whether a text `part` is a column. Outside EpiDoc, one of no kind is a column only
        if the file has no page or column breaks."""
        if kind := part.get("subtype"):
            return not _OF_THE_WORK.fullmatch(kind)
        return self.is_epidoc or not self._marks_layout

    def other_edition(self, element: Element) -> str:
        """Name the other book that the break `element` belongs to, or return "" if it is the
        manuscript's own."""
        is_foreign = self._foreign and (element.tag, _edition(element)) in self._foreign
        return _edition(element) if is_foreign else ""

    def marks_of(self, element: Element) -> set[Mark]:
        tag, rend, kind = element.tag, element.get("rend", ""), element.get("type", "")
        marks = {_MARKS[tag]} if tag in _MARKS else set()
        if tag == "del" and "eras" in rend:
            marks = {Mark.ERASED}
        if tag == "hi":
            marks |= {_RENDITIONS[x] for x in rend.split() if x in _RENDITIONS}
        elif tag in ("abbr", "num"):
            marks |= self._word_kind(element)
        if _DIAERESIS.search(rend) or (rend == "ol" and self._is_early):
            marks.add(Mark.DIAERESIS)
        elif self._is_overline(rend):
            marks.add(Mark.OVERLINE)
        elif _OVERLINED.search(kind) and not self._shows_overlines:
            marks |= set() if "\u0305" in "".join(element.itertext()) else {Mark.OVERLINE}
        return marks

    def _is_overline(self, rend: str) -> bool:
        return bool(_OVERLINED.search(rend)) and not (rend == "ol" and self._is_early)

    def _word_kind(self, element: Element) -> set[Mark]:
        """In Uncial's own export, what the overlined letters say anyway was nobody's word."""
        kind = _KINDS.get(element.get("type", "").lower() if element.tag == "abbr" else "num")
        if element.tag == "num" and not any(map(str.isalpha, plain(element))):
            return set()
        if self.is_uncials and not element.xpath(".//gap | .//ex | .//note | .//supplied"):
            is_overlined = element.find(".//hi[@rend='overline']") is not None
            if is_overlined and kind == kind_if_overlined(plain(element)):
                return set()
        return {kind} if kind else set()

    def gap(self, element: Element) -> Glyph | None:
        """A size is kept if it is in letters. Where the Sinaiticus Project gives no reason, it
        means a blank."""
        reason, unit = element.get("reason", ""), element.get("unit") or element.get("units", "")
        if self._is_sinaiticus and unit and not reason:
            return None
        if not unit.startswith(("char", "letter")):
            return gap_run()
        sizes = " ".join(element.get(x, "") for x in ("quantity", "extent", "atLeast", "atMost"))
        numbers = [float(x) for x in re.findall(r"\d{1,6}(?:\.\d+)?", sizes)] or [0]
        extent = round(sum(numbers) / len(numbers))
        if not re.search("illegible|unreadable", reason):
            return lacuna_run(extent)
        return gap_run(extent, element.get("resp") == "#model")

    def is_between_words(self, gap: Element) -> bool:
        before = gap.getprevious()
        is_apart = before is None or before.tag in ("w", "pc", "app", "note", "gap", *BREAKS)
        return self.has_words and is_apart

    def hand_of(self, element: Element) -> str:
        parent = element.getparent()
        shared = parent.get("hand") if parent.tag == "subst" else None
        names = element.get("hand"), shared, element.get("n"), element.get("wit")
        name = next(filter(None, names), "").lstrip("#") or UNNAMED_HAND
        kind = f" ({element.get('type')})" if element.get("type") in NOT_CORRECTIONS else ""
        return (self._hands.get(name) or name) + kind

    def verse_of(self, block: Element) -> str:
        number, parent = block.get("n", ""), block.getparent()
        if found := _SINAITICUS_VERSE.fullmatch(id_of(block)):
            book = in_words(found[3]) if book_named(found[3]) else self._book(block) or found[3]
            return f"{book} {found[1]}:{found[2]}"
        if (place := decoded(number)) and place[1]:
            return " ".join(place)
        if parent.get("type") in ("incipit", "explicit", "inscriptio", "subscriptio"):
            return f"{self._book(block)} {parent.get('type')}".strip()
        if number.isdecimal() and part_kind(parent) == "chapter":
            chapter = re.search(r"\d*$", parent.get("n", ""))
            if chapter and chapter[0]:
                return f"{self._book(block)} {chapter[0]}:{number}".strip()
        return str(number)

    def _book(self, element: Element) -> str:
        books = (x for x in element.iterancestors("div") if part_kind(x) == "book")
        name = next((x.get("title") or x.get("n", "") for x in books), "")
        if re.fullmatch(r"B\d\d", name) and (book := book_of_new_testament(int(name[1:]))):
            return book.name
        return "" if name.isdecimal() else in_words(name)


def is_absent(verse: Element) -> bool:
    """Whether it is an empty verse that is said to be omitted. A bare one may be lost, or not yet
    transcribed."""
    if verse.get("part") in ("I", "M", "F") or (verse.text or "").strip():
        return False
    if any(x.tag not in ("note", *BREAKS) or (x.tail or "").strip() for x in verse.iterfind("*")):
        return False
    said = " ".join([verse.get("type", ""), *map(plain, verse.iterfind("note"))])
    return bool(_ABSENT.search(said)) and not _LOST.search(said)


def part_kind(part: Element) -> str:
    kind = part.get("type", "")
    return str(part.get("subtype", "") if kind == "textpart" else kind).lower()


def is_bound_group(phrase: Element) -> bool:
    """Coptic SCRIPTORIUM has a `phr` for what is written as one word, and a `w` for each part."""
    return phrase.find(".//phr") is None and bool(_COPTIC.search(plain(phrase)))


def is_sign(element: Element) -> bool:
    name = element.get("n")
    return bool(name and not name.isdecimal() and _SIGN.fullmatch(name))


def sign_expanded_by(expansion: Element) -> str:
    """What the scribe wrote, if that is known."""
    if len(sign := expansion.get("rend", "")) == 1:
        return str(sign)
    text, parent = plain(expansion), expansion.getparent()
    is_whole_word = parent.tag in ("w", "expan") and plain(parent) == text
    return "ϗ" if is_whole_word and text in ("και", "καὶ", "καί") else ""


def first_reading(readings: list[Element]) -> Element:
    """A scribe's own correction names the first hand too, so the type counts first."""
    tests = (x for name in ("type", "hand", "wit", "n") for x in readings if _says_first(x, name))
    return next(tests, min(readings, key=lambda x: (x.tag != "lem", is_second_thought(x))))


def is_second_thought(reading: Element) -> bool:
    return reading.tag == "rdg" and reading.get("type") in ("corr", *NOT_CORRECTIONS)


def _says_first(reading: Element, attribute: str) -> bool:
    return bool(_FIRST_HAND.search(reading.get(attribute, "")))


def folio_of(page_break: Element) -> tuple[str, str]:
    """The Sinaiticus Project's name for a page, and the holding library's folio number."""
    found = None if page_break.get("n") else _QUIRE_AND_FOLIO.fullmatch(id_of(page_break))
    return found[1] if found else "", page_break.get("folionum") or page_break.get("localfol", "")


def aside_kind(element: Element) -> RegionKind | None:
    """Return whether `element` is a title or a margin, or None if it is neither."""
    tag, kind = element.tag, element.get("type", "")
    is_title = re.fullmatch(r"rt|run\w*-?title|header", kind, re.I)
    if tag == "fw":
        is_marginal = (
            kind_named(kind) == RegionKind.MARGIN
            or next(element.iterancestors("seg", "margin"), None) is not None
        )
        return RegionKind.MARGIN if kind and is_marginal and not is_title else RegionKind.TITLE
    is_placed = "margin" in element.get("place", "") or kind == "margin"
    if tag == "margin" or is_placed:
        return RegionKind.MARGIN
    if tag == "note" and _WRITTEN.fullmatch(kind):
        return RegionKind.TITLE if is_title else RegionKind.MARGIN
    return None


def margin_side(element: Element) -> Side | None:
    """Return the side that the margin `element` stands on, if that is known. In the Sinaiticus
    Project's first version, one in a line's closing break is on the right."""
    names = " ".join(element.get(name, "") for name in ("subtype", "place", "type"))
    found = next((side for side in Side if side in names), None)
    parent = element.getparent()
    return found or (Side.RIGHT if parent.tag == "lb" and id_of(parent).startswith("E-") else None)


def is_editors(note: Element) -> bool:
    kind = note.get("type", "")
    if kind in _IN_THE_COLUMN or _WRITTEN.fullmatch(kind) or kind == "margin":
        return False
    return kind in ("editorial", "local") or "margin" not in note.get("place", "")


def side_of(part: Element) -> str:
    """The label of an EpiDoc text part that is a side of a leaf, with those of the parts round
    it."""
    is_side = part.get("subtype") in ("side", "face", "page", "folio", "recto", "verso")
    is_other = part_kind(part) in ("column", "col") or _OF_THE_WORK.fullmatch(part_kind(part))
    if is_other or not (is_side or _SIDE.fullmatch(part.get("n", ""))):
        return ""
    parts = [x for x in (part, *part.iterancestors("div")) if x.get("type") == "textpart"]
    return " ".join(x.get("n") or x.get("subtype", "") for x in reversed(parts))


def _edition(element: Element) -> str:
    return str(element.get("ed") or element.get("edRef", "")).lstrip("#")


def _foreign_breaks(root: Element) -> set[tuple[str, str]]:
    """The tags and editions of breaks that are another book's. The manuscript's own name no
    edition, or else the commonest."""
    foreign: set[tuple[str, str]] = set()
    for tag in BREAKS:
        editions = Counter(map(_edition, root.iter(tag)))
        own = "" if "" in editions else max(editions, key=editions.__getitem__, default="")
        others = (x for x in editions if x and own not in (x, *x.replace("#", "").split()))
        tags = BREAKS if tag == "lb" else [tag]
        foreign |= {(each, header) for header in others for each in tags}
    return foreign
