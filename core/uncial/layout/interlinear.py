"""Small writing between the lines."""

import numpy as np

from uncial.document.page import Line
from uncial.layout.columns import runs
from uncial.layout.strips import INK_START, MIDDLE, Strip

# The rows of a strip midway between its line and the one above.
GAP = slice(int(MIDDLE) - 24, int(MIDDLE) - 13)
SIZE = 0.55
# Stems cross the gap too, but singly; so do overlines, but thinly.
FEWEST_COLUMNS = 15
FEWEST_ROWS = 6
WIDEST_SPACE = 13


def writing_above(line: Line, strip: Strip) -> list[Line]:
    inked = strip.ink[GAP] > 0.3
    height = len(inked) - inked.argmax(axis=0) - inked[::-1].argmax(axis=0)
    filled = inked.any(axis=0) & (height >= FEWEST_ROWS)
    filled[: INK_START - 10] = False
    found = []
    for start, stop in runs(filled, WIDEST_SPACE):
        if filled[start:stop].sum() >= FEWEST_COLUMNS:
            level = np.full(2, (GAP.start + GAP.stop - 1) / 2)
            ends = strip.to_page(np.array([start - 8, stop + 8]), level).round(1).tolist()
            found.append(Line(tuple((x, y) for x, y in ends), round(SIZE * line.pitch, 2)))
    return found
