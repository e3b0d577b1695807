"""Joining an imported page to its image."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.laying import Misfit, TextRow, align_page, lay_text, place_row, rows_of
from uncial.alignment.margins import with_margins
from uncial.alignment.transcribed import TranscribedPage
from uncial.arrays import Array
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import Size, anchored, mapped, rescaled
from uncial.document.page import UNLABELLED, Line, Origin, Page
from uncial.document.text import written
from uncial.document.verses import open_verses, with_verses_opened
from uncial.imaging.orientation import upright
from uncial.layout.page import fit_to_ink, sheet_of
from uncial.progress import Progress, silent
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model import Model, if_trained
from uncial.reading.reader import PageReader

# Two copies of one photograph differ in their proportions by less than this.
SAME_SHAPE = 0.015
FEWEST_TO_JUDGE, MOST_TO_JUDGE = 80, 1500
# How much more often than by chance a box must look most like another with its label.
LEAST_AGREEMENT = 0.2
MOST_QUOTED = 5
NOT_THIS_PAGE = "it does not fit the page: it may be of another, or not line for line"


def on_image(page: Page, grey: Array, exif_turns: int, unstretched: Size | None = None) -> Page:
    """Bring an imported page into the pixels of its image, which may be of another size.

    Args:
        page: In the coordinates of its file.
        grey: The image, (height, width).
        exif_turns: From `loader.exif_turns`. Most tools ignore an image's EXIF orientation.
        unstretched: The size that other tools give the image, if its pixels are oblong.

    Raises:
        Misfit: If the page has another shape than the image.
    """
    size = grey.shape[1], len(grey)
    stored = unstretched or size
    if page.is_from_foot:
        drop = stored[1] - page.height
        page = mapped(page, lambda point: (point[0], point[1] + drop), stored)
        return replace(rescaled(page, size) if unstretched else page, is_from_foot=False)
    undone = -exif_turns if page.is_mirrored else exif_turns
    for turns in page.quarter_turns, (page.quarter_turns + undone) % 4:
        height, width = np.rot90(grey, turns).shape
        shapes = np.array([width / height, (stored[0] / stored[1]) ** (-1 if turns % 2 else 1)])
        if np.abs(np.log(shapes * page.height / page.width)).min() < SAME_SHAPE:
            page = replace(page, quarter_turns=turns)
            is_same = (width, height) == (page.width, page.height)
            return page if is_same else rescaled(page, (width, height))
    raise Misfit(
        f"it describes an image of {page.width} × {page.height} pixels,"
        f" not this one of {grey.shape[1]} × {grey.shape[0]}"
    )


def check_boxes(page: Page, grey: Array) -> None:
    """Raise Misfit if a `page`'s boxes do not lie on their letters in its file's image, `grey`.

    On the right page, boxes with one label look alike. No model is needed to see that.
    """
    glyphs = [g for g in page.glyphs() if g.is_placed and g.is_letter and g.label != UNLABELLED]
    glyphs = glyphs[:MOST_TO_JUDGE]
    _, kinds, counts = np.unique([g.label for g in glyphs], return_inverse=True, return_counts=True)
    has_twin = counts[kinds] > 1
    chance = float(((counts / max(len(glyphs), 1)) ** 2).sum())
    if has_twin.sum() < FEWEST_TO_JUDGE or chance > 0.5:
        return
    grey = upright(grey, page.orientation)
    cuts = (grey[g.box.top : g.box.bottom, g.box.left : g.box.right] for g in glyphs)
    small = (
        cv2.resize(cut.astype(np.float32), (10, 10), interpolation=cv2.INTER_AREA) for cut in cuts
    )
    shapes = np.array([crop.ravel() - crop.mean() for crop in small])
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-6
    likeness = shapes @ shapes.T - 2 * np.eye(len(shapes))
    if (kinds[likeness.argmax(axis=1)] == kinds)[has_twin].mean() < chance + LEAST_AGREEMENT:
        raise Misfit("its boxes do not lie on their letters: it may be of another page")


def waiting_lines(page: Page) -> dict[int, tuple[Line, TextRow]]:
    """Return, by id, the lines of a `page` whose letters have no places yet, each with its text."""
    rows = ((line, TextRow(number, line.glyphs)) for number, line in enumerate(page.lines, 1))
    return {x.id: (x, row) for x, row in rows if any(not g.is_placed for g in row.inked)}


def paired(page: Page, reader: PageReader) -> TranscribedPage:
    """Pair each line of a `page` whose letters have no places with its strip from the `reader`."""
    waiting = waiting_lines(page).values()
    inks = [reader.image(line).strip.ink for line, _ in waiting]
    text = [row.text_line for _, row in waiting]
    return TranscribedPage(page.name, inks, np.zeros(len(inks), bool), text, is_paired=True)


def with_ink(page: Page, grey: Array, is_exact: bool) -> tuple[Page, PageReader]:
    """Move an imported `page`'s lines onto the ink of `grey`, and return it with a reader.

    If it `is_exact`, Uncial drew the lines, and they stay where they are.
    """
    page, sheet = (page, sheet_of(grey, page)) if is_exact else fit_to_ink(page, grey)
    return page, PageReader(sheet)


def place_lines(
    page: Page,
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress = silent,
) -> tuple[Page, list[str]]:
    """Place the letters of an imported page that has lines and their text, but no boxes.

    Args:
        page: From `with_ink`.
        reader: Likewise.
        alphabet: The text's.
        model: If it is None or cannot read them, one is learned from these lines.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        The page, unchanged if its text is not found in the ink; and notes for the scholar.
    """
    waiting = waiting_lines(page)
    if not waiting:
        return page, []
    try:
        model = align_page(paired(page, reader), alphabet, if_trained(model), progress)[1]
    except Misfit:
        return page, [
            "its letters could not be found in the ink, so the text is kept but not learned from"
        ]

    def placed(line: Line) -> Line:
        if line.id not in waiting:
            return line
        row = waiting[line.id][1]
        return anchored(line, place_row(row, line, reader.image(line), alphabet, model))

    return page.with_lines(placed), []


def place_texts(
    texts: Sequence[Page],
    page: Page | None,
    grey: Array,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress = silent,
) -> tuple[Page, set[int], list[str]]:
    """Lay a transcription that has no coordinates on an image.

    Args:
        texts: The transcribed pages that the image shows, in order.
        page: The image's present page. With None, its lines are found and read now.
        grey: The file's image, uint8 (height, width).
        alphabet: The text's.
        model: If it is None or cannot read the page, one is learned from the text.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        The page; the ids of the texts' lines that it now holds; and notes for the scholar.

    Raises:
        Misfit: If the image has no lines, or is not of this text.
    """
    if page is None:
        page, reader = read_new_page(grey, texts[0].name, alphabet, model, DEFAULT_CONTEXT)
    else:
        reader = PageReader(sheet_of(grey, page))
    if not page.main_lines:
        raise Misfit("no lines of writing were found on its image")
    rows = [row for text in texts for row in rows_of(text)]
    if not rows:
        return page, set(), ["it has no main text"]
    try:
        page, laid_on, left_over = lay_text(
            page, page.main_lines, rows, reader, alphabet, model, progress
        )
    except Misfit as error:
        raise Misfit(NOT_THIS_PAGE) from error
    # Running text was cut into new lines, so only those can be missed.
    placed = set(laid_on) or {line.id for text in texts for line in text.main_lines}
    notes = [] if laid_on else remarks_on_lost([Line((), 0, row.glyphs) for row in left_over])
    for text in texts:
        verses = open_verses(text, set(laid_on))
        page = with_verses_opened(page, {laid_on[i]: verse for i, verse in verses.items()})
        page, margins = with_margins(page, text, laid_on, reader, alphabet, model)
        placed |= margins
    if differing := _confirmed_against(page, rows, set(laid_on.values())):
        notes.append(f"it differs from {counted(differing, 'confirmed letter')}, and changes none")
    if bare := sum(not any(g.is_fixed for g in line.glyphs) for line in page.main_lines):
        notes.append(f"no text for {bare} of the page's {len(page.main_lines)} lines")
    if unplaced := sum(any(not g.is_placed for g in x.glyphs) for x in page.lines):
        notes.append(f"{counted(unplaced, 'line')} of its margins found no ink, and stay unplaced")
    citation = "–".join(filter(None, (text.citation for text in texts)))
    return replace(page, citation=citation or page.citation), placed, notes


def _confirmed_against(page: Page, rows: Sequence[TextRow], line_ids: set[int]) -> int:
    """How many confirmed letters on these lines, or on all if none is given, the text lacks."""
    lines = (x for x in page.main_lines if x.id in line_ids or not line_ids)
    own = [g for line in lines for g in line.letters if g.label.isalpha()]
    text = [g.label for row in rows for g in row.glyphs if g.label.isalpha()]
    steps = Levenshtein.editops([g.label for g in own], text)
    return sum(x.tag != "insert" and own[x.src_pos].origin == Origin.CONFIRMED for x in steps)


def remarks_on_lost(lines: Sequence[Line]) -> list[str]:
    """Make a note that quotes the `lines` which found no place; none, if there are none."""
    if not lines:
        return []
    quoted = ", ".join(f"“{written(line.glyphs[:20])}”" for line in lines[:MOST_QUOTED])
    more = f" and {len(lines) - MOST_QUOTED} more lines" if len(lines) > MOST_QUOTED else ""
    return [f"no place was found on the page for {quoted}{more}"]


def with_only(text: Page, ids: set[int]) -> Page:
    """Keep only those lines of a page of `text` that have these `ids`, with their verses."""
    kept = (
        replace(x, lines=tuple(line for line in x.lines if line.id in ids)) for x in text.regions
    )
    shorter = replace(text, regions=tuple(region for region in kept if region.lines))
    return with_verses_opened(shorter, open_verses(text, ids))
