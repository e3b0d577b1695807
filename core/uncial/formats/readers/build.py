"""From a draft to a page: its lines get paths, and its text becomes glyphs."""

import math
from dataclasses import replace
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from uncial.document import geometry
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import Mapping, Size
from uncial.document.page import Glyph, Line, Orientation, Page, Point, Region, RegionKind
from uncial.document.typed import has_spaces
from uncial.formats.readers.draft import Draft, DraftLine, DraftRegion
from uncial.formats.readers.labels import (
    folds,
    is_leftwards,
    labelled,
    nominal_width,
    remarks_on_strangers,
)
from uncial.formats.readers.text_page import MADE_UP_PITCH, text_page

SMALLEST_PITCH = 6


def build(draft: Draft, alphabet: Alphabet, image_size: Size | None) -> tuple[Page, list[str]]:
    """Make a page of a draft: give its lines paths, and turn its text into glyphs.

    Args:
        draft: A page as a reader found it.
        alphabet: Its text is spelled in this, unless it is in another script.
        image_size: The image's width and height in pixels, used if the draft gives none.

    Returns:
        The page, upright and in the draft's own pixels, and notes for the scholar.
    """
    regions = [region for region in draft.regions if region.lines]
    regions.sort(key=lambda region: region.kind != RegionKind.COLUMN)
    letters = alphabet if folds(draft, alphabet) else None
    if draft.is_text_only and not draft.own:
        page, notes = text_page(draft, regions, letters)
        return replace(page, absent=tuple(draft.absent)), notes
    texts = [[labelled(line, letters) for line in region.lines] for region in regions]
    size = draft.size or image_size or _extent(draft)
    orientation = draft.orientation or Orientation(_turns(draft))
    turn, upright = geometry.to_upright(size, orientation)
    move = (lambda point: (point[0], point[1] + size[1])) if draft.is_from_foot else turn
    regions = [_moved(region, move) for region in regions]
    pitch = _pitch(regions)
    page = Page(draft.name, *upright, pitch=pitch, citation=draft.citation).held(orientation)
    page = replace(page, absent=tuple(draft.absent), **draft.own)
    page = replace(page, crop=page.crop and geometry.clipped(page.crop, upright))
    page = replace(page, is_from_foot=draft.is_from_foot and image_size is None)
    is_divided = has_spaces([glyphs for region in texts for glyphs, _ in region])
    built, outside = [], 0
    for region, spelled in zip(regions, texts, strict=True):
        lines = []
        for at, (line, (glyphs, _)) in enumerate(zip(region.lines, spelled, strict=True)):
            glyphs = [geometry.moved(glyph, move) for glyph in glyphs] if line.glyphs else glyphs
            outside += sum(g.box != geometry.clipped(g.box, upright) for g in line.glyphs)
            path = _path(line) or _stand_in(region, at, page)
            lines.append(_line(line, path, glyphs, page, is_divided))
        built.append(Region(region.kind, tuple(lines)))
    notes = draft.notes + remarks_on_strangers(odd for region in texts for _, odd in region)
    if outside:
        notes.append(f"{outside} boxes had no area or lay off the page, and were clipped")
    return replace(page, regions=tuple(built)), notes


def _line(
    draft: DraftLine, path: tuple[Point, ...], glyphs: list[Glyph], page: Page, is_divided: bool
) -> Line:
    size = page.width, page.height
    glyphs = [replace(glyph, box=geometry.clipped(glyph.box, size)) for glyph in glyphs]
    if line := draft.exact:
        if draft.glyphs or not glyphs:
            return replace(line, glyphs=line.in_order([*glyphs, *line.glyphs]))
    else:
        if len(draft.baseline) > 1:
            path = geometry.lowered(path, -geometry.TO_BASELINE * page.pitch)
        path = _on_page(path, page)[:: -1 if is_leftwards(draft.text) else 1]
        is_whole = {glyph.is_fixed for glyph in glyphs if not glyph.is_unread} == {True}
        line = Line(path, page.pitch, (), draft.section, is_whole=is_whole, is_divided=is_divided)
    if draft.glyphs:
        return geometry.anchored(line, glyphs)
    return geometry.strung(line, glyphs, [g.extent or nominal_width(g.label) for g in glyphs], size)


def _on_page(path: tuple[Point, ...], page: Page) -> tuple[Point, ...]:
    points = np.clip(path, 0, (page.width, page.height))
    if math.dist(points[0], points[-1]) < page.pitch:
        middle = points.mean(axis=0)
        points = np.array([middle - (page.pitch / 2, 0), middle + np.array([page.pitch / 2, 0])])
    return geometry.as_path(points)


def _path(line: DraftLine) -> tuple[Point, ...]:
    """From left to right: along its baseline, or else through its middle."""
    if len(line.baseline) > 1:
        path = tuple(dict.fromkeys(line.baseline))
        return (path if path[0] <= path[-1] else path[::-1]) * (1 + (len(path) == 1))
    if line.glyphs:
        boxes = sorted(glyph.box for glyph in line.glyphs)
        groups = np.array_split(np.array([box.centre for box in boxes]), len(boxes) // 12 + 1)
        inner = [tuple(np.median(group, axis=0)) for group in groups]
        ends = boxes[0].left - 1, max(box.right for box in boxes) + 1
        return geometry.as_path([(ends[0], inner[0][1]), *inner, (ends[1], inner[-1][1])])
    return _through(line.outline) if len(line.outline) > 1 else ()


def _through(outline: tuple[Point, ...]) -> tuple[Point, ...]:
    box = geometry.bounds(outline)
    level = (box.left, box.centre[1]), (box.right, box.centre[1])
    if len(outline) < 4 or box.width < 2 * box.height or not box.height:
        return level
    scale = np.array([63 / box.width, 63 / box.height])
    filled = np.zeros((64, 64), np.uint8)
    cv2.fillPoly(filled, [np.rint((np.array(outline) - box[:2]) * scale).astype(np.int32)], [1])
    parts = filled.reshape(64, 4, 16).sum(axis=2) + 1e-9
    ys = box.top + np.arange(64) @ parts / parts.sum(axis=0) / scale[1]
    return geometry.as_path(zip(np.linspace(box.left, box.right, 4), ys, strict=True))


def _stand_in(region: DraftRegion, at: int, page: Page) -> tuple[Point, ...]:
    """A line with no coordinates gets its share of its region, or of the page."""
    box = geometry.bounds(region.outline or [(0, 0), (page.width, page.height)])
    y = box.top + box.height * (at + 0.5) / len(region.lines)
    return (box.left, y), (box.right, y)


def _pitch(regions: list[DraftRegion]) -> float:
    """The usual step from a line to the next, or else a line's own height."""
    steps, heights = [], []
    for region in regions:
        paths = [np.array(sorted(path)).T for line in region.lines if (path := _path(line))]
        for above, below in pairwise(paths):
            left, right = max(above[0, 0], below[0, 0]), min(above[0, -1], below[0, -1])
            if left < right:
                x = (left + right) / 2
                steps.append(abs(float(np.interp(x, *below) - np.interp(x, *above))))
        for line in region.lines:
            heights += [2.0 * abs(glyph.box.height) for glyph in line.glyphs]
            heights += [geometry.bounds(line.outline).height] if line.outline else []
    height = median(heights or [MADE_UP_PITCH])
    step = median(steps or [height])
    return max(SMALLEST_PITCH, step if height / 3 < step < 3 * height or not heights else height)


def _turns(draft: Draft) -> int:
    """The quarter turns after which the baselines run rightwards."""
    chords = [np.subtract(x.baseline[-1], x.baseline[0]) for x in draft.lines if x.baseline]
    across, down = sum(chords, np.zeros(2))
    if abs(down) > abs(across):
        return 1 if down > 0 else 3
    return 2 if across < 0 and not is_leftwards(draft.text) else 0


def _moved(region: DraftRegion, move: Mapping) -> DraftRegion:
    def moved(line: DraftLine) -> DraftLine:
        exact = line.exact and replace(
            line.exact,
            path=geometry.as_path(map(move, line.exact.path)),
            glyphs=tuple(geometry.moved(glyph, move) for glyph in line.exact.glyphs),
        )
        return replace(
            line,
            glyphs=[geometry.moved(glyph, move) for glyph in line.glyphs],
            outline=tuple(map(move, line.outline)),
            baseline=tuple(map(move, line.baseline)),
            exact=exact,
        )

    return DraftRegion(region.kind, [*map(moved, region.lines)], tuple(map(move, region.outline)))


def _extent(draft: Draft) -> Size:
    points = [point for line in draft.lines for point in (*line.outline, *line.baseline)]
    points += [point for x in draft.lines for g in x.glyphs for point in geometry.corners(g.box)]
    box = geometry.bounds([(0, 0), *points])
    return box.right + MADE_UP_PITCH, max(box.bottom, -box.top) + MADE_UP_PITCH
