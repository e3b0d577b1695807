"""Finding lines again, where and how the scholar says."""

from dataclasses import replace

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import mapped
from uncial.document.page import Box, Line, Orientation, Page
from uncial.imaging.orientation import upright
from uncial.layout.page import lay_out
from uncial.layout.scale import find_rulings
from uncial.reading.model import Model


def lines_as_told(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    orientation: Orientation,
    crop: Box | None,
) -> Page:
    """A page of empty lines. `grey` is the file's image, and `crop` lies in the upright one."""
    grey = upright(grey, orientation)
    height, width = grey.shape
    left, top, right, bottom = crop or (0, 0, width, height)
    part = grey[top:bottom, left:right]
    level = (ruling for ruling in find_rulings(part) if ruling.angle <= 45)
    page = lay_out(part, name, next(level, None)).page
    page = mapped(page, lambda point: (point[0] + left, point[1] + top), (width, height))
    return replace(page, **orientation._asdict(), crop=crop).running(alphabet.right_to_left)


def column_in(
    grey: Array, page: Page, box: Box, alphabet: Alphabet, model: Model | None
) -> tuple[Line, ...]:
    """The empty lines, from the top, of a column that was drawn on the page."""
    return lines_as_told(grey, page.name, alphabet, model, page.orientation, box).main_lines
