"""Move an alteration to another place in the main text."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from uncial.corrections.alteration import (
    Alteration,
    Spot,
    along,
    distance_to,
    passage_of,
    scribes_letters,
    setting_of,
    spot_at,
    spot_from,
)
from uncial.document.page import Glyph, Line, Page, Point


def pointed_to(alteration: Alteration, page: Page, start: Point, stop: Point) -> Spot | None:
    """Return the spot for `alteration` that covers the letters of `page` between the points `start`
    and `stop`, or else the gap there. Each point is in pixels of the upright page, and counts for
    its nearest line."""
    lines = page.main_lines
    if not lines:
        return None

    def place(point: Point) -> tuple[int, float, Point]:
        at = min(range(len(lines)), key=lambda at: distance_to(lines[at], point))
        return at, along(lines[at], point[0]), point

    (first, _, start), (last, _, stop) = sorted(map(place, (start, stop)))
    spot = Spot(lines[first].id, start, stop, lines[last].id)
    setting = setting_of(replace(alteration, spot=spot), page)
    own = [scribes_letters(line, alteration) for line in lines[first:]]
    return setting and _spot(lines[first:], own, 0, setting.covered.start, len(setting.covered))


def moved(alteration: Alteration, page: Page, letters: int, more: int, lines: int) -> Spot | None:
    """Return an alteration's spot after a nudge. It runs on over the ends of lines and columns.

    Args:
        alteration: If it has no spot yet, it gets the one nearest to its ink.
        page: Its page.
        letters: How many letters to move to the right.
        more: How many more letters to cover.
        lines: How many lines to move down. All three may be negative.
    """
    setting = setting_of(alteration, page)
    if setting is None:
        return pointed_to(alteration, page, alteration.box.centre, alteration.box.centre)
    passage = passage_of(setting.line.id, page)
    own = [scribes_letters(line, alteration) for line in passage]
    at = [line.id for line in passage].index(setting.line.id)
    at = min(max(at + lines, 0), len(passage) - 1)
    count = max(len(setting.covered) + more, 0)
    # An addition can also stand after a line's last letter.
    beyond = 0 if setting.covered else 1
    start = setting.covered.start
    if lines:
        start = max(min(start, len(own[at]) - 1 + beyond), 0)
    start += round(along(setting.line, letters))
    while start < 0 and at:
        at -= 1
        start += len(own[at]) + beyond
    while letters and start >= len(own[at]) + beyond and at + 1 < len(own):
        start -= len(own[at]) + beyond
        at += 1
    left = sum(map(len, own[at:]))
    start = min(max(start, 0), max(left - len(setting.covered), 0))
    return _spot(passage, own, at, start, min(count, left - start))


def _spot(
    lines: Sequence[Line], letters: Sequence[list[Glyph]], at: int, start: int, count: int
) -> Spot:
    """So many letters, from a `start` that counts from the head of the line `at`."""
    if not count:
        return spot_at(lines[at], letters[at], range(start, start))
    places = ((row, x) for row in range(at, len(lines)) for x in range(len(letters[row])))
    covered = list(islice(places, start, start + count))
    first, last = (
        spot_at(lines[row], letters[row], range(x, x + 1)) for row, x in (covered[0], covered[-1])
    )
    return spot_from(first, last)
