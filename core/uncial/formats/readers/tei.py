"""TEI with page, column and line breaks: the first hand's text, with the others' beside it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from uncial.document.abbreviations import is_nomen_sacrum
from uncial.document.page import WORD_KINDS, Glyph, Mark, RegionKind
from uncial.document.text import APOSTROPHES, EDITORS_LETTERS, ILLEGIBLE_LETTER, READ_MARKS
from uncial.document.typed import editorial_run, exact_token, gap_run, run, written_sign
from uncial.formats.markup import Element
from uncial.formats.readers import tei_conventions as tei
from uncial.formats.readers.draft import Draft, kind_named
from uncial.formats.readers.drafter import (
    BLANK,
    JOINED,
    PARAGRAPHOS,
    SPACE,
    WORD_START,
    Drafter,
    HandReading,
)
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.tei_breaks import Breaks, outline_of
from uncial.formats.readers.tei_source import break_names_of, source_in
from uncial.formats.writers.style import is_wide_gap

_BLOCKS = "ab", "p", "l", "head", "line", "item", "div", "lg"
_EDITORS_OWN = "teiHeader", "facsimile", "standOff", "figDesc", "desc", "wit", "certainty"
# Neither is text of the columns, but they may have letters.
_NOT_TEXT = "bibl", "index", "witDetail", "metamark"
# What these say of the text is lost, though the text is kept.
_UNFOLLOWED = "addSpan", "delSpan", "restore", "undo"
# Outside a choice, all but the first hold the only text that there is.
_EDITORS_CHOICES = "ex", "expan", "reg", "corr"
_EDITORS_PARTS = "translation", "commentary", "apparatus", "bibliography"
# How the IGNTP and INTF write a reading that has no text.
_OMISSION_SIGN, _OMISSION_WORDS = "⸆", ("om", "om.")
_POINTS = frozenset("·\u0387˙.:,;/›")
_SPECIAL = re.compile(f"({ILLEGIBLE_LETTER}|{EDITORS_LETTERS.pattern})")


def read_tei(file: ImportFile) -> list[Draft]:
    """Read the TEI in `file` as a draft for each page, with the correctors' readings on the first
    hand's letters."""
    root = file.root
    walk = _Walk(root, file.path)
    if root.find(".//text/body") is None:
        for source in root.iter("sourceDoc"):
            walk.children(source)
    texts = root.xpath("descendant::text[not(ancestor::text)]")
    for text in texts or ([root] if root.find("sourceDoc") is None else []):
        walk.children(text)
    drafts, description = walk.drafter.finished(), source_in(root, walk.is_uncials)
    for draft in drafts:
        draft.source = description
        draft.break_names = break_names_of(draft)
    return drafts


class _Inside(NamedTuple):
    """What the enclosing elements say of a text."""

    marks: frozenset[Mark] = frozenset()
    hand: str = ""
    is_word: bool = False
    is_bound: bool = False
    is_expanded: bool = False
    is_correction: bool = False


class _Walk:
    """Goes through the text in order."""

    def __init__(self, root: Element, path: Path) -> None:
        self.drafter, self._uses = Drafter(path, numbers_entries=True), tei.Conventions(root)
        self.is_uncials = self._uses.is_uncials
        self._breaks = Breaks(root, self.drafter, self._uses)
        self._inside = _Inside()
        # Whether the open word has a letter or a gap yet, and whether a wide gap came last.
        self._is_word_begun = self._is_after_wide_gap = False
        self._handlers: dict[str, Callable[[Element], object]] = {
            **dict.fromkeys(_EDITORS_OWN, lambda _: None),
            **dict.fromkeys(_NOT_TEXT, self._leave_out),
            **dict.fromkeys(_BLOCKS, self._block),
            **dict.fromkeys((*tei.BREAKS, "surface", "milestone"), self._break),
            **dict.fromkeys(("fw", "margin", "seg", "note"), self._aside),
            **dict.fromkeys(("front", "back"), self._pass_over),
            **dict.fromkeys(("figure", "graphic", "g"), self._picture),
            **dict.fromkeys(("subst", "add"), self._addition),
            "w": self._word,
            "phr": self._phrase,
            "label": lambda x: (self._leave_out if tei.plain(x).isascii() else self._span)(x),
            "num": self._number,
            "pc": self._point,
            "ex": self._expansion,
            "app": self._apparatus,
            "choice": self._choice,
            "zone": self._zone,
            "gap": self._gap,
            "space": self._space,
            "handShift": self._change_of_hand,
        }

    def children(self, element: Element) -> None:
        if text := element.text:
            self._text(text)
        for child in element.iterchildren("*") if len(element) else ():
            self._handlers.get(child.tag, self._span)(child)
            if tail := child.tail:
                self._text(tail)

    def _element(self, element: Element) -> None:
        self._handlers.get(element.tag, self._span)(element)

    @contextmanager
    def _within(self, **fields: Any) -> Iterator[None]:
        before, self._inside = self._inside, self._inside._replace(**fields)
        yield
        self._inside = before

    def _text(self, text: str) -> None:
        if any(map(str.isalpha, text)):
            self._keep_word_whole(is_wide=False)
        for part in _runs(text, self._inside):
            self.drafter.put(part)

    def _keep_word_whole(self, is_wide: bool) -> None:
        """Call before letters or a gap. A wide gap parts words, unless its sides are joined."""
        if self._inside.is_word and self._is_word_begun and (is_wide or self._is_after_wide_gap):
            self.drafter.put(JOINED)
        self._is_word_begun, self._is_after_wide_gap = True, is_wide

    def _start_word(self, element: Element) -> None:
        """The end of a word is not joined across a wide gap that lies outside it."""
        if element.get("part") not in ("M", "F"):
            self.drafter.put(WORD_START)
        elif not (self._is_after_wide_gap or self._is_only_a_wide_gap(element)):
            self.drafter.put(JOINED)
        self._is_word_begun = False

    def _is_only_a_wide_gap(self, word: Element) -> bool:
        gaps = [] if tei.plain(word) else map(self._uses.gap, word.iter("gap"))
        return any(gap and is_wide_gap(gap) for gap in gaps)

    def _leave_out(self, element: Element) -> None:
        self.drafter.skipped.append(element.tag)

    def _span(self, element: Element) -> None:
        if element.tag in _UNFOLLOWED:
            self._leave_out(element)
        elif element.tag == "del" and self._inside.is_correction:
            self.drafter.skipped.append("deletion within a correction")
        elif element.tag == "supplied" and re.search("omitted|subaud", element.get("reason", "")):
            self.drafter.put(editorial_run(f"⟨{tei.plain(element) or '…'}⟩"))
            return
        marks = self._inside.marks | self._uses.marks_of(element)
        hand = self._inside.hand
        if element.tag == "hi" and element.get("hand") and self.is_uncials:
            hand = self._uses.hand_of(element)
        is_expanded = self._inside.is_expanded or element.tag == "expan"
        with self._within(marks=marks, hand=hand, is_expanded=is_expanded):
            self.children(element)

    def _word(self, element: Element) -> None:
        attributes = dict(element.items())
        text = (element.text or "").strip()
        # The Sinaiticus Project's first version has its punctuation in words.
        is_point = text in _POINTS and not len(element)
        if is_point or (not attributes.get("n", "0").isdecimal() and tei.is_sign(element)):
            self._point(element)
            return
        if not self._inside.is_bound:
            self._start_word(element)
        before = self._inside
        self._inside = _in_word(before)
        if "rend" in attributes or "type" in attributes or element.tag == "num":
            self._span(element)
        else:
            self.children(element)
        self._inside = before

    def _phrase(self, element: Element) -> None:
        if tei.is_bound_group(element):
            self.drafter.put(WORD_START)
            self._is_word_begun = False
            with self._within(is_word=True, is_bound=True):
                self.children(element)
        else:
            self._span(element)

    def _number(self, element: Element) -> None:
        is_word = self._uses.has_words and not self._inside.is_word and element.find("w") is None
        (self._word if is_word else self._span)(element)

    def _point(self, element: Element) -> None:
        """A sign that is drawn with letters is none."""
        name, text = element.get("n", ""), tei.plain(element)
        if name.startswith(("paragraphus", "pgline")) or text == "¶":
            self.drafter.put(PARAGRAPHOS)
        elif text in (*APOSTROPHES, "'"):
            self.drafter.put_point(run(APOSTROPHES[0]))
        elif any(c.isalpha() and c not in "ʼʹʹ" for c in text):
            self.drafter.skipped.append(f"sign {name if tei.is_sign(element) else text}")
        elif text and self.is_uncials:
            label, marks = exact_token(text) if len(text) == 2 else (text, frozenset())
            self.drafter.put_point(written_sign(label, *marks, *self._inside.marks - WORD_KINDS))
        elif text:
            # Other editors also mark up punctuation that is not on the page.
            self.drafter.put_point(run(text))

    def _space(self, element: Element) -> None:
        if element.get("unit", "").startswith("line") or element.get("dim") == "vertical":
            self._leave_out(element)
        else:
            self.drafter.put(BLANK)
        self._text(" ")

    def _expansion(self, element: Element) -> None:
        if sign := tei.sign_expanded_by(element):
            self._text(sign)
            if READ_MARKS.get(sign) == Mark.FINAL_NU:
                self._check_stroke(element)
        elif letters := "".join(filter(str.isalpha, tei.plain(element))):
            self.drafter.put(editorial_run(f"({letters})"))

    def _check_stroke(self, element: Element) -> None:
        word = element.getparent()
        letters = (word.text or "").strip() if word.tag == "w" and len(word) == 1 else ""
        if len(letters) == 2 and is_nomen_sacrum(letters):
            self.drafter.page.notes.append(f"the nu stroke on {letters} may be its overline")

    def _gap(self, element: Element) -> None:
        if gap := self._uses.gap(element):
            self._keep_word_whole(is_wide_gap(gap))
            is_joined = self._inside.is_word or gap.is_illegible
            if self._uses.is_between_words(element) and not is_joined:
                self.drafter.put(WORD_START)
            self.drafter.put(gap)
        else:
            self._space(element)

    def _picture(self, element: Element) -> None:
        if element.tag == "g" and (element.text or len(element)):
            self._span(element)
        else:
            self._leave_out(element)

    def _change_of_hand(self, element: Element) -> None:
        name = (element.get("new") or element.get("n", "")).lstrip("#")
        self.drafter.put(run("", note="change of hand" + (f" to {name}" if name else "")))

    def _pass_over(self, matter: Element) -> None:
        """The body may start on the last page of the front matter."""
        if tei.plain(matter):
            self.drafter.skipped.append(f"{matter.tag} matter")
        if matter.tag == "front":
            for page_break in matter.iter("pb"):
                self._break(page_break)

    def _zone(self, element: Element) -> None:
        if next(element.iterancestors("line"), None) is None:
            self._region(element, kind_named(element.get("type", "")), element)
        else:
            self._span(element)

    def _region(self, element: Element, kind: RegionKind, zone: Element | None) -> None:
        self.drafter.start_region(kind, outline_of(zone, self._breaks.corner))
        self.children(element)
        self.drafter.end_region()

    def _block(self, element: Element) -> None:
        drafter, tag, name = self.drafter, element.tag, element.get("type", "")
        zone, kind = self._breaks.place(element), kind_named(name)
        is_unbroken = tag in ("l", "line", "head") and element.find(".//lb") is None
        is_line = is_unbroken and tag != "head"
        is_about = self._uses.is_epidoc and element.getparent().tag == "body" and name != "edition"
        if is_about or (tag == "div" and name in _EDITORS_PARTS):
            drafter.skipped.append(name or tag)
        elif tag == "head" and is_unbroken and self._uses.has_lines and not drafter.is_in_line:
            self._beside(element, RegionKind.TITLE)
        elif not is_line and (zone is not None or kind != RegionKind.COLUMN):
            self._region(element, kind, zone)
        else:
            if name == "textpart" and (side := tei.side_of(element)):
                drafter.in_place(partial(drafter.start_page, side))
            elif name == "textpart" and self._uses.is_column(element):
                drafter.in_place(drafter.end_region)
            if is_line or not self._uses.has_lines:
                outline = outline_of(element if zone is None else zone, self._breaks.corner)
                drafter.in_place(partial(drafter.start_line, outline))
            self._text(" ")
            is_verse = tag == "ab" or (tag == "div" and tei.part_kind(element) == "verse")
            if is_verse and (verse := self._uses.verse_of(element)):
                if tei.is_absent(element):
                    drafter.pass_verse(verse)
                drafter.start_verse(verse, element.get("part") in ("M", "F"))
                self.children(element)
                drafter.verse = ""
            else:
                self.children(element)

    def _aside(self, element: Element) -> None:
        drafter, kind = self.drafter, tei.aside_kind(element)
        # Within a corrector's reading, a margin only says where that is written.
        is_place = (
            self._inside.is_correction and element.tag == "seg" and element.find("w") is not None
        )
        if tei.is_sign(element):
            self._point(element)
        elif element.tag == "note" and tei.is_editors(element):
            self._note(element)
        elif kind is None or is_place or (drafter.is_in_margin and drafter.is_in_reading):
            self._span(element)
        else:
            drafter.in_place(partial(self._beside, element, kind), is_break=False)

    def _note(self, element: Element) -> None:
        if element.get("type") == "commentary":
            # It stands for writing that was not transcribed.
            self.drafter.put(WORD_START)
            self.drafter.put(gap_run())
        if text := tei.plain(element):
            self.drafter.put(run("", note=text))

    def _beside(self, element: Element, kind: RegionKind) -> None:
        before, self._inside = self._inside, _Inside()
        outline = outline_of(self._breaks.place(element), self._breaks.corner)
        with self.drafter.beside(kind, outline, tei.margin_side(element)):
            self.children(element)
        self._inside = before

    def _break(self, element: Element) -> None:
        if self._breaks.take(element, self._inside.is_word):
            self.children(element)

    def _choice(self, element: Element) -> None:
        options = [x for x in element.iterchildren("*") if x.tag not in _EDITORS_CHOICES]
        with self._within(is_expanded=element.find("expan") is not None):
            for chosen in (options or element.findall("expan"))[:1]:
                self._element(chosen)

    def _apparatus(self, element: Element) -> None:
        readings = element.xpath("lem | rdg | rdgGrp/lem | rdgGrp/rdg")
        if not readings:
            return
        first = tei.first_reading(readings)
        own = [] if tei.is_second_thought(first) else [first]
        others = [x for x in readings if x not in own]
        if first.tag == "lem" and not any(x.get("wit") or x.get("hand") for x in others):
            self.drafter.skipped += ["other editor's reading"] * len(others)
            others = []
        self._compare(own, [(self._uses.hand_of(x), [x]) for x in others])
        for note in element.iterchildren("note"):
            self._aside(note)

    def _addition(self, element: Element) -> None:
        if element.tag == "add" and self._inside.is_correction:
            self.children(element)
        elif element.tag == "add" and element.get("place") == "inline":
            with self._within(hand=self._uses.hand_of(element)):
                self.children(element)
        else:
            # A hand's additions in one substitution are a single change.
            changes: dict[str, list[Element]] = {}
            for added in [element] if element.tag == "add" else element.findall("add"):
                changes.setdefault(self._uses.hand_of(added), []).append(added)
            deleted = element.findall("del") if element.tag == "subst" else []
            self._compare(deleted, list(changes.items()))

    def _compare(self, first: list[Element], others: list[tuple[str, list[Element]]]) -> None:
        own = self._reading(first)
        with self._within(is_correction=True):
            theirs = [(hand, self._reading(parts)) for hand, parts in others]
        self.drafter.put_variant(own, theirs)

    def _reading(self, parts: list[Element]) -> HandReading:
        with self.drafter.reading() as reading:
            for part in parts:
                if tei.plain(part).lower() not in _OMISSION_WORDS:
                    self._span(part)
        return reading


@lru_cache(maxsize=64)
def _in_word(inside: _Inside) -> _Inside:
    return inside._replace(is_word=True)


@lru_cache(maxsize=100_000)
def _runs(text: str, inside: _Inside) -> tuple[Glyph, ...]:
    """Shared, as a whole codex repeats its words."""
    text = re.sub(r"\s+", "" if inside.is_word else " ", text.replace(_OMISSION_SIGN, ""))
    runs = []
    for at, part in enumerate(_SPECIAL.split(text)):
        if part == ILLEGIBLE_LETTER:
            runs.append(gap_run(1))
        elif at % 2 and (inside.is_expanded or inside.is_word):
            runs.append(editorial_run(part))
        elif part:
            runs.append(SPACE if part == " " else run(part, *inside.marks, hand=inside.hand))
    return tuple(runs)
