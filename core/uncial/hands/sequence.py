"""Along the manuscript, column by column: where the hand changes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.hands.distances import Draw, evidence, interval
from uncial.hands.measures import Measures

# A codex has many breaks between columns, so a bare majority would raise many false alarms.
LIKELY = 2 / 3


class Step(NamedTuple):
    """From the column before to the column `unit`. The distance lies between `low` and `high` in
    nine of ten resamplings, and beyond the limit in a share `chance` of them."""

    unit: int
    distance: float
    low: float
    high: float
    chance: float

    @property
    def is_change(self) -> bool:
        return self.chance >= LIKELY


def steps(measures: Measures, draws: Sequence[Draw]) -> list[Step]:
    """Columns, not pages, since a scribe can take over in the middle of a page."""
    columns = measures.columns
    if len(columns) < 2:
        return []
    found = evidence(measures, columns[:-1], columns[1:])
    resampled = np.array([found.distances(draw.letters) for draw in draws])
    chances = (resampled > np.array([[draw.limit] for draw in draws])).mean(axis=0)
    rows = np.column_stack([found.distances(), *interval(resampled), chances])
    return [
        Step(unit, *row)
        for unit, row in zip(columns[1:].tolist(), rows.tolist(), strict=True)
        if not np.isnan(row[0])
    ]
