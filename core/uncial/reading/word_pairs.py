"""Which word follows which in an alphabet's corpora: a word bigram, smoothed after Kneser and Ney
(1995) as in language.py. packaging/build_word_pairs.py counts them."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.files import safe_stem
from uncial.networks.network import shipped_arrays

DISCOUNT = 0.8
# The number of every word that the corpora lack.
UNKNOWN = -1

# Pairs of a spelling and the one that is counted for it.
Spellings = Sequence[Sequence[str]]


class WordPairs:
    """Words go by their `numbers`. Their `shares` are those for after a word that they were never
    seen to follow."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        """From those of `counted`."""
        self.spellings: Spellings = arrays["spellings"].tolist()
        words = arrays["words"].tobytes().decode().split()
        self.numbers = dict(zip(words, range(len(words)), strict=True))
        sizes, followers, counts = (arrays[x].astype(int) for x in ("sizes", "followers", "counts"))
        leaders = np.repeat(np.arange(len(words)), sizes)
        totals = np.maximum(np.bincount(leaders, counts, len(words)), 1)
        shares = np.maximum(np.bincount(followers, None, len(words)) - 0.5, 0) / len(followers)
        # Memory views give plain numbers, several times faster than indexing an array.
        self.shares, self._followers = shares.data, followers.data
        self._firsts = np.append(0, np.cumsum(sizes)).data
        self._chances = ((counts - DISCOUNT) / totals[leaders]).data
        self._spare = np.where(sizes, DISCOUNT * sizes / totals, 1).data

    def chance(self, before: int, word: int, alone: float) -> float:
        """Return the chance of a `word` after the one `before`. With no context it is `alone`."""
        if before == UNKNOWN:
            return alone
        stop = self._firsts[before + 1]
        at = bisect_left(self._followers, word, self._firsts[before], stop)
        is_seen = at < stop and self._followers[at] == word
        return float(self._spare[before] * alone + (self._chances[at] if is_seen else 0))


def levelled(text: str, spellings: Spellings) -> str:
    for other, counted_as in spellings:
        text = text.replace(other, counted_as)
    return text


def counted(texts: Iterable[str], spellings: Spellings) -> dict[str, Array]:
    """The arrays of a file, from texts with spaces between their words. For each word in turn,
    there are `sizes` of the `followers` and of their `counts`."""
    runs = [levelled(text, spellings).split() for text in texts]
    words = sorted({word for run in runs for word in run})
    coded = [np.searchsorted(words, run) for run in runs]
    keys = np.concatenate([x[:-1] * len(words) + x[1:] for x in coded])
    pairs, counts = np.unique(keys, return_counts=True)
    leaders, followers = np.divmod(pairs, len(words))
    numbers = {
        "sizes": np.bincount(leaders, None, len(words)),
        "followers": followers,
        "counts": counts,
    }
    return {
        "spellings": np.array(spellings),
        "words": np.frombuffer(" ".join(words).encode(), np.uint8),
        **{name: x.astype(np.min_scalar_type(x.max())) for name, x in numbers.items()},
    }


def word_pairs(alphabet: Alphabet) -> WordPairs | None:
    return _shipped_for(alphabet.name)


@cache
def _shipped_for(name: str) -> WordPairs | None:
    path = uncial_resources.MODELS / f"{safe_stem(name)}.word-pairs.npz"
    return WordPairs(shipped_arrays(path)) if path.is_file() else None
