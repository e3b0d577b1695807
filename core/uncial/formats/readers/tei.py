"""TEI with page, column and line breaks: the first hand's text, with the others' beside it."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from uncial.document.page import Glyph, Mark, Point, RegionKind
from uncial.document.text import clusters
from uncial.document.typed import gap_run, run
from uncial.errors import FileError
from uncial.formats.markup import XML_ID, Element, number_in
from uncial.formats.readers.corrections import as_corrected, corrected
from uncial.formats.readers.draft import (
    Draft,
    DraftLine,
    DraftRegion,
    kind_named,
    require_one_book,
    require_one_page,
    stem_of,
)
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.tei_facsimile import describe, outline_of

_MARKS = {"unclear": Mark.UNCERTAIN, "supplied": Mark.SUPPLIED, "del": Mark.DELETED}
_BREAKS = "pb", "cb", "lb"
_BLOCKS = {"ab", "p", "l", "head", "line", "item", "div", "lg"}
_EDITORS_OWN = {"ex", "teiHeader", "facsimile", "standOff", "figDesc", "desc", "wit"}
# Outside a choice, these hold the only text that there is.
_EDITORS_CHOICES = {"ex", "expan", "reg", "corr"}
_EDITORS_PARTS = {"translation", "commentary", "apparatus", "bibliography"}
_FIRST_HAND = re.compile(r"orig|main-corr|first-?hand|\*$", re.I)
_OVERLINED = re.compile(r"nomSac|nomen|overline|supraline|^ol\d?$", re.I)
_EXPANSION = re.compile(r"\([^()]*\)")


def read_tei(file: ImportFile) -> list[Draft]:
    root, path, hand = file.root, file.path, file.hand
    walk = _Walk(root, path)
    if root.find(".//text/body") is None:
        for source in root.iter("sourceDoc"):
            walk.children(source)
    for text in root.xpath("descendant::text[not(ancestor::text)]"):
        walk.children(text)
    drafts = walk.finished()
    if not drafts:
        raise FileError(path, "it has no transcribed text")
    if hand:
        if hand not in walk.hands:
            known = f"; it has {', '.join(sorted(walk.hands))}" * bool(walk.hands)
            raise FileError(path, f"it has no corrections by a hand called {hand}{known}")
        for line in (line for draft in drafts for line in draft.lines):
            line.runs = as_corrected(line.runs, hand)
    return drafts


class _Walk:
    """Goes through the text in order, with the marks of the elements that it is inside."""

    def __init__(self, root: Element, path: Path) -> None:
        self.hands: set[str] = set()
        self._path = path
        self._places = {x.get(XML_ID): x for x in root.iter("surface", "zone", "graphic")}
        notes = root.iter("handNote")
        self._hand_names = {x.get(XML_ID): x.get("n") or x.get(XML_ID) for x in notes}
        self._has_lines = root.find(".//lb") is not None
        self._foreign = _foreign_breaks(root)
        self._drafts: list[Draft] = []
        self._skipped: list[str] = []
        self._lines_on_page = self._page_start = 0
        self._corner: Point = 0, 0
        self._region: DraftRegion | None = None
        self._line: DraftLine | None = None
        self._inside = run("")
        self._is_in_word = self._is_expanded = False
        # Another reading of a place is collected here instead, and breaks no line.
        self._aside: list[Glyph] | None = None
        self._waiting: list[Glyph] = []
        # Where each letter so far has been put.
        self._written: list[tuple[DraftLine, int]] = []

    def finished(self) -> list[Draft]:
        for draft in self._drafts:
            for region in draft.regions:
                region.lines = [x for x in region.lines if x.has_place or x.text.strip()]
        drafts = [draft for draft in self._drafts if draft.lines]
        for draft in drafts:
            draft.is_one_of_many = len(drafts) > 1
        if len(drafts) == 1 and not drafts[0].images:
            drafts[0].name = stem_of(self._path)
        if drafts:
            drafts[0].pass_over(self._skipped)
        return drafts

    def children(self, element: Element) -> None:
        self._text(element.text)
        for child in element.iterchildren("*"):
            self._element(child)
            self._text(child.tail)

    def _text(self, text: str | None) -> None:
        text = _EXPANSION.sub("", text or "") if self._is_expanded else text or ""
        text = re.sub(r"\s+", "" if self._is_in_word else " ", text)
        if text.strip() or (text and self._line):
            require_one_page(self._path, 0, len(self._written) - self._page_start + len(text))
            # One run a letter, so that a correction or a note can be put on any of them.
            for part in clusters(text):
                self._put(_letter(part, self._inside.marks, self._inside.hand))

    def _put(self, piece: Glyph) -> None:
        if self._aside is not None:
            self._aside.append(piece)
            return
        if self._line is None and not piece.label:
            self._waiting.append(piece)
            return
        line = self._line or self._start_line(None)
        if piece.label.strip():
            self._written.append((line, len(line.runs)))
        line.runs.append(piece)

    def _element(self, element: Element) -> None:
        tag = element.tag
        if tag in _BREAKS and (tag, _edition(element)) in self._foreign:
            self._skipped.append(f"{tag} of {_edition(element)}")
        elif tag == "div" and element.get("type") in _EDITORS_PARTS:
            self._skipped.append(element.get("type"))
        elif tag in ("front", "back"):
            self._pass_over(element)
        elif tag == "zone" and next(element.iterancestors("line"), None) is None:
            self._start_region(element, kind_named(element.get("type", "")))
            self.children(element)
            self._region = self._line = None
        elif tag in (*_BREAKS, "surface", "milestone"):
            self._break(element)
        elif tag in ("app", "choice", "subst", "add"):
            self._readings(element)
        elif tag in ("fw", "margin") or (tag in ("note", "seg") and _is_marginal(element)):
            self._beside(element, RegionKind.TITLE if tag == "fw" else RegionKind.MARGIN)
        elif tag == "head" and self._is_outside_lines(element):
            self._beside(element, RegionKind.TITLE)
        elif tag == "note":
            self._annotate(" ".join("".join(element.itertext()).split()))
        elif tag == "gap":
            self._put(_gap(element))
        elif tag == "space":
            self._put(run(" "))
        elif tag in ("figure", "graphic") or (tag == "g" and not element.text and not len(element)):
            self._skipped.append(tag)
        elif tag in _BLOCKS:
            self._block(element)
        elif tag == "expan":
            before, self._is_expanded = self._is_expanded, True
            self._span(element)
            self._is_expanded = before
        elif tag not in _EDITORS_OWN:
            self._span(element)

    def _pass_over(self, matter: Element) -> None:
        """The body may start on the last page of the front matter."""
        self._skipped += [f"{matter.tag} matter"] * any(map(str.strip, matter.itertext()))
        if matter.tag == "front":
            for page_break in matter.iter("pb"):
                self._element(page_break)

    def _is_outside_lines(self, element: Element) -> bool:
        return self._has_lines and self._line is None and element.find(".//lb") is None

    def _span(self, element: Element) -> None:
        marks = {_MARKS[element.tag]} if element.tag in _MARKS else set()
        if element.tag == "del" and "eras" in element.get("rend", ""):
            marks = {Mark.ERASED}
        if any(_OVERLINED.search(element.get(name, "")) for name in ("type", "rend")):
            marks.add(Mark.OVERLINE)
        if element.tag == "supplied" and "omitted" in element.get("reason", ""):
            self._skipped.append("supplied omission")
            return
        is_word = element.tag == "w" and element.get("part") not in ("M", "F")
        if element.tag == "w":
            self._put(run("", Mark.WORD_START if is_word else Mark.JOINED))
        before = self._is_in_word
        self._is_in_word |= element.tag == "w"
        with self._within(marks=self._inside.marks | marks):
            self.children(element)
        self._is_in_word = before

    @contextmanager
    def _within(self, **fields: Any) -> Iterator[None]:
        before, self._inside = self._inside, replace(self._inside, **fields)
        yield
        self._inside = before

    def _block(self, element: Element) -> None:
        zone, kind = self._place(element), kind_named(element.get("type", ""))
        is_line = element.tag in ("l", "line") and element.find(".//lb") is None
        is_region = not is_line and (zone is not None or kind != RegionKind.COLUMN)
        if is_region:
            self._start_region(zone, kind)
        elif is_line or not self._has_lines:
            self._start_line(element if zone is None else zone)
        self._text(" ")
        if element.tag == "ab" and not is_region and element.get("n"):
            self._put(run("", verse=element.get("n")))
        self.children(element)
        if is_region:
            self._region = self._line = None

    def _beside(self, element: Element, kind: RegionKind) -> None:
        resumed = self._region, self._line, self._is_in_word
        self._start_region(self._place(element), kind)
        self._is_in_word = False
        self.children(element)
        self._region, self._line, self._is_in_word = resumed

    def _annotate(self, note: str) -> None:
        if self._aside is None and self._written and self._written[-1][0] is self._line:
            line, at = self._written[-1]
            line.runs[at] = replace(line.runs[at], note=f"{line.runs[at].note} {note}".strip())
        elif note:
            self._put(run("", note=note))

    def _break(self, element: Element) -> None:
        kind = {"page": "pb", "column": "cb", "line": "lb"}.get(element.get("unit"), element.tag)
        if self._aside is not None:
            return
        if kind in ("pb", "surface"):
            self._start_page(element)
            self.children(element)
        elif kind == "cb":
            self._start_region(self._place(element), RegionKind.COLUMN)
        elif kind == "lb":
            opening = self._start_line(self._place(element)).runs
            is_mid_word = self._is_in_word and not any(x.marks for x in opening)
            if element.get("break") == "no" or is_mid_word:
                self._put(run("", Mark.JOINED))
            self.children(element)
        elif element.get("unit") == "verse":
            self._put(run("", verse=element.get("n", "")))
        elif element.get("unit") == "paragraphos":
            self._put(run("", Mark.PARAGRAPHOS))
        elif element.get("unit") == "section":
            (self._line or self._start_line(None)).section = element.get("n", "")
        else:
            self._skipped.append("milestone")

    def _readings(self, element: Element) -> None:
        if element.tag == "choice":
            options = [x for x in element.iterchildren("*") if x.tag not in _EDITORS_CHOICES]
            before, self._is_expanded = self._is_expanded, element.find("expan") is not None
            for chosen in options[:1]:
                self._element(chosen)
            self._is_expanded = before
        elif element.tag == "add" and element.get("place") == "inline":
            with self._within(hand=self._hand_of(element)):
                self.children(element)
        elif element.tag == "app":
            readings = element.xpath("lem | rdg | rdgGrp/lem | rdgGrp/rdg")
            first = next(filter(_is_first_hand, readings), readings[0] if readings else None)
            self._compare([first] * bool(readings), [x for x in readings if x is not first])
        elif self._aside is not None:
            # Within a corrector's reading, what is added is part of that reading.
            self.children(element)
        else:
            additions = [element] if element.tag == "add" else element.findall("add")
            self._compare(element.findall("del") if element.tag == "subst" else [], additions)

    def _compare(self, first: list[Element], others: list[Element]) -> None:
        start = len(self._written)
        for element in first:
            self._span(element)
        texts: dict[tuple[str, Element], str] = {}
        for other in others if self._aside is None else ():
            collected = self._aside = list[Glyph]()
            self.children(other)
            self._aside = None
            # A hand's additions in one substitution are a single change.
            change = self._hand_of(other), other.getparent() if other.tag == "add" else other
            text = "".join(x.label for x in collected if Mark.DELETED not in x.marks)
            texts[change] = texts.get(change, "") + text
        for (hand, _), text in texts.items():
            self.hands.add(hand)
            self._correct(start, hand, text)

    def _correct(self, start: int, hand: str, text: str) -> None:
        """What replaces nothing is added to the letter before it."""
        is_addition = start == len(self._written)
        places = self._written[start - is_addition :]
        if not places:
            self._put(run("", note=f"{hand} adds {text}"))
            return
        old = [line.runs[at] for line, at in places]
        new = corrected(old, hand, old[0].label * is_addition + text)
        for (line, at), glyph in zip(places, new, strict=True):
            line.runs[at] = glyph

    def _hand_of(self, element: Element) -> str:
        parent = element.getparent()
        shared = parent.get("hand") if parent.tag == "subst" else None
        names = element.get("hand"), shared, element.get("n"), element.get("wit")
        name = next(filter(None, names), "").lstrip("#") or "corrector"
        return self._hand_names.get(name) or name

    def _place(self, element: Element) -> Element | None:
        ref = element.get("facs", "").split()[:1]
        return self._places.get(ref[0].lstrip("#")) if ref else None

    def _start_page(self, element: Element | None) -> Draft:
        number = "" if element is None else element.get("n", "")
        draft = Draft(self._path, f"{stem_of(self._path)}-{number or len(self._drafts) + 1}")
        draft.citation, self._corner = number, (0, 0)
        if element is not None:
            place = element if element.tag == "surface" else self._place(element)
            self._corner = describe(draft, element, place)
        self._drafts.append(draft)
        require_one_book(self._path, len(self._drafts))
        self._lines_on_page, self._page_start = 0, len(self._written)
        self._region = self._line = None
        return draft

    def _start_region(self, zone: Element | None, kind: RegionKind) -> DraftRegion:
        draft = self._drafts[-1] if self._drafts else self._start_page(None)
        self._region, self._line = DraftRegion(kind, outline=outline_of(zone, self._corner)), None
        draft.regions.append(self._region)
        return self._region

    def _start_line(self, zone: Element | None) -> DraftLine:
        region = self._region or self._start_region(None, RegionKind.COLUMN)
        self._lines_on_page += self._line is None or bool(self._line.text.strip())
        require_one_page(self._path, self._lines_on_page - 1, 0)
        # A verse or a word that opens just before a break belongs to the line after it.
        ended = self._line.runs if self._line else []
        while ended and not ended[-1].label.strip() and Mark.JOINED not in ended[-1].marks:
            self._waiting.insert(0, ended.pop())
        self._line = DraftLine(self._waiting, outline=outline_of(zone, self._corner))
        self._waiting = []
        region.lines.append(self._line)
        return self._line


@lru_cache(maxsize=4096)
def _letter(text: str, marks: frozenset[Mark], hand: str) -> Glyph:
    """Shared, as a whole codex has millions."""
    return run(text, *marks, hand=hand)


def _gap(element: Element) -> Glyph:
    """Only what is illegible is known to take room on the line."""
    is_in_letters = element.get("unit", "").startswith(("char", "letter"))
    if not (is_in_letters and "illegible" in element.get("reason", "")):
        return gap_run()
    return gap_run(round(number_in(element.get("quantity")) or 0), element.get("resp") == "#model")


def _edition(element: Element) -> str:
    return str(element.get("ed") or element.get("edRef", "")).lstrip("#")


def _foreign_breaks(root: Element) -> set[tuple[str, str]]:
    """The tags and editions of breaks that are another book's. The manuscript's own name no
    edition, or else the commonest."""
    foreign: set[tuple[str, str]] = set()
    for tag in _BREAKS:
        editions = Counter(map(_edition, root.iter(tag)))
        own = "" if "" in editions else max(editions, key=editions.__getitem__, default="")
        others = (x for x in editions if x and own not in (x, *x.replace("#", "").split()))
        tags = _BREAKS if tag == "lb" else [tag]
        foreign |= {(each, header) for header in others for each in tags}
    return foreign


def _is_marginal(element: Element) -> bool:
    return "margin" in element.get("place", "") or element.get("type") == "margin"


def _is_first_hand(reading: Element) -> bool:
    names = (reading.get(name, "") for name in ("type", "hand", "wit", "n"))
    return any(map(_FIRST_HAND.search, names))
