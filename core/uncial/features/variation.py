"""More examples from the same letters. Only ever applied to those that are trained on."""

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
    middle = (np.array(image.shape[::-1]) - 1) / 2
    about = np.column_stack([affine[:, :2], middle - affine[:, :2] @ middle + affine[:, 2]])
    return cv2.warpAffine(image, about, image.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


def plan_copies(
    labels: Array, kinds: Collection[str], side: int, most: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Which letter each copy is of, and its map. Where all the copies would be more than `most`,
    each letter gets a random few, and rare letters more than common ones."""
    _, classes, counts = np.unique(labels, return_inverse=True, return_counts=True)
    shares = counts[classes] ** -0.5
    quotas = np.floor(most * shares / shares.sum() + random.random(len(labels))).astype(int)
    maps = [random.permutation(maps_for(kinds, side, random))[:quota] for quota in quotas]
    return np.repeat(np.arange(len(labels)), list(map(len, maps))), np.concatenate(maps)
