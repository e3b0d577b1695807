"""Joining pieces into lines, and putting boxes in reading order."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.layout.columns import runs
from uncial.survey.regions.pieces import Piece

# In sizes.
WIDEST_SPACE, LARGEST_STEP, GUTTER_REACH, NARROWEST_GUTTER = 20.0, 2.0, 35.0, 4.0
GUTTER_LINES = 3


def join_pieces(pieces: Sequence[Piece], kinds: Array) -> list[list[int]]:
    """Join `pieces` into lines, and return the numbers of each line's. Only those of the same one
    of the `kinds` are joined, and never across a gutter."""
    if not pieces:
        return []
    lefts, rights, starts, ends, sizes = np.array(
        [(x.left, x.right, x.middle[0], x.middle[-1], x.size) for x in pieces]
    ).T
    is_long = rights - lefts > 12 * sizes
    line_of = list(range(len(pieces)))
    for at in np.argsort(lefts, kind="stable")[::-1].tolist():
        larger, gaps = np.maximum(sizes, sizes[at]), lefts - rights[at]
        follows = (lefts > lefts[at]) & (gaps < WIDEST_SPACE * larger) & (gaps > -4 * larger)
        follows &= gaps < 6 * larger + np.minimum(rights - lefts, rights[at] - lefts[at])
        follows &= np.abs(starts - ends[at]) < LARGEST_STEP * larger
        follows &= larger < 3 * np.minimum(sizes, sizes[at])
        if not follows.any():
            continue
        after = int(np.where(follows, gaps, np.inf).argmin())
        near = is_long & (np.abs((starts + ends) / 2 - ends[at]) < GUTTER_REACH * sizes[at])
        space = rights[at], lefts[after]
        if kinds[after] == kinds[at] and not _is_gutter(
            space, lefts[near], rights[near], sizes[at]
        ):
            line_of[at] = line_of[after]
    lines: dict[int, list[int]] = {}
    for at, line in enumerate(line_of):
        lines.setdefault(line, []).append(at)
    return list(lines.values())


def _is_gutter(space: tuple[float, float], lefts: Array, rights: Array, size: float) -> bool:
    """Whether the lines above and below keep clear of the space too, on both sides of it."""
    columns = np.arange(*space, size)[:, None]
    crossings = ((lefts < columns) & (columns < rights)).sum(axis=1)
    before, after = (rights <= space[1]).sum(), (lefts >= space[0]).sum()
    is_clear = crossings <= len(lefts) // 10
    return bool(is_clear.sum() >= NARROWEST_GUTTER and min(before, after) >= GUTTER_LINES)


def reading_order(boxes: Array) -> list[int]:
    """Return the positions of `boxes`, (n, 4) of left, top, right and bottom, in reading order.

    This is a recursive XY cut: the page is cut at its widest white band, and then each part
    likewise, so that a column is finished before the next begins.
    """
    order: list[int] = []
    waiting = [np.arange(len(boxes))] if len(boxes) else []
    while waiting:
        group = waiting.pop()
        if (is_first := _cut(boxes[group])) is None:
            order += sorted(group.tolist(), key=lambda at: (boxes[at, 1::2].sum(), boxes[at, 0]))
        else:
            waiting += [group[~is_first], group[is_first]]
    return order


def _cut(boxes: Array) -> Array | None:
    """Which boxes come before the cut."""
    if len(boxes) < 2:
        return None
    cuts = []
    for axis in 0, 1:
        low, high = boxes[:, axis].astype(int), boxes[:, axis + 2].astype(int) + 1
        low, high = low - low.min(), high - low.min()
        length = high.max() + 1
        cover = np.cumsum(np.bincount(low, minlength=length) - np.bincount(high, minlength=length))
        # A title or a note may lie across the gutter of long columns.
        for start, stop in runs(cover[:-1] <= (0 if axis else len(boxes) // 30)):
            is_first = low + high < start + stop
            is_inner = start > 0 and stop < length - 1 and 0 < is_first.sum() < len(boxes)
            if is_inner and (axis or _side_by_side(boxes[is_first], boxes[~is_first])):
                cuts.append(((stop - start) * (1 if axis else 2), is_first))
    return max(cuts, key=lambda cut: cut[0])[1] if cuts else None


def _side_by_side(left: Array, right: Array) -> bool:
    """A date at the right, above a greeting at the left, is not a second column."""
    return bool(left[:, 1].min() < right[:, 3].max() and right[:, 1].min() < left[:, 3].max())
