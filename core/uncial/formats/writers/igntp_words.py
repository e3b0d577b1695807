"""Words and verses as the International Greek New Testament Project marks them up."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from uncial.document.alphabet import Alphabet
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import STRUCK_MARKS, UNLABELLED, Glyph, Mark, Region, RegionKind
from uncial.document.scripture import BEFORE_NEW_TESTAMENT, book_named
from uncial.document.text import (
    APOSTROPHES,
    EDITORS_LETTERS,
    WRITTEN_MARKS,
    clusters,
    composed,
    parts_of_form,
)
from uncial.document.typed import HYPHENS
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.formats.markup import Element, add, write
from uncial.formats.writers.style import Style, spelled
from uncial.formats.writers.tei_words import (
    FIRST_HAND,
    MODEL,
    Words,
    Wrapper,
    doubt_of,
    doubt_on,
    standing_out,
)
from uncial.formats.writers.variation import (
    Break,
    Letter,
    Unit,
    Word,
    is_sign,
    letters_after,
    units_in,
    with_deletions_by,
    words_in,
)

_TITLES = "incipit", "explicit"
_ATTACHED = re.compile(f"(?:{EDITORS_LETTERS.pattern})*")
_ATTACHED_BEFORE = re.compile(f"(?:{EDITORS_LETTERS.pattern})*\\Z")

# A region outside the columns, and the IGNTP's name for where it lies.
Margin = tuple[Region, str]


class IgntpWords(Words):
    """Writes words, corrections and margins in the IGNTP's mark-up.

    `margins` are by the id of the line that they stand beside.

    Criticus loses a word that holds any element but a break, `abbr`, `hi`, `ex`, `supplied`,
    `unclear` or a bare `pc`, and takes a note in a reading for text. So all else follows its word,
    or is a `hi`.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        style: Style,
        hands: dict[str, str],
        margins: dict[int, list[Margin]],
        order: Sequence[str],
    ) -> None:
        super().__init__(
            alphabet, lambda g, end: spelled(g, style, alphabet, bool(end)), hands, order
        )
        self._style = style
        self._margins, self._due = margins, list[Margin]()
        self._count = 0
        self._notes: list[str] = []
        self._milestones_due: list[dict[str, Any]] = []

    @property
    def _knows_ends(self) -> bool:
        return True

    def fill_book(self, body: Element, breaks: Iterable[Break], absent: list[str]) -> None:
        """Write the lines in `breaks` into `body`, by book, chapter and verse. The caller adds to
        `absent` the verses that the manuscript never had, as their pages are reached."""
        verses, rest = _Verses(body, absent), list[Break]()
        for unit in self._units(breaks, rest):
            inner = (letter.glyph.verse for word in unit.words for letter in word)
            reference = unit.opening.glyph.verse if unit.opening else ""
            if verses.turn_to(reference or next(filter(None, inner), "")):
                self._count = 0
            self._unit(verses.block, unit)
            self._write_margins(verses.block)
        for each in rest:
            self._break(verses.block, each, False)
        self._write_margins(verses.block)
        verses.pass_absent("")

    def _units(self, breaks: Iterable[Break], rest: list[Break]) -> Iterator[Unit]:
        """The schema has no `del`, so every deletion is some hand's reading."""
        words = words_in(letters_after(breaks, rest), self._alphabet)
        named = (with_deletions_by(UNNAMED_HAND, x) if _is_only_struck(x) else x for x in words)
        return units_in(named, self._alphabet, self._order)

    def _unit(self, block: Element, unit: Unit) -> None:
        super()._unit(block, unit)
        for note in self._notes:
            add(block, "note", note, type="editorial")
        self._notes.clear()

    def _open(self, parent: Element, letter: Letter) -> None:
        super()._open(parent, letter)
        if parent.tag.endswith("}ab"):
            self._write_margins(parent)

    def _write_margins(self, parent: Element) -> None:
        """Never within a word or a reading, where a collation would take them for text."""
        due, self._due = self._due, []
        for region, place in due:
            kind = "runTitle" if region.kind == RegionKind.TITLE else "marginalia"
            holder = add(add(parent, "seg", type="margin", subtype=place), "fw", type=kind)
            breaks = [
                Break(line, [("lb", {})] if at or standing_out(line) else [])
                for at, line in enumerate(region.lines)
            ]
            IgntpWords(self._alphabet, self._style, self._hands, {}, self._order).fill(
                holder, breaks
            )

    def _break(self, parent: Element, each: Break, is_in_word: bool) -> None:
        # Those of an earlier line cannot wait any longer.
        self._write_milestones(parent)
        super()._break(parent, each, is_in_word)
        self._due += self._margins.pop(each.line.id, [])

    def _boundary(
        self, parent: Element, tag: str, attributes: dict[str, Any], is_in_word: bool
    ) -> None:
        if tag == "milestone" and is_in_word:
            self._milestones_due.append(attributes)
        else:
            super()._boundary(parent, tag, attributes, is_in_word)

    def _write_milestones(self, parent: Element) -> None:
        while self._milestones_due:
            add(parent, "milestone", **self._milestones_due.pop(0))

    def _word(self, parent: Element, word: Word) -> None:
        """Punctuation stands outside it, and a hyphen at a line's end is the editor's."""
        word = [Letter(_without_hyphen(glyph), breaks) for glyph, breaks in word]
        before, first, after = parts_of_form(word[0].glyph.label)
        kept = _ATTACHED_BEFORE.search(before)
        self._loose(parent, before[: kept.start()] if kept else before)
        word[0] = _relabelled(word[0], (kept[0] if kept else "") + first + after)
        before, last, after = parts_of_form(word[-1].glyph.label)
        size = len(kept[0]) if (kept := _ATTACHED.match(after)) else 0
        word[-1] = _relabelled(word[-1], before + last + after[:size])
        end, holder = word[-1].glyph, parent
        has_apostrophe = Mark.APOSTROPHE in end.marks and Mark.SUPPLIED not in end.marks
        if has_apostrophe:
            word[-1] = Letter(replace(end, marks=end.marks - {Mark.APOSTROPHE}), word[-1].breaks)
        if not all(Mark.GAP in g.marks or is_sign(g, self._alphabet) for g, _ in word):
            self._count += 2 * (not self._is_correction)
            number = None if self._is_correction else self._count
            holder = add(parent, "w", n=number, cert=doubt_of(Mark.WORD_START, word))
        self._contents(holder, word)
        if has_apostrophe:
            self._point(parent, APOSTROPHES[0], doubt_on(Mark.APOSTROPHE, end), False)
        self._loose(parent, after[size:])
        self._write_milestones(parent)

    def _loose(self, parent: Element, signs: str) -> None:
        for part in signs.split():
            self._signs(add(parent, "w") if EDITORS_LETTERS.search(part) else parent, part)

    def _editors_punctuation(self, parent: Element, signs: str) -> None:
        is_in_word = not parent.tag.endswith(("}ab", "}rdg", "}fw"))
        for sign in clusters("".join(signs.split())):
            if is_in_word and sign[0].isalnum() and sign not in APOSTROPHES:
                write(parent, composed(sign))
            else:
                add(parent, "pc", composed(sign))

    def _point(self, parent: Element, sign: str, doubt: str | None, is_in_word: bool) -> None:
        if doubt and is_in_word:
            add(add(parent, "hi", cert=doubt), "pc", sign)
        else:
            add(parent, "pc", sign, cert=doubt)

    def _setting(self, parent: Element, glyph: Glyph, is_in_word: bool) -> Element:
        if is_in_word and Mark.SPACE in glyph.marks:
            parent = add(parent, "hi", rend="space-before", cert=doubt_on(Mark.SPACE, glyph))
        return super()._setting(parent, glyph, is_in_word)

    def _text(self, parent: Element, text: str) -> None:
        if text in self._alphabet and (meaning := self._alphabet.letter(text).stands_for):
            add(parent, "ex", meaning.lower(), rend=text)
        else:
            write(parent, composed(text))

    def _note(self, parent: Element, note: str) -> None:
        self._notes.append(note)

    def _stroke(self, parent: Element, omitted: str, doubt: str | None) -> None:
        add(parent, "ex", omitted, rend=WRITTEN_MARKS[Mark.FINAL_NU], cert=doubt)

    def _gap(self, parent: Element, glyph: Glyph) -> None:
        if Mark.GAP in glyph.marks and not glyph.is_illegible:
            size = {"unit": "char", "extent": glyph.extent}
            add(parent, "gap", reason="lacuna", **(size if glyph.extent else {}))
        else:
            size = {"unit": "char", "extent": glyph.extent or 1}
            add(parent, "gap", reason="illegible", resp=MODEL if glyph.is_unread else None, **size)

    def _milestones(self, parent: Element, glyph: Glyph, is_in_word: bool) -> None:
        if Mark.PARAGRAPHOS in glyph.marks:
            add(parent, "pc", "¶")
        if Mark.SPACE not in glyph.marks:
            return
        is_letter = not (glyph.label == UNLABELLED or is_sign(glyph, self._alphabet))
        if not (is_in_word and is_letter and Mark.GAP not in glyph.marks):
            add(parent, "space", cert=doubt_on(Mark.SPACE, glyph))

    def _addition(self, glyph: Glyph) -> Wrapper:
        is_added = glyph.hand and not self._is_correction
        return ("hi", {"hand": self._hand(glyph.hand)}) if is_added else None

    def _deletion(self, glyph: Glyph) -> Wrapper:
        if Mark.ERASED in glyph.marks:
            return "hi", {"rend": "erased"}
        return ("hi", {"rend": "deleted"}) if Mark.DELETED in glyph.marks else None

    def _restoration(self, glyph: Glyph) -> Wrapper:
        if Mark.SUPPLIED not in glyph.marks:
            return None
        source = re.sub(r"[^\w.-]+", "_", glyph.source) or None
        return "supplied", {"reason": "lacuna", "source": source}

    def _responsibility(self, glyph: Glyph) -> Wrapper:
        return None

    def _hand(self, name: str | None) -> str:
        if name is None:
            return FIRST_HAND
        if name not in self._hands:
            code = re.sub(r"[^\w.,*+=?()/-]+", "_", name) or UNNAMED_HAND
            while code in self._hands.values():
                code += "_"
            self._hands[name] = code
        return self._hands[name]


def _is_only_struck(word: Word) -> bool:
    """Whether it has deleted letters, and no hand's correction."""
    is_struck = any(glyph.marks & STRUCK_MARKS for glyph, _ in word)
    return is_struck and not any(glyph.corrections for glyph, _ in word)


def _relabelled(letter: Letter, label: str) -> Letter:
    is_same = label == letter.glyph.label
    return letter if is_same else Letter(replace(letter.glyph, label=label), letter.breaks)


def _without_hyphen(glyph: Glyph) -> Glyph:
    has_one = len(glyph.label) > 1 and glyph.label.endswith(HYPHENS)
    return replace(glyph, label=glyph.label[:-1]) if has_one else glyph


class _Verses:
    """The divisions for the book and the chapter, and the `block` of the verse that is open."""

    def __init__(self, body: Element, absent: list[str]) -> None:
        self._body = self._book = self._chapter = body
        self._absent = absent
        self._open: Element | None = None
        self._reference = ""
        self._codes: tuple[str | None, str] = None, ""

    @property
    def block(self) -> Element:
        if self._open is None:
            self._open = add(self._body, "ab")
        return self._open

    def turn_to(self, verse: str) -> bool:
        """Whether a new one starts."""
        reference = verse.removeprefix(CONTINUED)
        if not verse or (reference == self._reference and verse != reference):
            return False
        self.pass_absent(reference)
        self._reference = reference
        if reference == UNKNOWN:
            self._open = add(self._chapter, "ab")
        else:
            self._open = self._verse(reference, part="F" if verse != reference else None)
        return True

    def pass_absent(self, coming: str) -> None:
        """Writes those that come before this verse, or with none all that are left."""
        while self._absent and (not coming or _precedes(self._absent[0], coming, self._reference)):
            self._verse(self._absent.pop(0), type="absent")

    def _verse(self, reference: str, **attributes: str | None) -> Element:
        book, chapter, code = _codes(reference)
        if book != self._codes[0]:
            self._book = add(self._body, "div", type="book", n=book or None)
        if (book, chapter) != self._codes:
            names = (
                {"type": chapter}
                if chapter in _TITLES
                else {"type": "chapter", "n": chapter or None}
            )
            self._chapter = add(self._book, "div", **names)
        self._codes = book, chapter
        block = add(self._chapter, "ab", n=code, **attributes)
        block.tail = "\n"
        return block


def _precedes(verse: str, coming: str, last: str) -> bool:
    """A book's last verses come before its subscription, and before the next book."""
    (book, _, place), (next_book, _, next_place) = verse.rpartition(" "), coming.rpartition(" ")
    if book != next_book:
        return coming != UNKNOWN and last.rpartition(" ")[0] == book
    own, other = ([*map(int, re.findall(r"\d+", x))] for x in (place, next_place))
    return own < other or next_place == _TITLES[-1]


def _codes(reference: str) -> tuple[str, str, str]:
    """Of the book, the chapter and the verse: B02K8V11 in the New Testament, and else Isa.6.1."""
    name, _, place = reference.rpartition(" ")
    book, (chapter, _, verse) = book_named(name), place.partition(":")
    if book is None:
        if name and verse:
            return name, f"{name}.{chapter}", f"{name}.{chapter}.{verse}"
        return name, chapter if verse else "", reference
    is_new = book.number > BEFORE_NEW_TESTAMENT
    code = f"B{book.number - BEFORE_NEW_TESTAMENT:02}" if is_new else book.osis
    if not verse:
        return code, place if place in _TITLES else "", f"{code}{'' if is_new else '.'}{place}"
    part = f"{code}K{chapter}" if is_new else f"{code}.{chapter}"
    return code, part, f"{part}{'V' if is_new else '.'}{verse}"
