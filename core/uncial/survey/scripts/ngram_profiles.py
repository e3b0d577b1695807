"""Tell scripts apart by n-grams of stroke tokens, with the nearest profile by cosine or Hamming
distance.

This is Young and Holley's method (see the package's docstring). It adapts W. B. Cavnar and
J. M. Trenkle, "N-gram-based text categorization" (1994), from characters to strokes.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.networks.losses import softmax
from uncial.progress import tick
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
MOST_NGRAMS = 4000
# The share of the n-grams that a profile marks as its own, for the Hamming distance.
MARKED = 0.25
SHARPNESS = 60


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


@dataclass(frozen=True, eq=False)
class NgramProfiles:
    """The profile of each script's stroke n-grams.

    `ngrams` (m,) are those counted, in order; `rarity` (m,) weighs them; `profiles` is (scripts,
    m).
    """

    ngrams: Array
    rarity: Array
    profiles: Array

    def chances(self, pieces: Array) -> Array:
        return softmax(-SHARPNESS * self.cosine_distances(pieces))

    def cosine_distances(self, pieces: Array) -> Array:
        return 1 - _unit(np.sqrt(self._counts(pieces)) * self.rarity) @ self.profiles.T

    def hamming_distances(self, pieces: Array) -> Array:
        """Between the n-grams that a piece has and those most peculiar to each script. All mark
        equally many, or the sparsest profile would be nearest to everything."""
        excess = self.profiles / (self.profiles.mean(axis=0) + 1e-3)
        marks = excess.argsort(axis=1).argsort(axis=1) >= (1 - MARKED) * len(self.ngrams)
        present = self._counts(pieces) > 0
        return np.column_stack([(present != row).mean(axis=1) for row in marks])

    def _counts(self, pieces: Array) -> Array:
        return _counted(_ngrams_in(pieces), self.ngrams)


def train_profiles(pieces: Array, labels: Array) -> NgramProfiles:
    found = _ngrams_in(pieces)
    holders = np.bincount(np.concatenate([np.unique(x) for x in found]))
    commonest = np.argsort(-holders, kind="stable")[: min(MOST_NGRAMS, np.count_nonzero(holders))]
    ngrams = np.sort(commonest)
    rarity = np.log((1 + len(pieces)) / holders[ngrams]).astype(np.float32)
    vectors = _unit(np.sqrt(_counted(found, ngrams)) * rarity)
    profiles = np.array([vectors[labels == x].mean(axis=0) for x in range(labels.max() + 1)])
    return NgramProfiles(ngrams, rarity, _unit(profiles))


def _ngrams_in(pieces: Array) -> list[Array]:
    found = []
    for piece in pieces:
        tick()
        found.append(ngrams_of(piece))
    return found


def _counted(found: list[Array], ngrams: Array) -> Array:
    """(pieces, m). The n-grams that are not counted fall into one more column, which is cut."""
    column = np.full(NGRAMS, len(ngrams))
    column[ngrams] = np.arange(len(ngrams))
    counts = [np.bincount(column[x], minlength=len(ngrams) + 1)[:-1] for x in found]
    return np.array(counts, np.float32)


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
