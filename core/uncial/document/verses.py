"""The verses that a page's letters carry."""

from collections.abc import Mapping
from dataclasses import replace

from uncial.document.page import Line, Page
from uncial.document.scripture import span

# Before the reference of a verse that began earlier, as at the top of a page.
CONTINUED = "…"
# Where text starts that belongs to no known verse.
UNKNOWN = "?"


def verses_on(line: Line) -> list[str]:
    """List the references of the verses that start on a `line`."""
    return [glyph.verse for glyph in line.letters if glyph.verse]


def passage_of(page: Page) -> str:
    """Name the passage on a `page`, as in Mark 8:11–8:17; nothing, if it has no verses."""
    verses = (verse for line in page.main_lines for verse in verses_on(line) if verse != UNKNOWN)
    return span(verse.removeprefix(CONTINUED) for verse in verses)


def open_verses(page: Page, ids: set[int]) -> dict[int, str]:
    """Find the verses that a selection of a `page`'s lines, with these `ids`, starts within.

    Returns:
        By id, for each selected line that follows an unselected one, the verse under way there,
        with CONTINUED before it.
    """
    found, verse, is_after_other = {}, "", False
    for line in page.main_lines:
        if verse and is_after_other and line.id in ids:
            found[line.id] = CONTINUED + verse.removeprefix(CONTINUED)
        verse, is_after_other = [verse, *verses_on(line)][-1], line.id not in ids
    return found


def with_verses_opened(page: Page, verses: Mapping[int, str]) -> Page:
    """Put each of the `verses` on the first letter of the `page`'s line with its id, unless a verse
    starts there."""

    def opened(line: Line) -> Line:
        if line.id not in verses or not line.letters or line.letters[0].verse:
            return line
        first = line.letters[0]
        glyphs = (replace(g, verse=verses[line.id]) if g is first else g for g in line.glyphs)
        return replace(line, glyphs=tuple(glyphs))

    return page.with_lines(opened)
