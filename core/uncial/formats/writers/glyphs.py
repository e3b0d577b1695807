"""Letters one by one: as the rows of a table, and as images in a folder per letter."""

from collections.abc import Iterable, Iterator
from itertools import chain

from uncial.document.corrections import readings_of
from uncial.document.gaps import measured
from uncial.document.geometry import moved
from uncial.document.page import ABSENT_MARKS, UNLABELLED, Glyph, Page
from uncial.errors import FileError
from uncial.formats.letter_files import folder_of
from uncial.formats.table import csv_bytes
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.style import Style
from uncial.imaging.loader import png_bytes

HEADINGS = (
    *("page", "citation", "region", "kind", "line", "letter", "label"),
    *("left", "top", "right", "bottom", "origin", "confidence", "by shape", "marks"),
    *("hand", "corrections", "verse", "note", "imported as", "gap letters"),
    *("doubtful marks", "checked marks"),
)
# Round a crop, in pitches.
MARGIN = 0.06


def _numbered(page: Page) -> Iterator[tuple[int, int, int, Glyph]]:
    for at, region in enumerate(page.regions, 1):
        for number, line in enumerate(region.lines, 1):
            yield from ((at, number, n, glyph) for n, glyph in enumerate(line.letters, 1))


def glyph_table(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the letters of the `leaves` as rows of CSV. Labels stay as they are, so `style` is not
    used."""
    return csv_bytes(chain([HEADINGS], *(list(_rows(leaf)) for leaf in leaves)))


def _rows(leaf: ExportPage) -> Iterator[tuple[object, ...]]:
    page, (move, _) = leaf.page.with_lines(measured), leaf.to_file()
    for region, line, letter, glyph in _numbered(page):
        box = moved(glyph, move).box if glyph.is_placed else ("",) * 4
        yield (
            *(page.name, page.citation, region, page.regions[region - 1].kind.value, line, letter),
            *(glyph.label, *box, glyph.origin.value, round(glyph.confidence, 4), glyph.shape_label),
            " ".join(sorted(glyph.marks)),
            glyph.hand,
            "; ".join(f"{hand}: {text}" for hand, text in readings_of(glyph)),
            *(glyph.verse, glyph.note, glyph.form, glyph.extent or ""),
            *(" ".join(sorted(marks)) for marks in (glyph.doubtful_marks, glyph.checked)),
        )


def crop_files(leaf: ExportPage, stem: str) -> Iterator[tuple[str, bytes]]:
    """Cut the letters of `leaf` from its photograph, and yield the relative path and the PNG of
    each. `stem` starts their file names. Raises FileError if the image is missing."""
    photograph, margin = leaf.photograph(), round(MARGIN * leaf.page.pitch)
    if photograph is None:
        raise FileError(leaf.image_name, "the image is missing, so its letters cannot be cut out")
    own = sorted({glyph.label for glyph in leaf.page.glyphs()})
    folders = {label: folder_of(label, [*leaf.header.alphabet.labels, *own]) for label in own}
    for region, line, letter, glyph in _numbered(leaf.page):
        if glyph.is_placed and glyph.label != UNLABELLED and not glyph.marks & ABSENT_MARKS:
            left, top, right, bottom = glyph.box
            rows = slice(max(0, top - margin), bottom + margin)
            crop = photograph[rows, max(0, left - margin) : right + margin]
            name = f"{stem}-{region}-{line}-{letter}-{glyph.origin}.png"
            yield f"{folders[glyph.label]}/{name}", png_bytes(crop)
