"""How well a model can read some lines, judged from its scores alone."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Line, Page
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import FIRST_LABEL, Model

SAMPLE_LINES = 5
# In stops: the ends of a strip, and about a letter's width.
ENDS, LETTER = 12, 18
# Legibility from which a page is surely upright, and below which it is surely not read.
UPRIGHT, ILLEGIBLE = 0.6, 0.35
# A page is turned over only if it then reads this much better.
CLEARLY_BETTER = 1.15


def sample_of(page: Page, count: int = SAMPLE_LINES) -> list[Line]:
    """Long lines from all over the page."""
    usual = quantile([len(line.path) for line in page.main_lines], 0.5)
    long = [line for line in page.main_lines if len(line.path) >= usual]
    return long[len(long) // (2 * count) :: max(1, len(long) // count)][:count]


def legibility(outputs: list[Array]) -> float:
    """Rate some lines by a model's `outputs` along them, from about 0 to 1.

    It is the best score within each letter's width, averaged over the worse half: many letters read
    just as well upside down.
    """
    best = np.concatenate([line[:, FIRST_LABEL:].max(axis=1)[ENDS:-ENDS] for line in outputs])
    stretches = best[: len(best) // LETTER * LETTER].reshape(-1, LETTER)
    if len(stretches) < 2:
        return 0.0
    return float(np.sort(stretches.max(axis=1))[: len(stretches) // 2].mean())


def way_to_read(sample: Sequence[LineImage], model: Model) -> tuple[tuple[bool, bool], float]:
    """Try a `sample` of lines mirrored and upside down, unless the `model` reads them well.

    Returns:
        (whether they are mirrored, whether upside down), and their `legibility` that way.
    """
    ways = {(False, False): legibility(score(sample, model))}
    if ways[False, False] < UPRIGHT:
        for way, axes in ((False, True), (0, 1)), ((True, False), 1), ((True, True), 0):
            ways[way] = legibility([model.scan(np.flip(x.strip.ink, axes).copy()) for x in sample])
    best = max(ways, key=ways.__getitem__)
    if ways[best] < max(CLEARLY_BETTER * ways[False, False], ILLEGIBLE):
        best = False, False
    return best, ways[best]
