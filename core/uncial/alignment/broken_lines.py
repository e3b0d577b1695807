"""How well what survives of one line fits each place in a text, and that text's n-gram index.

The line is a profile hidden Markov model (Durbin et al., Biological Sequence Analysis, ch. 5).
"""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array

ORDER = 5
# So many sightings of a context count as much as what the next shorter one expects.
SMOOTHING = 4.0
# Even a checked letter may be the scribe's own spelling.
SUREST = 0.93
# The chances of a letter that the text lacks, of one that the line lacks, and of a contraction.
ADDED, DROPPED, CONTRACTED = 0.02, 0.025, 0.5
WIDEST_LACUNA = 60


class NgramIndex:
    """Where each run of a few letters stands in a long text, and what usually follows it.

    `codes` number the text's letters from 1. A letter that it lacks is 0, as is its end.
    """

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


class Trace(NamedTuple):
    """A letter with its confidence and the other shapes that it might be. Without a `letter` it
    is a lacuna, of about `extent` letters if that is known."""

    letter: str
    confidence: float = 1.0
    rivals: tuple[tuple[str, float], ...] = ()
    extent: float | None = None


class BrokenLine(NamedTuple):
    """The `traces` of a line, from its first letter to its last.

    The first stands `indent` letters along the line, counted from any point that is the same for
    all the lines of a column. `doubt` is the share of its ink that is unread or may be misread.
    """

    traces: tuple[Trace, ...]
    indent: float = 0.0
    doubt: float = 0.0

    @property
    def span(self) -> float:
        return sum(1 if x.letter else x.extent or 0 for x in self.traces)


class CodedText(NamedTuple):
    """Some of the text as `codes`. A contraction may leave out those from each of `starts` up to
    the same entry of `stops`."""

    codes: Array
    starts: Array
    stops: Array


class LineModel:
    """The profile HMM of one line. It gives the odds that the line was copied from a place in the
    text, against its being other writing in the same language."""

    def __init__(self, line: BrokenLine, grams: NgramIndex) -> None:
        self._traces = line.traces
        # For each trace: the odds of each code, or for a lacuna the chance of each length.
        self._tables: list[Array] = []
        context = ""
        for trace in line.traces:
            own = _odds(trace, context, grams) if trace.letter else _lengths(trace.extent)
            self._tables.append(own)
            context = context + trace.letter if trace.letter else ""

    def odds(self, text: CodedText) -> Array:
        """Return, for each letter of the `text`, the odds that the line starts there."""
        odds = np.ones(len(text.codes))
        for at in reversed(range(len(self._traces))):
            odds = self._before(at, odds, text)
        return odds

    def places(self, text: CodedText, start: int) -> list[int | None]:
        """Match each trace to a letter of the `text`, or to None, if the line begins at `start`."""
        tables = [np.ones(len(text.codes))]
        for at in reversed(range(len(self._traces))):
            tables.insert(0, self._before(at, tables[0], text))
        places: list[int | None] = []
        here, last = start, len(text.codes) - 2
        for trace, table, after in zip(self._traces, self._tables, tables[1:], strict=True):
            here = min(here, last)
            if not trace.letter:
                ahead = after[here : here + len(table)]
                here += int((ahead * table[: len(ahead)]).argmax())
                places.append(None)
                continue
            ways = {here + 1 + n: DROPPED**n for n in range(3) if here + n <= last}
            ways |= dict.fromkeys(text.stops[text.starts == here + 1].tolist(), CONTRACTED)
            chance, then = max((p * after[x], -x) for x, p in ways.items())
            if ADDED * after[here] > table[text.codes[here]] * chance:
                places.append(None)
            else:
                places.append(here)
                here = -then
        return places

    def _before(self, at: int, after: Array, text: CodedText) -> Array:
        table = self._tables[at]
        if not self._traces[at].letter:
            spread = cv2.sepFilter2D(
                after[None], -1, table, np.ones(1), anchor=(0, 0), borderType=cv2.BORDER_CONSTANT
            )
            return np.asarray(spread[0])
        onward = after.copy()
        if at + 1 < len(self._traces):
            onward[:-1] += DROPPED * after[1:]
            onward[:-2] += DROPPED**2 * after[2:]
            np.add.at(onward, text.starts, CONTRACTED * after[text.stops])
        odds = ADDED * after
        odds[:-1] += table.take(text.codes[:-1]) * onward[1:]
        return odds


def plain_lines(lines: Sequence[str]) -> list[BrokenLine]:
    """Make broken lines of `lines` that are letters alone. Either end may be the broken one."""
    return [BrokenLine(tuple(Trace(x, 0.85) for x in line), -len(line) / 2) for line in lines]


def _odds(trace: Trace, context: str, grams: NgramIndex) -> Array:
    right = min(trace.confidence, SUREST)
    others = grams.shares.copy()
    for letter, chance in trace.rivals:
        others[grams.code(letter)] += chance * (letter != trace.letter)
    chances = (1 - right) * others / others.sum()
    chances[grams.code(trace.letter)] += right
    odds = chances / grams.shares
    # No letter is borne out by what lies beyond the text.
    odds[0] = odds.min()
    return np.asarray((1 - ADDED - DROPPED) * odds / (odds @ grams.expected_after(context)))


def _lengths(extent: float | None) -> Array:
    if extent is None:
        chances = 0.9 ** np.arange(WIDEST_LACUNA // 2)
    else:
        extent = min(max(extent, 0), WIDEST_LACUNA)
        chances = np.exp(-np.abs(np.arange(int(1.5 * extent) + 8) - extent) / (0.7 + 0.15 * extent))
    return np.asarray(chances / chances.sum())
