"""How well a model can read some lines, judged from its scores alone."""

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Line, Page
from uncial.reading.model import FIRST_LABEL

SAMPLE_LINES = 5
# In stops: the ends of a strip, and about a letter's width.
ENDS, LETTER = 12, 18


def sample_of(page: Page, count: int = SAMPLE_LINES) -> list[Line]:
    """Long lines from all over the page."""
    usual = quantile([len(line.path) for line in page.main_lines], 0.5)
    long = [line for line in page.main_lines if len(line.path) >= usual]
    return long[len(long) // (2 * count) :: max(1, len(long) // count)][:count]


def legibility(outputs: list[Array]) -> float:
    """The best score within each letter's width, averaged over the worse half: many letters read
    just as well upside down."""
    best = np.concatenate([line[:, FIRST_LABEL:].max(axis=1)[ENDS:-ENDS] for line in outputs])
    stretches = best[: len(best) // LETTER * LETTER].reshape(-1, LETTER)
    if len(stretches) < 2:
        return 0.0
    return float(np.sort(stretches.max(axis=1))[: len(stretches) // 2].mean())
