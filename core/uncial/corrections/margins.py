"""Where a point lies with respect to a page's columns."""

from typing import NamedTuple

import numpy as np

from uncial.arrays import quantile
from uncial.corrections.alteration import distance_to
from uncial.document.geometry import bounds
from uncial.document.page import Line, Page, Point, RegionKind
from uncial.layout.lines import END_PADDING
from uncial.project.edits import point_on

NEIGHBOURS = 5
# In pitches: what is nearer to a line's level stands on it.
ON_LINE = 0.27
# The share of the way from the next page's text to this one's that is taken to be the next page.
GUTTER = 0.4


class Beside(NamedTuple):
    """A column's `lines`, the index of the one most nearly level with a point, and how many pitches
    the point is `below` that one and `outside` the column's edges."""

    lines: tuple[Line, ...]
    at: int
    below: float
    outside: float

    @property
    def line(self) -> Line:
        return self.lines[self.at]

    @property
    def is_level(self) -> bool:
        return abs(self.below) < 0.95 or 0 < self.at < len(self.lines) - 1


class Margins:
    def __init__(self, page: Page) -> None:
        self.pitch, self._page = page.pitch, page
        self._columns = [column.lines for column in page.columns if column.lines]
        self._text = bounds(point for line in page.main_lines for point in line.path)
        self._middles = [np.array([x.path[len(x.path) // 2][1] for x in y]) for y in self._columns]

    def beside(self, point: Point) -> list[Beside]:
        """Return where `point` lies with respect to each column, the nearest first."""
        found = []
        for lines, middles in zip(self._columns, self._middles, strict=True):
            near = np.argsort(np.abs(middles - point[1]))[:3].tolist()
            at = min(near, key=lambda at: abs(point_on(lines[at], point[0])[1] - point[1]))
            around = lines[max(0, at - NEIGHBOURS) : at + NEIGHBOURS + 1]
            lefts, rights = np.sort([(x.path[0][0], x.path[-1][0]) for x in around]).T
            beyond = max(quantile(lefts, 0.5) - point[0], point[0] - quantile(rights, 0.5))
            below = (point[1] - point_on(lines[at], point[0])[1]) / self.pitch
            found.append(Beside(lines, at, below, beyond / self.pitch + END_PADDING))
        return sorted(found, key=lambda x: x.outside)

    def is_level_with_text(self, point: Point) -> bool:
        return self.beside(point)[0].is_level

    def is_in_column(self, point: Point) -> bool:
        nearest = self.beside(point)[0]
        return nearest.is_level and nearest.outside < 0.1

    def is_on_leaf(self, point: Point) -> bool:
        """Return whether `point` is on this leaf, and not on a sliver of the next page."""
        for sliver in (x for x in self._page.asides if x.kind == RegionKind.FRAGMENT and x.lines):
            line = min(sliver.lines, key=lambda line: distance_to(line, point))
            left, _, right, _ = bounds(line.path)
            # What shows through a blank column is of another page too, but has a margin beyond it.
            if min(left, self._page.width - right) > 3 * line.pitch:
                continue
            if (
                left > self._text.right and point[0] > left - GUTTER * (left - self._text.right)
            ) or (
                right < self._text.left and point[0] < right + GUTTER * (self._text.left - right)
            ):
                return False
        return True
