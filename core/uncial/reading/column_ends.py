"""Dirt at the head or foot of a column can look like a line or two. Only reading tells."""

from dataclasses import replace
from itertools import takewhile

from uncial.arrays import quantile
from uncial.document.page import Line, Page, Region, RegionKind

# Mean confidences: of a column whose lines can be judged, and of dirt as a share of that.
LEGIBLE, DIRT = 0.6, 0.58
# The same share where no other column tells how many lines there are: a torn line reads badly too.
DIRT_ALONE = 0.25
MOST_AT_AN_END, FEWEST_LINES = 3, 6


def with_dirt_aside(page: Page) -> Page:
    """The illegible ends of legible columns become marginal, and have to be read again. A column
    that is no longer than another is left alone."""
    counts, columns, dirt = [len(column.lines) for column in page.columns], [], []
    for column in page.columns:
        lines = column.lines
        if sum(count >= len(lines) for count in counts) == 1 and len(lines) >= FEWEST_LINES:
            head, foot = (_dirty_lines(x, len(counts) > 1) for x in (lines, lines[::-1]))
            spare = len(lines) - sorted([0, *counts])[-2]
            head, foot = min(head, spare), min(foot, max(spare - head, 0))
            dirt += [*lines[:head], *lines[len(lines) - foot :]]
            lines = lines[head : len(lines) - foot]
        columns.append(replace(column, lines=lines))
    if not dirt:
        return page
    aside = Region(RegionKind.MARGIN, tuple(replace(line, glyphs=()) for line in dirt))
    return replace(page, regions=(*columns, *page.asides, aside))


def _dirty_lines(lines: tuple[Line, ...], is_longest: bool) -> int:
    """How many there are at the start. In a column that outruns the others, less is needed: that no
    letter of the line is as sure as the column's are on average."""
    means = [sum(g.confidence for g in x.letters) / max(len(x.letters), 1) for x in lines]
    usual = quantile(means, 0.5)

    def is_dirt(at: int) -> bool:
        surest = max((glyph.confidence for glyph in lines[at].letters), default=0)
        if is_longest:
            return means[at] < DIRT * usual or surest < usual
        return means[at] < DIRT_ALONE * usual

    count = len(list(takewhile(is_dirt, range(len(lines)))))
    # The vacant places between a column and a stray line do not count against it.
    inked = sum(any(not glyph.is_unread for glyph in line.letters) for line in lines[:count])
    return count if usual > LEGIBLE and inked <= MOST_AT_AN_END else 0
