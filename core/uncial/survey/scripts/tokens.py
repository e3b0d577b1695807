"""A piece's strokes as sequences of tokens, and the n-grams of those."""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.survey.scripts.strip import HEIGHT, SPREAD

DIRECTIONS, ZONES = 8, 3
# A run of the pen is straight while it keeps this close to its chord.
STRAIGHT, LONG = 1.2, 7
DOT_SIZE = 3
# A run's token is its direction and whether it is long. A run around a loop has tokens of its own.
_RUNS = 2 * DIRECTIONS
_DOT = 2 * _RUNS
TOKENS = _DOT + 1
NGRAMS = ZONES * (TOKENS + TOKENS**2 + TOKENS**3)


def ngrams_of(piece: Array) -> Array:
    """The numbers, below NGRAMS, of every 1, 2 and 3 successive tokens, each with the zone where
    it starts: above the line, in it or below it."""
    found = []
    for tokens, zones in _walks(piece):
        gram, first = tokens, 0
        for length in range(1, min(3, len(tokens)) + 1):
            found.append(ZONES * (first + gram) + zones)
            gram = gram * TOKENS + tokens[(np.arange(len(tokens)) + length) % len(tokens)]
            first += TOKENS**length
    return np.concatenate(found)


def _walks(piece: Array) -> list[tuple[Array, Array]]:
    """A scan has no order of strokes, so each connected shape is walked round, as is each loop.
    A stroke's end shows as a run and its reverse, a horseshoe as three runs that turn one way."""
    contours, family = cv2.findContours(piece, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    walks = []
    for contour, parent in zip(contours, family[0, :, 3], strict=True):
        is_loop = parent >= 0
        corners = cv2.approxPolyDP(contour, STRAIGHT, True)[:, 0]
        if max(cv2.boundingRect(contour)[2:]) <= DOT_SIZE:
            if not is_loop:
                walks.append((np.array([_DOT]), _zones(corners[:1, 1])))
            continue
        dx, dy = (np.roll(corners, -1, axis=0) - corners).T
        directions = np.round(np.arctan2(dy, dx) * DIRECTIONS / (2 * np.pi)).astype(int)
        tokens = directions % DIRECTIONS * 2 + (np.hypot(dx, dy) >= LONG) + _RUNS * is_loop
        walks.append((tokens, _zones(corners[:, 1] + dy)))
    return walks


def _zones(rows: Array) -> Array:
    return np.digitize(rows - HEIGHT / 2, [-SPREAD, SPREAD])
