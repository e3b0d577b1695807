"""The log odds of the scribe's marks along a strip, by the ink alone.

Two networks are blended. A small one, whose weights packaging/build_marks.py makes, looks for marks
alone, and serves any model. A model's own letter network knows better what belongs to a letter, and
its odds come free with the letters.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document import alphabet
from uncial.features.network import HEAD, LAST, NO_LETTER, STRIDE, along_strips, reach_of
from uncial.layout.columns import runs
from uncial.layout.strips import STRIP_HEIGHT
from uncial.networks.network import Network, load_network

WEIGHTS = uncial_resources.MODELS / "marks.npz"
# Higher than the letters' rows, as an overline on papyrus may lie well clear of them.
ROWS = slice(STRIP_HEIGHT // 2 - 33, STRIP_HEIGHT // 2 + 15)
OUTPUTS = "overline", "final stroke", "diaeresis", "apostrophe", "initial", "point", "filler"
OVERLINE, FINAL_STROKE, DIAERESIS, APOSTROPHE, INITIAL, POINT, FILLER = range(len(OUTPUTS))
# For each: where it is looked for, in strip pixels from the centre of its letter or sign.
REACHES = (-8, 8), (-4, 28), (-4, 4), (8, 28), (-4, 4), (-4, 4), (-4, 4)
# The letter network's names for the same, and its weight in the blend.
_IN_THE_HEAD = *OUTPUTS[:POINT], alphabet.POINT, alphabet.FILLER, NO_LETTER
HEAD_SHARES = np.array([0.4, 0.5, 0.65, 0.5, 0.5, 0.6, 0.5], np.float32)


class MarkScan(NamedTuple):
    """At every STRIDE-th column of a strip: the log `odds` of each of the OUTPUTS, and the small
    network's `features`, from which a model learns its scholar's checks."""

    odds: Array
    features: Array

    def with_head(self, head: Array | None) -> "MarkScan":
        return self if head is None else self._replace(odds=blended(self.odds, head))

    def taught(self, weights: Array) -> Array:
        """The odds with what a model's `mark_weights` add."""
        return self.odds + self.features @ weights[:-1] + weights[-1] if len(weights) else self.odds


def blended(odds: Array, head: Array) -> Array:
    """The small network's log odds and the letter network's, as one."""
    return odds + HEAD_SHARES * (head - odds)


def scan_marks(inks: Sequence[Array]) -> list[MarkScan]:
    results = along_strips(load_network(WEIGHTS), inks, (HEAD, LAST), ROWS)
    return [
        MarkScan(x[:, : len(OUTPUTS)], x[:, len(OUTPUTS) :].astype(np.float16)) for x in results
    ]


def scan_places(inks: Sequence[Array], wanted: Sequence[Array]) -> Array:
    """The odds that `scan_marks` would give at the stops of each strip where `wanted` is true, one
    after another. Only the ink that bears on those goes through the network."""
    network, pieces, kept = load_network(WEIGHTS), [], []
    reach = reach_of(network)
    for ink, own in zip(inks, wanted, strict=True):
        is_near = np.convolve(own, np.ones(2 * reach + 1)) > 0
        for start, stop in runs(is_near):
            first = (start - reach) * STRIDE
            piece = np.zeros((STRIP_HEIGHT, (stop - start) * STRIDE), np.float32)
            part = ink[ROWS, max(first, 0) : first + piece.shape[1]]
            piece[ROWS, max(-first, 0) :][:, : part.shape[1]] = part
            pieces.append(piece)
            kept += [*[False] * reach, *own[start : stop - 2 * reach], *[False] * reach]
    return along_strips(network, [np.hstack(pieces)], (HEAD,), ROWS)[0][kept]


def head_odds(network: Network | None, last: Array) -> Array | None:
    """A letter network's log odds of the OUTPUTS, from its `last` layer, if it has learned them."""
    if network is None or not set(_IN_THE_HEAD) <= set(network.outputs):
        return None
    own = list(map(network.outputs.index, _IN_THE_HEAD))
    odds = last @ network.weights[f"{HEAD}.kernel"][0, 0][:, own]
    odds += network.weights[f"{HEAD}.bias"][own]
    odds[:, POINT:-1] -= odds[:, -1:]
    return odds[:, :-1]


def likeliest_stops(odds: Array, kind: int, columns: Array) -> Array:
    """For a letter or sign at each of the columns, where this kind of mark shows best."""
    stops = stops_near(columns, kind, len(odds))
    return stops[np.arange(len(stops)), odds[stops, kind].argmax(axis=1)]


def odds_at(odds: Array, kind: int, columns: Array) -> Array:
    """Return the best log odds of this `kind` of mark near each letter at these strip `columns`.

    `odds` are those of a `MarkScan`, (positions, OUTPUTS), and `kind` is an index into OUTPUTS.
    """
    return odds[stops_near(columns, kind, len(odds)), kind].max(axis=1)


def stops_near(columns: Array, kind: int, count: Array | int) -> Array:
    """(columns, stops): where this kind of mark is looked for, on a strip of `count` stops."""
    before, after = REACHES[kind]
    stops = np.rint(columns / STRIDE).astype(int)[:, None]
    stops = stops + np.arange(before // STRIDE, after // STRIDE + 1)
    return np.minimum(np.maximum(stops, 0), count - 1)
