"""Marks beside the columns that belong to no line: initials, numerals, signs and short notes."""

from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import as_path
from uncial.document.page import Line, Page, Region, RegionKind
from uncial.imaging.ink import resized
from uncial.layout.sheet import Sheet

# Pixels between lines, at the scale at which the marks are sought.
PITCH = 20
# Of the ink map: in a stroke, and in anything that is not clean ground.
STROKE, SOILED = 0.7, 0.3
# In pitches: the distance from a column, a mark's ink as the side of a square, and its height.
REACH, LEAST_INK, HEIGHTS = 3, 0.25, (0.3, 3)
# In pitches: a mark's blurred edge, and the ground that is looked at round it.
HALO, SURROUND = 0.15, 0.8
# A mark in ground more soiled than this share is taken for more of the dirt.
MOST_SOILED = 0.04
# What is so many times higher than wide is a crease or the edge of the leaf.
CREASE = 5
# Left, top, width and height.
_Box = tuple[int, int, int, int]


def with_stray_ink(page: Page, sheet: Sheet) -> Page:
    """Add a marginal line to a `page` for each stray mark on its `sheet`, so that the mark is read
    or else shown as unread."""
    if not page.main_lines:
        return page
    scale = min(PITCH / page.pitch, float(sheet.scale[0]))
    ink = resized(sheet.ink, scale / sheet.scale[0], exact=False)
    lines = []
    for left, top, width, height in _marks(ink, *_zones(page, ink.shape, scale)):
        ends = np.array([[left - 4, top + height / 2], [left + width + 4, top + height / 2]])
        size = float(np.clip(height / PITCH / 0.6, 0.5, 2.5))
        lines.append(Line(as_path(ends / scale), round(size * page.pitch, 2)))
    if not lines:
        return page
    return replace(page, regions=(*page.regions, Region(RegionKind.MARGIN, tuple(lines))))


def _zones(page: Page, shape: tuple[int, ...], scale: float) -> tuple[Array, Array]:
    """Masks of what the lines and columns account for, and of what is within reach of a column."""
    taken, near = np.zeros((2, *shape), np.uint8)
    for line in page.lines:
        points = np.rint(np.array(line.path) * scale).astype(np.int32)
        half = np.array([0, round(0.6 * line.pitch * scale)], np.int32)
        cv2.fillPoly(taken, [np.concatenate([points - half, points[::-1] + half])], 1)
    for column in page.columns:
        points = np.concatenate([line.path for line in column.lines]) * scale
        cv2.polylines(near, [cv2.convexHull(points.astype(np.int32))], True, 1, 2 * REACH * PITCH)
    return taken > 0, near > 0


def _marks(ink: Array, taken: Array, near: Array) -> list[_Box]:
    is_stroke = ink > STROKE
    count, parts = cv2.connectedComponents(is_stroke.astype(np.uint8))
    owners = parts[is_stroke].astype(int)
    # An ascender or a tail belongs to its line.
    is_free = 2 * np.bincount(owners, taken[is_stroke], count) < np.bincount(owners, None, count)
    free = np.zeros(ink.shape, np.uint8)
    free[is_stroke] = is_free[owners] & ~taken[is_stroke]
    joined = cv2.morphologyEx(free, cv2.MORPH_CLOSE, np.ones((3, PITCH // 2 + 1), np.uint8))
    boxes = [
        (left, top, width, height)
        for left, top, width, height, _ in cv2.connectedComponentsWithStats(joined)[2][1:].tolist()
        if HEIGHTS[0] <= height / PITCH <= HEIGHTS[1]
        and height < CREASE * width
        and _cut(free, (left, top, width, height)).sum() >= (LEAST_INK * PITCH) ** 2
    ]
    is_ground = ~taken
    for box in boxes:
        _cut(is_ground, box, HALO)[:] = False

    def is_clean(box: _Box) -> bool:
        ground = _cut(ink, box, SURROUND)[_cut(is_ground, box, SURROUND)]
        return bool((ground > SOILED).sum() < MOST_SOILED * len(ground))

    return [box for box in boxes if _cut(near, box).any() and is_clean(box)]


def _cut(image: Array, box: _Box, margin: float = 0) -> Array:
    (left, top, width, height), more = box, round(margin * PITCH)
    return image[
        max(top - more, 0) : top + height + more, max(left - more, 0) : left + width + more
    ]
