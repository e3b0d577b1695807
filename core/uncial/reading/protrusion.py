"""Letters that stand out from their column: in ekthesis, or as a later hand's."""

from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array, quantile
from uncial.document.page import Glyph, Line
from uncial.layout.sheet import WORKING_PITCH
from uncial.reading.confidence import Risks

# The lines above and below that show where the column's edges are.
NEIGHBOURS = 5
# In pitches: how far a letter may lie before the usual first letter, and after a long line's last.
BEFORE, AFTER = 0.4, 0.45
LEAST_RISK = 0.15
# In pitches: how far the lines of a straight column usually start from its edge.
STRAIGHT = 0.05


def with_protrusions_doubted(
    lines: Sequence[Line], centres: Sequence[Array], risks: Sequence[Risks]
) -> list[Risks]:
    """Raise the `risks` of letters that are `protruding` from their `lines`, by their `centres`.
    They are often a later hand's, however well they read."""
    return [
        risk._replace(wrong=np.maximum(risk.wrong, LEAST_RISK * is_out))
        for risk, is_out in zip(risks, protruding(lines, centres), strict=True)
    ]


def protruding(lines: Sequence[Line], centres: Sequence[Array]) -> list[Array]:
    """For each letter, whether it stands out. `centres` are the page's x of each letter of each
    line, in the order of reading."""
    # Measured in the direction of the writing.
    places = [
        x * np.sign(line.path[-1][0] - line.path[0][0])
        for line, x in zip(lines, centres, strict=True)
    ]
    ends = np.array([(x[0], x[-1]) if len(x) else (np.nan, np.nan) for x in places])
    found = []
    for at, (line, own) in enumerate(zip(lines, places, strict=True)):
        around = ends[max(0, at - NEIGHBOURS) : at + NEIGHBOURS + 1]
        # Those of the next column start beyond this line's end.
        around = np.sort(
            around[(around[:, 0] < ends[at, 1]) & (around[:, 1] > ends[at, 0])], axis=0
        )
        first, last = -np.inf, np.inf
        if len(around) > NEIGHBOURS:
            first, last = around[len(around) // 2, 0], around[2 * len(around) // 3, 1]
        found.append((own < first - BEFORE * line.pitch) | (own > last + AFTER * line.pitch))
    return found


def overhangs(lines: Sequence[Line], firsts: Sequence[Glyph], halves: Array) -> Array:
    """In pitches, how far each line's first letter starts before its column's edge; NaN where too
    few lines show the edge. `halves` are half those letters' widths on a strip."""
    pitches = np.array([line.pitch for line in lines])
    directions = np.array([np.sign(line.path[-1][0] - line.path[0][0]) for line in lines])
    xs, ys = np.reshape([glyph.anchor for glyph in firsts], (-1, 2)).T
    edges = xs * directions - halves * pitches / WORKING_PITCH
    is_clear = np.array([not glyph.is_illegible for glyph in firsts], bool)
    found = np.full(len(lines), np.nan)
    for at in range(len(lines)):
        around = np.arange(max(0, at - 2 * NEIGHBOURS), min(at + 2 * NEIGHBOURS + 1, len(lines)))
        is_near = np.abs(edges[around] - edges[at]) < 3 * pitches[at]
        around = around[is_near & is_clear[around] & (around != at)]
        around = around[np.argsort(np.abs(around - at), kind="stable")[: 2 * NEIGHBOURS]]
        if len(around) >= NEIGHBOURS:
            # The edge may slope, and other lines may stand out too (Theil and Sen's estimator).
            across, down = edges[around] - edges[at], ys[around] - ys[at]
            is_below = down[:, None] > down + pitches[at]
            slopes = (across[:, None] - across)[is_below] / (down[:, None] - down)[is_below]
            offsets = across - quantile(np.append(slopes, 0), 0.5) * down
            edge = quantile(offsets, 0.5)
            # Where the lines start raggedly, as on a torn leaf, none stands out.
            ragged = max(quantile(np.abs(offsets - edge), 0.5) / pitches[at] - STRAIGHT, 0)
            found[at] = edge / pitches[at] - 3 * ragged
    return found
