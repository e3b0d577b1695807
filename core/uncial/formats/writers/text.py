"""Diplomatic text, line for line, and reading text, which runs on."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from uncial.document.alphabet import FILLER
from uncial.document.page import Glyph, Mark, Page
from uncial.document.text import pieces
from uncial.document.typed import HYPHENS, is_hyphenated
from uncial.formats.text import page_text
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.style import Style


def diplomatic(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as plain text, line for line, spelled in this `style`."""
    return "\n".join(filter(None, (page_text(leaf.shown(style)) for leaf in leaves))).encode()


def reading(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as running text, spelled in this `style`."""
    texts = ("".join(f"{x}\n" for x in paragraphs(leaf.shown(style))) for leaf in leaves)
    return "\n".join(filter(None, texts)).encode()


def paragraphs(page: Page) -> Iterator[str]:
    """A paragraphos or a section starts a new one. Verses are given in round brackets."""
    parts: list[list[Glyph]] = [[]]
    for line in page.main_lines:
        letters = [glyph for glyph in line.letters if glyph.label != FILLER]
        if is_hyphenated(letters):
            letters[-1] = replace(letters[-1], label=letters[-1].label.rstrip("".join(HYPHENS)))
        is_due = bool(line.section)
        for glyph in letters:
            is_due |= Mark.PARAGRAPHOS in glyph.marks
            if is_due and Mark.WORD_START in glyph.marks:
                parts.append([])
                is_due = False
            parts[-1].append(glyph)
    for part in filter(None, parts):
        texts = zip(part, pieces(part), strict=True)
        yield "".join(f" ({g.verse}) {x.lstrip()}" if g.verse else x for g, x in texts).strip()
