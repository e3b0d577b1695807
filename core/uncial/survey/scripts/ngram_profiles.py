"""Profiles of stroke n-grams, and the nearest of them by cosine or by Hamming distance."""

from dataclasses import dataclass

import numpy as np

from uncial.arrays import Array
from uncial.networks.losses import softmax
from uncial.progress import tick
from uncial.survey.scripts.tokens import NGRAMS, ngrams_of

MOST_NGRAMS = 4000
# The share of the n-grams that a profile marks as its own, for the Hamming distance.
MARKED = 0.25
SHARPNESS = 60


@dataclass(frozen=True, eq=False)
class NgramProfiles:
    """`ngrams` (m,) are those counted, in order; `rarity` (m,) weighs them; `profiles` is
    (scripts, m)."""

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
