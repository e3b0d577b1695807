"""A letter's own ink, told from its neighbours' and from stray marks.

A letter's box is only a start: it often misses the end of a stem or a hairline."""

from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array

# A window on the sheet, with a letter's anchor in its middle. The stem of a Φ may span three lines.
WINDOW_HEIGHT, WINDOW_WIDTH = 144, 112
MIDDLE = np.array([WINDOW_WIDTH - 1, WINDOW_HEIGHT - 1]) / 2
# The ink of a hairline, and the ink at which a stroke's edge is measured.
INKED, EDGE = 0.27, 0.4
# In the window's pixels: the parchment shown round a letter, and how far stray ink counts.
MARGIN, SURROUND = 5, 10
# The stored value of full ink, and the fewest pixels that are more than a speck.
FULL, SPECK = 200, 6
SHAPE_SIDE = 32
_NEIGHBOURS = np.ones((3, 3), np.uint8)


class Outline(NamedTuple):
    """A letter's own ink, and how clean it is.

    `ink` is the window with only this letter in it, as bytes, and `edges` are its left, top, right
    and bottom there. The rest are shares of its area: where it `touches` letters of its line, and
    where it `crosses` into another line's; others' ink that `intrudes` on its picture; and `stray`
    ink near it, which is no letter's. `dirt` is the mean ink of the parchment.
    """

    ink: Array
    edges: Array
    touches: float
    crosses: float
    intrudes: float
    stray: float
    dirt: float

    @property
    def size(self) -> Array:
        """Width and height."""
        return self.edges[2:] - self.edges[:2]

    @property
    def unbroken(self) -> float:
        """The share of the ink that is in its largest piece."""
        is_ink = (self.ink >= EDGE * FULL).view(np.uint8)
        areas = cv2.connectedComponentsWithStats(is_ink)[2][1:, cv2.CC_STAT_AREA]
        return float(areas.max() / areas.sum())


def outline_in(window: Array, own: Array, beside: Array, others: Array) -> Outline | None:
    """Separate a letter's own ink from the rest of its window.

    Args:
        window: Ink, (WINDOW_HEIGHT, WINDOW_WIDTH).
        own: The letter's box there: left, top, right and bottom.
        beside: The boxes of the other letters of its line, (n, 4).
        others: Those of the letters of other lines.

    Returns:
        Its outline, or None if it has no ink or runs out of the window.
    """
    is_ink = window > INKED
    boxes = own[None], beside, others
    covered = [_painted(x, 0) for x in boxes]
    is_shared = sum(x.astype(np.uint8) for x in covered) > 1
    mine, near, far = _grown([is_ink & _painted(x, 2) & ~is_shared for x in boxes], is_ink)
    unclaimed = is_ink & ~(mine | near | far)
    mine = _without_specks(mine | (unclaimed & covered[0]))
    if not (window[mine] > EDGE).any():
        return None
    rim = _widened(mine)
    if rim[[0, -1]].any() or rim[:, [0, -1]].any():
        return None
    ink = window * (rim & ~(near | far))
    edges = np.transpose([_ends(ink.max(axis=0)), _ends(ink.max(axis=1))]).ravel()
    picture, surround = _painted(edges[None], -MARGIN), _painted(edges[None], -SURROUND)
    stray = _without_specks(unclaimed & ~mine & ~covered[1] & ~covered[2])
    parts = rim & near, rim & far, picture & is_ink & ~mine, surround & stray
    touches, crosses, intrudes, strays = (np.count_nonzero(x) / mine.sum() for x in parts)
    ground = window[picture & ~_widened(is_ink)]
    dirt = float(ground.mean()) if ground.size else 1.0
    return Outline(
        cv2.convertScaleAbs(ink, alpha=FULL), edges, touches, crosses, intrudes, strays, dirt
    )


def shape_in(ink: Array) -> Array:
    """The letter centred and brought to one size, as a unit vector: a product is a correlation."""
    moments = cv2.moments(ink)
    x, y = moments["m10"] / moments["m00"], moments["m01"] / moments["m00"]
    radius = max(np.sqrt((moments["mu20"] + moments["mu02"]) / moments["m00"]), 1.0)
    step, half = radius / (SHAPE_SIDE / 4.2), (SHAPE_SIDE - 1) / 2
    matrix = np.array([[step, 0, x - step * half], [0, step, y - step * half]])
    # The root lets hairlines count beside thick strokes.
    soft = cv2.GaussianBlur(np.sqrt(ink.astype(np.float32)), (0, 0), 0.9 * step)
    shape = cv2.warpAffine(soft, matrix, (SHAPE_SIDE,) * 2, flags=cv2.WARP_INVERSE_MAP + 1).ravel()
    shape -= shape.mean()
    return shape / (np.linalg.norm(shape) + 1e-9)


def _painted(boxes: Array, inset: int) -> Array:
    mask = np.zeros((WINDOW_HEIGHT, WINDOW_WIDTH), bool)
    inner = np.rint(boxes + np.array([inset, inset, 1 - inset, 1 - inset])).clip(0).astype(int)
    for left, top, right, bottom in inner.tolist():
        mask[top:bottom, left:right] = True
    return mask


def _widened(mask: Array) -> Array:
    return cv2.dilate(mask.view(np.uint8), _NEIGHBOURS).view(bool)


def _grown(seeds: list[Array], is_ink: Array) -> list[Array]:
    """Each inked pixel goes to the seed that is nearest along the strokes."""
    owners = np.zeros(is_ink.shape, np.uint8)
    for number, seed in enumerate(seeds, 1):
        owners[seed] = number
    while True:
        reach = cv2.dilate(owners, _NEIGHBOURS)
        is_new = is_ink & (owners == 0) & (reach > 0)
        if not is_new.any():
            return [owners == number + 1 for number in range(len(seeds))]
        np.copyto(owners, reach, where=is_new)


def _without_specks(mask: Array) -> Array:
    _, parts, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    return mask & (stats[:, cv2.CC_STAT_AREA] >= SPECK)[np.asarray(parts, int)]


def _ends(profile: Array) -> tuple[float, float]:
    """Where it rises through EDGE and falls through it again, to a fraction of a pixel."""
    first, last = np.flatnonzero(profile > EDGE)[[0, -1]]
    before = (profile[first] - EDGE) / (profile[first] - profile[first - 1])
    after = (profile[last] - EDGE) / (profile[last] - profile[last + 1])
    return first - before, last + after
