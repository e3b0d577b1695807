"""Words and verses as the International Greek New Testament Project marks them up."""

import re
from collections.abc import Iterable
from dataclasses import replace

from uncial.document.alphabet import Alphabet
from uncial.document.page import Glyph, Mark, Region, RegionKind
from uncial.document.scripture import BEFORE_NEW_TESTAMENT, book_named
from uncial.document.text import EDITORS_LETTERS, WRITTEN_MARKS, composed, parts_of_form
from uncial.document.typed import HYPHENS
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.formats.markup import Element, add, write
from uncial.formats.writers.style import Style, spelled
from uncial.formats.writers.tei_words import FIRST_HAND, MODEL, Words, Wrapper, write_signs
from uncial.formats.writers.variation import (
    Break,
    Letter,
    Word,
    letters_after,
    units_in,
    words_in,
)

_TITLES = "incipit", "explicit"
_ATTACHED = re.compile(f"(?:{EDITORS_LETTERS.pattern})*")
_ATTACHED_BEFORE = re.compile(f"(?:{EDITORS_LETTERS.pattern})*\\Z")

# A region outside the columns, and the IGNTP's name for where it lies.
Margin = tuple[Region, str]


class IgntpWords(Words):
    """`margins` are by the id of the line that they stand beside."""

    def __init__(
        self,
        alphabet: Alphabet,
        style: Style,
        hands: dict[str, str],
        margins: dict[int, list[Margin]],
    ) -> None:
        super().__init__(alphabet, lambda g, end: spelled(g, style, alphabet, bool(end)), hands)
        self._style = style
        self._margins, self._due = margins, list[Margin]()
        self._count = 0

    @property
    def _knows_ends(self) -> bool:
        return True

    def fill_book(self, body: Element, breaks: Iterable[Break]) -> None:
        verses, rest = _Verses(body), list[Break]()
        for unit in units_in(words_in(letters_after(breaks, rest), self._alphabet), self._alphabet):
            inner = (letter.glyph.verse for word in unit.words for letter in word)
            reference = unit.opening.glyph.verse if unit.opening else ""
            if verses.turn_to(reference or next(filter(None, inner), "")):
                self._count = 0
            self._unit(verses.block, unit)
            self._write_margins(verses.block)
        for each in rest:
            self._break(verses.block, each, False)
        self._write_margins(verses.block)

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
            breaks = [Break(x, [("lb", {})] * bool(at)) for at, x in enumerate(region.lines)]
            IgntpWords(self._alphabet, self._style, self._hands, {}).fill(holder, breaks)

    def _break(self, parent: Element, each: Break, is_in_word: bool) -> None:
        super()._break(parent, each, is_in_word)
        self._due += self._margins.pop(each.line.id, [])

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
        notes = [glyph.note for glyph, _ in word if glyph.note]
        holder = parent
        if not all(Mark.GAP in glyph.marks for glyph, _ in word):
            self._count += 2 * (not self._is_correction)
            holder = add(parent, "w", n=None if self._is_correction else self._count)
        self._wrapped(holder, word, word[0], 0)
        self._loose(parent, after[size:])
        for note in notes:
            add(parent, "note", note, type="editorial")

    def _loose(self, parent: Element, signs: str) -> None:
        for part in signs.split():
            if EDITORS_LETTERS.search(part):
                write_signs(add(parent, "w"), part)
            else:
                add(parent, "pc", part)

    def _text(self, parent: Element, text: str) -> None:
        if text in self._alphabet and (meaning := self._alphabet.letter(text).stands_for):
            add(parent, "ex", meaning.lower(), rend=text)
        else:
            write(parent, composed(text))

    def _note(self, parent: Element, note: str) -> None:
        """It follows the word."""

    def _stroke(self, parent: Element, omitted: str) -> None:
        add(parent, "ex", omitted, rend=WRITTEN_MARKS[Mark.FINAL_NU])

    def _gap(self, parent: Element, glyph: Glyph) -> None:
        if Mark.GAP in glyph.marks and not glyph.is_illegible:
            add(parent, "gap", reason="lacuna")
        else:
            size = {"unit": "char", "extent": glyph.extent or 1}
            add(parent, "gap", reason="illegible", resp=MODEL if glyph.is_unread else None, **size)

    def _milestones(self, parent: Element, glyph: Glyph) -> None:
        super()._milestones(parent, replace(glyph, verse="") if glyph.verse else glyph)

    def _addition(self, glyph: Glyph) -> Wrapper:
        return None if self._is_correction else super()._addition(glyph)

    def _responsibility(self, glyph: Glyph) -> Wrapper:
        return None

    def _hand(self, name: str | None) -> str:
        if name is None:
            return FIRST_HAND
        return self._hands.setdefault(name, re.sub(r"[\s#%\[\]:]+", "_", name) or "corrector")


def _relabelled(letter: Letter, label: str) -> Letter:
    is_same = label == letter.glyph.label
    return letter if is_same else Letter(replace(letter.glyph, label=label), letter.breaks)


def _without_hyphen(glyph: Glyph) -> Glyph:
    has_one = len(glyph.label) > 1 and glyph.label.endswith(HYPHENS)
    return replace(glyph, label=glyph.label[:-1]) if has_one else glyph


class _Verses:
    """The divisions for the book and the chapter, and the `block` of the verse that is open."""

    def __init__(self, body: Element) -> None:
        self._body = self._book = self._chapter = body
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
        self._reference = reference
        if reference == UNKNOWN:
            self._open = add(self._chapter, "ab")
            return True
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
        self._open = add(self._chapter, "ab", n=code, part="F" if verse != reference else None)
        self._open.tail = "\n"
        return True


def _codes(reference: str) -> tuple[str, str, str]:
    """Of the book, the chapter and the verse: B02K8V11 in the New Testament, and else Isa.6.1."""
    name, _, place = reference.rpartition(" ")
    book, (chapter, _, verse) = book_named(name), place.partition(":")
    if book is None:
        return name, chapter * bool(verse), reference
    is_new = book.number > BEFORE_NEW_TESTAMENT
    code = f"B{book.number - BEFORE_NEW_TESTAMENT:02}" if is_new else book.osis
    if not verse:
        return code, place * (place in _TITLES), f"{code}{'.' * (not is_new)}{place}"
    part = f"{code}K{chapter}" if is_new else f"{code}.{chapter}"
    return code, part, f"{part}{'V' if is_new else '.'}{verse}"
