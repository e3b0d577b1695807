"""Phrases that tell the scholar what is not known about a page."""

from collections import Counter

from uncial.document.gaps import extent_of
from uncial.document.page import Glyph, Line, Mark, Page
from uncial.document.unread import (
    UnreadKind,
    UnreadPlace,
    expected_error_rate,
    expected_errors,
    expected_mark_errors,
    unread_places,
)

MOST_NAMED = 3


def counted(count: int, noun: str) -> str:
    """Write a `count` with its `noun`, as in "1 line" and "1,200 lines". Plurals only add an s."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def gap_in_words(gap: Glyph, line: Line) -> str:
    """Describe an unread or illegible `gap` of a `line`, as in "unread, about 3 letters"."""
    state = "unread" if gap.is_unread else "illegible"
    return f"{state}, about {counted(extent_of(gap, line), 'letter')}"


def account_of(page: Page) -> str | None:
    """Sum up the errors to expect on a `page` and its unread places; None if there are none."""
    errors, places = round(expected_errors(page)), unread_places(page)
    parts = []
    if errors:
        parts.append(f"about {counted(errors, 'error')} expected ({expected_error_rate(page):.1%})")
    if marks := round(expected_mark_errors(page)):
        has_words = any(x.mark == Mark.WORD_START for g in page.glyphs() for x in g.chances)
        kinds = "marks and word breaks" if has_words else "marks"
        parts.append(f"about {counted(marks, 'error')} in {kinds}")
    if places:
        named = list(dict.fromkeys(map(_where, places)))
        where = ", ".join(named[:MOST_NAMED])
        if len(named) > MOST_NAMED:
            where += " and elsewhere"
        parts.append(f"unread: {_by_kind(places)}; see {where}")
    return "; ".join(parts) or None


def _by_kind(places: list[UnreadPlace]) -> str:
    counts = Counter(place.kind for place in places)
    phrases = {
        UnreadKind.LINE: counted(counts[UnreadKind.LINE], "line"),
        UnreadKind.WITHIN: f"{counted(counts[UnreadKind.WITHIN], 'place')} within lines",
        UnreadKind.BESIDE: f"{counted(counts[UnreadKind.BESIDE], 'place')} beside the text",
    }
    return ", ".join(phrase for kind, phrase in phrases.items() if counts[kind])


def _where(place: UnreadPlace) -> str:
    if place.column:
        return f"column {place.column} line {place.number}"
    x, y = place.glyph.box.centre
    return f"x {x:.0f} y {y:.0f}"
