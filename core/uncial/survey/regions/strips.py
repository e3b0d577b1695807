"""A piece of line straightened and brought to one height, whatever its ink and paper."""

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.survey.regions.pieces import Piece

HEIGHT, NARROWEST, WIDEST = 32, 16, 384
SIZES_HIGH = 6.5
FAINTEST = 0.1
EXCERPTS = 3


def strip_of(grey: Array, piece: Piece) -> Array:
    """Straighten a `piece` from `grey`, the scan's image. Return (HEIGHT, width) of ink from 0 to
    1. A long piece is represented by excerpts."""
    step = piece.size * SIZES_HIGH / HEIGHT
    whole = max(NARROWEST, round(len(piece.middle) / step))
    # Large writing is sampled finely and then averaged, or its hairlines would break up.
    fine = max(1, round(step))
    along = np.arange(min(whole, WIDEST) * fine) / fine
    if whole > WIDEST:
        along += along // (WIDEST / EXCERPTS) * (whole - WIDEST) / (EXCERPTS - 1)
    along *= step
    middle = piece.middle[np.minimum(along.astype(np.intp), len(piece.middle) - 1)]
    across = (np.arange(HEIGHT * fine) + 0.5) / fine - HEIGHT / 2
    rows = (middle - 0.5 + step * across[:, None]).astype(np.float32)
    columns = np.tile((piece.left + along).astype(np.float32), (len(rows), 1))
    sample = cv2.remap(grey, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    strip = cv2.resize(sample, (len(along) // fine, HEIGHT), interpolation=cv2.INTER_AREA)
    paper = quantile(strip, 0.8)
    depth = max(paper - quantile(strip, 0.015), FAINTEST * paper, 8)
    return np.clip((paper - strip.astype(np.float32)) / depth, 0, 1)
