"""Which line of a transcription belongs to which line of the page."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from uncial.arrays import Array

Pair = tuple[int, int]


def by_length(
    ink_lengths: Array, text_lengths: Array, ink_starts: Array, text_starts: Array
) -> list[Pair]:
    """Guess the pairs of lines with no model, from short lines and from the tops of columns.

    `ink_lengths` and `text_lengths` may be in any units. `ink_starts` and `text_starts` flag the
    lines that head a column.
    """
    ratios = (
        ink_lengths[:, None] / np.median(ink_lengths) / (text_lengths / np.median(text_lengths))
    )
    misfit = np.minimum((np.log(ratios) / 0.15) ** 2, 4)
    return in_order(1.5 - misfit + 3.0 * np.outer(ink_starts, text_starts), skip=2.0)


def similarities(readings: Sequence[Sequence[str]], texts: Sequence[Sequence[str]]) -> Array:
    """Compare `readings` with lines of `texts` by edit distance: (readings, texts), from 0 to 1."""
    return cdist(readings, texts, scorer=Levenshtein.normalized_similarity)


def in_order(gains: Array, skip: float = 0.0) -> list[Pair]:
    """Choose the (row, column) pairs of `gains`, rising in both, with the greatest total.

    Passing over a row or a column between two pairs costs `skip`. This is the local alignment of
    Smith and Waterman, "Identification of common molecular subsequences", 1981.
    """
    best = np.zeros(np.add(gains.shape, 1))
    ramp = skip * np.arange(gains.shape[1])
    for row, gain in enumerate(gains):
        paired = np.maximum(best[row, 1:] - skip, best[row, :-1] + gain).clip(min=0)
        best[row + 1, 1:] = np.maximum.accumulate(paired + ramp) - ramp
    row, column = map(int, np.unravel_index(best.argmax(), best.shape))
    pairs = []
    while best[row, column] > 1e-9:
        if np.isclose(best[row, column], best[row - 1, column] - skip):
            row -= 1
        elif np.isclose(best[row, column], best[row, column - 1] - skip):
            column -= 1
        else:
            row, column = row - 1, column - 1
            pairs.append((row, column))
    return pairs[::-1]
