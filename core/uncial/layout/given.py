"""Lines that another tool drew, moved onto their ink as the recogniser expects them."""

from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.geometry import anchored, as_path
from uncial.document.page import Line, Page
from uncial.layout.page import letter_size, sheet_of, with_size
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import BODY, INK_START, MARGIN, MIDDLE, Strip

# In strip pixels: how far a line may move up or down, and how far apart its points are set.
REACH, KNOT = 14, 2 * WORKING_PITCH
INKED = 0.4


def fitted(page: Page, grey: Array) -> tuple[Page, Sheet]:
    sheet = sheet_of(grey, page)
    page = page.with_lines(lambda line: _centred(line, sheet))
    if (size := letter_size(page, sheet)) < 1:
        page = with_size(page, size)
        sheet = sheet_of(grey, page)
    return page.with_lines(lambda line: _centred(line, sheet)), sheet


def _centred(line: Line, sheet: Sheet) -> Line:
    """Through the middle of the letters, from just before the first to just after the last."""
    strip = Strip.along(line, sheet)
    if strip.ink[:, MARGIN:-MARGIN].max(initial=0) < INKED:
        return line
    rows = np.arange(int(MIDDLE) - REACH, int(MIDDLE) + REACH + 2)
    bands = cv2.GaussianBlur(strip.ink, (0, 0), sigmaX=1, sigmaY=5)[rows]
    whole = bands[:, MARGIN:-MARGIN].mean(axis=1)
    shift = rows[whole.argmax()] - int(MIDDLE)
    body = strip.ink[BODY.start + shift : BODY.stop + shift].max(axis=0)
    inked = np.flatnonzero(body[MARGIN // 2 : -MARGIN // 2] > INKED) + MARGIN // 2
    lead = INK_START - MARGIN
    first, last = (inked[0] - lead, inked[-1] + lead) if len(inked) else (MARGIN, -1)
    if last - first < WORKING_PITCH:
        return line
    columns = np.linspace(first, last, max(2, round((last - first) / KNOT) + 1))
    nearness = np.exp(-0.5 * ((np.arange(strip.length)[:, None] - columns) / KNOT) ** 2)
    # Where there is little ink, the line as a whole decides.
    local = bands @ nearness / nearness.sum(axis=0) + 0.5 * whole[:, None]
    weights = np.exp(12 * (local / local.max(axis=0) - 1))
    path = as_path(strip.to_page(columns, rows @ weights / weights.sum(axis=0)))
    return anchored(replace(line, path=path), line.glyphs)
