"""From a photograph that has never been seen to its page, the right way up."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.alphabet import Alphabet
from uncial.document.page import Line, Page, Region, RegionKind
from uncial.layout.interlinear import writing_above
from uncial.layout.page import Layout, lay_out
from uncial.layout.scale import find_rulings
from uncial.progress import Progress, silent
from uncial.reading.line_image import score
from uncial.reading.model import FIRST_LABEL, Model, grown
from uncial.reading.reader import PageReader
from uncial.reading.remarks import SMALLEST_LEGIBLE_PITCH

SAMPLE_LINES = 5
# Legibility from which a page is surely upright, from which its scale is surely right, and below
# which it is surely not in the model's script.
UPRIGHT, LEGIBLE, ILLEGIBLE = 0.6, 0.42, 0.35
# Ink fainter than the first is grain; than the second, and illegible too, it is show-through.
FAINTEST_MARKS, FAINTEST_WRITING = 0.09, 0.15


class _Trial(NamedTuple):
    """A layout, and how well a few of its lines read as they are and upside down."""

    layout: Layout
    reader: PageReader
    upright: float = 0.0
    flipped: float = 0.0

    @property
    def legibility(self) -> float:
        return max(self.upright, self.flipped)


def _try(layout: Layout, alphabet: Alphabet, model: Model | None, text_only: bool) -> _Trial:
    page, reader = layout.page.running(alphabet.right_to_left), PageReader(layout.sheet, text_only)
    if model is None or not page.main_lines:
        return _Trial(layout, reader)
    sample = [reader.image(line) for line in _sample(page)]
    upright = _legibility(score(sample, model))
    if upright >= UPRIGHT:
        return _Trial(layout, reader, upright)
    flipped = _legibility([model.scan(np.rot90(image.strip.ink, 2).copy()) for image in sample])
    return _Trial(layout, reader, upright, flipped)


def _best_trial(
    grey: Array, name: str, alphabet: Alphabet, model: Model | None, text_only: bool
) -> _Trial:
    """A ruler or the letters themselves can outshine the rhythm of the lines. Another guess is
    taken only if it reads clearly well."""
    rulings = find_rulings(grey)
    trial = _try(lay_out(grey, name, rulings[0] if rulings else None), alphabet, model, text_only)
    for ruling in rulings[1:]:
        if model is None or trial.legibility > (
            UPRIGHT if trial.layout.page.quarter_turns else ILLEGIBLE + 0.05
        ):
            break
        if ruling.pitch >= SMALLEST_LEGIBLE_PITCH:
            other = _try(lay_out(grey, name, ruling), alphabet, model, text_only)
            if other.legibility > max(LEGIBLE, trial.legibility + 0.1):
                trial = other
    return trial


def find_lines(
    grey: Array, name: str, alphabet: Alphabet, model: Model | None, text_only: bool = False
) -> tuple[Page, PageReader]:
    """The page with empty lines. Without a model, upside down cannot be told from upright."""
    model = grown(model)
    trial = _best_trial(grey, name, alphabet, model, text_only)
    layout, reader = trial.layout, trial.reader
    could_be_read = model is not None and layout.page.pitch >= SMALLEST_LEGIBLE_PITCH
    faintest = FAINTEST_WRITING if could_be_read else FAINTEST_MARKS
    # Mirrored writing reads no better one way up than the other.
    has_direction = trial.legibility > max(ILLEGIBLE, 1.25 * min(trial.upright, trial.flipped))
    if not layout.page.main_lines or (layout.sheet.contrast < faintest and not has_direction):
        return replace(layout.page, regions=()), reader
    if trial.flipped > max(1.15 * trial.upright, ILLEGIBLE):
        layout = layout.upside_down()
        reader = PageReader(layout.sheet, text_only)
    return layout.page.running(alphabet.right_to_left), reader


def _with_interlinear(page: Page, reader: PageReader) -> Page:
    between = [x for line in page.main_lines for x in writing_above(line, reader.image(line).strip)]
    if between:
        page = replace(
            page, regions=(*page.regions, Region(RegionKind.INTERLINEAR, tuple(between)))
        )
    return page


def read_new_page(
    grey: Array,
    name: str,
    alphabet: Alphabet,
    model: Model | None,
    context: float,
    progress: Progress = silent,
    text_only: bool = False,
) -> tuple[Page, PageReader]:
    """With `text_only`, just the main columns are read, and their letters get no boxes."""
    progress(0, "Finding the lines")
    page, reader = find_lines(grey, name, alphabet, model, text_only)
    page = replace(page, regions=page.columns) if text_only else _with_interlinear(page, reader)
    page = reader.read(page, model, context, progress)
    return (without_blots(page) if grown(model) else page), reader


def without_blots(page: Page) -> Page:
    """Rulers, edges and stains look like short lines outside the columns, until they are read."""

    def is_writing(line: Line) -> bool:
        return any(glyph.is_fixed or glyph.confidence > 0.3 for glyph in line.glyphs)

    asides = (replace(aside, lines=tuple(filter(is_writing, aside.lines))) for aside in page.asides)
    return replace(page, regions=(*page.columns, *(aside for aside in asides if aside.lines)))


def _sample(page: Page) -> list[Line]:
    """Long lines from all over the page."""
    usual = quantile([len(line.path) for line in page.main_lines], 0.5)
    long = [line for line in page.main_lines if len(line.path) >= usual]
    return long[len(long) // (2 * SAMPLE_LINES) :: max(1, len(long) // SAMPLE_LINES)][:SAMPLE_LINES]


def _legibility(outputs: list[Array]) -> float:
    """The best score within each letter's width, averaged over the worse half: many letters read
    just as well upside down."""
    best = np.concatenate([line[:, FIRST_LABEL:].max(axis=1)[12:-12] for line in outputs])
    stretches = best[: len(best) // 18 * 18].reshape(-1, 18)
    return (
        float(np.sort(stretches.max(axis=1))[: len(stretches) // 2].mean())
        if len(stretches) > 1
        else 0.0
    )
