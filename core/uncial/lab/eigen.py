"""Letters as sums of eigen-images."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Glyph
from uncial.features.svd import SVD1D, SVD2D
from uncial.layout.strips import Strip
from uncial.learning.labelled_lines import cell_mask
from uncial.reading.model import frame_at

SIDE = 48
MOST_RANK = 64
MOST_SIDE_RANK = 16


def letter_frame(glyph: Glyph, strip: Strip) -> Array:
    """The glyph's ink in the middle of a square, without its neighbours."""
    width = glyph.box.width / float(np.hypot(*strip.down))
    frame = frame_at(strip.ink, strip.column_of(glyph.box.centre)) * cell_mask(width + 3)
    top, left = (np.array(frame.shape) - SIDE) // 2
    return frame[top : top + SIDE, left : left + SIDE].clip(0, 1)


class Reconstruction(NamedTuple):
    """`error` is the norm of what is lost over that of the original."""

    image: Array
    coefficients: Array
    error: float


@dataclass(frozen=True)
class EigenLetters:
    """Both decompositions of some frames at their highest ranks, in which lower ones nest."""

    flat: SVD1D
    square: SVD2D

    @classmethod
    def of(cls, frames: Array) -> "EigenLetters":
        """`frames` is (n, SIDE, SIDE)."""
        return cls(SVD1D(MOST_RANK).fit(frames), SVD2D(MOST_SIDE_RANK, MOST_SIDE_RANK).fit(frames))

    def one_dimensional(self, frame: Array, rank: int) -> Reconstruction:
        coefficients = self.flat.transform(frame[None])[:, :rank]
        return _compared(self.flat.inverse_transform(coefficients)[0], coefficients[0], frame)

    def two_dimensional(self, frame: Array, rows: int, columns: int) -> Reconstruction:
        full = self.square.transform(frame[None]).reshape(MOST_SIDE_RANK, MOST_SIDE_RANK)
        full[rows:], full[:, columns:] = 0, 0
        image = self.square.inverse_transform(full.reshape(1, -1))[0]
        return _compared(image, full[:rows, :columns], frame)


def _compared(image: Array, coefficients: Array, frame: Array) -> Reconstruction:
    error = np.linalg.norm(image - frame) / max(float(np.linalg.norm(frame)), 1e-6)
    return Reconstruction(image, coefficients, float(error))
