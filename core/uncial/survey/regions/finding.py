"""The lines of handwriting, the lines of print and the pictures of a page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.geometry import bounds, corners
from uncial.document.page import Box, Point
from uncial.survey.regions.judging import judge
from uncial.survey.regions.lines import join_pieces, reading_order
from uncial.survey.regions.model import HANDWRITING, KINDS, PRINT, RegionModel
from uncial.survey.regions.notes import find_notes
from uncial.survey.regions.parting import parted
from uncial.survey.regions.pictures import find_pictures, share_within
from uncial.survey.regions.pieces import Piece, find_pieces
from uncial.survey.regions.scan import Scan, scan_of
from uncial.survey.zones import Zone, ZoneKind

LIKELY, SURE = 0.5, 0.9
# In sizes, and in pixels of the scan. Anything shorter is more often a speck than a word.
SHORTEST_LINE, FEWEST_PIXELS = 7.0, 28
SHORT = 20.0
# Kept round a line of handwriting, as a share of its height, for tails and accents.
MARGIN = 0.3


class _Line(NamedTuple):
    """`middle` and `outline` are in the levelled scan, where the reading order is plain."""

    zone: Zone
    middle: Box
    outline: Array
    is_doubtful: bool


def find_zones(
    grey: Array, model: RegionModel, method: str = "both", over_pictures: bool = False
) -> list[Zone]:
    """Find each line of writing and each picture on a page.

    Args:
        grey: The image, uint8 (height, width).
        model: Classifies the pieces of line.
        method: Which of its opinions count: cuts, cnn or both.
        over_pictures: Whether handwriting that lies on a picture is reported too.

    Returns:
        The zones, in reading order.
    """
    scan = scan_of(grey)

    def judged(ink: Array) -> tuple[list[Piece], Array]:
        pieces, features = parted(scan, find_pieces(ink), model, method)
        return pieces, judge(pieces, features, model, method)

    pieces, chances = judged(scan.ink)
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
        beside, their_chances = judged(_without(scan.ink, boxes))
        pieces = beside + [pieces[at] for at in upon]
        chances = np.vstack([their_chances, chances[upon]])
    kept = np.flatnonzero(chances[:, HANDWRITING] + chances[:, PRINT] > LIKELY)
    lines = _without_scraps(_lines(scan, [pieces[at] for at in kept], chances[kept]), scan)
    outlines = [np.array(corners(box)) for box, _ in pictures]
    # A short line may be a level glimpse of a slanting note, and then gives way to it.
    taken = outlines + [line.outline for line in lines if not line.is_doubtful]
    placed = [
        (box, Zone(scan.page_box(outline), ZoneKind.PICTURE, round(chance, 3)))
        for (box, chance), outline in zip(pictures, outlines, strict=True)
    ]
    for turned, their_pieces, their_chances in find_notes(scan, taken, model, method):
        for note in _lines(turned, their_pieces, their_chances):
            outline = scan.from_page(turned.on_page(note.outline))
            lines = [x for x in lines if not (x.is_doubtful and _holds(outline, x.middle.centre))]
            placed.append((bounds(outline), note.zone))
    placed += [(line.middle, line.zone) for line in lines]
    return [placed[at][1] for at in reading_order(np.array([box for box, _ in placed]))]


def _without(ink: Array, boxes: Iterable[Box]) -> Array:
    rest = ink.copy()
    for box in boxes:
        rest[_area(box)] = 0
    return rest


def _lines(scan: Scan, pieces: Sequence[Piece], chances: Array) -> list[_Line]:
    kinds = np.where(chances[:, HANDWRITING] >= chances[:, PRINT], HANDWRITING, PRINT)
    lines = []
    for numbers in join_pieces(pieces, kinds):
        line, kind = [pieces[at] for at in numbers], kinds[numbers[0]]
        lengths = [len(piece.middle) / piece.size for piece in line]
        if sum(lengths) < SHORTEST_LINE or sum(len(x.middle) for x in line) < FEWEST_PIXELS:
            continue
        points = np.vstack([piece.outline(piece.above, piece.below) for piece in line])
        confidence = round(float(np.average(chances[numbers, kind], weights=lengths)), 3)
        row = round(np.concatenate([piece.middle for piece in line]).mean())
        size = round(max(piece.size for piece in line))
        middle = Box(min(x.left for x in line), row - size, max(x.right for x in line), row + size)
        outline = cv2.convexHull(points.astype(np.float32))[:, 0]
        is_doubtful = sum(lengths) < SHORT and (kind == HANDWRITING or confidence < SURE)
        zone = Zone(scan.page_box(points), KINDS[kind], confidence)
        lines.append(_Line(zone, middle, outline, is_doubtful))
    return lines


def _without_scraps(lines: Sequence[_Line], scan: Scan) -> list[_Line]:
    """Less the loops of a larger line's tall letters, and the ragged edge of the scan."""

    def is_scrap(line: _Line) -> bool:
        height = line.middle.height
        if min(line.middle.top, len(scan.grey) - line.middle.bottom) < 10 and height <= 10:
            return True
        return line.is_doubtful and any(
            other.middle.width > 3 * line.middle.width
            and other.zone.kind is line.zone.kind is ZoneKind.HANDWRITING
            and _holds(other.outline, line.middle.centre)
            for other in lines
        )

    return [line for line in lines if not is_scrap(line)]


def _holds(outline: Array, point: Point) -> bool:
    return cv2.pointPolygonTest(outline.astype(np.float32), point, False) >= 0


def handwriting_only(grey: Array, zones: Iterable[Zone]) -> Array:
    """The page with everything else painted over in the colour of the handwriting's paper."""
    zones = list(zones)
    written = [zone.box for zone in zones if zone.kind is ZoneKind.HANDWRITING]
    is_kept = np.zeros(grey.shape, bool)
    for box in written:
        is_kept[_area(box, round(MARGIN * min(box.height, box.width)))] = True
    for zone in zones:
        if zone.kind is not ZoneKind.HANDWRITING:
            is_kept[_area(zone.box)] = False
    for box in written:
        is_kept[_area(box)] = True
    # The box of a signature or a slanting note may take in whole lines of print.
    for zone in zones:
        if zone.kind is ZoneKind.PRINT and zone.confidence > SURE:
            x, y = zone.box.centre
            around = [b for b in written if b.left <= x < b.right and b.top <= y < b.bottom]
            if around and min(box.height for box in around) > 3 * zone.box.height:
                is_kept[_area(zone.box)] = False
    paper = grey[::4, ::4][is_kept[::4, ::4]]
    return np.where(is_kept, grey, np.uint8(quantile(paper if paper.size else grey, 0.6)))


def _area(box: Box, margin: int = 0) -> tuple[slice, slice]:
    left, top = (max(0, side - margin) for side in box[:2])
    right, bottom = (max(0, side + margin) for side in box[2:])
    return slice(top, bottom), slice(left, right)
