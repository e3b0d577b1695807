"""What a scholar can do to a page's lines and columns. Each function returns the new page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from uncial.document.page import Line, Page, Point, Region, RegionKind
from uncial.errors import UncialError
from uncial.project.edits import point_on, with_line

# In pitches: lines further apart than this are not of one column.
WIDEST_GAP = 3


def arranged(page: Page, regions: Iterable[Region]) -> Page:
    """Give a `page` these `regions`, with the columns first and without any that is empty."""
    kept = (region for region in regions if region.lines)
    return replace(page, regions=tuple(sorted(kept, key=lambda r: r.kind != RegionKind.COLUMN)))


def _place_of(page: Page, line_id: int) -> tuple[int, int]:
    for at, region in enumerate(page.regions):
        for index, line in enumerate(region.lines):
            if line.id == line_id:
                return at, index
    raise UncialError("That line is no longer on the page.")


def _path(page: Page, points: Sequence[Point], right_to_left: bool) -> tuple[Point, ...]:
    clipped = {min(max(x, 0), page.width): min(max(y, 0), page.height) for x, y in points}
    path = sorted(((round(x, 1), round(y, 1)) for x, y in clipped.items()), reverse=right_to_left)
    if len(path) < 2 or abs(path[0][0] - path[-1][0]) < page.pitch / 2:
        raise UncialError("Drag along the whole line, through the middle of its letters.")
    return tuple(path)


def add_line(page: Page, points: Sequence[Point], right_to_left: bool = False) -> Page:
    """Add a line through these `points` to a `page`, running rightwards or `right_to_left`.

    It joins the column that it lies in, or else starts a new one.
    """
    return _with_added(page, Line(_path(page, points, right_to_left), page.pitch))


def _with_added(page: Page, line: Line) -> Page:
    x = (line.path[0][0] + line.path[-1][0]) / 2
    y = point_on(line, x)[1]
    regions = list(page.regions)
    for at, region in enumerate(regions):
        xs = [point[0] for other in region.lines for point in other.path]
        if region.kind == RegionKind.COLUMN and min(xs) <= x <= max(xs):
            above = sum(point_on(other, x)[1] < y for other in region.lines)
            regions[at] = replace(
                region, lines=(*region.lines[:above], line, *region.lines[above:])
            )
            return arranged(page, regions)
    return arranged(page, [*regions, Region(RegionKind.COLUMN, (line,))])


class _Extent(NamedTuple):
    """Of some lines. The sides are the usual ones, since one line may run far out."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "_Extent":
        left, right = (median(end(line.path)[0] for line in lines) for end in (min, max))
        ys = [y for line in lines for _, y in line.path]
        return cls(left, min(ys), right, max(ys))

    def is_in_line_with(self, other: "_Extent") -> bool:
        shared = min(self.right, other.right) - max(self.left, other.left)
        return shared > 0.5 * min(self.right - self.left, other.right - other.left)

    def gap_to(self, other: "_Extent") -> float:
        return max(self.top - other.bottom, other.top - self.bottom)

    def precedes(self, other: "_Extent", right_to_left: bool) -> bool:
        if self.is_in_line_with(other):
            return self.top < other.top
        return (self.left < other.left) != right_to_left


def with_lines_added(page: Page, lines: Sequence[Line], right_to_left: bool) -> Page:
    """Add the `lines` of one column to a `page`.

    They join the column that they lie in or continue. Or else they become one, in its place in the
    reading order, which may be `right_to_left`.
    """
    own, columns = _Extent.of(lines), [list(column.lines) for column in page.columns]
    extents = list(map(_Extent.of, columns))
    reach = WIDEST_GAP * lines[0].pitch
    joined = (
        at for at, x in enumerate(extents) if own.is_in_line_with(x) and own.gap_to(x) < reach
    )
    if (at := next(joined, None)) is None:
        later = (at for at, x in enumerate(extents) if own.precedes(x, right_to_left))
        columns.insert(at := next(later, len(columns)), [])
    for line in lines:
        x, y = point_on(line, (line.path[0][0] + line.path[-1][0]) / 2)
        columns[at].insert(sum(point_on(other, x)[1] < y for other in columns[at]), line)
    return arranged(page, [*(Region(RegionKind.COLUMN, tuple(x)) for x in columns), *page.asides])


def remove_line(page: Page, line_id: int) -> Page:
    """Remove the line with this `line_id` from a `page`, with all its letters."""
    regions = (replace(r, lines=tuple(x for x in r.lines if x.id != line_id)) for r in page.regions)
    return arranged(page, regions)


def redraw_line(page: Page, line_id: int, points: Sequence[Point]) -> Page:
    """Run the `page`'s line with this `line_id` through other `points`.

    Checked letters stay where they are, and the line is lengthened to reach them all.
    """
    at, index = _place_of(page, line_id)
    old = page.regions[at].lines[index]
    right_to_left = old.path[0] > old.path[-1]
    drawn = replace(old, path=_path(page, points, right_to_left))
    kept = [glyph for glyph in old.glyphs if glyph.has_work]
    beyond = [
        g.anchor for g in kept if not math.isclose(point_on(drawn, g.anchor[0])[0], g.anchor[0])
    ]
    line = replace(old, path=_path(page, [*drawn.path, *beyond], right_to_left))
    glyphs = (replace(glyph, anchor=point_on(line, glyph.anchor[0])) for glyph in kept)
    return with_line(page, replace(line, glyphs=line.in_order(glyphs)))


def move_line(page: Page, line_id: int, step: int) -> Page:
    """Move the `page`'s line with this `line_id` one `step` earlier (−1) or later (1) in reading
    order, into the next column if need be."""
    at, index = _place_of(page, line_id)
    lines = [list(region.lines) for region in page.regions]
    line = lines[at].pop(index)
    if 0 <= index + step <= len(lines[at]):
        lines[at].insert(index + step, line)
    elif 0 <= at + step < len(page.columns) and at < len(page.columns):
        lines[at + step].insert(0 if step > 0 else len(lines[at + step]), line)
    else:
        return page
    return arranged(
        page, (Region(r.kind, tuple(x)) for r, x in zip(page.regions, lines, strict=True))
    )


def move_column(page: Page, line_id: int, step: int) -> Page:
    """Move the `page`'s region that has this `line_id` one `step` earlier (−1) or later (1)."""
    at, _ = _place_of(page, line_id)
    regions = list(page.regions)
    regions.insert(max(0, at + step), regions.pop(at))
    return arranged(page, regions)


def remove_column(page: Page, line_id: int) -> Page:
    """Remove the whole region of a `page` that has this `line_id`."""
    at, _ = _place_of(page, line_id)
    return arranged(page, page.regions[:at] + page.regions[at + 1 :])


def start_column(page: Page, line_id: int) -> Page:
    """Split a `page`'s region above this `line_id`; at a column's top, join it to the last."""
    at, index = _place_of(page, line_id)
    regions = list(page.regions)
    kind, lines = regions[at].kind, regions[at].lines
    if index:
        regions[at : at + 1] = Region(kind, lines[:index]), Region(kind, lines[index:])
    elif 0 < at < len(page.columns):
        regions[at - 1 : at + 1] = [Region(kind, regions[at - 1].lines + lines)]
    return arranged(page, regions)


def set_kind(page: Page, line_id: int, kind: RegionKind) -> Page:
    """Move the `page`'s line with this `line_id` to a region of this `kind`."""
    at, index = _place_of(page, line_id)
    if page.regions[at].kind == kind:
        return page
    line, rest = page.regions[at].lines[index], remove_line(page, line_id)
    if kind == RegionKind.COLUMN:
        return _with_added(rest, line)
    return arranged(rest, [*rest.regions, Region(kind, (line,))])
