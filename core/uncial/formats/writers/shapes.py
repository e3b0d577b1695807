"""Outlines that several formats need."""

from collections.abc import Iterable

from uncial.document.geometry import Mapping, Size, bounds, corners, outline
from uncial.document.page import Box, Glyph, Point, Region


def box_of(glyphs: Iterable[Glyph]) -> Box:
    return bounds(point for glyph in glyphs for point in corners(glyph.box))


def region_box(region: Region) -> Box:
    edges = [point for line in region.lines for point in outline(line)]
    return bounds(
        edges + [point for x in region.lines for g in x.letters for point in corners(g.box)]
    )


def on_file(points: Iterable[Point], move: Mapping, size: Size) -> list[Point]:
    """Whole pixels of the image as its file shows it, none of them outside."""
    return [
        (min(max(round(x), 0), size[0]), min(max(round(y), 0), size[1]))
        for x, y in map(move, points)
    ]
