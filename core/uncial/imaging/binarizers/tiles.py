"""Work on a page piece by piece, so that memory does not grow with it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import Progress, silent, tick

SIDE = 1024


class Tile(NamedTuple):
    """`own` is its part of the page and `around` the same with a margin; `inner` is where the
    first lies in the second."""

    own: tuple[slice, slice]
    around: tuple[slice, slice]
    inner: tuple[slice, slice]


def _spans(length: int, margin: int) -> Iterator[tuple[slice, slice, slice]]:
    for start in range(0, length, SIDE):
        stop, first = min(length, start + SIDE), max(0, start - margin)
        around = slice(first, min(length, stop + margin))
        yield slice(start, stop), around, slice(start - first, stop - first)


def tiles(shape: tuple[int, ...], margin: int) -> list[Tile]:
    return [
        Tile(*zip(rows, columns, strict=True))
        for rows in _spans(shape[0], margin)
        for columns in _spans(shape[1], margin)
    ]


def tiled(
    shape: tuple[int, ...],
    margin: int,
    work: Callable[[slice, slice], Array],
    progress: Progress = silent,
) -> Array:
    """uint8 (height, width), joined from what `work` gives for each tile's rows and columns."""
    result, parts = np.empty(shape[:2], np.uint8), tiles(shape, margin)
    for done, tile in enumerate(parts):
        tick()
        progress(done / len(parts), "Finding the ink")
        result[tile.own] = work(*tile.around)[tile.inner]
    return result
