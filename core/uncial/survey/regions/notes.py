"""Notes written at a slant or up the margin, sought in the ink that the level lines leave."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box
from uncial.survey.regions.judging import features_of, judge
from uncial.survey.regions.model import HANDWRITING, RegionModel
from uncial.survey.regions.pieces import Piece, find_pieces
from uncial.survey.regions.scan import Scan

CELL = 4
# In cells. A longer mark is a rule, a crease or the page's edge.
LONGEST_MARK, WIDEST_SPACE, SHORTEST_NOTE, LONGEST_NOTE, LEAST_INK = 90, 11, 25, 220, 120
MOST_NOTES = 4
ANGLES = [degrees for degrees in range(-90, 90, 5) if abs(degrees) >= 15]
SURE = 0.7
# In sizes, and in pixels.
SHORTEST_LINE, SMALLEST_SIZE = 12.0, 4.0


def find_notes(
    scan: Scan, taken: Sequence[Array], model: RegionModel, method: str
) -> Iterator[tuple[Scan, list[Piece], Array]]:
    """Seek slanting notes in the ink of `scan` outside the outlines that are `taken`, by the
    `model` and `method`. Yield each note's part of the scan turned level, its pieces there, and
    their chances."""
    rest = scan.ink.copy()
    for outline in taken:
        cv2.fillPoly(rest, [outline.astype(np.int32)], 0)
    for box in _clusters(rest):
        turned, pieces = slanting_pieces(replace(scan, ink=rest).part(box))
        chances = judge(pieces, features_of(turned.grey, pieces, model), model, method)
        if len(sure := np.flatnonzero(chances[:, HANDWRITING] > SURE)):
            yield turned, [pieces[at] for at in sure], chances[sure]


def slanting_pieces(part: Scan) -> tuple[Scan, list[Piece]]:
    """The part turned level, and its lines; none if it was level already."""
    if not (degrees := _direction(part.ink)):
        return part, []
    turned = part.turned(degrees)
    return turned, [
        piece
        for piece in find_pieces(turned.ink)
        if piece.size >= SMALLEST_SIZE and len(piece.middle) >= SHORTEST_LINE * piece.size
    ]


def _clusters(ink: Array) -> list[Box]:
    is_ink = cv2.dilate((ink > 0.5).view(np.uint8), np.ones((CELL, CELL), np.uint8))[::CELL, ::CELL]
    _, marks, extents, _ = cv2.connectedComponentsWithStats(is_ink)
    is_writing = (extents[:, 2:4].max(axis=1) < LONGEST_MARK) & (extents[:, 4] > 6)
    is_writing[0] = False
    kept = is_writing[marks]
    near = cv2.dilate(kept.view(np.uint8), np.ones((WIDEST_SPACE, WIDEST_SPACE), np.uint8))
    count, groups, extents, _ = cv2.connectedComponentsWithStats(near)
    amounts = np.bincount(groups[kept], minlength=count)
    boxes = [
        Box(CELL * left, CELL * top, CELL * (left + width), CELL * (top + height))
        for at in np.argsort(-amounts, kind="stable")
        for left, top, width, height, _ in [extents[at].tolist()]
        if amounts[at] >= LEAST_INK and SHORTEST_NOTE < max(width, height) < LONGEST_NOTE
    ]
    return boxes[:MOST_NOTES]


def _direction(ink: Array) -> int:
    """The angle at which the ink crowds most into bands as high as a line."""
    rows, columns = np.nonzero(ink[::2, ::2] > 0.5)

    def crowding(degrees: int) -> float:
        angle = np.radians(degrees)
        levels = rows * np.cos(angle) - columns * np.sin(angle)
        counts = np.bincount((levels - levels.min()).astype(np.intp))
        return float(np.square(np.convolve(counts, np.ones(9))).sum())

    return max([0, *ANGLES], key=crowding) if len(rows) else 0
