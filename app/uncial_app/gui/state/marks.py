"""What the marks are called, and the keys that set them."""

from typing import NamedTuple

from uncial.document.page import Glyph, Mark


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
