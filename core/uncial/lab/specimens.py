"""Letters from all over a project, side by side: odd ones first, or grouped by shape."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import ABSENT_MARKS, Page
from uncial.lab.eigen import letter_frame
from uncial.layout.sheet import Sheet
from uncial.layout.strips import Strip
from uncial.progress import tick
from uncial.reports.places import Place

MOST_CLUSTERS = 60
SHAPES_PER_CLUSTER = 10


class MarkReading(NamedTuple):
    """How the model read a mark.

    `chance` is that the mark is there, until it has been checked. Its letters `reach` so many
    pixels to either side of their picture's middle.
    """

    is_read: bool
    chance: float | None
    reach: float
    has_doubtful_letter: bool

    @property
    def doubt(self) -> float:
        return 0 if self.chance is None else abs(self.is_read - self.chance)


class Specimen(NamedTuple):
    """The picture of one letter, or of a mark with its letters.

    Attributes:
        page: The page's id.
        glyph: The letter's id.
        is_fixed: Whether it has been checked or aligned.
        frame: Its ink as uint8.
        group: Its cluster, where shapes were clustered.
        others: The ids of any further letters that a mark stands over.
        mark: How the mark was read, if it is of one.
    """

    page: int
    glyph: int
    label: str
    is_fixed: bool
    frame: Array
    group: int = 0
    others: tuple[int, ...] = ()
    mark: MarkReading | None = None

    @property
    def glyphs(self) -> tuple[int, ...]:
        return self.glyph, *self.others

    @property
    def place(self) -> Place:
        return Place(self.page, "", glyphs=self.glyphs)


def specimens_of(
    page_id: int, page: Page, sheet: Sheet, label: str | None = None
) -> list[Specimen]:
    """Cut a specimen of each letter of `page`, or of those with one `label`, from its ink in
    `sheet`. Each carries the `page_id`."""
    found = []
    for line in page.lines:
        inked = (glyph for glyph in line.letters if not glyph.marks & ABSENT_MARKS)
        if wanted := [glyph for glyph in inked if label in (None, glyph.label)]:
            tick()
            strip = Strip.along(line, sheet)
            frames = ((255 * letter_frame(glyph, strip)).astype(np.uint8) for glyph in wanted)
            found += [
                Specimen(page_id, glyph.id, glyph.label, glyph.is_fixed, frame)
                for glyph, frame in zip(wanted, frames, strict=True)
            ]
    return found


def _shapes(specimens: Sequence[Specimen]) -> Array:
    """Blurred, so that a small shift does not make two like letters unlike."""
    rows = np.array(
        [cv2.GaussianBlur(s.frame, (0, 0), 1.3)[::2, ::2].ravel() for s in specimens], np.float32
    )
    return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1)


def least_typical_first(specimens: Sequence[Specimen]) -> list[Specimen]:
    """Sort `specimens` with those least like their mean shape first."""
    if not specimens:
        return []
    shapes = _shapes(specimens)
    return [specimens[at] for at in np.argsort(shapes @ shapes.mean(axis=0))]


def clustered(specimens: Sequence[Specimen]) -> list[Specimen]:
    """Cluster `specimens` by shape with k-means, and return them with their `group` set. Tight and
    large clusters come first, and each runs from its middle outwards."""
    from sklearn.cluster import KMeans

    from uncial.features.svd import SVD1D

    if len(specimens) < 2:
        return list(specimens)
    points = SVD1D(30).fit_transform(_shapes(specimens))
    count = min(MOST_CLUSTERS, -(-len(np.unique(points, axis=0)) // SHAPES_PER_CLUSTER))
    means = KMeans(count, n_init=2, random_state=0).fit(points)
    distances = np.linalg.norm(points - means.cluster_centers_[means.labels_], axis=1)
    sizes = np.bincount(means.labels_, minlength=count)
    looseness = (np.bincount(means.labels_, distances, count) + 2) / (sizes + 1)
    groups = np.argsort(np.argsort(looseness))[means.labels_]
    return [specimens[at]._replace(group=int(groups[at])) for at in np.lexsort((distances, groups))]
