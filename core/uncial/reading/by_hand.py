"""Finding lines again, where and how the scholar says."""

from dataclasses import replace

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import mapped
from uncial.document.page import Box, Line, Orientation, Page
from uncial.imaging.orientation import upright
from uncial.layout.detection import best_detection
from uncial.layout.page import lay_out
from uncial.reading.model import Model


def lines_as_told(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    orientation: Orientation,
    crop: Box | None,
    is_one_column: bool = False,
) -> Page:
    """A page of empty lines. `grey` is the file's image, and `crop` lies in the upright one."""
    grey = upright(grey, orientation)
    height, width = grey.shape
    left, top, right, bottom = crop or (0, 0, width, height)
    part, page = grey[top:bottom, left:right], Page(name, width, height)
    if detection := best_detection(part, is_upright=True):
        page = lay_out(part, name, detection, is_one_column)[0]
        page = mapped(page, lambda point: (point[0] + left, point[1] + top), (width, height))
    return replace(page, **orientation._asdict(), crop=crop).running(alphabet.right_to_left)


def column_in(
    grey: Array, page: Page, box: Box, alphabet: Alphabet, model: Model | None
) -> tuple[Line, ...]:
    """The empty lines, from the top, of a column that was drawn on the page."""
    return lines_as_told(grey, page.name, alphabet, model, page.orientation, box, True).main_lines
