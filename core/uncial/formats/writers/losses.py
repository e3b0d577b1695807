"""What the scholar has recorded on a page, and a format has no place for."""

from collections.abc import Iterator

from uncial.document.page import Glyph, Mark, Origin
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.registry import Record
from uncial.formats.writers.unchecked import unchecked_marks

_OF_MARKS = {
    Mark.PARAGRAPHOS: Record.PARAGRAPHOI,
    Mark.ERASED: Record.ERASURES,
    Mark.EKTHESIS: Record.EKTHESIS,
    Mark.INITIAL: Record.INITIALS,
    Mark.SPACE: Record.SPACES,
    Mark.NUMERAL: Record.WORD_KINDS,
    Mark.NOMEN_SACRUM: Record.WORD_KINDS,
}


def records_on(leaf: ExportPage) -> set[Record]:
    """Not counting what is only the model's reading, which can be had again."""
    page = leaf.page
    found = {
        x for glyph in page.glyphs() if glyph.is_fixed or glyph.checked for x in _of_glyph(glyph)
    }
    has = {
        Record.ASIDES: any(g.is_fixed for x in page.asides for y in x.lines for g in y.letters),
        Record.SECTIONS: any(line.section for line in page.lines),
        Record.CITATION: page.citation,
        Record.SCALE: page.pixels_per_mm,
        Record.SCRIBE: leaf.scribe,
        Record.DECISIONS: leaf.has_decisions,
    }
    return found | {record for record, is_there in has.items() if is_there}


def _of_glyph(glyph: Glyph) -> Iterator[Record]:
    for mark in glyph.marks & _OF_MARKS.keys():
        if mark not in unchecked_marks(glyph):
            yield _OF_MARKS[mark]
    for record, is_there in (
        (Record.CHECKS, glyph.origin == Origin.CONFIRMED),
        (Record.CORRECTIONS, glyph.corrections),
        (Record.HANDS, glyph.hand),
        (Record.NOTES, glyph.note),
        (Record.VERSES, glyph.verse),
    ):
        if is_there:
            yield record


def remark_on_losses(name: str, lost: set[Record]) -> str:
    listed = "; ".join(record.value for record in Record if record in lost)
    return f"The format {name} has no place for: {listed}. PAGE XML holds them all."
