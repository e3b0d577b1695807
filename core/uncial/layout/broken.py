"""Lines on a broken leaf: they run on across holes, and may be cut short by an edge."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.layout.network import PITCH, LineMaps
from uncial.layout.ridges import Ridge, joined

# In pitches: how near a line must come to an edge to be cut by it.
NEAR_EDGE = 0.9
# In pitches: how far the two sides of a hole may be out of level, how much of the way between them
# may be bare surface, and the widest crack between two pieces that are taken to join.
OUT_OF_LEVEL, BARE, WIDEST_CRACK = 0.48, 1.5, 1.5


def with_cut_lines(maps: LineMaps, lost: Array) -> LineMaps:
    """Count as main text in the `maps` any notes beside the `lost` surface. Letters that an edge
    has halved look small, and the network takes them for a note."""
    is_near = cv2.dilate(lost.astype(np.uint8), np.ones((PITCH // 2 + 1,) * 2, np.uint8))
    moved = maps.note * is_near
    return maps._replace(main=np.minimum(maps.main + moved, 1), note=maps.note - moved)


def is_cut(ridge: Ridge, lost: Array, pitch: float) -> bool:
    """Whether the surface breaks off at either of its ends."""
    reach = np.arange(round(NEAR_EDGE * pitch) + 1)
    return any(
        _lost_along(lost, ridge.x[end] + way * reach, np.full(len(reach), ridge.y[end])).any()
        for end, way in ((0, -1), (-1, 1))
    )


def is_on_surface(ridge: Ridge, lost: Array) -> bool:
    return bool(ridge.along(lost).mean() < 0.7)


def across_holes(ridges: list[Ridge], lost: Array, pitch: float) -> list[Ridge]:
    """Join the `ridges` that face each other across `lost` surface. `pitch` is in map pixels.

    Pieces that lie apart in a frame have lines of their own.
    """
    pieces = cv2.connectedComponents((~lost).astype(np.uint8))[1]
    long = sorted((x for x in ridges if x.is_clear and x.length > pitch), key=lambda x: x.x[0])
    owners = [np.bincount(x.along(pieces), minlength=2)[1:].argmax() for x in long]
    options = []
    for left, before in enumerate(long):
        for right, after in enumerate(long[left + 1 :], left + 1):
            x = np.arange(before.x[-1] + 1, after.x[0])
            levels = [float(y.mean()) for y in (before.y[-round(pitch) :], after.y[: round(pitch)])]
            drop = abs(levels[1] - levels[0]) / pitch
            if len(x) and drop < OUT_OF_LEVEL:
                is_lost = _lost_along(lost, x, np.linspace(levels[0], levels[1], len(x)))
                may_join = owners[left] == owners[right] or len(x) < WIDEST_CRACK * pitch
                if may_join and is_lost.any() and (~is_lost).sum() < BARE * pitch:
                    options.append((drop + 0.1 * len(x) / pitch, left, right))
    following: dict[int, int] = {}
    for _, left, right in sorted(options):
        if left not in following and right not in following.values():
            following[left] = right
    found = [ridge for ridge in ridges if ridge not in long]
    for first in (at for at in range(len(long)) if at not in following.values()):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        found.append(joined([long[at] for at in chain]))
    return found


def _lost_along(lost: Array, x: Array, y: Array) -> Array:
    return lost[np.rint(y).astype(int).clip(0, len(lost) - 1), x.clip(0, lost.shape[1] - 1)]
