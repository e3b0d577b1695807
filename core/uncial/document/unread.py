"""What is not known about a page: the places left unread, and how many errors to expect."""

from enum import StrEnum
from typing import NamedTuple

from uncial.document.checks import mark_span
from uncial.document.page import UNLABELLED, Glyph, Line, Mark, Page, RegionKind

# In line pitches.
LETTER_WIDTH = 0.8


class UnreadKind(StrEnum):
    LINE = "line"
    WITHIN = "within"
    BESIDE = "beside"


class UnreadPlace(NamedTuple):
    """A whole `LINE` of the ruling, ink `WITHIN` a line, or ink `BESIDE` the columns or between
    their lines. `column` and `number` count from 1, and are 0 outside the columns."""

    kind: UnreadKind
    glyph: Glyph
    line: Line
    column: int
    number: int


def unread_places(page: Page) -> list[UnreadPlace]:
    """List a `page`'s unread places in reading order. The slivers of other pages do not count."""
    places = [
        UnreadPlace(UnreadKind.WITHIN if line.letters[1:] else UnreadKind.LINE, glyph, line, c, n)
        for c, column in enumerate(page.columns, 1)
        for n, line in enumerate(column.lines, 1)
        for glyph in line.glyphs
        if glyph.is_unread
    ]
    return places + [
        UnreadPlace(UnreadKind.BESIDE, glyph, line, 0, 0)
        for aside in page.asides
        if aside.kind != RegionKind.FRAGMENT
        for line in aside.lines
        for glyph in line.glyphs
        if glyph.is_unread
    ]


def letters_in(glyph: Glyph, line: Line) -> int:
    """Count the letters that a `glyph` stands for: one, or as many of the `line`'s as would fill an
    unread place."""
    return max(1, round(glyph.box.width / line.pitch / LETTER_WIDTH)) if glyph.is_unread else 1


def expected_errors(page: Page) -> float:
    """Estimate the wrong, invented and missing letters in a `page`'s columns, from the confidences.

    A letter's confidence already allows for one that is missing beside it.
    """
    return sum(map(expected_on, page.main_lines))


def expected_on(line: Line) -> float:
    """Estimate the errors among a `line`'s predicted letters. Each unread letter counts as one."""
    return sum(
        (1 - glyph.confidence) * letters_in(glyph, line)
        for glyph in line.letters
        if not glyph.is_fixed and (glyph.is_unread or glyph.label != UNLABELLED)
    )


def expected_mark_errors(page: Page) -> float:
    """Estimate the false and missed marks in a `page`'s columns, with word breaks if it has
    them."""
    return sum(map(expected_mark_errors_on, page.main_lines))


def expected_mark_errors_on(line: Line) -> float:
    """Estimate the false and missed marks on a `line`. An overline counts once."""
    letters = line.letters
    return sum(
        doubt
        for at, glyph in enumerate(letters)
        if glyph.chances
        for mark, doubt in glyph.mark_doubts.items()
        if mark_span(letters, at, mark).start == at
    )


def expected_error_rate(page: Page) -> float:
    """Estimate the share, 0 to 1, of the surviving letters in a `page`'s columns that are wrong."""
    seen = ((x, line) for line in page.main_lines for x in line.letters if Mark.LOST not in x.marks)
    letters = sum(letters_in(glyph, line) for glyph, line in seen)
    return expected_errors(page) / max(letters, 1)
