"""The best path through the lattices of lines that follow one another."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.reading.lattice import IMPOSSIBLE, Lattice
from uncial.reading.model import Model

DEFAULT_CONTEXT = 0.3
# Without a bonus for each letter, context would favour reading fewer of them.
LETTER_BONUS = 1.6
UNLIKELIEST = -12.0
FINAL_STROKE_COST = 4.1
# The most that context is taken to change a path's worth by, in log probability.
SWAY = 8.25
STATES_PER_LETTER = 4
STATES_PER_LINE = 6
LINES_AT_ONCE = 8

# (worth, language state, trail). A trail is (line, candidate, the trail before), or None.
Path = tuple[float, int, Any]
# (place, the place before, worth). Place 0 is the start of the line, place i + 1 is candidate i,
# and the last place is its end.
Step = tuple[int, int, float]


class _Context:
    """What the language model adds to a path for each letter."""

    def __init__(self, model: Model, weight: float) -> None:
        self.weight = 0.9 * weight if model.language else 0.0
        self.sway = SWAY * self.weight
        self._model = model
        self._known: dict[tuple[int, str], tuple[float, int]] = {}
        self._spellings: dict[str, list[int]] = {}

    def after(self, state: int, label: str) -> tuple[float, int]:
        language = self._model.language
        if language is None or not self.weight:
            return 0.0, 0
        if known := self._known.get((state, label)):
            return known
        numbers = self._spellings.get(label)
        if numbers is None:
            numbers = [language.number(x) for x in self._model.alphabet.spelled_out(label)]
            self._spellings[label] = numbers
        total, after = LETTER_BONUS, state
        for number in numbers:
            log_probability, after = language.step(after, number)
            total += log_probability
        known = self._known[state, label] = self.weight * max(total, UNLIKELIEST), after
        return known


def decode(lattices: Sequence[Lattice], model: Model, context: float) -> list[list[int]]:
    """For each lattice, the candidates that are read. Context runs on from line to line."""
    language = _Context(model, context)
    paths: list[Path] = [(0.0, 0, None)]
    for line, steps in enumerate(_promising(lattices, language.sway)):
        tick()
        paths = _through(line, lattices[line], steps, paths, language)
        if model.alphabet.final_stroke:
            # A stroke may have stood for one more letter.
            for worth, state, trail in paths[:]:
                gain, state = language.after(state, model.alphabet.final_stroke)
                paths.append((worth + gain - language.weight * FINAL_STROKE_COST, state, trail))
        paths = _best(paths, STATES_PER_LINE)
    chosen: list[list[int]] = [[] for _ in lattices]
    trail = paths[0][2]
    while trail:
        line, candidate, trail = trail
        chosen[line].append(candidate)
    return [candidates[::-1] for candidates in chosen]


class Fit(NamedTuple):
    """How a line's letters sit in their context: the log probability of each and then of the next
    line's first, and the log odds that a final stroke stands for one more."""

    letters: Array
    final_odds: float


def fits(texts: Sequence[Sequence[str]], model: Model, context: float) -> list[Fit]:
    language = _Context(model, 1.0 if context else 0.0)
    stroke = model.alphabet.final_stroke

    def run(state: int, labels: Sequence[str]) -> tuple[list[float], int]:
        gains = []
        for label in labels:
            gain, state = language.after(state, label)
            gains.append(gain)
        return gains, state

    found, state = [], 0
    for text, following in zip(texts, [*texts[1:], []], strict=True):
        gains, state = run(state, text)
        onward, odds = run(state, following[:4])[0], 0.0
        if stroke and language.weight:
            with_stroke = run(state, [stroke, *following[:4]])[0]
            odds = sum(with_stroke) - sum(onward) - LETTER_BONUS
            if odds > FINAL_STROKE_COST - LETTER_BONUS:
                state, onward = language.after(state, stroke)[1], with_stroke[1:]
        found.append(Fit(np.array([*gains, *onward, 0.0][: len(gains) + 1]), odds))
    return found


def _through(
    line: int, lattice: Lattice, promising: Iterable[Step], entering: list[Path], language: _Context
) -> list[Path]:
    end = len(lattice.labels) + 1
    arrivals: dict[int, list[Path]] = {0: entering}
    for place, steps in groupby(promising, key=itemgetter(0)):
        options = [
            (worth + step, state, trail)
            for _, before, step in steps
            for worth, state, trail in arrivals.get(before, ())
        ]
        if place == end:
            return _best(options, STATES_PER_LINE)
        label, extended = lattice.labels[place - 1], []
        options = _best(options, STATES_PER_LETTER)
        least = options[0][0] - 0.7 * language.sway if options else 0.0
        for worth, state, trail in options:
            if worth < least:
                break
            gain, state = language.after(state, label)
            extended.append((worth + gain, state, (line, place - 1, trail)))
        arrivals[place] = extended
    return entering


def _promising(lattices: Sequence[Lattice], margin: float) -> Iterator[Iterable[Step]]:
    """For each lattice, the steps on paths that by shape alone are within `margin` of the best.
    Context cannot rescue the others, and they are most of the work."""
    for start in range(0, len(lattices), LINES_AT_ONCE):
        group = lattices[start : start + LINES_AT_ONCE]
        tables = [_step_table(lattice) for lattice in group if not lattice.is_settled]
        # Each table reversed gives the best way onward, as it stands the best way there.
        reach = iter(_best_arrivals([x for table in tables for x in (table, table.T[::-1, ::-1])]))
        remaining = iter(tables)
        for lattice in group:
            if lattice.is_settled:
                yield [(place + 1, place, 0.0) for place in range(len(lattice.labels) + 1)]
                continue
            table, there, onward = next(remaining), next(reach), next(reach)
            is_near = there + table + onward[::-1, None] >= there[-1] - margin - 1e-6
            places, befores = np.nonzero(is_near)
            worths = table[places, befores].tolist()
            yield zip(places.tolist(), befores.tolist(), worths, strict=True)


def _step_table(lattice: Lattice) -> Array:
    size = len(lattice.labels) + 2
    steps = np.full((size, size), IMPOSSIBLE)
    steps[1:-1, 0], steps[1:-1, 1:-1] = lattice.entries, lattice.steps
    steps[-1, 0], steps[-1, 1:-1] = lattice.blank, lattice.exits
    return steps


def _best_arrivals(tables: list[Array]) -> list[Array]:
    """The worth of the best path to each place. One loop serves all the tables."""
    size = max(map(len, tables), default=0)
    stacked = np.full((size, len(tables), size), IMPOSSIBLE)
    for number, table in enumerate(tables):
        stacked[: len(table), number, : len(table)] = table
    best = np.zeros((len(tables), size))
    for place in range(1, size):
        np.maximum.reduce(best[:, :place] + stacked[place, :, :place], axis=1, out=best[:, place])
    return [row[: len(table)] for row, table in zip(best, tables, strict=True)]


def _best(paths: list[Path], count: int) -> list[Path]:
    """The best path for each language state, best first."""
    if len(paths) < 2:
        return paths
    paths.sort(key=itemgetter(0), reverse=True)
    by_state: dict[int, Path] = {}
    for path in paths:
        by_state.setdefault(path[1], path)
    return list(by_state.values())[:count]
