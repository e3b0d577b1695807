"""A letter n-gram: which letter is likely after the last few.

It is smoothed after Kneser and Ney, "Improved backing-off for m-gram language modeling", 1995.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from uncial.arrays import Array

DISCOUNT = 0.85
DEFAULT_ORDER = 6


@dataclass(frozen=True, eq=False)
class LanguageModel:
    """Interpolated Kneser–Ney, stored in back-off form.

    A run of letters is a number in base len(letters) + 1 with digits from 1, so that runs of every
    length share one sorted array, `runs`. `log_probabilities` is that of a run's last letter after
    the others, and `back_offs` the log weight left for letters never seen after the run.
    `abbreviations` counts the runs that the text overlines. `words` holds the digits of each of its
    different words, with a 0 after each, and `word_counts` how often it has them.
    """

    letters: tuple[str, ...]
    order: int
    runs: Array
    log_probabilities: Array
    back_offs: Array
    abbreviations: dict[str, int] = field(default_factory=dict)
    words: Array = field(default_factory=lambda: np.zeros(0, np.uint16))
    word_counts: Array = field(default_factory=lambda: np.zeros(0, np.uint32))

    @classmethod
    def from_text(
        cls, passages: Iterable[Sequence[str]], order: int = DEFAULT_ORDER
    ) -> "LanguageModel":
        """Count runs of up to `order` letters in the `passages`, taken as one running text."""
        text = [letter for passage in passages for letter in passage]
        letters = tuple(sorted(set(text)))
        base = len(letters) + 1
        order = max(1, min(order, len(text), int(62 / np.log2(base + 1))))
        number = {letter: index for index, letter in enumerate(letters, 1)}
        digits = np.array([number[letter] for letter in text], dtype=np.int64)
        levels = _counts(digits, base, order)
        runs = np.concatenate([level for level, _ in levels])
        probabilities, back_offs = np.zeros(len(runs)), np.ones(len(runs))
        for length, (level, counts) in enumerate(levels, 1):
            at = np.searchsorted(runs, level)
            if length == 1:
                probabilities[at] = (counts + 1) / (counts + 1).sum()
                continue
            contexts, group = np.unique(level // base, return_inverse=True)
            totals = np.bincount(group, counts)
            spare = DISCOUNT * np.bincount(group) / totals
            shorter = probabilities[np.searchsorted(runs, level % base ** (length - 1))]
            probabilities[at] = (counts - DISCOUNT) / totals[group] + spare[group] * shorter
            back_offs[np.searchsorted(runs, contexts)] = spare
        # Rounded as the model file stores them, so that a saved model reads alike.
        logs = np.log([probabilities, back_offs]).astype(np.float16)
        return cls(letters, order, runs, logs[0], logs[1])

    def as_tree(self) -> dict[str, Array]:
        """The runs in a quarter of the room: each one's last digit, and the number of longer ones
        that continue it."""
        base = len(self.letters) + 1
        parents = np.searchsorted(self.runs, self.runs[len(self.letters) :] // base)
        tree = {"digits": self.runs % base, "branches": np.bincount(parents, None, len(self.runs))}
        return {name: x.astype(np.min_scalar_type(base)) for name, x in tree.items()}

    def with_words(self, counts: Mapping[tuple[str, ...], int]) -> "LanguageModel":
        digits = [x for word in counts for x in (*map(self.number, word), 0)]
        totals = np.array([*counts.values()], np.uint32)
        return replace(self, words=np.array(digits, np.uint16), word_counts=totals)

    def is_consistent(self) -> bool:
        """Whether the arrays could have come from `from_text`."""
        singles = np.arange(1, len(self.letters) + 1)
        return bool(
            1 <= self.order <= 62
            and self.runs.shape == self.log_probabilities.shape == self.back_offs.shape
            and np.array_equal(self.runs[: len(singles)], singles)
            and (np.diff(self.runs) > 0).all()
            and np.count_nonzero(self.words == 0) == len(self.word_counts)
        )

    def number(self, letter: str) -> int:
        """The letter's digit, or 0 if the text never had it."""
        return self.letters.index(letter) + 1 if letter in self.letters else 0

    def step(self, state: int, number: int) -> tuple[float, int]:
        """Return the log probability of the letter with this `number` after a `state`, and the next
        state. State 0 is the empty context."""
        if not number:
            return -float(np.log(4 * (len(self.letters) + 1))), 0
        digits, firsts, shorter, onward, log_probabilities, back_offs = self.tables
        cost, sign = 0.0, chr(number)
        while (place := digits.find(sign, firsts[state], firsts[state + 1])) < 0:
            cost += back_offs[state]
            state = shorter[state]
        return cost + log_probabilities[place], onward[place]

    def __getstate__(self) -> dict[str, Any]:
        """A worker process gets the fields, and makes its own tables."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @cached_property
    def tables(self) -> tuple[Any, ...]:
        """The runs as an automaton, whose states are their places after the empty run. For each:
        its last digit, the place of the first run that continues it, its place without its first
        letter, the state that follows it, and its two logarithms. Memory views give plain numbers,
        several times faster than indexing an array."""
        base, runs = len(self.letters) + 1, np.append(0, self.runs)
        edges = np.searchsorted(runs, [base**n for n in range(self.order + 1)]).tolist()
        firsts, shorter = np.full(len(runs) + 1, edges[-1]), np.zeros(len(runs), int)
        firsts[: edges[-2]] = np.searchsorted(runs, np.maximum(runs[: edges[-2]] * base, 1))
        onward = np.arange(len(runs))
        for length, (start, stop) in enumerate(pairwise(edges)):
            ends = runs[start:stop] % base**length
            shorter[start:stop] = own = np.searchsorted(runs[:start], ends)
            is_last = firsts[start:stop] == firsts[start + 1 : stop + 1]
            onward[start:stop][is_last] = onward[own[is_last]]
        digits = (runs % base).astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
        logs = (
            np.pad(x.astype(np.float32), (1, 0)) for x in (self.log_probabilities, self.back_offs)
        )
        return digits, firsts.data, shorter.data, onward.data, *(x.data for x in logs)


def runs_of_tree(digits: Array, branches: Array, letters: int) -> Array:
    """The reverse of `LanguageModel.as_tree`."""
    runs, start, stop = digits.astype(np.int64), 0, letters
    while start < stop < len(runs):
        heads = np.repeat(runs[start:stop] * (letters + 1), branches[start:stop])
        start, stop = stop, stop + len(heads)
        runs[start:stop] += heads
    return runs


@lru_cache(maxsize=4)
def up_to(language: LanguageModel | None, order: int) -> LanguageModel | None:
    """Limit a `language` model to runs of at most `order` letters, without counting again."""
    return replace(language, order=order) if language and order < language.order else language


def _counts(digits: Array, base: int, order: int) -> list[tuple[Array, Array]]:
    """Runs of each length with their counts: how often for the longest, and after how many
    different letters for the rest."""
    codes = [digits]
    for length in range(1, order):
        codes.append(codes[-1][:-1] * base + digits[length:])
    levels = [np.unique(codes[-1], return_counts=True)]
    for length in range(order - 1, 0, -1):
        endings = np.append(levels[0][0] % base**length, codes[length - 1][:1])
        levels.insert(0, np.unique(endings, return_counts=True))
    return [(runs, counts) for runs, counts in levels]
