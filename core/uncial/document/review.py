"""The order in which letters are best checked."""

from uncial.document.page import Glyph, Origin, Page


def doubtful_first(page: Page) -> list[Glyph]:
    """Unconfirmed letters, least sure first; those of the main text before any others."""
    main = {line.id for line in page.main_lines}
    waiting = [
        (line.id not in main, glyph)
        for line in page.lines
        for glyph in line.letters
        if glyph.origin != Origin.CONFIRMED and glyph.is_placed
    ]
    return [glyph for _, glyph in sorted(waiting, key=lambda pair: (pair[0], pair[1].confidence))]
