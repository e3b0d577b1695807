"""A curved line, straightened, and the way back to the page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line, Point
from uncial.layout.sheet import WORKING_PITCH, Sheet

# Tall enough for the stems of Φ and Ψ.
STRIP_HEIGHT = 2 * WORKING_PITCH
MIDDLE = (STRIP_HEIGHT - 1) / 2
# The rows that an ordinary letter fills.
BODY = slice(STRIP_HEIGHT // 2 - 9, STRIP_HEIGHT // 2 + 9)
# Ink beyond the line's ends, so that a window at either end sees what is really there.
MARGIN = 20
# A line's path starts a little before its ink and ends a little after.
INK_START = MARGIN + 11
LONGEST_STRIP = 30_000


@dataclass(frozen=True)
class Strip:
    """`ink` has STRIP_HEIGHT rows at WORKING_PITCH; `spine` and `down` give, for each of its
    columns, the page point at the middle row and the step on the page of one row."""

    ink: Array
    spine: Array
    down: Array

    @classmethod
    def along(cls, line: Line, sheet: Sheet) -> "Strip":
        """Cut a `line` from its page's `sheet` and straighten it, with MARGIN beyond each end."""
        path = np.array(line.path, dtype=float)
        step = line.pitch / WORKING_PITCH
        distance = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T))) / step
        at = np.arange(-MARGIN, min(distance[-1], LONGEST_STRIP) + MARGIN)
        chord = (path[-1] - path[0]) / max(float(np.hypot(*(path[-1] - path[0]))), 1e-9) * step
        spine = np.column_stack([np.interp(at, distance, path[:, axis]) for axis in (0, 1)])
        spine += np.outer(at - np.clip(at, 0, distance[-1]), chord)
        # One direction for the whole line: following each bend would fan the letters.
        # A line that runs leftwards comes out mirrored, not upside down.
        down = np.array([-chord[1], chord[0]]) * (1 if chord[0] >= 0 else -1)
        return cls(
            sheet.sample(spine, np.outer(np.arange(STRIP_HEIGHT) - MIDDLE, down)), spine, down
        )

    @property
    def length(self) -> int:
        return self.ink.shape[1]

    def to_page(self, x: Array, y: Array) -> Array:
        """Turn strip columns `x` and rows `y`, both (n,), into page points, (n, 2)."""
        columns = np.clip(np.rint(x).astype(int), 0, self.length - 1)
        return self.spine[columns] + np.multiply.outer(y - MIDDLE, self.down)

    def anchors(self, columns: Array) -> list[Point]:
        """Return the page points on the line's path at these `columns`."""
        points = self.to_page(columns, np.full(len(columns), MIDDLE)).round(1)
        return [(x, y) for x, y in points.tolist()]

    def columns_of(self, points: Sequence[Point]) -> Array:
        """Return the column nearest to each of these page `points`."""
        # The squared distances, less what is the same for every column.
        return ((self.spine**2).sum(axis=1) - 2 * np.array(points) @ self.spine.T).argmin(axis=1)

    def column_of(self, point: Point) -> int:
        return int(self.columns_of([point])[0])


def body_height(ink: Array) -> float:
    """Measure the height of the letters without their stems, in rows of a strip's `ink`."""
    rows = ink[STRIP_HEIGHT // 2 - 17 : STRIP_HEIGHT // 2 + 17].sum(axis=1)
    rows -= rows.min()
    return float(np.clip(4 * rows / max(float(rows.max()), 1e-6) - 1.5, 0, 1).sum())
