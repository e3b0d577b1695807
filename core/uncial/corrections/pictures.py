"""Cut pictures of an alteration from its photograph."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.corrections.alteration import Alteration, Kind, setting_of
from uncial.document.page import Box, Page, Point
from uncial.layout.sheet import Sheet

WRITING, SPOT = (192, 38, 211), (20, 110, 235)


def picture_of(
    alteration: Alteration, photo: Sheet, page: Page, size: tuple[int, int], zoom: float = 1.0
) -> Array:
    """Picture the ink of an alteration.

    Args:
        alteration: Its box is centred in the picture.
        photo: From `reports.places.photo_sheet`.
        page: Its page.
        size: The picture's width and height in pixels.
        zoom: The enlargement of the photo. It is lowered if the box would not fit.

    Returns:
        RGB, (height, width, 3).
    """
    box, room = alteration.box, 0.25 * page.pitch
    spans = (np.array([box.width, box.height]) + 2 * room) * photo.scale
    return _view(alteration, photo, page, box.centre, size, min(zoom, *(np.array(size) / spans)))


def picture_of_spot(
    alteration: Alteration, photo: Sheet, page: Page, size: tuple[int, int], zoom: float
) -> Array:
    """Picture the place of `alteration` in the main text. `photo`, `page`, `size` and `zoom` are as
    for `picture_of`, but the zoom is never lowered."""
    stretches = _stretches(alteration, page)
    centre = np.mean(stretches[0], axis=0).tolist() if stretches else alteration.box.centre
    return _view(alteration, photo, page, (centre[0], centre[1]), size, zoom)


def _stretches(alteration: Alteration, page: Page) -> list[tuple[Point, Point]]:
    """The ends of its spot on each of its lines."""
    spot, setting = alteration.spot, setting_of(alteration, page)
    if not (spot and setting):
        return []
    starts = [spot.start, *(line.path[0] for line in setting.lines[1:])]
    stops = [*(line.path[-1] for line in setting.lines[:-1]), spot.stop]
    return list(zip(starts, stops, strict=True))


def _view(
    alteration: Alteration,
    photo: Sheet,
    page: Page,
    centre: Point,
    size: tuple[int, int],
    zoom: float,
) -> Array:
    shift = np.array(size) / 2 - zoom * photo.scale * centre
    reach = np.outer([-1, 1], np.array(size) / 2 / zoom + 2)
    (left, top), (right, bottom) = (photo.scale * centre + reach).astype(int).clip(0).tolist()
    part = photo.ink[top:bottom, left:right]
    pixels: Array = np.full((size[1], size[0], 3), 255, np.uint8)
    if part.size:
        part = cv2.GaussianBlur(part, (0, 0), 0.4 / zoom) if zoom < 0.7 else part
        placing = np.column_stack([zoom * np.eye(2), shift + zoom * np.array([left, top])])
        pixels = cv2.warpAffine(part, placing, size, None, cv2.INTER_CUBIC, borderValue=(255,) * 3)

    def outline(box: Box | Array, colour: tuple[int, ...], thickness: int) -> None:
        ends = np.rint(np.reshape(box, (2, 2)) * photo.scale * zoom + shift).astype(int).tolist()
        cv2.rectangle(pixels, ends[0], ends[1], colour, thickness)

    if alteration.kind != Kind.TRANSCRIBED:
        outline(np.add(alteration.box, 0.06 * page.pitch * np.array([-1, -1, 1, 1])), WRITING, 1)
    for ends in _stretches(alteration, page):
        outline(np.add(ends, [[0, -0.3 * page.pitch], [0, 0.4 * page.pitch]]), SPOT, 2)
    return pixels
