"""A letter n-gram: which letter is likely after the last few."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from uncial.arrays import Array

DISCOUNT = 0.85
DEFAULT_ORDER = 6
REMEMBERED_STEPS = 50_000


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
        """Count the passages, each a sequence of letters, as one running text."""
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
        """The log probability of a letter after `state`, and the next state; 0 is no context."""
        return self._remembered(state, number)

    @cached_property
    def _remembered(self) -> Callable[[int, int], tuple[float, int]]:
        return lru_cache(REMEMBERED_STEPS)(self._step)

    def __getstate__(self) -> dict[str, Any]:
        """A worker process gets the fields, and makes its own tables."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    def _step(self, state: int, number: int) -> tuple[float, int]:
        base = len(self.letters) + 1
        if not number:
            return -float(np.log(4 * base)), 0
        runs, log_probabilities, back_offs, powers = self._tables
        last, cost = len(runs) - 1, 0.0
        for power in powers:
            if state >= power:
                run = state * base + number
                place = bisect_left(runs, run, 0, last)
                if runs[place] == run:
                    return cost + log_probabilities[place], run % (powers[0] * base)
                cost += back_offs[bisect_left(runs, state, 0, last)]
                state %= power
        return cost + log_probabilities[number - 1], number if powers else 0

    @cached_property
    def _tables(self) -> tuple[Any, Any, Any, list[int]]:
        """Memory views give plain numbers, several times faster than indexing an array."""
        powers = [(len(self.letters) + 1) ** n for n in range(self.order - 2, -1, -1)]
        logs = (array.astype(np.float32).data for array in (self.log_probabilities, self.back_offs))
        return self.runs.astype(np.int64, copy=False).data, next(logs), next(logs), powers


def up_to(language: LanguageModel | None, order: int) -> LanguageModel | None:
    """The same counts, looking no further back than runs of `order`."""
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
