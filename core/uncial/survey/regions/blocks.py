"""Where a picture might be: where tone covers the paper, or one mark spreads far both ways."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Box
from uncial.survey.regions.pieces import Piece
from uncial.survey.regions.scan import Scan

CELL = 4
# In cells.
SMALLEST, WINDOW = 20, 9
DARKER, COVERED = 0.78, 0.6
# A drawing in outline is one mark that fills at least this share of the middle of its box.
EMPTIEST_DRAWING = 0.1
PROBES, PROBE_SIZE = 6, 6.0


def find_blocks(scan: Scan) -> list[Box]:
    """Find where pictures might be in `scan`. Return boxes in its pixels, the largest first, which
    may overlap."""
    return sorted(toned_blocks(scan) + drawn_blocks(scan), key=lambda box: -box.width * box.height)


def probes_of(block: Box) -> list[Piece]:
    """Return level bands across `block`, to be judged as pieces of line are. A smooth picture has
    no ridges that would give any."""
    rows = np.linspace(block.top, block.bottom, 2 * PROBES + 1)[1::2]
    return [
        Piece(block.left, np.full(block.width, row), PROBE_SIZE, PROBE_SIZE, PROBE_SIZE)
        for row in rows
    ]


def _box(left: int, top: int, width: int, height: int) -> Box:
    return Box(CELL * left, CELL * top, CELL * (left + width), CELL * (top + height))


def _small(image: Array) -> Array:
    height, width = (side // CELL for side in image.shape)
    whole = image[: height * CELL, : width * CELL]
    return cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)


def toned_blocks(scan: Scan) -> list[Box]:
    if min(scan.grey.shape) < CELL * SMALLEST:
        return []
    grey = _small(scan.grey)
    in_frame = _small(scan.in_frame.view(np.uint8)) > 0
    is_dark = (grey < DARKER * quantile(grey[in_frame], 0.85)) & in_frame
    cover = cv2.blur(is_dark.astype(np.float32), (WINDOW, WINDOW))
    square = np.ones((WINDOW, WINDOW), np.uint8)
    solid = cv2.morphologyEx((cover > COVERED).view(np.uint8), cv2.MORPH_OPEN, square[2:, 2:])
    # Spires and pale skies belong to the picture that they touch.
    grown: Array = cv2.dilate(solid, square, iterations=2)
    grown &= cv2.dilate(is_dark.view(np.uint8), square[:3, :3])
    _, labels, extents, _ = cv2.connectedComponentsWithStats(grown | solid)
    return [
        _box(left, top, width, height)
        for left, top, width, height, area in extents[np.unique(labels[solid > 0])].tolist()
        # A backing or a shadow goes round the page, and so fills little of its box.
        if min(width, height) >= SMALLEST and area > 0.35 * width * height
    ]


def drawn_blocks(scan: Scan) -> list[Box]:
    if min(scan.grey.shape) < CELL * SMALLEST:
        return []
    is_ink = _small(scan.ink) > 0.15
    _, labels, extents, _ = cv2.connectedComponentsWithStats(is_ink.view(np.uint8))
    boxes = []
    for label in np.flatnonzero(extents[1:, 2:4].min(axis=1) >= SMALLEST) + 1:
        left, top, width, height, _ = extents[label].tolist()
        # A frame or the page's edge has nothing in its middle.
        inner = labels[top : top + height, left : left + width][
            height // 5 : -height // 5, width // 5 : -width // 5
        ]
        if np.mean(inner == label) > EMPTIEST_DRAWING:
            boxes.append(_box(left, top, width, height))
    return boxes
