"""Strokes over the letters: overlines, and the one that stands for a last letter of the line."""

from collections.abc import Sequence

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.document.page import Mark
from uncial.layout.columns import runs
from uncial.layout.strips import STRIP_HEIGHT
from uncial.reading.model import Model

# Strengths of a stroke: over a known abbreviation, over other letters, and at the end of a line.
FAINTEST, PLAIN, FINAL = 0.173, 0.31, 0.172
SHORTEST_UNEXPECTED = 22
LONGEST_ABBREVIATION = 8
_BELT = slice(STRIP_HEIGHT // 2 - 4, STRIP_HEIGHT // 2 + 4)
_FEET = slice(STRIP_HEIGHT // 2 + 6, STRIP_HEIGHT // 2 + 11)
_TOP, _BOTTOM = STRIP_HEIGHT // 2 - 27, STRIP_HEIGHT // 2 - 2


def hairlines(ink: Array) -> Array:
    """How clearly a thin level stroke passes through each pixel of the strip's upper rows."""
    band = cv2.blur(np.sqrt(ink[_TOP:_BOTTOM]), (3, 1))
    ridges = np.zeros_like(band)
    ridges[3:-3] = band[3:-3] - np.maximum(band[:-6], band[6:])
    # The stroke may slope a little.
    return cv2.blur(cv2.dilate(ridges, np.ones((2, 1), np.uint8)), (15, 1))


def _rows(highest: int, lowest: int) -> slice:
    return slice(highest + STRIP_HEIGHT // 2 - _TOP, lowest + STRIP_HEIGHT // 2 - _TOP)


def find_marks(
    ink: Array, columns: Array, labels: Sequence[str], model: Model, final_odds: float | None
) -> list[frozenset[Mark]]:
    """Marks for a line's letters. `final_odds` are the log odds from context that a letter is left
    out at the end of the line; with None, no context is used."""
    marks: list[frozenset[Mark]] = [frozenset()] * len(labels)
    if not labels:
        return marks
    abbreviations = (
        model.language.abbreviations if model.language and final_odds is not None else {}
    )
    has_final = bool(model.alphabet.final_stroke)
    ridges = hairlines(ink)
    above, last = ridges[_rows(-24, -15)].max(axis=0), int(columns[-1])
    overlined_until = 0
    for start, stop in runs(above > FAINTEST, 6):
        if not has_final or start + stop < 2 * last:
            strength = float(above[start:stop].max())
            for at in _overlined(start, stop, strength, columns, labels, abbreviations):
                marks[at], overlined_until = frozenset({Mark.OVERLINE}), stop
    odds = final_odds or 0.0
    if has_final and (not marks[-1] or overlined_until < last - 8 or odds > 0):
        # A diaeresis can look like the stroke, and only context tells them apart.
        strength = min(_final_strength(ink, ridges, columns, labels, model), 0.3)
        if strength + 0.014 * min(odds, 2) > FINAL:
            marks[-1] |= {Mark.FINAL_NU}
    return marks


def _final_strength(
    ink: Array, ridges: Array, columns: Array, labels: Sequence[str], model: Model
) -> float:
    last, label = int(columns[-1]), labels[-1]
    usual = sum(map(model.width_of, labels[-2:])) / 2
    is_crowded = last - columns[-2:][0] < 0.85 * usual
    high = ridges[_rows(-22, -13), max(0, last - 2) : last + 24].max(initial=0)
    # The stroke may drop to the height of a letter's top, beside the letter or over a shrunken one.
    has_feet = ink[_FEET.start - 2 : _FEET.stop, max(0, last - 5) : last + 8].max(initial=0) > 0.45
    is_shrunken = model.alphabet.letter(label).shrinks and is_crowded and not has_feet
    legs = np.flatnonzero(ink[_FEET, last : last + 26].max(axis=0) > 0.45).max(initial=0)
    reach = max(round(model.reaches[model.index.get(label, -1)]) + 2, int(legs) + 7)
    beside = last + (10 if is_shrunken else reach)
    low = ridges[_rows(-13, -6), beside : beside + 14].max(initial=0)
    # With ink under it, it is only the top of a tiny letter or of a point.
    is_free = ink[_BELT, last + 19 : last + 28].max(initial=0) < 0.6
    return float(max(high, low * is_free))


def _overlined(
    start: int,
    stop: int,
    strength: float,
    columns: Array,
    labels: Sequence[str],
    abbreviations: dict[str, int],
) -> range:
    """The letters that a stroke belongs to. It often covers only the middle of an abbreviation."""
    middle = (start + stop) / 2
    nearest = int(np.abs(columns - middle).argmin())
    best, chosen = 0.0, range(0)
    for first in range(max(0, nearest - LONGEST_ABBREVIATION + 1), nearest + 1):
        for last in range(max(nearest, first + 1), min(len(labels), first + LONGEST_ABBREVIATION)):
            if count := abbreviations.get("".join(labels[first : last + 1])):
                off_centre = abs((columns[first] + columns[last]) / 2 + 4 - middle)
                overhang = max(0, columns[first] - 10 - start) + max(0, stop - columns[last] - 20)
                worth = np.log(count) / 4 + (last - first) - 3 + 20 * (strength - FAINTEST)
                worth -= (off_centre / 12) ** 2 + overhang / 6
                if worth > best:
                    best, chosen = worth, range(first, last + 1)
    if chosen or strength < PLAIN or stop - start < SHORTEST_UNEXPECTED:
        return chosen
    covered = np.flatnonzero((columns > start - 10) & (columns < stop + 10))
    return range(covered[0], covered[-1] + 1) if len(covered) else range(0)
