"""From a photograph that has never been seen to its page, the right way up."""

from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import UNLABELLED, Line, Page, Region, RegionKind
from uncial.layout.interlinear import writing_above
from uncial.layout.page import lay_out
from uncial.progress import Progress, silent
from uncial.reading.model import FIRST_LABEL, Model
from uncial.reading.reader import PageReader

SAMPLE_LINES = 5
# Legibility from which a page is surely upright, and below which it is surely not in this script.
LEGIBLE, ILLEGIBLE = 0.78, 0.45
# Ink fainter than this, and illegible too, is only showing through from the other side.
FAINTEST_WRITING = 0.2
SMALLEST_LEGIBLE_PITCH = 14


def find_lines(
    grey: Array, name: str, alphabet: Alphabet, model: Model | None
) -> tuple[Page, PageReader]:
    """The page with empty lines. Without a model, upside down cannot be told from upright."""
    layout = lay_out(grey, name)
    page, reader = layout.page.running(alphabet.right_to_left), PageReader(layout.sheet)
    if not page.main_lines:
        return replace(page, regions=()), reader
    sample = [reader.image(line) for line in _sample(page)]
    upright = flipped = 0.0
    if model:
        upright = _legibility([image.outputs(model) for image in sample])
        if upright < LEGIBLE:
            turned = (np.rot90(image.strip.ink, 2).copy() for image in sample)
            flipped = _legibility(list(map(model.scan, turned)))
    # Show-through is mirrored, so with luck it reads a little, but never well.
    is_faint = layout.sheet.contrast < FAINTEST_WRITING and page.pitch >= SMALLEST_LEGIBLE_PITCH
    if model and not model.is_young and is_faint and max(upright, flipped) < 0.8 * LEGIBLE:
        return replace(page, regions=()), reader
    if flipped > max(1.15 * upright, ILLEGIBLE):
        layout = layout.upside_down()
        page, reader = layout.page.running(alphabet.right_to_left), PageReader(layout.sheet)
    between = [x for line in page.main_lines for x in writing_above(line, reader.image(line).strip)]
    if between:
        page = replace(
            page, regions=(*page.regions, Region(RegionKind.INTERLINEAR, tuple(between)))
        )
    return page, reader


def read_new_page(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    context: float,
    progress: Progress = silent,
) -> tuple[Page, PageReader]:
    progress(0, "Finding the lines")
    page, reader = find_lines(grey, name, alphabet, model)
    page = reader.read(page, model, context, progress)
    return (page if model is None or model.is_young else without_blots(page)), reader


def without_blots(page: Page) -> Page:
    """Rulers, edges and stains look like short lines outside the columns, until they are read."""

    def is_writing(line: Line) -> bool:
        return any(glyph.is_fixed or glyph.confidence > 0.3 for glyph in line.glyphs)

    asides = (replace(aside, lines=tuple(filter(is_writing, aside.lines))) for aside in page.asides)
    return replace(page, regions=(*page.columns, *(aside for aside in asides if aside.lines)))


def remark_on(page: Page) -> str | None:
    """What a user should know about a page that gave little or nothing."""
    if not page.main_lines:
        return "no lines of writing were found"
    if page.pitch < SMALLEST_LEGIBLE_PITCH:
        return f"the writing is too small to read well, at {page.pitch:.0f} pixels a line"
    read = [g.confidence for x in page.main_lines for g in x.letters if g.label != UNLABELLED]
    if len(read) > 20 and np.median(read) < 0.8:
        return "the model is unsure of most of it, so it may be in another script or hand"
    return None


def _sample(page: Page) -> list[Line]:
    """Long lines from all over the page."""
    lengths = [len(line.path) for line in page.main_lines]
    long = [line for line in page.main_lines if len(line.path) >= np.median(lengths)]
    return long[len(long) // (2 * SAMPLE_LINES) :: max(1, len(long) // SAMPLE_LINES)][:SAMPLE_LINES]


def _legibility(outputs: list[Array]) -> float:
    """The mean of the best score within each letter's width."""
    best = np.concatenate([line[:, FIRST_LABEL:].max(axis=1)[12:-12] for line in outputs])
    stretches = best[: len(best) // 18 * 18].reshape(-1, 18)
    return float(stretches.max(axis=1).mean()) if len(stretches) else 0.0
