"""Another place in the main text for an alteration, as the scholar says."""

from dataclasses import replace

from uncial.corrections.alteration import (
    Alteration,
    Spot,
    along,
    distance_to,
    scribes_letters,
    setting_of,
    spot_at,
)
from uncial.document.page import Page, Point


def pointed_to(alteration: Alteration, page: Page, start: Point, stop: Point) -> Spot | None:
    """The letters between two points on the line nearest to the first, or else the gap there."""
    if not page.main_lines:
        return None
    line = min(page.main_lines, key=lambda line: distance_to(line, start))
    ends = sorted([start, stop], key=lambda point: along(line, point[0]))
    setting = setting_of(replace(alteration, spot=Spot(line.id, *ends)), page)
    return setting and spot_at(line, setting.letters, setting.covered)


def moved(alteration: Alteration, page: Page, letters: int, more: int, lines: int) -> Spot | None:
    """So many `letters` to the right, covering so many `more`, or so many `lines` further on. One
    that has no spot starts from the nearest."""
    setting = setting_of(alteration, page)
    if setting is None or alteration.spot is None:
        return pointed_to(alteration, page, alteration.box.centre, alteration.box.centre)
    line, covered = setting.line, setting.covered
    if lines:
        at = min(max(page.main_lines.index(line) + lines, 0), len(page.main_lines) - 1)
        line = page.main_lines[at]
    own = scribes_letters(line, alteration)
    count = min(max(len(covered) + more, 0), len(own))
    start = min(max(covered.start + round(along(line, letters)), 0), len(own) - count)
    return spot_at(line, own, range(start, start + count))
