"""Boxes from connected ink: the start for a script that has no model yet."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import UNLABELLED, Glyph, Line
from uncial.layout.strips import BODY, MIDDLE, body_height
from uncial.reading.boxes import box_round
from uncial.reading.glyphs import with_old_ids
from uncial.reading.line_image import LineImage

# Faint enough to keep hairlines, which hold a letter together; but a shape needs some clear ink.
INKED, CLEAR = 0.21, 0.45
FEWEST_PIXELS = 14
# In heights of the letters.
WIDEST = 1.7
# Rows above and below the middle that a letter's stem may reach.
REACH = 26


def with_unknown_shapes(
    line: Line, image: LineImage, sure: Sequence[Glyph] = ()
) -> tuple[Glyph, ...]:
    """The line's fixed glyphs and the `sure` ones, with an unlabelled box on all other ink."""
    strip, fixed = image.strip, [glyph for glyph in line.glyphs if glyph.is_fixed]
    parts = cv2.connectedComponents((strip.ink > INKED).astype(np.uint8))[1]
    inked = np.isin(parts, parts[strip.ink > CLEAR]).astype(np.uint8)
    inked[: int(MIDDLE) - REACH] = inked[int(MIDDLE) + REACH :] = 0
    spans = _spans(inked, WIDEST * body_height(strip.ink))
    step = float(np.hypot(*strip.down))
    taken = np.zeros(strip.length, bool)
    for glyph in (*fixed, *sure):
        middle, half = strip.column_of(glyph.box.centre), round(glyph.box.width / step / 2)
        taken[max(0, middle - half) : middle + half + 1] = True
    unknown = []
    for left, right, top, bottom in spans:
        if taken[left:right].mean() < 0.5:
            corners = strip.to_page(
                np.array([left - 1, right] * 2), np.repeat([top - 1, bottom], 2)
            )
            anchor = strip.anchors(np.array([(left + right - 1) / 2]))[0]
            box = box_round(corners, image.page_size)
            unknown.append(Glyph(box, anchor, UNLABELLED, confidence=0))
    return line.in_order(with_old_ids([*sure, *unknown], line) + fixed)


def _spans(inked: Array, widest: float) -> list[tuple[int, int, int, int]]:
    """(left, right, top, bottom) of each shape. Pieces above one another are joined, and a shape
    far wider than the line is high is cut where it is thinnest."""
    _, parts, stats, _ = cv2.connectedComponentsWithStats(inked)
    in_body = [i for i in np.unique(parts[BODY][3:-3]) if i and stats[i, 4] >= FEWEST_PIXELS]
    own = np.isin(parts, in_body)
    joined: list[list[int]] = []
    for left, width in sorted(stats[in_body][:, [0, 2]].tolist()):
        if joined and joined[-1][1] - left > 0.6 * min(width, joined[-1][1] - joined[-1][0]):
            joined[-1][1] = max(joined[-1][1], left + width)
        else:
            joined.append([left, left + width])
    if not joined:
        return []
    thickness = own.sum(axis=0)
    spans = []
    for left, right in joined:
        for start, stop in pairwise([left, *_cuts(thickness, left, right, max(widest, 16)), right]):
            rows = np.flatnonzero(own[:, start:stop].any(axis=1))
            if len(rows):
                spans.append((start, stop, int(rows[0]), int(rows[-1]) + 1))
    return spans


def _cuts(thickness: Array, left: int, right: int, widest: float) -> list[int]:
    cuts, margin = [], int(widest / 3)
    while right - left > widest:
        left += margin + int(
            thickness[left + margin : min(right - margin, left + int(widest))].argmin()
        )
        cuts.append(left)
    return cuts
