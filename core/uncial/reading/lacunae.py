"""Where a line's surface is lost: a hole of about so many letters, or a broken edge."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import ABSENT_MARKS, Box, Glyph, Line, Mark
from uncial.features.windows import STEP
from uncial.layout.columns import runs
from uncial.layout.sheet import Sheet
from uncial.layout.strips import BODY, INK_START, MIDDLE, Strip
from uncial.reading.confidence import Risks
from uncial.reading.evidence import Evidence
from uncial.reading.gaps import NARROWEST, gap_along
from uncial.reading.line_image import LineImage
from uncial.reading.model import TYPICAL_WIDTH

# In strip pixels: how far beyond its ends a line is followed.
BEYOND = 60
# Shares of the letters' height that are lost: in a hole, and where no letter can be told.
HOLED, GONE = 0.55, 0.9
# In letters: the narrowest hole that may have held one; the least room that did; and how far from
# the centre of a line's last letter an edge cuts it short.
NARROWEST_HOLE, LEAST_ROOM, NEAR_EDGE = 0.4, 0.6, 1.7
# The lines above and below that show a column's margin; in pitches, how nearly two of them must
# start level with a line, and end level with it, for it to be whole there.
NEIGHBOURS, FLUSH = 5, (0.4, 0.7)
# The chance that an edge has left traces of a further letter.
TRACES = 0.3
# In the page's pixels: the box of a broken edge, which is too narrow to hold ink.
EDGE_WIDTH = 2


class Damage(NamedTuple):
    """Where one line's surface is `lost`, as `lost_along` gives it. `ends` say whether the line may
    be cut short at its start and at its end."""

    lost: Array
    ends: tuple[bool, bool]

    @property
    def breaks(self) -> tuple[bool, bool]:
        """Whether an edge is close before the line's ink, and close after it."""
        reach = BEYOND + INK_START
        near = self.lost[reach - 25 : reach + 10], self.lost[::-1][reach - 25 : reach + 10]
        first, last = (bool((x > HOLED).mean() > 0.25) for x in near)
        return first and self.ends[0], last and self.ends[1]


def damage_of(lines: Sequence[Line], strips: Sequence[Strip], sheet: Sheet) -> list[Damage]:
    """Find where the `sheet`'s surface is lost along `lines` that follow one another, by their
    `strips`.

    A line that reaches as far as its neighbours, where those have a margin, is whole however near
    the edge is.
    """
    found = [Damage(lost_along(strip, sheet), (True, True)) for strip in strips]
    is_whole = ~np.array([x.breaks for x in found], bool).reshape(-1, 2)
    ways = [np.sign(x.path[-1][0] - x.path[0][0]) * np.array([-1, 1]) for x in lines]
    # How far out each line reaches at its start and at its end.
    reaches = np.array(
        [way * (x.path[0][0], x.path[-1][0]) for x, way in zip(lines, ways, strict=True)]
    )
    for at, line in enumerate(lines):
        around = slice(max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1)
        further = (reaches[around] - reaches[at]) / line.pitch
        has_margin = (is_whole[around] & (np.abs(further) < FLUSH)).sum(axis=0) >= 2
        is_outrun = ((further > 1) & (further < 5)).sum(axis=0) >= 2
        first, last = (is_outrun | ~has_margin).tolist()
        found[at] = found[at]._replace(ends=(first, last))
    return found


def lost_along(strip: Strip, sheet: Sheet) -> Array:
    """The share of the letters' height that is lost, along the strip and BEYOND each end."""
    step = (strip.spine[-1] - strip.spine[0]) / max(strip.length - 1, 1)
    more = np.outer(np.arange(1, BEYOND + 1), step)
    spine = np.concatenate([strip.spine[0] - more[::-1], strip.spine, strip.spine[-1] + more])
    rows = np.arange(BODY.start, BODY.stop) - MIDDLE
    return sheet.lost_at(spine, np.outer(rows, strip.down)).mean(axis=0)


def on_surface(outputs: Array, lost: Array) -> Array:
    """Zero a line's `outputs` where its surface is `lost`, or context would bridge a hole."""
    is_there = lost[BEYOND:-BEYOND:STEP] < GONE
    return outputs * (np.convolve(is_there, np.ones(5), "same")[: len(outputs), None] > 0)


def with_edges_doubted(risks: Risks, damage: Damage) -> Risks:
    missing = risks.missing.copy()
    missing[[0, -1]] = np.maximum(missing[[0, -1]], TRACES * np.array(damage.breaks))
    return risks._replace(missing=missing)


def letter_spacing(evidence: Sequence[Evidence]) -> float:
    """Measure the median distance between letters in some lines' `evidence`, in strip pixels."""
    steps = np.concatenate([np.diff(line.edges.mean(axis=0)) for line in evidence])
    return quantile(steps, 0.5) if len(steps) > 3 else TYPICAL_WIDTH


def with_lacunae(
    line: Line, glyphs: Sequence[Glyph], image: LineImage, damage: Damage, spacing: float
) -> tuple[Glyph, ...]:
    """The line's new `glyphs` in order, with its holes and broken ends. Those are taken out of the
    unread places, and none is put where the scholar has said what there is."""
    strip = image.strip
    holes = [
        (start - BEYOND, stop - BEYOND)
        for start, stop in runs(damage.lost > HOLED, bridge=spacing / 2)
        if stop - start > NARROWEST_HOLE * spacing
    ]
    kept = [part for glyph in glyphs for part in _beside(glyph, holes, image, spacing)]
    said = [x for x in kept if x.is_fixed and (x.marks & ABSENT_MARKS or not x.is_letter)]
    # To delete a false letter beside a hole does not deny the hole.
    taken = [
        _span(x, strip)
        for x in said
        if x.is_letter or x.box.width <= EDGE_WIDTH or _covers(_span(x, strip), holes)
    ]
    seen = sorted(_span(x, strip, spacing) for x in kept if x.is_letter and x not in said)
    found = []
    for (_, start), (stop, _) in pairwise([(0.0, -np.inf), *seen, (np.inf, 0.0)]):
        inside = [x for x in holes if x[1] > start and x[0] < stop]
        if not inside or any(start - spacing / 2 < sum(x) / 2 < stop + spacing / 2 for x in taken):
            continue
        reach = (NEAR_EDGE - 0.5) * spacing
        if not seen:
            whole = gap_along(image, 0, strip.length)
            found.append(_lost(whole))
        elif start == -np.inf and stop - inside[-1][1] < reach:
            if damage.ends[0]:
                found.append(_edge(image, stop - 1))
        elif stop == np.inf and inside[0][0] - start < reach:
            if damage.ends[1]:
                found.append(_edge(image, start + 1))
        elif LEAST_ROOM * spacing < stop - start < np.inf:
            hole = gap_along(image, round(start), round(stop))
            found.append(_lost(hole, round((stop - start) / spacing)))
    return line.in_order([*kept, *found])


def _beside(
    glyph: Glyph, holes: Sequence[tuple[int, int]], image: LineImage, spacing: float
) -> list[Glyph]:
    """The glyph; or of an unread place, the parts that are on the surface and could be letters."""
    if not glyph.is_unread or glyph.has_work:
        return [glyph]
    start, stop = map(round, _span(glyph, image.strip))
    x = np.arange(start, stop)
    is_there = np.all([(x < a) | (x >= b) for a, b in [*holes, (0, 0)]], axis=0)
    if is_there.all():
        return [glyph]
    parts = (run for run in runs(is_there) if run[1] - run[0] > max(NARROWEST, spacing))
    return [gap_along(image, start + a, start + b) for a, b in parts]


def _covers(span: tuple[float, float], holes: Sequence[tuple[int, int]]) -> bool:
    return any(span[0] < (start + stop) / 2 < span[1] for start, stop in holes)


def _span(glyph: Glyph, strip: Strip, letter: float = 0) -> tuple[float, float]:
    """Its first and last columns. A letter takes so much room, and a gap that of its box."""
    width = glyph.box.width / float(np.hypot(*strip.down))
    half = (width if Mark.GAP in glyph.marks or not letter else letter) / 2
    column = strip.column_of(glyph.anchor)
    return column - half, column + half


def _edge(image: LineImage, column: float) -> Glyph:
    """How much is lost is not known, so it takes no room."""
    gap = gap_along(image, round(column), round(column) + 1)
    left = int(np.clip(gap.anchor[0] - 1, 0, image.page_size[0] - EDGE_WIDTH))
    return _lost(replace(gap, box=Box(left, gap.box.top, left + EDGE_WIDTH, gap.box.bottom)))


def _lost(gap: Glyph, extent: int = 0) -> Glyph:
    return replace(gap, confidence=1.0, marks=frozenset({Mark.GAP, Mark.LOST}), extent=extent)
