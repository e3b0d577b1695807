"""A short tale as an edition, and as transcriptions and readings of it."""

from functools import cache

from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text
from uncial.document.alphabet import load_alphabet
from uncial.document.page import Alternative, Box, Glyph, Line, Page, Region, RegionKind
from uncial.document.text import spell
from uncial.learning.corpus import shipped_language
from uncial.workflows.collection import PageCollection

GREEK, BOOK = load_alphabet(), "Mark"
VERSES = (
    "εν ταις ημεραις εκειναις ηλθεν ο γεωργος εις την πολιν και εφερεν δωδεκα αρτους",
    "και ειπεν τω φυλακι ανοιξον μοι την θυραν του θεου οτι μακρα ην η οδος",
    "ο δε φυλαξ απεκριθη λεγων ουδεις εισερχεται νυκτος χωρις γραμματων του αρχοντος",
    "τοτε εκαθισεν παρα το τειχος και εθηκεν την χειρα αυτου επι τους ανθρωπους παντας",
    "πρωι δε συνηχθησαν οι εμποροι μετα καμηλων βασταζοντων εξελθοντες ουν επωλουν",
    "ελαιον και σιτον πολυν και εγω ηκουσα τους λογους αυτων απο μακροθεν",
    "ιδων δε ταυτα εχαρη σφοδρα αλλα ουκ εδωκεν ουδεν ων ηνεγκεν εκ της κωμης",
    "υστερον υπεστρεψεν προς τον οικον δοξαζων τον πατερα μεχρι της εσχατης ωρας",
)
TEXT = " ".join(VERSES)
EDITION = "".join(f"{BOOK} 1:{n}\t{verse}\n" for n, verse in enumerate(VERSES, 1))


@cache
def collator():
    return Collator(Edition([Text("tale", EDITION)], GREEK), shipped_language(GREEK))


def mes_file(folder, verses=VERSES, name="01", book=41):
    """In CNTR's notation. A verse that is None has no line."""
    lines = (f"{book}001{n:03} {x}\n" for n, x in enumerate(verses, 1) if x is not None)
    (path := folder / f"{name}.txt").write_text("".join(lines), "utf-8")
    return path


def transcribed(folder, verses=VERSES):
    collection = PageCollection([mes_file(folder, verses)], with_texts=True)
    return [leaf.page for leaf in collection.pages()]


def read_page(*columns):
    """As a model would read it, with no word breaks."""
    return Page("leaf", 2000, 9000, tuple(map(_column, columns)))


def _column(text):
    tokens, lines = spell(text, GREEK)[0], []
    for at in range(0, len(tokens), 14):
        glyphs, x, y = [], 0, 100 + at * 3
        for label, marks in tokens[at : at + 14]:
            box = Box(x, y - 15, x := x + round(30 * GREEK.letter(label).width), y + 15)
            shape = (Alternative(label, 1.0),)
            glyphs.append(Glyph(box, box.centre, label, alternatives=shape, marks=marks))
        lines.append(Line(((0, y), (x, y)), 42, tuple(glyphs)))
    return Region(RegionKind.COLUMN, tuple(lines))
