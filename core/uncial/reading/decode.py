"""Beam search for the best path through the lattices of lines that follow one another.

A path's worth is its log score by shape, plus what the letter n-gram adds.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.progress import tick
from uncial.reading.lattice import Lattice
from uncial.reading.model import Model
from uncial.reading.posteriors import Step, posteriors

DEFAULT_CONTEXT = 0.3
# Without a bonus for each letter, context would favour reading fewer of them.
LETTER_BONUS = 1.6
UNLIKELIEST = -12.0
FINAL_STROKE_COST = 4.1
# The most that context is taken to change a path's worth by, in log probability.
SWAY = 8.25
STATES_PER_LINE = 6
# A letter is judged with so many that follow it.
LOOK_AHEAD = 3

# (worth, language state, trail). A trail is (line, candidate, the trail before), or None.
Path = tuple[float, int, Any]


class Context:
    """Scores letters by a model's n-gram, times a `weight`. State 0 is the empty context."""

    def __init__(self, model: Model, weight: float) -> None:
        self.weight = model.decoder.context * weight if model.language else 0.0
        self.sway, self.beam = SWAY * self.weight, max(1, round(model.decoder.beam))
        self._model = model
        self._known: dict[tuple[int, str], tuple[float, int]] = {}
        self._spellings: dict[str, list[int]] = {}

    def after(self, state: int, label: str) -> tuple[float, int]:
        """Return what a `label` adds to a path in this `state`, and the state after it."""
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

    def trace(self, state: int, labels: Sequence[str]) -> tuple[list[float], list[int]]:
        """Return what each of the `labels` adds from a `state`, and the states before each and
        after the last."""
        gains, states = [], [state]
        for label in labels:
            gain, state = self.after(state, label)
            gains.append(gain)
            states.append(state)
        return gains, states

    def run(self, state: int, labels: Sequence[str]) -> float:
        """Sum what these `labels` add to a path, one after another from a `state`."""
        total = 0.0
        for label in labels:
            gain, state = self.after(state, label)
            total += gain
        return total


class BestPath(NamedTuple):
    """The indices of a lattice's candidates that are `read`, and the posterior `shares` of all its
    candidates by shape alone."""

    read: list[int]
    shares: Array


def decode(lattices: Sequence[Lattice], model: Model, context: float) -> list[BestPath]:
    """Choose a path through each of the `lattices`. Context runs on from line to line.

    `context` is the weight of the `model`'s n-gram; 0 decodes by shape alone.
    """
    language = Context(model, context)
    paths: list[Path] = [(0.0, 0, None)]
    chosen: list[BestPath] = []
    for line, (steps, shares) in enumerate(posteriors(lattices, language.sway)):
        tick()
        chosen.append(BestPath([], shares))
        paths = _through(line, lattices[line], steps, paths, language)
        if model.alphabet.final_stroke:
            # A stroke may have stood for one more letter.
            for worth, state, trail in paths[:]:
                gain, state = language.after(state, model.alphabet.final_stroke)
                paths.append((worth + gain - language.weight * FINAL_STROKE_COST, state, trail))
        paths = _best(paths, STATES_PER_LINE)
    trail = paths[0][2]
    while trail:
        line, candidate, trail = trail
        chosen[line].read.insert(0, candidate)
    return chosen


class ContextFit(NamedTuple):
    """How a line sits in its context. `gains` are the log probabilities of its letters and of the
    few that follow `onward`; `states` are the language model's before each letter and after the
    last; and `final_odds` are the log odds that a final stroke stands for one more."""

    gains: Array
    states: list[int]
    onward: list[str]
    final_odds: float


def context_fits(
    texts: Sequence[Sequence[str]], language: Context, stroke: str
) -> list[ContextFit]:
    """Measure how the labels of each line in `texts` suit the `language`, line after line.

    `stroke` is the letter that a final stroke stands for, if any.
    """
    found, first = [], 0
    for text, following in zip(texts, [*texts[1:], []], strict=True):
        gains, states = language.trace(first, text)
        first, onward, odds = states[-1], list(following[:4]), 0.0
        if stroke and language.weight:
            odds = (
                language.run(first, [stroke, *onward]) - language.run(first, onward) - LETTER_BONUS
            )
            if odds > FINAL_STROKE_COST - LETTER_BONUS:
                first, onward = language.after(first, stroke)[1], [stroke, *onward]
        gains += [*language.trace(states[-1], onward)[0], *[0.0] * LOOK_AHEAD]
        found.append(ContextFit(np.array(gains[: len(text) + LOOK_AHEAD]), states, onward, odds))
    return found


def _through(
    line: int, lattice: Lattice, promising: Iterable[Step], entering: list[Path], language: Context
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
        options = _best(options, language.beam)
        least = options[0][0] - 0.7 * language.sway if options else 0.0
        for worth, state, trail in options:
            if worth < least:
                break
            gain, state = language.after(state, label)
            extended.append((worth + gain, state, (line, place - 1, trail)))
        arrivals[place] = extended
    return entering


def _best(paths: list[Path], count: int) -> list[Path]:
    """The best path for each language state, best first."""
    if len(paths) < 2:
        return paths
    paths.sort(key=itemgetter(0), reverse=True)
    by_state: dict[int, Path] = {}
    for path in paths:
        by_state.setdefault(path[1], path)
    return list(by_state.values())[:count]
