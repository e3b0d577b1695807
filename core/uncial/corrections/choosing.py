"""Choose, of all the changes that the ink allows, those that together leave the best text.

A beam search runs along the scribe's letters, and at each keeps it or makes a change. Its lattice
is then sampled backwards, to see how sure each part of the result is.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from uncial.corrections.expectation import NO_CONTEXT, Expectation, State
from uncial.progress import tick

NO_WRITING = -1
# So many paths are kept for each set of writings that have been used, if within so much of the
# best.
BEAM, MARGIN = 10, 12.0
MOST_SETS = 24
# Worths are divided by this to give odds, as the evidence is not independent.
TEMPERATURE, SAMPLES = 1.3, 100


class Change(NamedTuple):
    """The slots from `start` to `stop` give way to `labels`. `worth` is the log odds for it, but
    for what the labels do to the text. Each `writing`, by its number, makes at most one change.
    `about` is for the caller."""

    start: int
    stop: int
    labels: tuple[str, ...]
    worth: float
    writing: int = NO_WRITING
    about: object = None


@dataclass(slots=True)
class _Node:
    """`best` is the worth of the best path here, and `total` the log of all their odds. Each of
    the `arcs` is (the node before, the change made, the worth of that step)."""

    best: float = -math.inf
    total: float = -math.inf
    arcs: list[tuple["_Node", Change | None, float]] = field(default_factory=list)

    def reach(self, before: "_Node", change: Change | None, worth: float) -> None:
        self.arcs.append((before, change, worth))
        self.best = max(self.best, before.best + worth)
        low, high = sorted((self.total, before.total + worth / TEMPERATURE))
        self.total = high + math.log1p(math.exp(low - high))


# By the state of the text, and a bit for each writing that has been used and could be again.
_Nodes = dict[tuple[State, int], _Node]


class Choice(NamedTuple):
    """The `best` changes, and `samples` of others as often as they are likely; each in order."""

    best: list[Change]
    samples: list[list[Change]]

    def including(self, change: Change) -> list[Change]:
        """The best changes, with this one in place of those that it rules out."""
        if change in self.best:
            return self.best
        others = (x for x in self.best if not overlap(x, change))
        return sorted([change, *others], key=lambda x: (x.start, x.stop))

    def around(self, change: Change, others: Sequence[Change]) -> range:
        """Return the span of `change`, widened step by step over the best changes and the `others`
        that come within two letters of it."""
        start, stop, rest = change.start, change.stop, [*self.best, *others]
        while near := [x for x in rest if x.start <= stop + 2 and start - 2 <= x.stop]:
            start, stop = min(start, *(x.start for x in near)), max(stop, *(x.stop for x in near))
            rest = [x for x in rest if not (start <= x.start and x.stop <= stop)]
        return range(start, stop)

    def sureness(self, change: Change, labels: Sequence[str]) -> float:
        """The chance that it leaves the right letters round it. `labels` are the scribe's."""
        own, same = self.including(change), 0
        for sample in self.samples:
            span = self.around(change, sample)
            same += applied(sample, labels, span) == applied(own, labels, span)
        return same / len(self.samples)


def chosen(labels: Sequence[str], changes: Iterable[Change], expectation: Expectation) -> Choice:
    """Search for the `changes` to the scribe's `labels` that leave the best text by the
    `expectation`."""
    by_start: dict[int, dict[int, list[Change]]] = defaultdict(lambda: defaultdict(list))
    last_chances: dict[int, int] = {}
    for change in changes:
        by_start[change.start][change.writing].append(change)
        last_chances[change.writing] = max(change.start, last_chances.get(change.writing, 0))
    arrivals: dict[int, _Nodes] = defaultdict(lambda: defaultdict(_Node))
    arrivals[0][NO_CONTEXT, 0] = _Node(0.0, 0.0)
    end = _Node()
    for at in range(len(labels) + 1):
        if at in by_start:
            tick()
            still_open = sum(1 << x for x, last in last_chances.items() if x >= 0 and last >= at)
            arrivals[at] = _merged(arrivals[at], still_open)
        for writing, own in sorted(by_start.get(at, {}).items(), key=lambda x: (x[0] < 0, x[0])):
            _change(arrivals, at, writing, own, expectation)
        for (state, used), node in _pruned(arrivals.pop(at)):
            if at == len(labels):
                end.reach(node, None, 0.0)
            else:
                gain, state = expectation.after(state, labels[at])
                arrivals[at + 1][state, used].reach(node, None, gain)
    dice = random.Random(0)
    return Choice(_path(end, None), [_path(end, dice) for _ in range(SAMPLES)])


def _merged(nodes: _Nodes, still_open: int) -> _Nodes:
    merged: _Nodes = defaultdict(_Node)
    for (state, used), node in nodes.items():
        merged[state, used & still_open].reach(node, None, 0.0)
    return merged


def _change(
    arrivals: dict[int, _Nodes],
    at: int,
    writing: int,
    changes: Sequence[Change],
    expectation: Expectation,
) -> None:
    bit = 0 if writing == NO_WRITING else 1 << writing
    for (state, used), node in _pruned(arrivals[at]):
        if used & bit:
            continue
        texts = {x: expectation.run(state, x) for x in {change.labels for change in changes}}
        for change in changes:
            gain, after = texts[change.labels]
            arrivals[change.stop][after, used | bit].reach(node, change, change.worth + gain)


def _pruned(nodes: _Nodes) -> list[tuple[tuple[State, int], _Node]]:
    """Paths that have used different writings cannot be compared until all have had their
    chance."""
    if len(nodes) == 1:
        return list(nodes.items())
    groups: dict[int, list[tuple[tuple[State, int], _Node]]] = {}
    for item in sorted(nodes.items(), key=lambda item: -item[1].best):
        group = groups.setdefault(item[0][1], [])
        if len(group) < BEAM and (not group or item[1].best > group[0][1].best - MARGIN):
            group.append(item)
    return [item for group in list(groups.values())[:MOST_SETS] for item in group]


def _path(node: _Node, dice: random.Random | None) -> list[Change]:
    """The best one, or with `dice` a random one."""
    changes = []
    while arcs := node.arcs:
        if len(arcs) == 1:
            node, change, _ = arcs[0]
        elif dice is None:
            node, change, _ = max(arcs, key=lambda arc: arc[0].best + arc[2])
        else:
            odds = [math.exp(x.total + worth / TEMPERATURE - node.total) for x, _, worth in arcs]
            node, change, _ = dice.choices(arcs, odds)[0]
        if change:
            changes.append(change)
    return changes[::-1]


def applied(changes: Sequence[Change], labels: Sequence[str], span: range) -> list[str]:
    """Return this `span` of the `labels` after the `changes` that lie within it."""
    result, at = list[str](), span.start
    for change in (x for x in changes if span.start <= x.start and x.stop <= span.stop):
        result += [*labels[at : change.start], *change.labels]
        at = change.stop
    return [*result, *labels[at : span.stop]]


def overlap(one: Change, other: Change) -> bool:
    """Whether they cannot both be made."""
    is_same_ink = one.writing == other.writing != NO_WRITING
    return is_same_ink or (one.start < other.stop and other.start < one.stop)
