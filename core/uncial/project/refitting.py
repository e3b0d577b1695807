"""Correcting coordinates that version 0.2 measured on an image that it loaded at another size.

It took some PDFs too small, scrambled some turned TIFFs, and took all pixels for square. Nothing is
rewritten on opening: coordinates are moved as they are read, so that a project can stay read-only.
"""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from uncial.document.geometry import Size, bounds, corners, rescaled, to_file, turning
from uncial.document.page import Box, Page, Point
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.imaging.loader import Source, exif_turns, sizes_of, unstretched_size
from uncial.project.images import ImageLink

# Files of other kinds are affected only if their pixels are oblong.
AFFECTED_SUFFIXES = ".pdf", ".tif", ".tiff"


class Refit(NamedTuple):
    """The change from the `old` size of a file's image to the `new`."""

    old: Size
    new: Size
    exif_turns: int

    @property
    def was_scrambled(self) -> bool:
        return self.old == self.new[::-1]

    @property
    def scale(self) -> float:
        return self.new[1] / self.old[1]

    def point(self, point: Point) -> Point:
        return point[0] * self.new[0] / self.old[0], point[1] * self.scale

    def box(self, box: Box) -> Box:
        return bounds(map(self.point, corners(box)))

    def applies_to(self, page: Page) -> bool:
        return not page.is_text_only and to_file(page)[1] == self.old

    def page(self, page: Page) -> Page:
        """Move a `page` onto the new image, if its size shows that it was measured on the old."""
        if not self.applies_to(page):
            return page
        if not self.was_scrambled:
            return rescaled(page, turning(self.new, page.quarter_turns)[1])
        # Only imported lines can be right: those of the upright image, or of the file as stored.
        turns = -page.quarter_turns if page.quarter_turns % 2 else self.exif_turns or 1
        return page.held(page.orientation.turned(turns))


def refit_of(image: ImageLink, folder: Path) -> Refit | None:
    """Return the refit for an `image` of the project in this `folder`; None if the image is loaded
    as it always was, or is missing."""
    for path in image.candidates(folder):
        # Hashing a large file is slow, so that comes last.
        refit = _refit_of(Source(path, image.frame), stamp_of(path))
        if refit and image.locate(folder) == path:
            return refit
    return None


@lru_cache(maxsize=8192)
def _refit_of(source: Source, stamp: object) -> Refit | None:
    try:
        if source.path.suffix.lower() not in AFFECTED_SUFFIXES and not unstretched_size(source):
            return None
        new, old = sizes_of(source)
        return Refit(old, new, exif_turns(source)) if old != new else None
    except FileError:
        return None
