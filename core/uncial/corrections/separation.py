"""Separate a photograph's ink into the scribe's and that of later hands."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import bounds, clipped, corners
from uncial.document.page import Box, Page
from uncial.imaging.ink import resized
from uncial.imaging.orientation import upright
from uncial.layout.later_ink import InkMaps, ink_maps, planes_of
from uncial.layout.sheet import MOST_WORKING_PIXELS, WORKING_PITCH

# In pitches from the columns. Further off lie only the ruler and the colour bar.
BESIDE, ABOVE, BELOW = 9, 10, 14
# In pitches: the bands of a main line's middle, of its letters, and of all that its ink may reach.
CORE_BREADTH, BODY_BREADTH, TEXT_BREADTH = 0.4, 0.65, 1.3
# Of the ink on the lines. On much corrected leaves it is under 1%.
MOST_ADDED = 0.045


@dataclass(frozen=True)
class Separation:
    """A photograph's ink, separated by hand.

    `colour` is the whole upright photograph. The `maps` and the `planes` that they came from cover
    the `frame` of it, at the working pitch, and so does `is_margin`: where the scribe's lines do
    not reach.
    """

    colour: Array
    frame: Box
    planes: Array
    maps: InkMaps
    is_margin: Array

    @classmethod
    def of(cls, colour: Array, page: Page, around: Box | None = None) -> "Separation":
        """Separate the ink of `colour`, the image as its file shows it, whose `page` has main
        lines. With a box to look `around`, the rest of the page is left alone."""
        colour, frame = upright(colour, page.orientation), _surroundings(page, around)
        part = colour[frame.top : frame.bottom, frame.left : frame.right]
        most = float(np.sqrt(MOST_WORKING_PIXELS / 2 / part[..., 0].size))
        scale = min(WORKING_PITCH / page.pitch, most)
        planes = planes_of(*(resized(part[..., at].copy(), scale) for at in (0, 2)))
        separation = cls(colour, frame, planes, ink_maps(planes), np.zeros(0))
        if around is None:
            separation._leave_strange_hand(page)
        return separation._with_margins(page)

    def _along_lines(self, page: Page, breadth: float) -> Array:
        band = np.zeros(self.planes.shape[:2], np.uint8)
        paths = [self.to_maps(np.array(x.path)).astype(np.int32) for x in page.main_lines]
        cv2.polylines(band, paths, False, 1, max(1, round(breadth * page.pitch * self.scale)))
        return band > 0

    def _leave_strange_hand(self, page: Page) -> None:
        """If the network takes much of the main text for additions, it does not know this hand, and
        nothing on the lines themselves counts as one."""
        maps, is_core = self.maps, self._along_lines(page, CORE_BREADTH)
        is_added, is_main = maps.added[is_core] > 0.3, maps.main[is_core] > 0.3
        if is_added.sum() > MOST_ADDED * np.sum(is_added | is_main):
            is_body = self._along_lines(page, BODY_BREADTH)
            maps.main[is_body] = np.maximum(maps.main[is_body], maps.added[is_body])
            for chances in maps.added, maps.middle, maps.over:
                chances[is_body] = 0

    def _with_margins(self, page: Page) -> "Separation":
        """In a margin even what looks like the scribe's own writing is an addition."""
        maps, is_margin = self.maps, ~self._along_lines(page, TEXT_BREADTH)
        where = np.nonzero(is_margin & (maps.main > 0.05))
        maps.added[where] = np.minimum(maps.added[where] + maps.main[where], 1)
        maps.main[where] = 0
        return replace(self, is_margin=is_margin)

    @property
    def scale(self) -> float:
        """Pixels of the maps to one of the page."""
        return self.planes.shape[1] / self.frame.width

    def to_page(self, points: Array) -> Array:
        return (points + 0.5) / self.scale + self.frame[:2]

    def to_maps(self, points: Array) -> Array:
        return (points - self.frame[:2]) * self.scale - 0.5

    def box_of(self, rows: slice, columns: slice) -> Box:
        ends = np.array([[columns.start, rows.start], [columns.stop, rows.stop]]) - 0.5
        return clipped(bounds(self.to_page(ends).tolist()), self.colour.shape[1::-1])

    def under(self, box: Box) -> tuple[slice, slice]:
        """The rows and columns of the maps."""
        ends = self.to_maps(np.array(corners(box)[::2], float)) + 0.5
        (left, top), (right, bottom) = np.rint(ends).astype(int).clip(0).tolist()
        return slice(top, bottom), slice(left, right)


def _surroundings(page: Page, box: Box | None) -> Box:
    text = box or bounds(point for line in page.main_lines for point in line.path)
    reach = np.array([-4, -4, 4, 4] if box else [-BESIDE, -ABOVE, BESIDE, BELOW]) * page.pitch
    crop = page.crop or Box(0, 0, page.width, page.height)
    edges = np.clip(np.rint(text + reach).astype(int), np.tile(crop[:2], 2), np.tile(crop[2:], 2))
    return clipped(Box(*edges.tolist()), (page.width, page.height))
