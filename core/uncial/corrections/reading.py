"""Reading small writing at its own scale, with the scribe's ink taken out of the way."""

import io
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image

from uncial.arrays import Array
from uncial.corrections.separation import Separation
from uncial.document.abbreviations import is_numeral
from uncial.document.geometry import as_path, bounds, clipped, lowered
from uncial.document.page import Box, Line, Mark
from uncial.document.text import Token, spelling
from uncial.features.windows import BAND
from uncial.imaging.ink import contrast, resized
from uncial.imaging.loader import png_bytes
from uncial.layout.columns import runs
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import BODY, INK_START, MARGIN, MIDDLE, STRIP_HEIGHT, Strip
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.evidence import SCORE
from uncial.reading.glyphs import Decoded
from uncial.reading.line_image import LineImage, look_for_marks, score
from uncial.reading.marks.ink import FINAL_STROKE, OVERLINE, odds_at
from uncial.reading.marks.overlines import find_overlines
from uncial.reading.model import Model
from uncial.reading.passage import OpenLine, decode_passage

UNREAD = "[…]"
# The sizes that are tried beside the network's guess, and the shifts, in pitches.
SIZES, SHIFTS = (0.85, 1, 1.18), (-0.05, 0.05)
# Letters that score less than this on average are not Greek, or cannot be read.
LEGIBLE = 0.36
# The log odds from which a stroke stands for a last letter: most that is seen is of the line above.
PLAIN_STROKE = 3.5
KAI, TAIL, TAIL_INK = "ϗ", slice(BODY.stop, BODY.stop + 9), 0.3
# In strip pixels: how far a row may stray from straight. The share of its ink with which it goes
# on.
MOST_BEND, GOES_ON = 9, 0.5
_LEVELS = 40


class StripReading(NamedTuple):
    """What one strip of small writing is read as. `score` is the mean of its letters', from 0 to
    1."""

    tokens: tuple[Token, ...]
    score: float

    @property
    def text(self) -> str:
        return "".join(map(spelling, self.tokens)) if self.score > LEGIBLE else UNREAD


def mean_score(readings: Sequence[StripReading]) -> float:
    count = sum(len(reading.tokens) for reading in readings)
    return sum(x.score * len(x.tokens) for x in readings) / max(count, 1)


def best_strip(
    separation: Separation, line: Line, model: Model, is_apart: bool
) -> tuple[Array, StripReading]:
    """The line's ink at the size and height at which it reads best. Unless it `is_apart` from the
    main text, what is more likely the scribe's is faded out."""
    if model.alphabet.right_to_left:
        line = replace(line, path=line.path[::-1])
    sheet, corner = _own_sheet(separation, line, is_apart)
    line = replace(line, path=tuple(map(tuple, np.subtract(line.path, corner).tolist())))
    inks = [
        _levelled(
            Strip.along(
                replace(line, path=lowered(line.path, shift * line.pitch), pitch=size * line.pitch),
                sheet,
            ).ink
        )
        for size, shift in product(SIZES, SHIFTS)
    ]
    readings = read_strips(list(map(LineImage.of_ink, inks)), model, with_marks=False)
    return max(zip(inks, readings, strict=True), key=lambda x: x[1].score)


def followed(separation: Separation, line: Line, right: float, is_last: bool) -> Line:
    """A long row of a note, bent to follow its ink, and carried on as far as that goes, up to the
    page's x of `right`. The network loses the faded end of a row. Any but a note's last row is
    full, so it goes on over a stretch that has faded away."""
    (x0, y0), (x1, y1) = line.path[0], line.path[-1]
    right = min(max(right, x1), separation.frame.right - line.pitch)
    longer = replace(line, path=((x0, y0), (right, y0 + (y1 - y0) * (right - x0) / (x1 - x0))))
    sheet, corner = _own_sheet(separation, longer, True)
    strip = Strip.along(replace(line, path=as_path(np.subtract(longer.path, corner))), sheet)
    band = cv2.blur(strip.ink, (2 * WORKING_PITCH, BODY.stop - BODY.start))
    rows = np.arange(-MOST_BEND, MOST_BEND + 1)
    level = STRIP_HEIGHT // 2 + rows
    peaks = np.maximum(band[level] - 0.8 * band[level].max(axis=0), 0)
    bends = rows @ peaks / (peaks.sum(axis=0) + 1e-6)
    inked = band[level].max(axis=0) ** 2 + 1e-9
    bends = np.divide(*(cv2.GaussianBlur(x[None], (0, 0), 40)[0] for x in (bends * inked, inked)))
    known = round((strip.length - 2 * MARGIN) * (x1 - x0) / (right - x0)) + MARGIN
    body = cv2.blur(strip.ink, (WORKING_PITCH // 2, BODY.stop - BODY.start))[level].max(axis=0)
    is_inked = body > GOES_ON * np.median(body[INK_START:known])
    is_inked[: known - INK_START] = True
    gap = WORKING_PITCH // 2 if is_last else 3 * WORKING_PITCH
    stop = np.clip(runs(is_inked, gap)[0][1] + 8, known, strip.length - MARGIN)
    columns = np.linspace(MARGIN, stop - 1, max(2, stop // WORKING_PITCH)).astype(int)
    return replace(line, path=as_path(strip.to_page(columns, MIDDLE + bends[columns]) + corner))


def _own_sheet(separation: Separation, line: Line, is_apart: bool) -> tuple[Sheet, Array]:
    reach = 1.5 * line.pitch * np.array([-1, -1, 1, 1])
    around = np.clip(bounds(line.path) + reach, *np.tile(np.reshape(separation.frame, (2, 2)), 2))
    box = clipped(Box(*around.astype(int).tolist()), separation.colour.shape[1::-1])
    part = separation.colour[box.top : box.bottom, box.left : box.right]
    grey = cv2.addWeighted(part[..., 0].copy(), 0.3, part[..., 2].copy(), 0.7, 0)
    ink = contrast(resized(grey, WORKING_PITCH / line.pitch), 0.6 * WORKING_PITCH)
    ink -= np.median(ink)
    maps, where = separation.maps, separation.under(box)
    if not is_apart and maps.main[where].size:
        main = cv2.dilate(maps.main[where].astype(np.float32), np.ones((2, 2), np.uint8))
        later = maps.added[where].astype(np.float32) + maps.over[where]
        ink *= cv2.resize((later + 0.03) / (later + 0.5 * main + 0.03), ink.shape[::-1])
    return Sheet(ink.clip(min=0), box.width, box.height), np.array(box[:2])


def _levelled(ink: Array) -> Array:
    """With about 1 in the strokes, and nothing beyond the line's ends."""
    own = ink[BODY, INK_START - 4 : max(ink.shape[1] - INK_START + 4, INK_START)]
    x = np.arange(ink.shape[1], dtype=np.float32)
    inside = np.clip((np.minimum(x, x[::-1]) - INK_START + 14) / 5, 0, 1)
    return (ink * inside / max(float(np.quantile(own, 0.96)), 0.03)).clip(0, 1.25)


def packed_strip(ink: Array) -> bytes:
    """Small enough to be kept in a project."""
    return png_bytes(np.rint(ink[BAND] * _LEVELS).astype(np.uint8))


def unpacked_strip(png: bytes) -> Array:
    band = np.asarray(Image.open(io.BytesIO(png), formats=["PNG"]))
    return np.pad(band / np.float32(_LEVELS), ((BAND.start, BAND.start), (0, 0)))


def read_strips(
    images: Sequence[LineImage], model: Model, is_one_note: bool = False, with_marks: bool = True
) -> list[StripReading]:
    """Read each of the `images` with the `model`, and its marks too if `with_marks`. If they are
    `is_one_note`, context runs on from line to line."""
    model = replace(model, letter_classifier=None)
    lines = list(map(OpenLine, images, score(images, model)))
    passages = [lines] if is_one_note else [[line] for line in lines]
    found = (x for passage in passages for x in decode_passage(passage, model, DEFAULT_CONTEXT))
    readings = []
    look_for_marks(images if with_marks else [])
    for image, (decoded, evidence) in zip(images, found, strict=True):
        ink, marks = image.strip.ink, [frozenset[Mark]()] * len(decoded.labels)
        if with_marks:
            marks = _marks(image, decoded, model)
        # Ink that no letter explains counts as letters that score nothing.
        count = max(len(marks) + float(evidence.loose_ink.sum()), 1)
        mean = float(evidence.letters[:, SCORE].sum()) / count
        readings.append(
            StripReading(tuple(map(Token, _with_kai(decoded, ink, model), marks)), mean)
        )
    return readings


def _with_kai(decoded: Decoded, ink: Array, model: Model) -> list[str]:
    """The correctors' ϗ is a Κ with a long tail, most of which lies below the letters' band."""
    return [
        KAI if label == "Κ" and KAI in model.index and has_tail(ink, int(column)) else label
        for label, column in zip(decoded.labels, decoded.columns, strict=True)
    ]


def has_tail(ink: Array, column: int) -> bool:
    return float(ink[TAIL, max(0, column - 2) : column + 16].max(axis=1).min()) > TAIL_INK


def _marks(image: LineImage, decoded: Decoded, model: Model) -> list[frozenset[Mark]]:
    """In small writing the row above is often taken for an overline, so one must be over a known
    abbreviation, or over the whole of a number."""
    labels, marks = decoded.labels, [frozenset[Mark]()] * len(decoded.labels)
    if not labels:
        return marks
    odds, known = image.mark_odds(model), model.language.abbreviations if model.language else {}
    for letters, own in find_overlines(
        labels, odds_at(odds, OVERLINE, decoded.columns), None, known
    ):
        word = "".join(labels[letters.start : letters.stop])
        if own > 0 and (word in known or (len(letters) == len(labels) and is_numeral(word))):
            marks[letters.start : letters.stop] = [frozenset({Mark.OVERLINE})] * len(letters)
    is_stroked = odds_at(odds, FINAL_STROKE, decoded.columns[-1:])[0] > PLAIN_STROKE
    if model.alphabet.final_stroke and is_stroked and not marks[-1]:
        marks[-1] = frozenset({Mark.FINAL_NU})
    return marks
