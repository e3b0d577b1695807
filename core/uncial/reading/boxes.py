"""Boxes that fit the ink of letters whose centres and labels are known."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Box
from uncial.layout.strips import BODY, STRIP_HEIGHT, Strip
from uncial.reading.model import SHAPE_WIDTH, Model

INKED = 0.29
LEAST_CLAIM = 0.13


def fit_boxes(
    strip: Strip, columns: Array, labels: Sequence[str], model: Model, page_size: tuple[int, int]
) -> list[Box]:
    """Fit a box on the page to the ink of each letter of a line.

    Each inked pixel goes to whichever neighbouring letter more often has ink there. So a letter in
    pieces gets one box, touching letters get one each, and other lines' stems get none.

    Args:
        strip: The line's.
        columns: The letters' centres on it, (n,), rising.
        labels: One for each.
        model: Has the mean shape of each label.
        page_size: The (width, height) that the boxes stay within.
    """
    if not len(labels):
        return []
    kinds = np.array([model.index.get(label, -1) for label in labels])
    # For each column of the strip, the letter on its left and the one on its right.
    x = np.arange(strip.length)
    after = np.searchsorted(columns, x)
    rivals = np.clip([after - 1, after], 0, len(labels) - 1)
    offsets = x - columns[rivals]
    across = np.clip(np.rint(offsets + (SHAPE_WIDTH - 1) / 2), 0, SHAPE_WIDTH - 1).astype(int)
    claims = model.footprints[kinds[rivals], across]
    # Shrunken letters crowd together, and nearness tells them apart better than shape.
    odds = ((16 + offsets[0] ** 2) / (16 + offsets[1] ** 2)).astype(np.float32)
    second = claims[1] * odds[:, None] > claims[0]
    owned = (claims > LEAST_CLAIM) & (strip.ink > INKED).T & np.array([~second, second])
    sides, x = np.nonzero(owned.any(axis=2))
    runs = owned[sides, x]
    ends = np.append(runs.argmax(axis=1), STRIP_HEIGHT - 1 - runs[:, ::-1].argmax(axis=1))
    owners, points = np.tile(rivals[sides, x], 2), strip.to_page(np.tile(x, 2), ends)

    lows, highs = np.full((2, len(labels)), np.inf), np.full((2, len(labels)), -np.inf)
    for axis in 0, 1:
        np.minimum.at(lows[axis], owners, points[:, axis])
        np.maximum.at(highs[axis], owners, points[:, axis])
    faint = (np.bincount(owners, minlength=len(labels)) < 6) & ~model.is_punctuation[kinds]
    for index in np.flatnonzero(faint | np.isinf(lows[0])).tolist():
        half = 0.3 * model.width_of(labels[index])
        edges = columns[index] + np.array([-half, half, -half, half])
        corners = strip.to_page(edges, np.repeat([BODY.start, BODY.stop], 2))
        lows[:, index], highs[:, index] = corners.min(axis=0), corners.max(axis=0)
    margin = float(np.hypot(*strip.down))
    size = np.array(page_size)[:, None]
    lows = np.clip(np.floor(lows - margin), 0, size - 1)
    highs = np.clip(np.ceil(highs + margin), lows + 1, size)
    return [Box(*row) for row in np.vstack([lows, highs]).T.astype(int).tolist()]


def box_round(points: Array, page_size: tuple[int, int]) -> Box:
    """Return the smallest box that holds the `points`, (n, 2), within a page of `page_size`."""
    low = np.clip(np.floor(points.min(axis=0)), 0, np.subtract(page_size, 1)).astype(int)
    high = np.clip(np.ceil(points.max(axis=0)), low + 1, page_size).astype(int)
    return Box(*low.tolist(), *high.tolist())
