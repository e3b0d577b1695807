"""A long text's runs of a few letters: where each stands, and what usually follows it."""

import numpy as np

from uncial.arrays import Array

ORDER = 5
# So many sightings of a context count as much as what the next shorter one expects.
SMOOTHING = 4.0


class Grams:
    """`codes` number the text's letters from 1. A letter that it lacks is 0, as is its end."""

    def __init__(self, letters: str) -> None:
        points = np.frombuffer(letters.encode("utf-32-le", "replace"), np.uint32)
        counts = np.bincount(points, minlength=1)
        used = np.flatnonzero(counts)
        self._numbers = {chr(x): at for at, x in enumerate(used.tolist(), 1)}
        self.codes = np.cumsum(counts > 0, dtype=np.int16)[points]
        self.base = len(used) + 1
        self.shares = (np.append(0, counts[used]) + 1) / (len(points) + self.base)
        padded, keys = np.pad(self.codes, (0, ORDER)), np.zeros(len(points), np.int64)
        for step in range(ORDER):
            keys = keys * self.base + padded[step : step + len(points)]
        self._places = np.argsort(keys).astype(np.int32)
        self._keys = keys[self._places]

    def code(self, letter: str) -> int:
        return self._numbers.get(letter, 0)

    def places(self, gram: str) -> Array:
        key, scale = self._key(gram), self.base ** (ORDER - len(gram))
        first, stop = self._keys.searchsorted([key * scale, (key + 1) * scale])
        return self._places[first:stop]

    def expected_after(self, context: str) -> Array:
        """The chance of each code in other writing of this kind. One sighting of each is left
        out, since it may be the very passage that is sought."""
        chances = self.shares
        for size in range(1, min(len(context), ORDER - 1) + 1):
            keys = self._key(context[-size:]) * self.base + np.arange(self.base + 1)
            counts = np.diff(self._keys.searchsorted(keys * self.base ** (ORDER - size - 1)))
            counts = np.maximum(counts - 1, 0)
            chances = (counts + SMOOTHING * size * chances) / (counts.sum() + SMOOTHING * size)
        return chances

    def _key(self, gram: str) -> int:
        key = 0
        for letter in gram:
            key = key * self.base + self.code(letter)
        return key
