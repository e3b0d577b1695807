"""A drawing as strokes of points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array

MOST_DRAWINGS = 200_000
FARTHEST = 1e12


@dataclass(frozen=True, eq=False)
class Drawing:
    """One or more strokes in order, each (points, 2), with y growing downwards. `name` says where
    it came from; it and the label and writer are empty where unknown."""

    strokes: tuple[Array, ...]
    label: str = ""
    writer: str = ""
    name: str = ""

    @classmethod
    def of(cls, strokes: Iterable[Sequence[Sequence[float]] | Array], *about: str) -> "Drawing":
        """Make a drawing from `strokes` of (x, y) points, leaving out empty ones. `about` are its
        label, writer and name. Raises ValueError if it has no points, or one that is not a finite
        number of a likely size."""
        arrays = tuple(
            np.asarray(stroke, float).reshape(-1, 2) for stroke in strokes if len(stroke)
        )
        if not arrays:
            raise ValueError("a drawing has no points")
        if not all((np.abs(stroke) < FARTHEST).all() for stroke in arrays):
            raise ValueError("a point is not a finite number of any likely size")
        return cls(arrays, *about)


def labels_of(drawings: Sequence[Drawing]) -> Array:
    return np.array([drawing.label for drawing in drawings])
