"""Small pictures of a project's pages, kept in the user's cache."""

import io
from contextlib import suppress
from pathlib import Path

import numpy as np
from PIL import Image

from uncial.arrays import Array
from uncial.document.geometry import rescaled
from uncial.document.page import Box, Orientation, Page
from uncial.imaging.loader import jpeg_bytes, load_thumbnail
from uncial.imaging.orientation import upright
from uncial.project.derived import derived_from
from uncial.project.images import ImageLink

# How a page's image is turned, and its crop.
Pose = tuple[Orientation, Box | None]


def pose_of(page: Page | None) -> Pose:
    return (page.orientation, page.crop) if page else (Orientation(), None)


def thumbnail(project: Path, page_id: int, image: ImageLink, page: Page | None, side: int) -> Array:
    """The page's image, turned and cropped like the page.

    Args:
        project: The project's file, which is not opened.
        page_id: The page's id there.
        image: Opened only if the picture is not in the cache.
        page: The page or its framing, if it has been read.
        side: The longer side that is wanted, in pixels.

    Returns:
        uint8 RGB, of shape (height, width, 3).

    Raises:
        FileError: The image is needed, and is missing or cannot be opened.
    """
    kind = f"thumbnail {side} {pose_of(page)}"
    with derived_from(project) as derived:
        if cached := derived.get(kind, page_id, image):
            with suppress(OSError), Image.open(io.BytesIO(cached)) as picture:
                return np.asarray(picture.convert("RGB"))
        if page and page.crop:
            side = side * max(page.width, page.height) // max(page.crop.width, page.crop.height)
        pixels = upright(load_thumbnail(image.source(project.parent), side), pose_of(page)[0])
        if page and (crop := rescaled(page, (pixels.shape[1], pixels.shape[0])).crop):
            pixels = pixels[crop.top : crop.bottom, crop.left : crop.right].copy()
        derived.put(kind, page_id, image, jpeg_bytes(pixels))
        return pixels
