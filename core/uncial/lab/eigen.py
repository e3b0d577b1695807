"""Rebuild letters as sums of eigen-images, by the 1D-SVD and the 2D-SVD that Kajenski compares.
`classic` cites his paper."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Glyph, Page
from uncial.features.svd import SVD1D, SVD2D
from uncial.features.windows import STEP
from uncial.layout.sheet import Sheet
from uncial.layout.strips import MIDDLE, Strip
from uncial.learning.labelled_lines import cell_mask
from uncial.progress import tick
from uncial.reading.model import Model, frame_at

SIDE = 48
MOST_RANK = 64
MOST_SIDE_RANK = 16
MOST_LINES = 40


def letter_frame(glyph: Glyph, strip: Strip) -> Array:
    """Cut `glyph` from its line's `strip`, without its neighbours. Return (SIDE, SIDE) of ink from
    0 to 1."""
    step, column = float(np.hypot(*strip.down)), strip.column_of(glyph.box.centre)
    frame = frame_at(strip.ink, column) * cell_mask(glyph.box.width / step - 1)
    # A shrunken letter may lie under a neighbour's bar, or beside the stem of a letter above.
    rows = strip.spine[column, 1] + (np.arange(len(frame)) - MIDDLE) * step
    inside = np.minimum(rows - glyph.box.top, glyph.box.bottom - rows) / step
    frame *= np.clip(inside / 2 + 1, 0, 1).astype(np.float32)[:, None]
    top, left = (np.array(frame.shape) - SIDE) // 2
    return frame[top : top + SIDE, left : left + SIDE].clip(0, 1)


def basis_pictures(page: Page, sheet: Sheet, model: Model) -> Array:
    """Picture each component of the SVD of `model`, as the covariance of its coefficient with the
    ink of the letters of `page`, whose ink is `sheet`. Return (rank, SIDE, SIDE) from -1 to 1, or
    no pictures if there are under two letters."""
    frames, rows = [], []
    for line in page.main_lines[:: max(1, len(page.main_lines) // MOST_LINES)]:
        tick()
        strip, letters = Strip.along(line, sheet), [x for x in line.letters if not x.is_illegible]
        stops = np.array([strip.column_of(x.anchor) // STEP for x in letters], int)
        frames += [letter_frame(glyph, strip) for glyph in letters]
        rows += list(model.basis(model.basis.features([strip.ink], [stops])[0])) if letters else []
    if len(frames) < 2:
        return np.zeros((0, SIDE, SIDE))
    pictures = np.tensordot(rows - np.mean(rows, axis=0), np.array(frames), (0, 0))
    return pictures / (np.abs(pictures).max(axis=(1, 2), keepdims=True) + 1e-9)


class Reconstruction(NamedTuple):
    """A frame rebuilt from some `coefficients`. `error` is the norm of what is lost over the norm
    of the original."""

    image: Array
    coefficients: Array
    error: float


@dataclass(frozen=True)
class EigenLetters:
    """The 1D-SVD (`flat`) and the 2D-SVD (`square`) of some frames, at their highest ranks. A lower
    rank uses their leading parts."""

    flat: SVD1D
    square: SVD2D

    @classmethod
    def of(cls, frames: Array) -> "EigenLetters":
        """Fit both decompositions to `frames`, of shape (n, SIDE, SIDE)."""
        return cls(SVD1D(MOST_RANK).fit(frames), SVD2D(MOST_SIDE_RANK, MOST_SIDE_RANK).fit(frames))

    def one_dimensional(self, frame: Array, rank: int) -> Reconstruction:
        """Rebuild `frame`, (SIDE, SIDE), from the first `rank` eigen-images of the 1D-SVD."""
        coefficients = self.flat.transform(frame[None])[:, :rank]
        return _compared(self.flat.inverse_transform(coefficients)[0], coefficients[0], frame)

    def two_dimensional(self, frame: Array, rows: int, columns: int) -> Reconstruction:
        """Rebuild `frame`, (SIDE, SIDE), from the first `rows` by `columns` coefficients of the
        2D-SVD."""
        full = self.square.transform(frame[None]).reshape(MOST_SIDE_RANK, MOST_SIDE_RANK)
        full[rows:], full[:, columns:] = 0, 0
        image = self.square.inverse_transform(full.reshape(1, -1))[0]
        return _compared(image, full[:rows, :columns], frame)


def _compared(image: Array, coefficients: Array, frame: Array) -> Reconstruction:
    error = np.linalg.norm(image - frame) / max(float(np.linalg.norm(frame)), 1e-6)
    return Reconstruction(image, coefficients, float(error))
