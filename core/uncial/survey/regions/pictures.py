"""Which blocks are pictures."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Box
from uncial.networks.losses import softmax
from uncial.survey.regions.blocks import CELL, SMALLEST, drawn_blocks, probes_of, toned_blocks
from uncial.survey.regions.judging import features_of
from uncial.survey.regions.model import HANDWRITING, PICTURE, PRINT, RegionModel
from uncial.survey.regions.pieces import BODY, Piece
from uncial.survey.regions.scan import Scan

LEAST_CHANCE = 0.5
# The bands across a block count as much as pieces that cover this share of it.
PROBES_SHARE = 0.6
# A block with more of its area under lines of writing is a stain, a shadow or a papyrus.
MOST_WRITING = 0.2
# Nor is rough ground a picture, unless this share of it is so much darker than the paper.
LEAST_DARK, DARK = 0.1, 0.68
# A coarser piece says little about where the picture ends.
COARSEST = 13.0


def find_pictures(
    scan: Scan, pieces: Sequence[Piece], chances: Array, model: RegionModel, method: str
) -> list[tuple[Box, float]]:
    """Boxes in the scan, with their confidence. `chances` are those of the `pieces`."""
    areas = np.array([len(piece.middle) * 2 * BODY * piece.size for piece in pieces])
    writing = areas * (chances[:, HANDWRITING] + chances[:, PRINT] > LEAST_CHANCE)
    paper = _paper(scan, pieces, writing)

    def may_be_picture(block: Box) -> bool:
        shares = np.array([share_within(piece, block) for piece in pieces])
        pictured = shares @ (areas * chances[:, PICTURE])
        most = min(MOST_WRITING * block.width * block.height, 2 * pictured)
        return shares @ writing <= most and _share_below(DARK * paper, block, scan) >= LEAST_DARK

    toned = list(filter(may_be_picture, toned_blocks(scan)))
    pictures: list[tuple[Box, float]] = []
    # The surest outlines come first, and a looser one round the same picture is passed over.
    for blocks in toned, drawn_blocks(scan), _pictured(pieces, chances):
        fresh = [x for x in blocks if not any(_meet(x, box) for box, _ in pictures)]
        for block in filter(may_be_picture, fresh):
            scores = model.scores(features_of(scan.grey, probes_of(block), model), method)
            within = areas * [share_within(piece, block) for piece in pieces]
            probed = PROBES_SHARE * block.width * block.height
            votes = probed * softmax(scores)[:, PICTURE].mean() + within @ chances[:, PICTURE]
            if (chance := float(votes / (probed + within.sum()))) > LEAST_CHANCE:
                pictures = _merged(pictures, block, chance)
    # Much of a photograph may be as blank as a backing, but it has paper all round it.
    for block in toned:
        is_dark = _share_below(DARK * paper, block, scan) > 0.5 and _is_inset(block, scan)
        if is_dark and any(_meet(block, box) for box, _ in pictures):
            pictures = _merged(pictures, block, 0)
    return pictures


def _share_below(tone: float, block: Box, scan: Scan) -> float:
    return float(np.mean(scan.grey[block.top : block.bottom, block.left : block.right] < tone))


def _paper(scan: Scan, pieces: Sequence[Piece], writing: Array) -> float:
    """The tone of what is written on, which may be far darker than its mount."""
    if writing.sum() < 0.03 * scan.grey.size:
        return quantile(scan.grey[::4, ::4], 0.85)
    points = np.vstack([pieces[at].path() for at in np.argsort(-writing, kind="stable")[:10]])
    columns, rows = np.clip(points.astype(int), 0, np.array(scan.grey.shape[::-1]) - 1).T
    return quantile(scan.grey[rows, columns], 0.75)


def _is_inset(block: Box, scan: Scan) -> bool:
    box = scan.page_box(np.array([block[:2], block[2:]]))
    return min(*box[:2], *np.subtract(scan.size, box[2:])) > 0.01 * min(scan.size)


def _meet(box: Box, other: Box) -> bool:
    return bool((np.maximum(box[:2], other[:2]) < np.minimum(box[2:], other[2:])).all())


def share_within(piece: Piece, box: Box) -> float:
    rows = piece.middle[max(0, box.left - piece.left) : max(0, box.right - piece.left)]
    return np.count_nonzero((rows >= box.top) & (rows < box.bottom)) / len(piece.middle)


def _pictured(pieces: Sequence[Piece], chances: Array) -> list[Box]:
    """Where pieces that look like picture lie together: a light one makes no block of tone."""
    groups: list[tuple[Box, float]] = []
    for piece, chance in zip(pieces, chances[:, PICTURE], strict=True):
        if chance > LEAST_CHANCE and piece.size < COARSEST:
            top, bottom = piece.middle.min() - piece.above, piece.middle.max() + piece.below
            groups = _merged(
                groups, Box(piece.left, max(0, int(top)), piece.right, int(bottom)), chance
            )
    return [box for box, _ in groups if min(box.width, box.height) >= CELL * SMALLEST]


def _merged(found: list[tuple[Box, float]], box: Box, chance: float) -> list[tuple[Box, float]]:
    for at, (other, its_chance) in enumerate(found):
        if _meet(box, other):
            whole = Box(*map(min, box[:2], other[:2]), *map(max, box[2:], other[2:]))
            return _merged(found[:at] + found[at + 1 :], whole, max(chance, its_chance))
    return [*found, (box, chance)]
