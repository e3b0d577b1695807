"""How far apart two pieces of writing are, and how that figure varies when resampled.

A distance is the squared difference of mean letters, less what chance alone gives so few letters,
as a share of the scatter of single letters on the two pages. So it is 0 for two halves of one page
however short they are, and worn ink does not pass for another hand. To that is added a little for
the letters' height against the ruling, which no camera changes.

The resampling is the Bayesian bootstrap, over the letters of the alphabet: D. B. Rubin, "The
Bayesian Bootstrap", Annals of Statistics 9 (1981), 130-134.
"""

from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.hands.measures import Measures
from uncial.progress import tick

# Pages further apart than this are taken for different hands. Set on three scribes of one codex.
LIMIT = 0.27
# The limit is itself uncertain: each resampling draws it with this relative deviation.
LIMIT_DOUBT = 0.12
# No number of specimens makes one letter's distance surer than a scribe is steady from day to day.
DRIFT = 0.1
# Letters taller by a tenth add 0.08. One scribe can write larger, so this alone never parts two.
HEIGHT_WEIGHT, MOST_FOR_HEIGHT = 8.0, LIMIT / 2
RESAMPLINGS = 200


class Draw(NamedTuple):
    """How often each letter of the alphabet counts, and the limit."""

    letters: Array
    limit: float


class Evidence(NamedTuple):
    """Letter by letter, on the first axis: weighted distances, and their weights."""

    sums: Array
    weights: Array

    def distances(self, letters: Array | None = None) -> Array:
        """NaN where the two have no letter in common."""
        times = np.ones(len(self.sums), np.float32) if letters is None else letters
        sums, weights = (np.tensordot(times, x, 1) for x in self)
        return np.where(weights > 0, sums / np.maximum(weights, 1e-9), np.nan)


def draws(measures: Measures, seed: int = 0, count: int = RESAMPLINGS) -> list[Draw]:
    """Draw `count` resamplings of the letters of the `measures`, by this `seed`. A result that
    rests on one or two letters, or on the luck of a few specimens, does not survive them."""
    random = np.random.default_rng(seed)
    letters = random.exponential(size=(count, len(measures.labels))).astype(np.float32)
    limits = LIMIT * np.exp(LIMIT_DOUBT * random.normal(size=count))
    return [Draw(*pair) for pair in zip(letters, limits.tolist(), strict=True)]


def height_distances(measures: Measures, these: Array, those: Array) -> Array:
    gaps = measures.heights[these] - measures.heights[those]
    return np.minimum(HEIGHT_WEIGHT * gaps**2, MOST_FOR_HEIGHT)


def letter_evidence(measures: Measures, letter: int, these: Array, those: Array) -> Evidence:
    """Return the weighted distances by one `letter` of the `measures`, between `these` units and
    `those`. Shapes of (n, 1) and (m,) give every pair, and (n,) and (n,) give them pair by pair."""
    tick()
    means, counts, noise = measures.means[letter], measures.counts[letter], measures.noise[letter]
    if these.ndim == 2:
        products = means[these[:, 0]] @ means[those].T
    else:
        products = (means[these] * means[those]).sum(axis=-1)
    squares = (means**2).sum(axis=1) - noise
    scatter = (measures.scatter[these] + measures.scatter[those]) / 2
    distances = (squares[these] + squares[those] - 2 * products) / scatter
    distances += height_distances(measures, these, those)
    with np.errstate(divide="ignore"):
        weights = 1 / (1 / counts[these] + 1 / counts[those] + DRIFT)
    return Evidence((weights * distances).astype(np.float32), weights.astype(np.float32))


def evidence(measures: Measures, these: Array, those: Array) -> Evidence:
    """The same for all letters. It holds only for units that share no ink."""
    shape = len(measures.labels), *np.broadcast_shapes(these.shape, those.shape)
    found = Evidence(np.zeros(shape, np.float32), np.zeros(shape, np.float32))
    for at in range(shape[0]):
        found.sums[at], found.weights[at] = letter_evidence(measures, at, these, those)
    return found


def interval(resampled: Array) -> Array:
    """The bounds, on the first axis, that hold nine in ten of the resamplings."""
    return np.quantile(resampled, (0.05, 0.95), axis=0)
