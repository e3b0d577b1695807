"""Where, in the text that is lost between two lines, the one ended and the next began.

Sizes are in letters of the column's usual width."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array

# How far a line's start may be from the margin; and its length from the usual, with a share of it.
RAGGED_START, RAGGED_END, RAGGED_SHARE = 0.7, 1.2, 0.04
# The most that a short line costs at the end of a verse.
PARAGRAPH = 2.0
# From one line to the next, a margin may drift by so much.
_DRIFTS = np.linspace(-0.15, 0.15, 7)
_STEP = 0.25


class Break(NamedTuple):
    """A line break within lost text.

    For each place where it may be, it has the `costs` of that by the words alone, and the width of
    the lost letters that then go `before` it and `after` it. A paragraph may end where a verse
    `starts`.
    """

    costs: Array
    before: Array
    after: Array
    starts: Array


class Remains(NamedTuple):
    """What survives of the line with this `number`.

    `span` is the width from its first surviving letter to its last, and `start` is where the first
    begins, if that is measured. `head` and `tail` number the breaks at its ends; neighbours share
    one.
    """

    number: int
    span: float
    start: float
    head: int
    tail: int


class Margin(NamedTuple):
    """The `place` at which lines start, and its `drift` from one line to the next."""

    place: float
    drift: float

    def at(self, number: int) -> float:
        return self.place + self.drift * number


def margin_of(lines: Sequence[Remains], breaks: Sequence[Break], length: float) -> Margin:
    """The one from which most lines start with a word or a syllable."""
    tails = {line.tail for line in lines}
    known = [line for line in lines if line.head in tails] or lines
    middle = float(np.mean([line.number for line in known]))
    first = min(line.start for line in known)
    places = np.arange(first - length, first + 3, _STEP)[:, None]
    totals = (_DRIFTS / 0.1) ** 2 + np.zeros_like(places)
    for line in known:
        own, margins = breaks[line.head], places + _DRIFTS * (line.number - middle)
        misfit = _cost((line.start - own.after - margins[..., None]) / RAGGED_START)
        totals -= np.logaddexp.reduce(-own.costs - misfit, axis=2)
    at, drift = np.unravel_index(totals.argmin(), totals.shape)
    return Margin(float(places[at, 0] - _DRIFTS[drift] * middle), float(_DRIFTS[drift]))


def chosen_places(
    lines: Sequence[Remains], breaks: Sequence[Break], length: float, margin: Margin | None
) -> list[int]:
    """Choose the place of each of the `breaks` by Viterbi's algorithm, so that the `lines` are
    nearest to their usual `length` and start at the `margin`."""
    totals, ways = [own.costs.copy() for own in breaks], []
    for line in lines:
        head, tail = breaks[line.head], breaks[line.tail]
        if margin:
            totals[line.head] += _cost(
                (line.start - head.after - margin.at(line.number)) / RAGGED_START
            )
        lengths = head.after[:, None] + line.span + tail.before
        misfit = _cost((lengths - length) / ragged_end(length))
        may_close = tail.starts & (lengths < length)
        both = totals[line.head][:, None] + np.where(may_close, misfit.clip(max=PARAGRAPH), misfit)
        totals[line.tail] += both.min(axis=0)
        ways.append(both.argmin(axis=0))
    places = [int(own.argmin()) for own in totals]
    for line, way in zip(reversed(lines), reversed(ways), strict=True):
        places[line.head] = int(way[places[line.tail]])
    return places


def ragged_end(length: float) -> float:
    return RAGGED_END + RAGGED_SHARE * length


def _cost(deviation: Array) -> Array:
    """Student's t, since a variant or a paragraph may put one line far out."""
    return np.asarray(2 * np.log1p(deviation**2 / 3))
