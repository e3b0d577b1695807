"""The map of pages and columns: the plane in which the pages differ most."""

from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.hands.distances import DRIFT
from uncial.hands.measures import Measures


class Chart(NamedTuple):
    """`points` is (units, 2); `shares` is how much of the pages' variation each axis shows."""

    points: Array
    shares: Array


def chart(measures: Measures) -> Chart:
    """The SVD of the pages' letters, all in a row. Scarce letters are drawn towards the mean."""
    pages, parts = measures.pages, []
    for means, counts in zip(measures.means, measures.counts, strict=True):
        # A column is trusted like its page, or it would lie nearer the middle.
        trust = (counts > 0) * (DRIFT * counts / (DRIFT * counts + 1))[measures.owners]
        centre = np.average(means[pages], axis=0, weights=trust[pages] + 1e-9)
        parts.append((means - centre) * trust[:, None])
    rows = np.hstack(parts) / np.sqrt(len(parts) * measures.scatter)[:, None]
    # Two pages span only a line.
    fitted = rows[pages] if len(pages) > 2 else rows
    _, values, axes = np.linalg.svd(fitted - fitted.mean(axis=0), full_matrices=False)
    axes, missing = axes[:2], (0, 2 - len(axes[:2]))
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    shares = values[:2] ** 2 / max((values**2).sum(), 1e-12)
    points = (rows - fitted.mean(axis=0)) @ axes.T
    return Chart(np.pad(points, ((0, 0), missing)), np.pad(shares, missing))
