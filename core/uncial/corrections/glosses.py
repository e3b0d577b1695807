"""Writing in the margins that cannot be read: another script, a cursive hand, or faded ink."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from uncial.corrections.separation import Separation
from uncial.document.page import Box
from uncial.layout.sheet import WORKING_PITCH

# Of the network's chances.
STROKE, SURE = 0.25, 0.6
# The edges and creases of a leaf are seen less surely than a pen's strokes, and in narrow stripes.
LEAST_SURE, TALLEST = 0.25, 3
# The share of its box that is margin. The grain of a papyrus runs all round the text.
LEAST_APART = 0.85
# In pixels of the maps: the least ink of a stroke and of a gloss, and the sure ink that makes one
# as likely as not.
LEAST_STROKE, LEAST_INK, EVEN_INK = 12, 250, 220
# In pitches: the gaps within a gloss, across and down; and its least height and width.
ACROSS, DOWN, LEAST_SIDE = 1.2, 0.9, 0.6


def glosses_in(
    separation: Separation, legible: Sequence[Box], written: Sequence[Box]
) -> Iterator[tuple[Box, float]]:
    """Yield the box of each unreadable note in the margins of the `separation`, with the chance
    that it is writing. Ink in the `legible` boxes is left out, and some of each note must lie in
    the `written` ones."""
    is_ink = ((separation.maps.added > STROKE) & separation.is_margin).astype(np.uint8)
    for box in legible:
        is_ink[separation.under(box)] = 0
    _, strokes, measures, _ = cv2.connectedComponentsWithStats(is_ink)
    is_ink *= measures[:, cv2.CC_STAT_AREA].take(strokes.astype(np.int32)) >= LEAST_STROKE
    is_written = np.zeros_like(is_ink)
    for box in written:
        is_written[separation.under(box)] = 1
    reach = np.ones((round(DOWN * WORKING_PITCH), round(ACROSS * WORKING_PITCH)), np.uint8)
    joined = cv2.dilate(is_ink, reach) * separation.is_margin
    _, owners, boxes, _ = cv2.connectedComponentsWithStats(joined)
    for number, (left, top, width, height, _) in enumerate(boxes[1:].tolist(), 1):
        where = slice(top, top + height), slice(left, left + width)
        own = (owners[where] == number) * is_ink[where]
        x, y, width, height = cv2.boundingRect(own)
        ink, sure = int(own.sum()), int(np.sum(own * (separation.maps.added[where] > SURE)))
        if not ink or sure < LEAST_SURE * ink or height > TALLEST * width:
            continue
        is_large = ink >= LEAST_INK and min(width, height) > LEAST_SIDE * WORKING_PITCH
        rows, columns = slice(top + y, top + y + height), slice(left + x, left + x + width)
        is_apart = separation.is_margin[rows, columns].mean() > LEAST_APART
        if is_large and is_apart and (own & is_written[where]).any():
            yield separation.box_of(rows, columns), sure / (sure + EVEN_INK)
