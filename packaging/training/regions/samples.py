"""Strips of known kind, cut from pages by the same steps that cut them from a user's."""

from collections.abc import Iterator

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.ink import resized
from uncial.survey.regions.blocks import find_blocks, probes_of
from uncial.survey.regions.model import HANDWRITING, NOTHING, PICTURE, PRINT
from uncial.survey.regions.pieces import Piece, find_pieces, strip_of
from uncial.survey.regions.scan import Scan, scan_of

UNKNOWN = 255
CLEAR_MAJORITY = 0.75
# A strip, in 256 levels to save memory, and the number of its kind.
Sample = tuple[Array, int]


def samples_of(grey: Array, kinds: Array) -> list[Sample]:
    """`kinds` has the number of a kind, or UNKNOWN, for each pixel of the page."""
    scan = scan_of(grey, is_upright=True)
    lines = [(piece, _kind_under(piece, scan, kinds)) for piece in find_pieces(scan.ink)]
    probes = [probe for block in find_blocks(scan) for probe in probes_of(block)]
    # A probe lies anyhow across writing, so it says nothing of what a line looks like.
    lines += [(x, kind) for x in probes if (kind := _kind_under(x, scan, kinds)) >= PICTURE]
    return [(_stored(scan, piece), kind) for piece, kind in lines if kind != UNKNOWN]


def manuscript_samples(grey: Array) -> list[Sample]:
    """The full lines of a page that holds nothing but handwriting."""
    scan = scan_of(grey, is_upright=True)
    pieces = [piece for piece in find_pieces(scan.ink) if len(piece.middle) > 30 * piece.size]
    usual = np.median([piece.size for piece in pieces] or [0])
    return [(_stored(scan, x), HANDWRITING) for x in pieces if 0.7 < x.size / usual < 1.4]


def rescans(
    grey: Array, kinds: Array, random: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """The page as it is, and as six worse scanners would give it."""
    yield grey, kinds
    for scale in 0.93, 0.86, 0.79, 0.72, 0.64, 0.55:
        small = resized(grey, scale * min(1, 1800 / max(grey.shape)))
        tones = 255 * (np.arange(256) / 255) ** np.exp(random.normal(0, 0.4))
        yield (
            tones.astype(np.uint8)[small],
            cv2.resize(kinds, small.shape[::-1], interpolation=cv2.INTER_NEAREST),
        )


def _stored(scan: Scan, piece: Piece) -> Array:
    return cv2.convertScaleAbs(strip_of(scan.grey, piece), alpha=255)


def _kind_under(piece: Piece, scan: Scan, kinds: Array) -> int:
    last = np.array(kinds.shape[::-1]) - 1
    columns, rows = np.clip(scan.on_page(piece.path()).astype(int), 0, last).T
    shares = np.bincount(kinds[rows, columns], minlength=NOTHING + 1) / len(rows)
    best = int(shares.argmax())
    if best == NOTHING and shares[[HANDWRITING, PRINT, PICTURE]].any():
        return UNKNOWN
    return best if shares[best] >= CLEAR_MAJORITY else UNKNOWN
