"""Points, boxes and paths: round a line, beside the columns, and in a turned or resized image.

A size is (width, height) in pixels. A mapping is a function from one (x, y) to another.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box, Glyph, Line, Orientation, Page, Point, Region

Size = tuple[int, int]
Mapping = Callable[[Point], Point]
# In pitches from a line's path: to the feet of its letters, and to the edges of its outline.
TO_BASELINE, TO_EDGE = 0.23, 0.5
# Between two anchors, so that rounding keeps their order.
LEAST_STEP = 0.3


def turning(size: Size, quarter_turns: int) -> tuple[Mapping, Size]:
    """Return the mapping and new size for an image of this `size` turned `quarter_turns`
    anticlockwise."""
    (width, height), turns = size, quarter_turns % 4

    def turn(point: Point) -> Point:
        x, y = point
        return ((x, y), (y, width - x), (width - x, height - y), (height - y, x))[turns]

    return turn, (height, width) if turns % 2 else size


def to_upright(size: Size, orientation: Orientation) -> tuple[Mapping, Size]:
    """Return the mapping from a file's image of this `size` to the image that its `orientation`
    makes upright, and the upright size."""
    turn, upright = turning(size, orientation.quarter_turns)
    if not orientation.is_mirrored:
        return turn, upright
    return lambda point: turn((size[0] - point[0], point[1])), upright


def to_file(page: Page) -> tuple[Mapping, Size]:
    """Return the mapping from an upright `page` to its file's image, and that image's size."""
    turn, size = turning((page.width, page.height), -page.quarter_turns)

    def mirrored(point: Point) -> Point:
        x, y = turn(point)
        return size[0] - x, y

    return mirrored if page.is_mirrored else turn, size


def bounds(points: Iterable[Point]) -> Box:
    """Return the smallest box round the `points`, rounded to whole pixels."""
    xs, ys = zip(*points, strict=True)
    return Box(round(min(xs)), round(min(ys)), round(max(xs)), round(max(ys)))


def corners(box: Box) -> list[Point]:
    """List the corners of a `box`, clockwise from the top left."""
    left, top, right, bottom = box
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def clipped(box: Box, size: Size) -> Box:
    """Cut a `box` to an image of this `size`, leaving it at least one pixel."""
    left, top = min(max(box.left, 0), size[0] - 1), min(max(box.top, 0), size[1] - 1)
    right, bottom = min(max(box.right, left + 1), size[0]), min(max(box.bottom, top + 1), size[1])
    return Box(left, top, right, bottom)


def as_path(points: Iterable[Sequence[float]] | Array) -> tuple[Point, ...]:
    """Turn `points`, (n, 2), into a tuple of plain pairs, rounded to a hundredth of a pixel."""
    pairs = points.tolist() if hasattr(points, "tolist") else points
    return tuple((round(float(x), 2), round(float(y), 2)) for x, y in pairs)


def moved(glyph: Glyph, move: Mapping) -> Glyph:
    """Apply the mapping `move` to a `glyph`'s box and anchor, and to its corrections' ink."""
    (anchor,) = as_path([move(glyph.anchor)])
    parts = tuple(
        x._replace(ink=x.ink._replace(box=bounds(map(move, corners(x.ink.box))))) if x.ink else x
        for x in glyph.corrections
    )
    box = bounds(map(move, corners(glyph.box)))
    return replace(glyph, box=box, anchor=anchor, corrections=parts)


def mapped(page: Page, move: Mapping, size: Size, scale: float = 1.0) -> Page:
    """Carry a `page` by the mapping `move` onto an image of this `size`, on which everything is
    `scale` times as large. Boxes are clipped to that image."""

    def shifted(line: Line) -> Line:
        line = replace(line, path=as_path(map(move, line.path)), pitch=line.pitch * scale)
        glyphs = (moved(glyph, move) for glyph in line.glyphs)
        return anchored(line, [replace(g, box=clipped(g.box, size)) for g in glyphs])

    crop = page.crop and clipped(bounds(map(move, corners(page.crop))), size)
    page = replace(page, width=size[0], height=size[1], pitch=page.pitch * scale, crop=crop)
    return replace(
        page.with_lines(shifted), pixels_per_mm=page.pixels_per_mm and page.pixels_per_mm * scale
    )


def rescaled(page: Page, size: Size) -> Page:
    """Carry a `page` onto a larger or smaller copy of its image, which has this `size`."""
    across, down = size[0] / page.width, size[1] / page.height
    return mapped(page, lambda point: (point[0] * across, point[1] * down), size, down)


def reoriented(page: Page, orientation: Orientation) -> Page:
    """Give a `page` another `orientation`, and move everything so that it stays on its ink."""
    back, file_size = to_file(page)
    forth, size = to_upright(file_size, orientation)
    if orientation[:2] != page.orientation[:2]:
        page = mapped(page, lambda point: forth(back(point)), size)
    return page.held(orientation)


def _direction(path: Sequence[Point]) -> Array:
    chord = np.subtract(path[-1], path[0], dtype=float)
    return chord / (math.hypot(*chord) or 1.0)


def lowered(path: Sequence[Point], distance: float) -> tuple[Point, ...]:
    """Move a line's `path` by `distance` pixels towards the feet of its letters."""
    across, down = _direction(path)
    step = np.array([-down, across]) * (1 if across >= 0 else -1)
    return as_path(np.array(path) + distance * step)


def outline(line: Line) -> tuple[Point, ...]:
    """Return a polygon round a `line`, half a pitch to either side of its path."""
    reach = TO_EDGE * line.pitch
    return lowered(line.path, -reach) + lowered(line.path, reach)[::-1]


def baseline(line: Line) -> tuple[Point, ...]:
    """Return a `line`'s baseline, from left to right in any script, as other tools expect."""
    path = lowered(line.path, TO_BASELINE * line.pitch)
    return path if path[0] <= path[-1] else path[::-1]


def anchored(line: Line, glyphs: Sequence[Glyph]) -> Line:
    """Give a `line` these `glyphs`, with their anchors moved onto its path and kept in order."""
    points = np.array([glyph.anchor for glyph in glyphs]).reshape(-1, 2)
    anchors = as_path(_on_path(line, points))
    placed = (glyph.at(glyph.box, at) for glyph, at in zip(glyphs, anchors, strict=True))
    return replace(line, glyphs=tuple(placed))


def _on_path(line: Line, points: Array) -> Array:
    path, direction = np.array(line.path), _direction(line.path)
    along = points @ direction
    ramp = LEAST_STEP * np.arange(len(along))
    along = np.maximum.accumulate(along - ramp) + ramp
    normal = np.array([-direction[1], direction[0]])
    beside = np.interp(along, np.maximum.accumulate(path @ direction), path @ normal)
    return np.outer(along, direction) + np.outer(beside, normal)


def strung(line: Line, glyphs: Sequence[Glyph], widths: Sequence[float], size: Size) -> Line:
    """Spread `glyphs` along a `line` in proportion to their `widths`, with made-up boxes.

    No ink is looked at. The boxes stay within an image of this `size`.
    """
    if not glyphs:
        return replace(line, glyphs=())
    start, chord = np.array(line.path[0]), np.subtract(line.path[-1], line.path[0])
    shares = np.array(widths) / sum(widths)
    anchors = _on_path(line, start + np.outer(np.cumsum(shares) - shares / 2, chord)).round(2)
    halves = np.full_like(anchors, 0.3 * line.pitch)
    halves[:, 0] = 0.45 * shares * math.hypot(*chord)
    near = np.minimum(np.maximum(np.rint(anchors - halves), 0), np.subtract(size, 1))
    far = np.minimum(np.maximum(np.rint(anchors + halves), near + 1), size)
    boxes = map(Box._make, np.hstack([near, far]).astype(int).tolist())
    points = zip(*anchors.T.tolist(), strict=True)
    return replace(line, glyphs=tuple(map(Glyph.at, glyphs, boxes, points)))


def box_at(centre: Point, across: float, down: float, size: Size) -> Box:
    """Make a box that reaches so many pixels `across` and `down` to each side of its `centre`,
    clipped to an image of this `size`."""
    x, y = centre
    return clipped(bounds([(x - across, y - down), (x + across, y + down)]), size)


class Side(StrEnum):
    TOP = "top"
    BOTTOM = "bottom"
    LEFT = "left"
    RIGHT = "right"


def place_of(aside: Region, page: Page) -> tuple[Side, Line | None]:
    """Say on which side of the `page`'s main text an `aside` stands.

    Returns:
        The side; and if that is left or right, the main line level with the aside's first line.
    """
    (left, y), (right, _) = min(aside.lines[0].path), max(aside.lines[0].path)
    heights = [point[1] for line in page.main_lines for point in line.path]
    if not heights or y < min(heights) - page.pitch / 2:
        return Side.TOP, None
    if y > max(heights) + page.pitch / 2:
        return Side.BOTTOM, None

    def gaps(column: Region) -> tuple[float, float]:
        xs = [point[0] for line in column.lines for point in line.path]
        return abs(min(xs) - right), abs(left - max(xs))

    column = min((x for x in page.columns if x.lines), key=lambda x: min(gaps(x)))
    before, after = gaps(column)
    line = min(column.lines, key=lambda x: abs(min(x.path)[1] - y))
    return Side.LEFT if before <= after else Side.RIGHT, line
