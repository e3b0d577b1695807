"""The inside of a TEI block: words, and all that an editor has recorded about their letters."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from uncial.document.numerals import is_numeral, plain_greek, ranks_of
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin
from uncial.document.text import WRITTEN_MARKS, spelling
from uncial.formats.markup import Element, add, write
from uncial.formats.writers.export_page import ExportHeader
from uncial.formats.writers.style import is_wide_gap

FIRST_HAND, MODEL = "firsthand", "#model"
# Unlike a numeral, a nomen sacrum has two letters or more, and one of these beginnings and ends.
_SACRED_STARTS = ("θ", "κ", "ι", "χ", "πν", "π", "υ", "αν", "ου", "δ", "σ", "μ", "εσ")
_SACRED_ENDS = "συωνεαιρλμδοη"
_RESPONSIBLE = {
    Origin.CONFIRMED: "#scholar",
    Origin.ALIGNED: "#transcription",
    Origin.UNPLACED: "#transcription",
}

Wrapper = tuple[str, dict[str, Any]] | None


class Break(NamedTuple):
    """A line, with the attributes of its lb and of any cb before it."""

    line: Line
    attributes: dict[str, Any]
    columns: list[dict[str, Any]]


class _Letter(NamedTuple):
    """With the breaks that come before it."""

    glyph: Glyph
    breaks: Sequence[Break] = ()


class Words:
    """`hands` collects an XML id for each hand's name."""

    def __init__(self, header: ExportHeader, hands: dict[str, str]) -> None:
        self._alphabet, self._hands = header.alphabet, hands
        # From the outermost element inwards.
        self._layers: list[Callable[[Glyph], Wrapper]] = [
            lambda g: ("hi", {"rend": "overline"}) if Mark.OVERLINE in g.marks else None,
            lambda g: ("add", {"place": "inline", "hand": self._hand(g.hand)}) if g.hand else None,
            _deletion,
            lambda g: ("supplied", {"reason": "lost"}) if Mark.SUPPLIED in g.marks else None,
            lambda g: ("unclear", {}) if Mark.UNCERTAIN in g.marks else None,
            lambda g: ("seg", {"resp": _RESPONSIBLE[g.origin]}) if g.is_fixed else None,
        ]

    def fill(self, block: Element, breaks: Sequence[Break]) -> None:
        words: list[list[_Letter]] = []
        waiting: list[Break] = []
        for each in breaks:
            waiting.append(each)
            for glyph in each.line.letters:
                is_apart = not words or self._is_alone(glyph) or self._is_alone(words[-1][-1].glyph)
                if is_apart or Mark.WORD_START in glyph.marks:
                    words.append([])
                words[-1].append(_Letter(glyph, waiting))
                waiting = []
        is_divided = any(each.line.is_divided for each in breaks)
        for word in words:
            self._word(block, word, is_divided)
        for each in waiting:
            write(block, "\n")
            _break(block, each, False)

    def _is_alone(self, glyph: Glyph) -> bool:
        return self._is_sign(glyph) or is_wide_gap(glyph)

    def _is_sign(self, glyph: Glyph) -> bool:
        is_point = len(glyph.label) == 1 and not glyph.label.isalnum() and glyph.label != UNLABELLED
        return self._alphabet.letter(glyph.label).punctuation or (
            is_point and glyph.label in ".,;:!"
        )

    def _word(self, block: Element, word: list[_Letter], is_divided: bool) -> None:
        first = word[0].glyph
        starts = Mark.WORD_START in first.marks
        if word[0].breaks or starts:
            write(block, "\n" if word[0].breaks else " ")
        for each in word[0].breaks:
            _break(block, each, False)
        word = [
            _Letter(replace(first, verse="", marks=first.marks - {Mark.PARAGRAPHOS})),
            *word[1:],
        ]
        _milestones(block, first)
        is_word = is_divided and not all(letter.glyph.is_illegible for letter in word)
        tag = "pc" if self._is_sign(first) else "w" if is_word else None
        part = "F" if tag == "w" and not starts else None
        hands = dict.fromkeys(c.hand for glyph, _ in word for c in glyph.corrections)
        if not hands:
            self._spell(block, word, tag, part)
            return
        readings = add(block, "app")
        self._spell(add(readings, "rdg", type="orig", hand=f"#{FIRST_HAND}"), word, tag, part)
        for hand in hands:
            reading = add(readings, "rdg", type="corr", hand=self._hand(hand))
            parts = [x for glyph, _ in word for x in _as_corrected(glyph, hand) if x[1]]
            holder = add(reading, tag) if tag and parts else reading
            for is_new, run in groupby(parts, lambda part: part[0]):
                parent = add(holder, "add", hand=self._hand(hand)) if is_new else holder
                write(parent, "".join(text for _, text in run))

    def _spell(
        self, parent: Element, word: list[_Letter], tag: str | None, part: str | None
    ) -> None:
        holder = add(parent, tag, part=part) if tag else parent
        if tag == "pc":
            glyph = word[0].glyph
            if glyph.is_fixed:
                holder.set("resp", _RESPONSIBLE[glyph.origin])
            write(holder, spelling(glyph))
            if glyph.note:
                add(parent, "note", glyph.note)
        else:
            self._wrapped(holder, word, 0)

    def _wrapped(self, parent: Element, letters: Sequence[_Letter], depth: int) -> None:
        if depth == len(self._layers):
            for letter in letters:
                self._letter(parent, letter)
            return
        for wrapper, run in groupby(letters, lambda letter: self._layers[depth](letter.glyph)):
            inside, holder = list(run), parent
            if wrapper and wrapper[0] == "hi" and (kind := _abbreviation(inside)):
                holder = add(holder, "abbr", type=kind)
            self._wrapped(
                add(holder, wrapper[0], **wrapper[1]) if wrapper else holder, inside, depth + 1
            )

    def _letter(self, parent: Element, letter: _Letter) -> None:
        glyph = letter.glyph
        for each in letter.breaks:
            _break(parent, each, True)
        _milestones(parent, glyph)
        if glyph.is_illegible:
            size = {"quantity": glyph.extent, "unit": "character", "precision": "low"}
            add(parent, "gap", reason="illegible", resp=MODEL if glyph.is_unread else None, **size)
        elif Mark.GAP in glyph.marks:
            add(parent, "gap", reason="lost")
        elif glyph.label == UNLABELLED:
            add(parent, "gap", reason="illegible", quantity=1, unit="character")
        else:
            write(parent, spelling(_bare(glyph)))
        if Mark.FINAL_NU in glyph.marks:
            choice, omitted = add(parent, "choice"), self._alphabet.final_stroke
            add(choice, "am", WRITTEN_MARKS[Mark.FINAL_NU])
            add(choice, "ex", omitted.lower() if glyph.label.islower() else omitted)
        if glyph.note:
            add(parent, "note", glyph.note)

    def _hand(self, name: str) -> str:
        return "#" + self._hands.setdefault(name, f"hand{len(self._hands) + 1}")


def _bare(glyph: Glyph) -> Glyph:
    """Without the marks that elements stand for."""
    return replace(glyph, marks=glyph.marks & {Mark.DIAERESIS, Mark.GAP})


def _as_corrected(glyph: Glyph, hand: str) -> list[tuple[bool, str]]:
    """The text in a letter's place, in parts, each with whether this hand wrote it."""
    own = spelling(_bare(glyph))
    text = dict(glyph.corrections).get(hand, own)
    if Mark.DELETED not in glyph.marks:
        if text.startswith(own):
            return [(False, own), (True, text.removeprefix(own))]
        if text.endswith(own):
            return [(True, text.removesuffix(own)), (False, own)]
    return [(text != own, text)]


def _milestones(parent: Element, glyph: Glyph) -> None:
    if glyph.verse:
        add(parent, "milestone", unit="verse", n=glyph.verse)
    if Mark.PARAGRAPHOS in glyph.marks:
        add(parent, "milestone", unit="paragraphos")


def _deletion(glyph: Glyph) -> Wrapper:
    if Mark.ERASED in glyph.marks:
        return "del", {"rend": "erasure"}
    return ("del", {}) if Mark.DELETED in glyph.marks else None


def _break(parent: Element, each: Break, is_in_word: bool) -> None:
    inside = {"break": "no" if is_in_word else None}
    for column in each.columns:
        add(parent, "cb", **column, **inside)
    add(parent, "lb", **each.attributes, **inside)
    if each.line.section:
        add(parent, "milestone", unit="section", n=each.line.section, **inside)


def _abbreviation(letters: Sequence[_Letter]) -> str | None:
    """What overlined Greek letters are."""
    text = plain_greek("".join(letter.glyph.label for letter in letters))
    if not text or -1 in ranks_of(text):
        return None
    if is_numeral(text):
        return "num"
    return "nomSac" if text.startswith(_SACRED_STARTS) and text[-1] in _SACRED_ENDS else None
