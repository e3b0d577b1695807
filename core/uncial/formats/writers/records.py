"""Headings and apparatus, for the formats that people read."""

from collections.abc import Iterator, Set

from uncial.document.account import account_of
from uncial.document.corrections import letters_bearing, readings_of
from uncial.document.page import Glyph, Mark, Page, Region, RegionKind
from uncial.document.text import spelling
from uncial.reading.remarks import remark_on

_ASIDES = {
    RegionKind.TITLE: "Title",
    RegionKind.MARGIN: "Margin",
    RegionKind.INTERLINEAR: "Between the lines",
    RegionKind.FRAGMENT: "Of another page",
}
UNREAD_COLOUR = "#d11a2a"
GAP_KEY = "[???] is unread and [+++] illegible, with a sign for about each letter."
HOLE_KEY = "[±3] is a hole of about three letters."
UNCHECKED_COLOUR = "#6f6a62"
UNCHECKED_KEY = (
    "Grey italics outside the columns are the model's reading, which nobody has checked;"
    " much of it is wrong."
)


def headed(page: Page) -> Iterator[tuple[str, Region]]:
    """Yield each region of `page` after its heading, such as "Column 2"."""
    for number, region in enumerate(page.regions, 1):
        yield _ASIDES.get(region.kind, f"Column {number}"), region


def with_warning(heading: str, region: Region, unchecked: Set[int]) -> str:
    """The heading, which says so if some of the region's letters are among the `unchecked`."""
    states = {g.id in unchecked for x in region.lines for g in x.letters if not g.is_unread}
    if True not in states:
        return heading
    return f"{heading} ({'partly ' if False in states else ''}unchecked)"


def remarks_on(glyph: Glyph) -> list[str]:
    """List what an editor has recorded on `glyph` that the text does not show: its verse, hand,
    corrections and note."""
    remarks = [f"verse {glyph.verse}"] if glyph.verse else []
    if glyph.hand:
        remarks.append(f"hand {glyph.hand}")
    remarks += [f"{hand or 'a corrector'}: {x or 'struck out'}" for hand, x in readings_of(glyph)]
    return remarks + ([glyph.note] if glyph.note else [])


def apparatus(page: Page) -> Iterator[str]:
    for heading, region in headed(page):
        for number, line in enumerate(region.lines, 1):
            if line.section:
                yield f"{heading}, line {number}: section {line.section}"
            for glyph in letters_bearing(line):
                if remarks := remarks_on(glyph):
                    text = spelling(glyph) if glyph.is_illegible else glyph.label
                    yield f"{heading}, line {number}, {text}: {'; '.join(remarks)}"


def cautions(page: Page) -> Iterator[str]:
    """Sentences on how far the page's text can be trusted."""
    for clause in filter(None, (remark_on(page), account_of(page))):
        yield f"{clause[0].upper()}{clause[1:]}."
    if any(glyph.is_illegible for glyph in page.glyphs()):
        yield GAP_KEY
    if any(Mark.LOST in glyph.marks and glyph.extent for glyph in page.glyphs()):
        yield HOLE_KEY
