"""The inside of a TEI block: words, and all that an editor has recorded about their letters."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from uncial.document.abbreviations import kind_of_abbreviation
from uncial.document.alphabet import Alphabet
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin
from uncial.document.text import (
    APOSTROPHES,
    EDITORS_LETTERS,
    WRITTEN_MARKS,
    Token,
    parts_of_form,
    spelling,
)
from uncial.document.verses import CONTINUED
from uncial.formats.markup import Element, add, write
from uncial.formats.writers.sources import source_id
from uncial.formats.writers.unchecked import unchecked_marks
from uncial.formats.writers.variation import (
    Break,
    Letter,
    Unit,
    Word,
    is_sign,
    letters_after,
    starts_word,
    units_in,
    words_in,
)

FIRST_HAND, MODEL, LOW = "firsthand", "#model", "low"
_EDITORS_PARTS = re.compile(f"({EDITORS_LETTERS.pattern})")
_KINDS = {Mark.NUMERAL: "num", Mark.NOMEN_SACRUM: "nomSac"}
_RESPONSIBLE = {
    Origin.CONFIRMED: "#scholar",
    Origin.ALIGNED: "#transcription",
    Origin.UNPLACED: "#transcription",
}

Wrapper = tuple[str, dict[str, Any]] | None
# As a `Speller` does it.
Spell = Callable[[Glyph, bool | None], Glyph]


class Words:
    """Writes words and their mark-up into a TEI block.

    Args:
        alphabet: The page's.
        spell: Gives a glyph the text to be written for it.
        hands: Collects an XML id for each hand's name.
        order: The correctors, as the scholar has ordered them.
    """

    _OVERLINE = "overline"

    def __init__(
        self, alphabet: Alphabet, spell: Spell, hands: dict[str, str], order: Sequence[str]
    ) -> None:
        self._order = order
        self._alphabet, self._spell, self._hands = alphabet, spell, hands
        self._is_divided, self._is_correction = True, False
        # From the outermost element inwards.
        self._layers: list[Callable[[Glyph], Wrapper]] = [
            lambda g: ("hi", {"rend": self._OVERLINE}) if Mark.OVERLINE in g.marks else None,
            self._addition,
            self._deletion,
            self._restoration,
            self._damage,
            self._responsibility,
        ]

    @property
    def _knows_ends(self) -> bool:
        """Whether the words as they are written here end where the words themselves do."""
        return self._is_correction

    def fill(self, block: Element, breaks: Sequence[Break]) -> None:
        self._is_divided, rest = any(each.line.is_divided for each in breaks), list[Break]()
        for unit in self._units(breaks, rest):
            self._unit(block, unit)
        for each in rest:
            write(block, "\n")
            self._break(block, each, False)

    def _units(self, breaks: Iterable[Break], rest: list[Break]) -> Iterator[Unit]:
        return units_in(
            words_in(letters_after(breaks, rest), self._alphabet), self._alphabet, self._order
        )

    def _unit(self, block: Element, unit: Unit) -> None:
        if unit.opening:
            self._open(block, unit.opening)
        if not unit.readings:
            self._words(block, unit.words, bool(unit.opening))
            return
        readings = add(block, "app")
        first = add(readings, "rdg", type="orig", hand=self._hand(None))
        self._words(first, unit.words, bool(unit.opening))
        self._is_correction = True
        for hand, words in unit.readings.items():
            reading = add(readings, "rdg", type="corr", hand=self._hand(hand))
            self._words(reading, words, bool(unit.opening and unit.words))
        self._is_correction = False

    def _open(self, parent: Element, letter: Letter) -> None:
        if letter.breaks or starts_word(letter.glyph):
            write(parent, "\n" if letter.breaks else " ")
        for each in letter.breaks:
            self._break(parent, each, False)
        self._milestones(parent, letter.glyph, False)

    def _words(self, parent: Element, words: list[Word], is_open: bool) -> None:
        for at, word in enumerate(words):
            if at or not is_open:
                self._open(parent, word[0])
            finals = [x is word[-1] if self._knows_ends else None for x in word]
            spelled = [
                Letter(self._spell(g, end), b) for (g, b), end in zip(word, finals, strict=True)
            ]
            if is_sign(word[0].glyph, self._alphabet):
                self._wrapped(parent, spelled, spelled[0], 0)
            else:
                self._word(parent, spelled)

    def _word(self, parent: Element, word: Word) -> None:
        if self._is_divided and not all(letter.glyph.is_illegible for letter in word):
            part = None if starts_word(word[0].glyph) else "F"
            parent = add(parent, "w", part=part, cert=doubt_of(Mark.WORD_START, word))
        self._contents(parent, word)

    def _contents(self, parent: Element, word: Word) -> None:
        """Those of a word, which is one abbreviation however its overline is broken."""
        if kind := kind_of_abbreviation(glyph for glyph, _ in word):
            is_said = any(kind in glyph.marks for glyph, _ in word)
            doubt = None if is_said else doubt_of(Mark.OVERLINE, word)
            parent = add(parent, "abbr", type=_KINDS[kind], cert=doubt)
        self._wrapped(parent, word, word[0], 0)

    def _wrapped(self, parent: Element, letters: Word, first: Letter, depth: int) -> None:
        if depth == len(self._layers):
            for letter in letters:
                if letter is not first:
                    for each in letter.breaks:
                        self._break(parent, each, True)
                    self._milestones(parent, letter.glyph, True)
                self._letter(parent, letter.glyph, letter is not first)
            return
        for wrapper, run in groupby(letters, lambda letter: self._layers[depth](letter.glyph)):
            inside, holder = list(run), parent
            if wrapper:
                doubt = None if depth else doubt_of(Mark.OVERLINE, inside)
                holder = add(holder, wrapper[0], **wrapper[1], cert=doubt)
            self._wrapped(holder, inside, first, depth + 1)

    def _letter(self, parent: Element, glyph: Glyph, is_in_word: bool) -> None:
        before, text, after = parts_of_form(glyph.label)
        self._signs(parent, before)
        if is_sign(glyph, self._alphabet):
            sign = spelling(Token(text, glyph.marks & {Mark.UNCERTAIN}))
            self._point(parent, sign, LOW if glyph.is_doubtful else None, is_in_word)
        elif Mark.GAP in glyph.marks or glyph.label == UNLABELLED:
            self._gap(parent, glyph)
        else:
            holder = self._setting(parent, glyph, is_in_word)
            self._text(holder, spelling(Token(text, glyph.marks & {Mark.DIAERESIS})))
        if Mark.FINAL_NU in glyph.marks:
            omitted = self._alphabet.final_stroke
            doubt = doubt_on(Mark.FINAL_NU, glyph)
            self._stroke(parent, omitted.lower() if text.islower() else omitted, doubt)
        if Mark.APOSTROPHE in glyph.marks:
            self._point(parent, APOSTROPHES[0], doubt_on(Mark.APOSTROPHE, glyph), True)
        self._signs(parent, after)
        if glyph.note:
            self._note(parent, glyph.note)

    def _setting(self, parent: Element, glyph: Glyph, is_in_word: bool) -> Element:
        """The innermost of the elements that hold this letter alone."""
        if Mark.INITIAL in glyph.marks:
            parent = add(parent, "hi", rend="cap", cert=doubt_on(Mark.INITIAL, glyph))
        if Mark.DIAERESIS in glyph.marks and doubt_on(Mark.DIAERESIS, glyph):
            parent = add(parent, "hi", rend="diaeresis", cert=LOW)
        return parent

    def _point(self, parent: Element, sign: str, doubt: str | None, is_in_word: bool) -> None:
        add(parent, "pc", sign, cert=doubt)

    def _signs(self, parent: Element, signs: str) -> None:
        """What a letter's form has round it, the editor's letters as elements."""
        for at, part in enumerate(_EDITORS_PARTS.split(signs) if signs else ()):
            if at % 2 == 0:
                self._editors_punctuation(parent, part)
            elif part.startswith("("):
                add(parent, "ex", part[1:-1])
            else:
                add(parent, "supplied", part[1:-1], reason="omitted")

    def _editors_punctuation(self, parent: Element, signs: str) -> None:
        write(parent, signs)

    def _text(self, parent: Element, text: str) -> None:
        write(parent, text)

    def _note(self, parent: Element, note: str) -> None:
        add(parent, "note", note)

    def _stroke(self, parent: Element, omitted: str, doubt: str | None) -> None:
        choice = add(parent, "choice", cert=doubt)
        add(choice, "am", WRITTEN_MARKS[Mark.FINAL_NU])
        add(choice, "ex", omitted)

    def _gap(self, parent: Element, glyph: Glyph) -> None:
        if glyph.is_illegible:
            size = {"quantity": glyph.extent, "unit": "character", "precision": "low"}
            add(parent, "gap", reason="illegible", resp=MODEL if glyph.is_unread else None, **size)
        elif Mark.GAP in glyph.marks:
            size = {"quantity": glyph.extent, "unit": "character", "precision": "low"}
            add(parent, "gap", reason="lost", **(size if glyph.extent else {}))
        else:
            add(parent, "gap", reason="illegible", quantity=1, unit="character")

    def _break(self, parent: Element, each: Break, is_in_word: bool) -> None:
        tags = [*each.tags]
        if each.line.section:
            tags.append(("milestone", {"unit": "section", "n": each.line.section}))
        for tag, attributes in tags:
            if tag == "lb" and (outer := standing_out(each.line)):
                attributes = {**attributes, "rend": "hang", "cert": doubt_on(Mark.EKTHESIS, outer)}
            self._boundary(parent, tag, attributes, is_in_word)

    def _boundary(
        self, parent: Element, tag: str, attributes: dict[str, Any], is_in_word: bool
    ) -> None:
        add(parent, tag, **attributes, **{"break": "no" if is_in_word else None})

    def _milestones(self, parent: Element, glyph: Glyph, is_in_word: bool) -> None:
        if glyph.verse:
            kind = "continued" if glyph.verse.startswith(CONTINUED) else None
            add(parent, "milestone", unit="verse", n=glyph.verse.removeprefix(CONTINUED), type=kind)
        if Mark.PARAGRAPHOS in glyph.marks:
            add(parent, "milestone", unit="paragraphos")
        if Mark.SPACE in glyph.marks:
            add(parent, "space", cert=doubt_on(Mark.SPACE, glyph))

    def _deletion(self, glyph: Glyph) -> Wrapper:
        if Mark.ERASED in glyph.marks:
            return "del", {"rend": "erasure"}
        return ("del", {}) if Mark.DELETED in glyph.marks else None

    def _restoration(self, glyph: Glyph) -> Wrapper:
        if Mark.SUPPLIED not in glyph.marks:
            return None
        source = f"#{source_id(glyph.source)}" if glyph.source else None
        return "supplied", {"reason": "lost", "source": source}

    def _damage(self, glyph: Glyph) -> Wrapper:
        """Criticus fails on an `unclear` that has no text of its own."""
        if Mark.UNCERTAIN not in glyph.marks or Mark.GAP in glyph.marks:
            return None
        is_letter = glyph.label != UNLABELLED and not is_sign(glyph, self._alphabet)
        return ("unclear", {}) if is_letter else None

    def _addition(self, glyph: Glyph) -> Wrapper:
        place = None if self._is_correction else "inline"
        return ("add", {"place": place, "hand": self._hand(glyph.hand)}) if glyph.hand else None

    def _responsibility(self, glyph: Glyph) -> Wrapper:
        is_said = glyph.is_fixed and not self._is_correction
        return ("seg", {"resp": _RESPONSIBLE[glyph.origin]}) if is_said else None

    def _hand(self, name: str | None) -> str:
        """None is the first hand."""
        if name is None:
            return f"#{FIRST_HAND}"
        return "#" + self._hands.setdefault(name, f"hand{len(self._hands) + 1}")


def standing_out(line: Line) -> Glyph | None:
    return next((g for g in line.glyphs if Mark.EKTHESIS in g.marks and g.is_letter), None)


def doubt_on(mark: Mark, glyph: Glyph) -> str | None:
    """The `cert` of the element that stands for a mark. One that nobody has checked is no surer
    than its letter."""
    if glyph.is_doubtful and mark in unchecked_marks(glyph):
        return LOW
    return LOW if glyph.chances and mark in glyph.doubtful_marks else None


def doubt_of(mark: Mark, letters: Word) -> str | None:
    return LOW if any(doubt_on(mark, glyph) for glyph, _ in letters) else None
