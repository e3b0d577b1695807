"""Lines that were found afresh, put in place of a page's own without losing a checked letter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box, Glyph, Line, Page, Point, Region, RegionKind, new_id
from uncial.project.edits import point_on, reaching
from uncial.project.line_edits import arranged, with_lines_added

# In pitches: how far above or below a line, and past its ends, a letter still belongs to it.
BESIDE, BEYOND = 0.4, 1.5
# In pitches. A drawn column cuts only lines that reach this far into it, and out of it.
LEAST_INSIDE, LEAST_OUTSIDE = 1.5, 3
# Two lines are one if they are less than so many pitches apart, over this share of the shorter.
SAME_HEIGHT, SAME_SHARE = 0.33, 0.3


def checked_letters(page: Page) -> int:
    """Count the letters of a `page` that are fixed, or have a checked mark."""
    return sum(glyph.has_work and glyph.is_letter for glyph in page.glyphs())


def with_found_page(page: Page, found: Page, right_to_left: bool) -> Page:
    """Carry the scholar's work on `page` over to the newly `found` one, and return that.

    `right_to_left` orders any column that must be kept. If the found page is turned or mirrored
    otherwise, only the citation and the scale are kept.
    """
    found = replace(found, citation=page.citation, pixels_per_mm=page.pixels_per_mm)
    found = replace(found, is_read_anyway=found.is_read_anyway or page.is_read_anyway)
    if found.orientation[:2] != page.orientation[:2]:
        return found
    kinds = {
        line.id: region.kind for region in page.regions + found.regions for line in region.lines
    }
    fresh, kept = _carried_over(page.lines, found.lines, lambda a, b: kinds[a.id] == kinds[b.id])
    for line in list(kept):
        place = next((x.id for x in found.lines if x.id not in fresh and _is_same(x, line)), None)
        if place and kinds[place] == kinds[line.id]:
            fresh[place] = line
            kept.remove(line)
    found = arranged(
        found,
        (
            Region(r.kind, tuple(fresh[x.id] for x in r.lines if x.id in fresh))
            for r in found.regions
        ),
    )
    for region in page.regions:
        lines = tuple(line for line in region.lines if line in kept)
        if lines and region.kind == RegionKind.COLUMN:
            found = with_lines_added(found, lines, right_to_left)
        elif lines:
            found = arranged(found, [*found.regions, Region(region.kind, lines)])
    return found


def with_found_column(page: Page, box: Box, lines: Sequence[Line], right_to_left: bool) -> Page:
    """Put these `lines` in place of a `page`'s main text within the `box`, keeping checked letters.

    `right_to_left` orders the columns. What was set aside there stays so, unless it is one of these
    lines.
    """
    asides = (line for region in page.asides for line in region.lines)
    spared = {line.id for line in asides if not any(_is_same(line, other) for other in lines)}
    cuts = {x.id: (None, [x]) if x.id in spared else _cut(x, box) for x in page.lines}
    fresh, kept = _carried_over([inside for inside, _ in cuts.values() if inside], lines)
    rest = (
        Region(region.kind, tuple(part for line in region.lines for part in cuts[line.id][1]))
        for region in page.regions
    )
    page = with_lines_added(arranged(page, rest), [*fresh.values(), *kept], right_to_left)
    # The page's ink is worked out at its pitch, which may be that of the lines just replaced.
    pitch = float(np.median([line.pitch for line in page.main_lines]))
    return page if 0.9 < pitch / page.pitch < 1.1 else replace(page, pitch=pitch)


def _carried_over(
    old: Sequence[Line],
    new: Sequence[Line],
    is_alike: Callable[[Line, Line], bool] = lambda *_: True,
) -> tuple[dict[int, Line], list[Line]]:
    """By id, the new lines with the old ones' checked glyphs; and the old lines that must stay as
    they are, in place of any new ones that they overlap. Glyphs move only to a line that
    `is_alike`, so that a corrector's letters never slip into the main text."""
    fresh, kept = {line.id: line for line in new}, list[Line]()
    worked = [x for x in old if _is_indivisible(x) or any(g.has_work for g in x.glyphs)]
    near = {line.id: [x for x in new if _is_near(x, line)] for line in worked}

    def homes(line: Line) -> Iterator[tuple[Glyph, Line | None]]:
        others = [x for x in near[line.id] if x.id in fresh and is_alike(line, x)]
        return ((glyph, _line_under(glyph, others)) for glyph in line.glyphs if glyph.has_work)

    def must_stay(line: Line) -> bool:
        return _is_indivisible(line) or any(g.is_letter and not home for g, home in homes(line))

    # A line that stays may displace the very line that another's letters were to move to.
    while staying := list(filter(must_stay, worked)):
        kept += staying
        worked = [line for line in worked if line not in staying]
        for line in staying:
            for other in near[line.id]:
                if _is_same(line, other):
                    fresh.pop(other.id, None)
    for line in worked:
        for glyph, home in homes(line):
            if home:
                fresh[home.id] = _with_glyph(fresh[home.id], glyph)
    return fresh, kept


def _is_indivisible(line: Line) -> bool:
    """It holds something that is true of the line as a whole."""
    is_unplaced = not all(glyph.is_placed for glyph in line.glyphs)
    return line.is_whole or line.is_divided or bool(line.section) or is_unplaced


def _line_under(glyph: Glyph, lines: Sequence[Line]) -> Line | None:
    def distance(line: Line) -> float:
        across, down = np.abs(np.subtract(point_on(line, glyph.anchor[0]), glyph.anchor))
        return float(max(across / BEYOND, down / BESIDE) / line.pitch)

    nearest = min(lines, key=distance, default=None)
    return nearest if nearest and distance(nearest) < 1 else None


def _with_glyph(line: Line, glyph: Glyph) -> Line:
    line = replace(line, path=reaching(line, glyph.box))
    others = (
        g for g in line.glyphs if g.has_work or not glyph.box.left <= g.anchor[0] < glyph.box.right
    )
    moved = replace(glyph, anchor=point_on(line, glyph.anchor[0]))
    return replace(line, glyphs=line.in_order([*others, moved]))


def _points_along(line: Line) -> tuple[Array, Array]:
    """From left to right, about a quarter of a pitch apart."""
    xs, ys = np.array(sorted(line.path)).T
    across = np.linspace(xs[0], xs[-1], 2 + int(min(4 * (xs[-1] - xs[0]) / line.pitch, 1000)))
    return across, np.interp(across, xs, ys)


def _is_near(line: Line, other: Line) -> bool:
    (xs, ys), (other_xs, other_ys) = (zip(*x.path, strict=True) for x in (line, other))
    gaps = (max(min(a) - max(b), min(b) - max(a)) for a, b in ((xs, other_xs), (ys, other_ys)))
    return max(gaps) < BEYOND * line.pitch


def _is_same(line: Line, other: Line) -> bool:
    if not _is_near(line, other):
        return False
    short, long = sorted(map(_points_along, (line, other)), key=lambda x: x[0][-1] - x[0][0])
    apart = np.abs(np.interp(short[0], *long, left=np.inf, right=np.inf) - short[1])
    return float(np.mean(apart < SAME_HEIGHT * line.pitch)) > SAME_SHARE


def _cut(line: Line, box: Box) -> tuple[Line | None, list[Line]]:
    """The part of a line that the box takes, and the parts that it leaves."""
    xs, ys = _points_along(line)
    inside = xs[(box.left <= xs) & (xs <= box.right) & (box.top <= ys) & (ys <= box.bottom)]
    if not len(inside) or np.ptp(inside) < min(LEAST_INSIDE * line.pitch, np.ptp(xs) / 2):
        return None, [line]
    if _is_indivisible(line):
        return line, []
    reach = LEAST_OUTSIDE * line.pitch
    left = box.left if box.left - xs[0] > reach else -np.inf
    right = box.right if xs[-1] - box.right > reach else np.inf
    ends = [(start, stop) for start, stop in ((-np.inf, left), (right, np.inf)) if start < stop]
    return _between(line, left, right), [_between(line, *pair) for pair in ends]


def _between(line: Line, left: float, right: float) -> Line:
    inner: list[Point] = [point for point in line.path if left < point[0] < right]
    path = {point_on(line, x) for x in (left, right) if np.isfinite(x)} | set(inner)
    return replace(
        line,
        id=new_id(),
        path=tuple(sorted(path, reverse=line.path[0] > line.path[-1])),
        glyphs=tuple(glyph for glyph in line.glyphs if left <= glyph.anchor[0] < right),
    )
