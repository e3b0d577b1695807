"""Cut a page into pieces of line that share no ink and each have one size of writing."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.layout.columns import runs
from uncial.progress import tick
from uncial.survey.regions.ridges import Ridge, find_ridges

# In sizes: from the middle of a line to the edge of its small letters, and to its longest tails.
BODY, REACH = 1.6, 4.5
WIDEST_GAP, SHORTEST, SHORT = 6.0, 4.0, 22.0
# More than a newspaper has. The weakest ridges of a noisy page would only cost time.
MOST_PIECES = 1200
_ACROSS = np.linspace(-1.1, 1.1, 9)[:, None]
HEIGHT, NARROWEST, WIDEST = 32, 16, 384
SIZES_HIGH = 6.5
FAINTEST = 0.1
EXCERPTS = 3


@dataclass(frozen=True, eq=False)
class Piece:
    """A stretch of line in a scan. `middle` gives its row for every column from `left` on;
    its ink goes `above` and `below` that."""

    left: int
    middle: Array
    size: float
    above: float
    below: float

    @property
    def right(self) -> int:
        return self.left + len(self.middle)

    def path(self) -> Array:
        """(n, 2) points along the middle."""
        along = np.linspace(0, len(self.middle) - 1, 2 + int(len(self.middle) / self.size / 3))
        return np.column_stack([self.left + along, self.middle[along.astype(int)]])

    def outline(self, above: float, below: float) -> Array:
        path = self.path()
        return np.vstack([path - [0, above], path[::-1] + np.array([1, below])])


def find_pieces(ink: Array) -> list[Piece]:
    """Cut the `ink` of a scan, (height, width) from 0 to 1, into pieces of line."""
    page = _Claims(ink)
    for number, ridge in enumerate(find_ridges(ink)):
        if number % 200 == 0:
            tick()
        if len(page.pieces) >= MOST_PIECES:
            break
        for start, stop in page.free_stretches(ridge):
            page.claim(ridge, start, stop)
    return page.pieces


class _Claims:
    """What the pieces chosen so far have taken of the page."""

    def __init__(self, ink: Array) -> None:
        count, self.marks, self.extents, _ = cv2.connectedComponentsWithStats(
            (ink > 0.5).view(np.uint8)
        )
        self.pieces: list[Piece] = []
        self.is_owned = np.zeros(count, bool)
        self.bodies = np.zeros(ink.shape, np.uint8)
        # The size of the line whose accents and tails may lie here.
        self.fringes = np.zeros(ink.shape, np.uint8)

    def free_stretches(self, ridge: Ridge) -> list[tuple[int, int]]:
        rows = self._rows(ridge.ys + ridge.size * _ACROSS)
        is_free = self.bodies[rows, ridge.xs.astype(np.intp)].max(axis=0) == 0
        if is_free.sum() < 4:
            return []
        return [(start, stop) for start, stop in runs(is_free) if stop - start >= 4]

    def claim(self, ridge: Ridge, start: int, stop: int) -> None:
        size, xs = ridge.size, ridge.xs[start:stop]
        ys = cv2.blur(ridge.ys[None, start:stop], (7, 1), borderType=cv2.BORDER_REPLICATE)[0]
        columns = np.arange(max(0, int(xs[0] - size)), min(int(xs[-1] + size), self.marks.shape[1]))
        middle = np.interp(columns, xs, ys)
        marks = self.marks[self._rows(middle + size * _ACROSS), columns]
        for first, last in runs(marks.max(axis=0) > 0, WIDEST_GAP * size):
            part = slice(first, last)
            if last - first >= SHORTEST * size:
                self._add(columns[part], middle[part], marks[:, part], size)

    def _add(self, columns: Array, middle: Array, marks: Array, size: float) -> None:
        met = marks[marks > 0]
        fringe = self.fringes[self._rows(middle), columns]
        is_short = len(columns) < SHORT * max(size, fringe.max())
        if is_short and (self.is_owned[met].mean() > 0.5 or (fringe > 1.4 * size).mean() > 0.6):
            return
        levels = np.broadcast_to(middle, marks.shape)[marks > 0]
        tops = self.extents[met, cv2.CC_STAT_TOP]
        bottoms = tops + self.extents[met, cv2.CC_STAT_HEIGHT]
        above, below = (
            float(np.clip(reach.max() + 1, BODY * size, REACH * size))
            for reach in (levels - tops, bottoms - levels)
        )
        piece = Piece(int(columns[0]), middle, size, above, below)
        self.pieces.append(piece)
        self.is_owned[met] = True
        body = piece.outline(BODY * size, BODY * size)
        cv2.fillPoly(self.bodies, [np.rint(body).astype(np.int32)], 1)
        cv2.fillPoly(self.fringes, [piece.outline(above, below).astype(np.int32)], round(size))

    def _rows(self, ys: Array) -> Array:
        return np.minimum(np.maximum(ys, 0), len(self.marks) - 1).astype(np.intp)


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
