"""A page's empty lines and its ink: from a detection, or from lines that another tool drew."""

from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.cores import in_background
from uncial.document.geometry import anchored, as_path
from uncial.document.page import Line, Page
from uncial.imaging.orientation import upright
from uncial.layout.detection import Detection
from uncial.layout.frames import frames_of
from uncial.layout.regions import find_regions, regions_of_frames
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.stray_ink import with_stray_ink
from uncial.layout.strips import BODY, INK_START, MARGIN, MIDDLE, Strip, body_height

# Letters this high, as a share of the distance between lines, suit the recogniser's window.
LEAST_BODY = 0.44
# In strip pixels: how far a line may move up or down, and how far apart its points are set.
REACH, KNOT = 14, 2 * WORKING_PITCH
INKED = 0.4


def lay_out(
    grey: Array, name: str, detection: Detection, is_one_column: bool = False
) -> tuple[Page, Sheet]:
    """Make a page of empty lines from what the line network saw.

    Args:
        grey: The file's image, uint8 (height, width).
        name: The page's.
        detection: Of that image.
        is_one_column: Whether the scholar has said that there is only one column.

    Returns:
        The page and its ink. Where the letters are small for their lines, the page's pitch is less
        than the ruling's.
    """
    empty = Page(
        name, *detection.size, pitch=detection.ruling.pitch, **detection.orientation._asdict()
    )
    inked = in_background(lambda: sheet_of(grey, empty))
    if is_one_column:
        regions = find_regions(detection, is_one_column)
    else:
        regions = regions_of_frames(frames_of(grey, detection), detection)
    page, sheet = replace(empty, regions=regions), inked()
    size = letter_size(page, sheet)
    page = with_stray_ink(page, sheet)
    if size == 1:
        return page, sheet
    page = with_size(page, size)
    return page, sheet_of(grey, page)


def letter_size(page: Page, sheet: Sheet) -> float:
    """Return the share of a `page`'s pitch that suits the letters on its `sheet`: 1, unless they
    are small for it."""
    lines = page.main_lines
    bodies = [body_height(Strip.along(x, sheet).ink) for x in lines[:: len(lines) // 7 + 1]]
    size = quantile(bodies or [WORKING_PITCH], 0.5) / WORKING_PITCH / LEAST_BODY
    return 1.0 if size >= 1 or size * page.pitch < WORKING_PITCH / 2 else max(size, 0.4)


def with_size(page: Page, size: float) -> Page:
    """Multiply the pitch of a `page` and of all its lines by `size`. No line moves."""
    resized = page.with_lines(lambda line: replace(line, pitch=size * line.pitch))
    return replace(resized, pitch=size * page.pitch)


def sheet_of(grey: Array, page: Page) -> Sheet:
    """Work out the ink of a `page` that has been laid out, from its file's image, uint8 `grey`."""
    return Sheet.from_grey(upright(grey, page.orientation), page.pitch)


def fit_to_ink(page: Page, grey: Array) -> tuple[Page, Sheet]:
    """Move the lines that another tool drew on a `page` onto their ink, as reading expects them.

    `grey` is the file's image. Returns the page and its ink.
    """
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
