"""A small convolutional network that finds the scribe's marks along a strip, whatever model reads
its letters. packaging/build_marks.py makes its weights."""

from collections.abc import Sequence
from typing import NamedTuple

import uncial_resources
from uncial.arrays import Array
from uncial.features.network import HEAD, LAST, along_strips
from uncial.layout.strips import STRIP_HEIGHT
from uncial.networks.network import load_network

WEIGHTS = uncial_resources.MODELS / "marks.npz"
# Higher than the letters' rows, as an overline on papyrus may lie well clear of them.
ROWS = slice(STRIP_HEIGHT // 2 - 33, STRIP_HEIGHT // 2 + 15)
OUTPUTS = "overline", "final stroke", "diaeresis", "apostrophe", "initial", "point", "filler"
OVERLINE, FINAL_STROKE, DIAERESIS, APOSTROPHE, INITIAL, POINT, FILLER = range(len(OUTPUTS))


class MarkScan(NamedTuple):
    """At every STRIDE-th column of a strip: the log `odds` of each of the OUTPUTS, and the
    `features` from which they were worked out."""

    odds: Array
    features: Array


def scan_marks(inks: Sequence[Array]) -> list[MarkScan]:
    results = along_strips(load_network(WEIGHTS), inks, (HEAD, LAST), ROWS)
    return [MarkScan(x[:, : len(OUTPUTS)], x[:, len(OUTPUTS) :]) for x in results]
