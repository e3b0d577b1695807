"""What the scholar has recorded on a page, and a format has no place for."""

from collections.abc import Iterator

from uncial.document import corrections
from uncial.document.alphabet import Alphabet
from uncial.document.page import Glyph, Mark, Origin, Page
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.registry import Record
from uncial.formats.writers.unchecked import unchecked_marks
from uncial.formats.writers.variation import Letter, words_in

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
    """Return the kinds of record that the scholar has made on `leaf`. What only the model has read
    does not count, since it can be had again."""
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


def has_word_corrected_twice(page: Page, alphabet: Alphabet) -> bool:
    """Return whether one hand made two corrections in a word of `page`, which must be divided into
    words. TEI has one reading of a word for each hand. `alphabet` tells letters from points."""
    on_letter: dict[int, set[tuple[str, int]]] = {}
    for record in corrections.records_on(page):
        for held in record.held:
            on_letter.setdefault(held.glyph.id, set()).add((record.hand, record.id))
    for lines in corrections.passages(page):
        letters = (Letter(glyph) for line in lines for glyph in line.glyphs)
        for word in words_in(letters, alphabet):
            own = {key for glyph, _ in word for key in on_letter.get(glyph.id, ())}
            if len(own) > len({hand for hand, _ in own}):
                return True
    return False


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
    """Return the message that the format `name` has no place for the `lost` records."""
    listed = "; ".join(record.value for record in Record if record in lost)
    return f"The format {name} has no place for: {listed}. PAGE XML holds them all."
