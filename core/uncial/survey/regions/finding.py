"""The lines of handwriting, the lines of print and the pictures of a page."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.geometry import corners
from uncial.document.page import Box
from uncial.survey.regions.judging import judge
from uncial.survey.regions.lines import join_pieces, reading_order
from uncial.survey.regions.model import HANDWRITING, KINDS, PRINT, RegionModel
from uncial.survey.regions.pictures import find_pictures, share_within
from uncial.survey.regions.pieces import Piece, find_pieces
from uncial.survey.regions.scan import Scan, scan_of
from uncial.survey.zones import Kind, Zone

LIKELY, SURE = 0.5, 0.9
# In sizes, and in pixels of the scan. Anything shorter is more often a speck than a word.
SHORTEST_LINE, FEWEST_PIXELS = 7.0, 28
# Kept round a line of handwriting, as a share of its height, for tails and accents.
MARGIN = 0.3


def find_zones(
    grey: Array, model: RegionModel, method: str = "both", over_pictures: bool = False
) -> list[Zone]:
    """A zone for each line and each picture, in reading order. `grey` is uint8; `method` is one of
    METHODS. With `over_pictures`, handwriting that lies on a picture is reported too."""
    scan = scan_of(grey)
    pieces = find_pieces(scan.ink)
    chances = judge(scan.grey, pieces, model, method)
    pictures = find_pictures(scan, pieces, chances, model, method)
    if pictures:
        boxes = [box for box, _ in pictures]
        is_legible = (chances[:, PRINT] > SURE) | over_pictures & (chances[:, HANDWRITING] > LIKELY)
        upon = [
            at
            for at in np.flatnonzero(is_legible)
            if any(share_within(pieces[at], box) > 0.5 for box in boxes)
        ]
        # A ridge that ran on into a picture may have hidden the lines beside it.
        beside = find_pieces(_without(scan.ink, boxes))
        pieces = beside + [pieces[at] for at in upon]
        chances = np.vstack([judge(scan.grey, beside, model, method), chances[upon]])
    is_kept = chances[:, HANDWRITING] + chances[:, PRINT] > LIKELY
    placed = [
        (box, Zone(scan.page_box(np.array(corners(box))), Kind.PICTURE, round(chance, 3)))
        for box, chance in pictures
    ]
    placed += _lines(scan, [pieces[at] for at in np.flatnonzero(is_kept)], chances[is_kept])
    return [placed[at][1] for at in reading_order(np.array([box for box, _ in placed]))]


def _without(ink: Array, boxes: Iterable[Box]) -> Array:
    rest = ink.copy()
    for box in boxes:
        rest[_area(box)] = 0
    return rest


def _lines(scan: Scan, pieces: Sequence[Piece], chances: Array) -> Iterator[tuple[Box, Zone]]:
    """Each with the box of its middle in the levelled scan, where the reading order is plain."""
    kinds = np.where(chances[:, HANDWRITING] >= chances[:, PRINT], HANDWRITING, PRINT)
    for numbers in join_pieces(pieces, kinds):
        line, kind = [pieces[at] for at in numbers], kinds[numbers[0]]
        lengths = [len(piece.middle) / piece.size for piece in line]
        if sum(lengths) < SHORTEST_LINE or sum(len(x.middle) for x in line) < FEWEST_PIXELS:
            continue
        outline = np.vstack([piece.outline(piece.above, piece.below) for piece in line])
        confidence = round(float(np.average(chances[numbers, kind], weights=lengths)), 3)
        row = round(np.concatenate([piece.middle for piece in line]).mean())
        size = round(max(piece.size for piece in line))
        middle = Box(min(x.left for x in line), row - size, max(x.right for x in line), row + size)
        yield middle, Zone(scan.page_box(outline), KINDS[kind], confidence)


def handwriting_only(grey: Array, zones: Iterable[Zone]) -> Array:
    """The page with everything else painted over in the colour of the handwriting's paper."""
    zones = list(zones)
    written = [zone.box for zone in zones if zone.kind is Kind.HANDWRITING]
    is_kept = np.zeros(grey.shape, bool)
    for box in written:
        is_kept[_area(box, round(MARGIN * min(box.height, box.width)))] = True
    for zone in zones:
        if zone.kind is not Kind.HANDWRITING:
            is_kept[_area(zone.box)] = False
    for box in written:
        is_kept[_area(box)] = True
    paper = grey[::4, ::4][is_kept[::4, ::4]]
    return np.where(is_kept, grey, np.uint8(quantile(paper if paper.size else grey, 0.6)))


def _area(box: Box, margin: int = 0) -> tuple[slice, slice]:
    left, top = (max(0, side - margin) for side in box[:2])
    right, bottom = (max(0, side + margin) for side in box[2:])
    return slice(top, bottom), slice(left, right)
