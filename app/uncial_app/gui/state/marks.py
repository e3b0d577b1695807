"""Marks and letters in words: their names, their keys, and what a screen reader is told."""

from typing import NamedTuple

from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Origin, Page, RegionKind
from uncial.document.text import written
from uncial.document.verses import CONTINUED


class MarkName(NamedTuple):
    title: str
    key: str = ""


MARKS = {
    Mark.OVERLINE: MarkName("Overline", "-"),
    Mark.FINAL_NU: MarkName("Final stroke", "="),
    Mark.DIAERESIS: MarkName("Diaeresis", "+"),
    Mark.APOSTROPHE: MarkName("Apostrophe", "'"),
    Mark.EKTHESIS: MarkName("Ekthesis", "<"),
    Mark.INITIAL: MarkName("Enlarged initial", "!"),
    Mark.SPACE: MarkName("Blank space", "~"),
    Mark.PARAGRAPHOS: MarkName("Paragraphos", "_"),
    Mark.NOMEN_SACRUM: MarkName("Nomen sacrum", "*"),
    Mark.NUMERAL: MarkName("Numeral", "%"),
    Mark.UNCERTAIN: MarkName("Uncertain", "/"),
    Mark.DELETED: MarkName("Deleted by a scribe"),
    Mark.ERASED: MarkName("Erased"),
    Mark.SUPPLIED: MarkName("Supplied by the editor", "["),
    Mark.GAP: MarkName("Gap", "]"),
}
_WORD_BREAK = MarkName("Word break", "Space")


def without_book(verse: str) -> str:
    """A verse's chapter and number, with the sign that it is continued if it has that."""
    number = verse.lstrip(CONTINUED).rpartition(" ")[2].lstrip(CONTINUED)
    return CONTINUED + number if verse.startswith(CONTINUED) else number


def doubts_in_words(glyph: Glyph) -> list[str]:
    """A sentence for each doubtful mark, with the chance that it is there."""
    chances, sentences = dict(glyph.chances), []
    for mark in glyph.doubtful_marks:
        title, key = MARKS.get(mark, _WORD_BREAK)
        share = f"{min(max(chances[mark], 0.01), 0.99):.0%} likely"
        sentences.append(
            f"{title}? {share}; {key} removes it"
            if mark in glyph.marks
            else f"{title} missed? {share}; {key} adds it"
        )
    return sentences


def _state_in_words(glyph: Glyph) -> str:
    if Mark.GAP in glyph.marks:
        return "an unread place" if glyph.is_unread else "a gap"
    if glyph.label == UNLABELLED:
        return "no label yet"
    if glyph.origin == Origin.CONFIRMED:
        state = "checked"
    elif glyph.is_doubtful:
        state = "doubtful"
    else:
        state = "from a transcription" if glyph.is_fixed else "read by the model"
    marks = [name.title.lower() for mark, name in MARKS.items() if mark in glyph.marks]
    return ", ".join([glyph.label, state, *marks])


def place_in_words(page: Page, line: Line, glyph_id: int | None) -> str:
    """The line's place and text, and the state of its letter with that id, if it has one."""
    region = next(x for x in page.regions if any(own.id == line.id for own in x.lines))
    is_column = region.kind == RegionKind.COLUMN
    title = f"Column {page.columns.index(region) + 1}" if is_column else region.kind.capitalize()
    place, letters = (
        f"{title}, line {[x.id for x in region.lines].index(line.id) + 1}",
        line.letters,
    )
    sentences = [place]
    for number, glyph in enumerate(letters, 1):
        if glyph.id == glyph_id:
            sentences = [f"{place}, letter {number} of {len(letters)}: {_state_in_words(glyph)}"]
            sentences += doubts_in_words(glyph)
    sentences.append(f"The line reads {written(letters)}" if letters else "It has no letters")
    return ". ".join(sentences)
