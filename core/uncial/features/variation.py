"""Data augmentation for single letters: rotated, slanted and warped copies, for training only."""

from collections.abc import Collection

import cv2
import numpy as np

from uncial.arrays import Array

DEGREES = tuple(degrees for degrees in range(-8, 9) if degrees)
SLANTS = (-0.3, -0.15, 0.15, 0.3)
# Standard deviations: of size and of stretch as shares, of shifts as a share of the image's side.
SIZE, STRETCH, SHIFT = 0.09, 0.07, 0.03
WARPS = 30


def maps_for(kinds: Collection[str], side: int, random: np.random.Generator) -> Array:
    """Affine maps about the image's middle, (copies, 2, 3), for one letter."""
    maps = []
    if "rotate" in kinds:
        turns = np.radians(DEGREES)
        maps += [[[np.cos(a), -np.sin(a), 0], [np.sin(a), np.cos(a), 0]] for a in turns]
    if "slant" in kinds:
        maps += [[[1, slant, 0], [0, 1, 0]] for slant in SLANTS]
    fixed = np.reshape(maps, (-1, 2, 3))
    if "warp" not in kinds:
        return fixed
    warps = random.normal(0, (STRETCH, STRETCH, SHIFT * side), (WARPS, 2, 3)) + np.eye(2, 3)
    warps[:, :, :2] *= np.exp(random.normal(0, SIZE, (WARPS, 1, 1)))
    return np.concatenate([fixed, warps])


def mapped(image: Array, affine: Array) -> Array:
    """Warp an `image` by the (2, 3) map `affine`, about the image's middle."""
    middle = (np.array(image.shape[::-1]) - 1) / 2
    about = np.column_stack([affine[:, :2], middle - affine[:, :2] @ middle + affine[:, 2]])
    return cv2.warpAffine(image, about, image.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


def plan_copies(
    labels: Array, kinds: Collection[str], side: int, most: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Choose the distorted copies to make of some letters.

    Args:
        labels: (n,), those of the letters.
        kinds: Any of "rotate", "slant" and "warp".
        side: Of the images, in pixels.
        most: About how many copies there may be in all. Rare letters get more than common ones.
        random: Draws the warps, and chooses among the copies.

    Returns:
        The index of each copy's letter, (copies,), and its affine map, (copies, 2, 3).
    """
    _, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    shares = counts[classes] ** -0.5
    quotas = np.floor(most * shares / shares.sum() + random.random(len(labels))).astype(int)
    maps = [random.permutation(maps_for(kinds, side, random))[:quota] for quota in quotas]
    return np.repeat(np.arange(len(labels)), list(map(len, maps))), np.concatenate(maps)
