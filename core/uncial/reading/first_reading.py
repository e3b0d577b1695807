"""The first reading of a photograph: finding its lines, which way up it is, and its letters.

The lines can also be found again where and how the scholar says.
"""

from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import mapped
from uncial.document.page import Box, Line, Orientation, Page
from uncial.imaging.orientation import upright
from uncial.layout.detection import best_detection, detect
from uncial.layout.page import lay_out, sheet_of, with_size
from uncial.layout.palimpsest import has_undertext
from uncial.layout.sheet import Sheet
from uncial.progress import Progress, silent
from uncial.reading.additions import with_additions_aside
from uncial.reading.column_ends import with_dirt_aside, with_show_through_aside
from uncial.reading.legibility import ILLEGIBLE, sample_of, way_to_read
from uncial.reading.model import Model, if_trained
from uncial.reading.reader import PageReader
from uncial.reading.remarks import SMALLEST_LEGIBLE_PITCH
from uncial.reading.second_look import Script, clearest_size

# Below this, other writing is looked for under the lines.
BARELY_LEGIBLE = 0.42
# Ink fainter than the first is grain; than the second, and not read as it lies, it is show-through.
FAINTEST_MARKS, FAINTEST_WRITING = 0.09, 0.15
# A hard page's letters keep their size unless another, by this factor, is clearer.
SAME_SIZE = 1.04


def find_lines(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    text_only: bool = False,
    anyway: bool = False,
) -> tuple[Page, PageReader]:
    """Find the empty lines of a photograph, and which way up it is.

    `grey`, `name`, `alphabet`, `model` and `text_only` are as for `read_new_page`. Without a model,
    upside down and mirrored cannot be told from upright. With `anyway`, lines are kept however
    faint.

    Returns:
        The page, and a reader that holds its ink.
    """
    model, detection = if_trained(model), best_detection(grey)
    if detection is None:
        height, width = grey.shape
        return Page(name, width, height), PageReader(Sheet(np.zeros((1, 1), "f4"), width, height))
    page, sheet = lay_out(grey, name, detection)
    page, reader = page.running(alphabet.right_to_left), PageReader(sheet, text_only)
    is_writing, is_mirrored, is_upside_down = sheet.contrast >= FAINTEST_MARKS, False, False
    if model and page.main_lines:
        sample = [reader.image(line) for line in sample_of(page)]
        (is_mirrored, is_upside_down), best = way_to_read(sample, model)
        if page.pitch >= SMALLEST_LEGIBLE_PITCH and sheet.contrast < FAINTEST_WRITING:
            is_writing = best > ILLEGIBLE and not is_mirrored
        if is_writing and best < BARELY_LEGIBLE:
            page = replace(page, is_palimpsest=has_undertext(grey, detection))
    if not (is_writing or anyway) or not page.main_lines:
        return replace(page, regions=()), reader
    if is_mirrored or is_upside_down:
        turns, _, is_negative = detection.orientation
        turns = (-turns if is_mirrored else turns) + 2 * is_upside_down
        ruling = detection.ruling
        ruling = ruling._replace(angle=-ruling.angle if is_mirrored else ruling.angle)
        held = Orientation(turns % 4, is_mirrored, is_negative)
        page, sheet = lay_out(grey, name, detect(grey, ruling, held, detection.backing))
        page, reader = page.running(alphabet.right_to_left), PageReader(sheet, text_only)
    if model and reader.script_if_hard(page, model) is Script.GREEK:
        size = clearest_size(reader.sample(page))
        if abs(np.log(size)) > np.log(SAME_SIZE):
            page = with_size(page, 1 / size)
            reader = PageReader(sheet_of(grey, page), text_only)
    return page, reader


def read_new_page(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    context: float,
    progress: Progress = silent,
    text_only: bool = False,
    anyway: bool = False,
) -> tuple[Page, PageReader]:
    """Find the lines of a photograph and read them, setting aside dirt and show-through.

    Args:
        grey: The file's image, uint8 (height, width), from `load_for_reading`.
        name: The page's.
        alphabet: Gives the direction of the writing.
        model: With None, every shape gets an unlabelled box.
        context: The weight of the language model; 0 reads by shape alone.
        progress: Is told how far the work is, and may raise Cancelled.
        text_only: Whether to save time by giving letters no boxes and no alternatives.
        anyway: Whether to give the likeliest letters even where they would be left unread.

    Returns:
        The page, and a reader with which it can be read again quickly.
    """
    progress(0, "Finding the lines")
    page, reader = find_lines(grey, name, alphabet, model, text_only, anyway)
    page = reader.read(replace(page, is_read_anyway=anyway), model, context, progress)
    if model and if_trained(model):
        cleaned = with_dirt_aside(with_show_through_aside(page, reader, model))
        if cleaned is not page:
            page = reader.read(cleaned, model, context)
        page = with_additions_aside(page, reader.sheet, model)
    return page, reader


def find_lines_within(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    orientation: Orientation,
    crop: Box | None,
    is_one_column: bool = False,
) -> Page:
    """Make a page of empty lines, with the orientation and the crop that the scholar has set.

    Args:
        grey: The file's image, uint8 (height, width).
        name: The page's.
        alphabet: Gives the direction of the writing.
        orientation: What makes the image upright. No other is tried.
        crop: The part of the upright image in which lines are sought, or None for all.
        is_one_column: Whether to look for no gutter.
    """
    grey = upright(grey, orientation)
    height, width = grey.shape
    left, top, right, bottom = crop or (0, 0, width, height)
    part, page = grey[top:bottom, left:right], Page(name, width, height)
    if detection := best_detection(part, is_upright=True):
        page = lay_out(part, name, detection, is_one_column)[0]
        page = mapped(page, lambda point: (point[0] + left, point[1] + top), (width, height))
    return replace(page, **orientation._asdict(), crop=crop).running(alphabet.right_to_left)


def find_column_lines(grey: Array, page: Page, box: Box, alphabet: Alphabet) -> tuple[Line, ...]:
    """Find the empty lines, from the top, of a column that was drawn as a `box` on a `page`.

    `grey` is the file's image, and the `alphabet` gives the direction of the writing.
    """
    return find_lines_within(grey, page.name, alphabet, page.orientation, box, True).main_lines
