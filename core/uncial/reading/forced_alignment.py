"""Forced alignment: placing a known row of letters on a line, by dynamic programming."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from uncial.arrays import Array
from uncial.features.windows import STEP
from uncial.layout.strips import BODY, INK_START

WIDEST_GAP = 44
PAUSE, PAUSE_PER_PIXEL = 1.6, 0.05
# Scribes squeeze this many letters at the end of a line.
SQUEEZED = 3


def spread(widths: Array, length: int) -> Array:
    """Return the columns of letters of these `widths`, laid evenly on a strip of this `length`."""
    edges = np.cumsum(widths)
    return INK_START + (edges - widths / 2) * max(length - 2 * INK_START, 1) / edges[-1]


def align(scores: Array, widths: Array, ink: Array) -> Array:
    """Find the strip column of each letter of a known text. Those near the end may be squeezed.

    Args:
        scores: Each letter's score at each stop, (stops, letters).
        widths: Their usual widths in strip pixels, (letters,).
        ink: The strip's, (STRIP_HEIGHT, length).
    """
    stops, count = scores.shape
    if count >= stops // 3:
        return spread(widths, stops * STEP)
    columns = np.arange(stops) * STEP
    gains = np.log(np.clip(scores, 0, 1) + 0.08).T - 6 * _bareness(ink)[::STEP]
    best = gains[0] - _slack(columns - INK_START - widths[0] / 2, 8, 8)
    gaps = np.arange(WIDEST_GAP, 0, -1) * STEP
    padded = np.full(WIDEST_GAP + stops, -np.inf)
    before = sliding_window_view(padded, WIDEST_GAP)[:stops]
    steps = np.zeros((count, stops), int)
    for index in range(1, count):
        usual = (widths[index - 1] + widths[index]) / 2
        give = 0.8 * usual if count - index <= SQUEEZED else 5 + 20 / (count - index)
        # One long pause must cost less than two short ones, or a letter is drawn into it.
        cost = _slack(gaps - usual, give, 6)
        np.minimum(cost, PAUSE + PAUSE_PER_PIXEL * (gaps - usual), out=cost, where=gaps > usual)
        padded[WIDEST_GAP:] = best
        options = before - np.where(gaps < 6, cost + 20, cost)
        choice = options.argmax(axis=1)
        best = options[np.arange(stops), choice] + gains[index]
        steps[index] = WIDEST_GAP - choice
    # A later hand may have added to the line, so ink left over costs little.
    left_over = np.maximum(stops * STEP - INK_START - widths[-1] / 2 - columns, 0)
    path = [int((best - np.minimum(_slack(left_over, 12, 12), 3)).argmax())]
    for index in range(count - 1, 0, -1):
        path.append(path[-1] - steps[index, path[-1]])
    return np.array(path[::-1], float) * STEP


def _bareness(ink: Array) -> Array:
    """1 at columns that lack ink to their left or to their right, as no letter's centre does."""
    strongest = ink[BODY].max(axis=0)
    reach = sliding_window_view(np.pad(strongest, 14), 15).max(axis=1)
    return np.clip(1.5 - np.minimum(reach[:-14], reach[14:]) / 0.3, 0, 1)


def _slack(excess: Array, short: float, long: float) -> Array:
    """Quadratic for a small departure, and linear for a large one."""
    return 2 * (np.sqrt(1 + (excess / np.where(excess < 0, short, long)) ** 2) - 1)
