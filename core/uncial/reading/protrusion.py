"""Letters that stand out from their column are often a later hand's, however well they read."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.document.page import Line
from uncial.reading.confidence import Risks

# The lines above and below that show where the column's edges are.
NEIGHBOURS = 5
# In pitches: how far a letter may lie before the usual first letter, and after a long line's last.
BEFORE, AFTER = 0.4, 0.45
LEAST_RISK = 0.15


def with_protrusions_doubted(
    lines: Sequence[Line], centres: Sequence[Array], risks: Sequence[Risks]
) -> list[Risks]:
    """`centres` are the page's x of each letter of each line, in the order of reading."""
    # Measured in the direction of the writing.
    places = [
        x * np.sign(line.path[-1][0] - line.path[0][0])
        for line, x in zip(lines, centres, strict=True)
    ]
    ends = np.array([(x[0], x[-1]) if len(x) else (np.nan, np.nan) for x in places])
    doubted = []
    for at, (line, own, risk) in enumerate(zip(lines, places, risks, strict=True)):
        around = ends[max(0, at - NEIGHBOURS) : at + NEIGHBOURS + 1]
        # Those of the next column start beyond this line's end.
        around = np.sort(
            around[(around[:, 0] < ends[at, 1]) & (around[:, 1] > ends[at, 0])], axis=0
        )
        if len(around) > NEIGHBOURS:
            first, last = around[len(around) // 2, 0], around[2 * len(around) // 3, 1]
            is_out = (own < first - BEFORE * line.pitch) | (own > last + AFTER * line.pitch)
            risk = risk._replace(wrong=np.maximum(risk.wrong, LEAST_RISK * is_out))
        doubted.append(risk)
    return doubted
