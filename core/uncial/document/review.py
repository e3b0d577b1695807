"""The order in which letters are best checked."""

from uncial.document.page import Glyph, Origin, Page
from uncial.document.unread import unread_places


def doubtful_first(page: Page) -> list[Glyph]:
    """The unread places in reading order, and then the unconfirmed letters, least sure first;
    those of the main text before any others."""
    main = {line.id for line in page.main_lines}
    waiting = [
        (line.id not in main, glyph)
        for line in page.lines
        for glyph in line.letters
        if glyph.origin != Origin.CONFIRMED and glyph.is_placed and not glyph.is_unread
    ]
    waiting.sort(key=lambda pair: (pair[0], pair[1].confidence))
    return [place.glyph for place in unread_places(page)] + [glyph for _, glyph in waiting]
