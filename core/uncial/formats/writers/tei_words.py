"""The inside of a TEI block: words, and all that an editor has recorded about their letters."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

from uncial.document.alphabet import Alphabet
from uncial.document.numerals import kind_of_abbreviation
from uncial.document.page import UNLABELLED, Glyph, Mark, Origin
from uncial.document.text import EDITORS_LETTERS, WRITTEN_MARKS, Token, parts_of_form, spelling
from uncial.document.verses import CONTINUED
from uncial.formats.markup import Element, add, write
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

FIRST_HAND, MODEL = "firsthand", "#model"
_RESPONSIBLE = {
    Origin.CONFIRMED: "#scholar",
    Origin.ALIGNED: "#transcription",
    Origin.UNPLACED: "#transcription",
}

Wrapper = tuple[str, dict[str, Any]] | None
# As a `Speller` does it.
Spell = Callable[[Glyph, bool | None], Glyph]


class Words:
    """`hands` collects an XML id for each hand's name."""

    def __init__(self, alphabet: Alphabet, spell: Spell, hands: dict[str, str]) -> None:
        self._alphabet, self._spell, self._hands = alphabet, spell, hands
        self._is_divided, self._is_correction = True, False
        # From the outermost element inwards.
        self._layers: list[Callable[[Glyph], Wrapper]] = [
            lambda g: ("hi", {"rend": "overline"}) if Mark.OVERLINE in g.marks else None,
            self._addition,
            _deletion,
            lambda g: ("supplied", {"reason": "lost"}) if Mark.SUPPLIED in g.marks else None,
            lambda g: ("unclear", {}) if Mark.UNCERTAIN in g.marks else None,
            self._responsibility,
        ]

    @property
    def _knows_ends(self) -> bool:
        """Whether the words as they are written here end where the words themselves do."""
        return self._is_correction

    def fill(self, block: Element, breaks: Sequence[Break]) -> None:
        self._is_divided, rest = any(each.line.is_divided for each in breaks), list[Break]()
        for unit in units_in(words_in(letters_after(breaks, rest), self._alphabet), self._alphabet):
            self._unit(block, unit)
        for each in rest:
            write(block, "\n")
            self._break(block, each, False)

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
        self._milestones(parent, letter.glyph)

    def _words(self, parent: Element, words: list[Word], is_open: bool) -> None:
        for at, word in enumerate(words):
            if at or not is_open:
                self._open(parent, word[0])
            finals = [x is word[-1] if self._knows_ends else None for x in word]
            spelled = [
                Letter(self._spell(g, end), b) for (g, b), end in zip(word, finals, strict=True)
            ]
            if is_sign(word[0].glyph, self._alphabet):
                self._point(parent, spelled[0].glyph)
            else:
                self._word(parent, spelled)

    def _point(self, parent: Element, glyph: Glyph) -> None:
        wrapper = self._responsibility(glyph)
        add(parent, "pc", spelling(glyph), **(wrapper[1] if wrapper else {}))
        if glyph.note:
            add(parent, "note", glyph.note)

    def _word(self, parent: Element, word: Word) -> None:
        if self._is_divided and not all(letter.glyph.is_illegible for letter in word):
            parent = add(parent, "w", part=None if starts_word(word[0].glyph) else "F")
        self._wrapped(parent, word, word[0], 0)

    def _wrapped(self, parent: Element, letters: Word, first: Letter, depth: int) -> None:
        if depth == len(self._layers):
            for letter in letters:
                if letter is not first:
                    for each in letter.breaks:
                        self._break(parent, each, True)
                    self._milestones(parent, letter.glyph)
                self._letter(parent, letter.glyph)
            return
        for wrapper, run in groupby(letters, lambda letter: self._layers[depth](letter.glyph)):
            inside, holder = list(run), parent
            if wrapper and wrapper[0] == "hi" and (kind := _abbreviation(inside)):
                holder = add(holder, "abbr", type=kind)
            holder = add(holder, wrapper[0], **wrapper[1]) if wrapper else holder
            self._wrapped(holder, inside, first, depth + 1)

    def _letter(self, parent: Element, glyph: Glyph) -> None:
        before, text, after = parts_of_form(glyph.label)
        write_signs(parent, before)
        if Mark.GAP in glyph.marks or glyph.label == UNLABELLED:
            self._gap(parent, glyph)
        else:
            self._text(parent, spelling(Token(text, glyph.marks & {Mark.DIAERESIS})))
        if Mark.FINAL_NU in glyph.marks:
            omitted = self._alphabet.final_stroke
            self._stroke(parent, omitted.lower() if text.islower() else omitted)
        write_signs(parent, after)
        if glyph.note:
            self._note(parent, glyph.note)

    def _text(self, parent: Element, text: str) -> None:
        write(parent, text)

    def _note(self, parent: Element, note: str) -> None:
        add(parent, "note", note)

    def _stroke(self, parent: Element, omitted: str) -> None:
        choice = add(parent, "choice")
        add(choice, "am", WRITTEN_MARKS[Mark.FINAL_NU])
        add(choice, "ex", omitted)

    def _gap(self, parent: Element, glyph: Glyph) -> None:
        if glyph.is_illegible:
            size = {"quantity": glyph.extent, "unit": "character", "precision": "low"}
            add(parent, "gap", reason="illegible", resp=MODEL if glyph.is_unread else None, **size)
        elif Mark.GAP in glyph.marks:
            add(parent, "gap", reason="lost")
        else:
            add(parent, "gap", reason="illegible", quantity=1, unit="character")

    def _break(self, parent: Element, each: Break, is_in_word: bool) -> None:
        inside = {"break": "no" if is_in_word else None}
        for tag, attributes in each.tags:
            add(parent, tag, **attributes, **inside)
        if each.line.section:
            add(parent, "milestone", unit="section", n=each.line.section, **inside)

    def _milestones(self, parent: Element, glyph: Glyph) -> None:
        if glyph.verse:
            kind = "continued" if glyph.verse.startswith(CONTINUED) else None
            add(parent, "milestone", unit="verse", n=glyph.verse.removeprefix(CONTINUED), type=kind)
        if Mark.PARAGRAPHOS in glyph.marks:
            add(parent, "milestone", unit="paragraphos")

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


def write_signs(parent: Element, signs: str) -> None:
    """What a letter's form has round it, the editor's letters as elements."""
    done = 0
    for found in EDITORS_LETTERS.finditer(signs):
        write(parent, signs[done : found.start()])
        if found[0].startswith("("):
            add(parent, "ex", found[0][1:-1])
        else:
            add(parent, "supplied", found[0][1:-1], reason="omitted")
        done = found.end()
    if signs[done:]:
        write(parent, signs[done:])


def _deletion(glyph: Glyph) -> Wrapper:
    if Mark.ERASED in glyph.marks:
        return "del", {"rend": "erasure"}
    return ("del", {}) if Mark.DELETED in glyph.marks else None


def _abbreviation(letters: Word) -> str | None:
    """What overlined Greek letters are."""
    kind = kind_of_abbreviation(letter.glyph for letter in letters)
    return kind and {Mark.NUMERAL: "num", Mark.NOMEN_SACRUM: "nomSac"}[kind]
