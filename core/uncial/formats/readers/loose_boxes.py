"""Lines and words for formats that have only boxes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from uncial.document.page import Glyph, Mark
from uncial.formats.readers.draft import DraftLine

# In heights of a usual box.
LEAST_WORD_GAP, WIDE_GAP, LINE_STEP, STEP_BACK = 0.2, 0.7, 1.2, 3


def lines_in_order(glyphs: Sequence[Glyph]) -> list[DraftLine]:
    """Group `glyphs` that are in reading order into lines. A line ends where the boxes jump back,
    or down."""
    if not glyphs:
        return []
    height = _usual_height(glyphs)
    steps = [b.anchor[0] - a.anchor[0] for a, b in pairwise(glyphs)]
    forwards = -1 if steps and median(steps) < 0 else 1
    lines = [[glyphs[0]]]
    for glyph, step in zip(glyphs[1:], steps, strict=True):
        drop = abs(glyph.anchor[1] - _level(lines[-1]))
        if forwards * step < -STEP_BACK * height or drop > LINE_STEP * height:
            lines.append([])
        lines[-1].append(glyph)
    return _spaced(lines, height)


def lines_anyhow(glyphs: Sequence[Glyph]) -> list[DraftLine]:
    """Group `glyphs` that are in no order into lines. Each joins the line that is level with it."""
    height = _usual_height(glyphs)
    lines: list[list[Glyph]] = []
    for glyph in sorted(glyphs, key=lambda glyph: glyph.box.left):
        nearest = min(lines, key=lambda line: abs(_level(line) - glyph.anchor[1]), default=None)
        if nearest and abs(_level(nearest) - glyph.anchor[1]) <= LINE_STEP * height:
            nearest.append(glyph)
        else:
            lines.append([glyph])
    return _spaced(sorted(lines, key=_level), height)


def _usual_height(glyphs: Sequence[Glyph]) -> float:
    return max(1, median(abs(glyph.box.height) for glyph in glyphs))


def _level(line: list[Glyph]) -> float:
    return median(glyph.anchor[1] for glyph in line[-7:])


def _gaps(line: list[Glyph]) -> list[int]:
    return [max(b.box.left - a.box.right, a.box.left - b.box.right) for a, b in pairwise(line)]


def _spaced(lines: list[list[Glyph]], height: float) -> list[DraftLine]:
    """Where the file marks no words, Otsu's threshold parts their gaps from those of letters."""
    gaps = np.array([gap for line in lines for gap in _gaps(line)]) / height
    if len(gaps) and not any(Mark.WORD_START in glyph.marks for line in lines for glyph in line):
        levels = (100 * gaps.clip(0, WIDE_GAP)).astype(np.uint8)
        least = max(LEAST_WORD_GAP, (cv2.threshold(levels, 0, 1, cv2.THRESH_OTSU)[0] + 1) / 100)
        for line in lines:
            for at in np.flatnonzero(np.array(_gaps(line)) >= least * height) + 1:
                line[at] = replace(line[at], marks=line[at].marks | {Mark.WORD_START})
    return [DraftLine(glyphs=line) for line in lines]
