"""Synthetic scribes: each bends the starter model's letters in a way of its own."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from support import leaves
from uncial.learning.distort import smooth_noise
from uncial.learning.practice_leaf import draw_leaf, practice_lines


@cache
def _letters(scribe, only):
    model, random = leaves.starter(), np.random.default_rng(scribe)
    grid = np.indices(model.shapes.shape[1:], np.float32)[::-1]
    shapes = model.shapes.copy()
    for label in (only or model.index) if scribe else ():
        shape = shapes[model.index[label]]
        x, y = ((axis + 0.9 * smooth_noise(shape.shape, 12, random)).astype("f") for axis in grid)
        shape[:] = cv2.remap(shape, x, y, cv2.INTER_LINEAR)
    return replace(model, shapes=shapes)


@cache
def written_by(scribe, seed, only=""):
    """A grey page of two columns. Scribe 0 bends nothing, the others all letters or `only` some."""
    lines = practice_lines(leaves.starter())
    return leaves.grey_of(draw_leaf(_letters(scribe, only), lines, 2, wear=0, seed=seed))


def save_pages(folder, **scribes):
    return [
        leaves.save(written_by(scribe, seed), folder / f"{name}.png")
        for seed, (name, scribe) in enumerate(scribes.items())
    ]
