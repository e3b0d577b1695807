"""Pages that lie one above another in an image, as the frames of a microfilm do."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from uncial.arrays import Array, quantile
from uncial.imaging.orientation import upright
from uncial.layout.columns import runs
from uncial.layout.detection import Detection
from uncial.layout.network import LineMaps

# In pitches: the least height of a page's text, of the gap between two texts, and of the blank
# margin that one of them has. The pieces of a broken leaf have writing up to the break.
SHORTEST_TEXT, NARROWEST_GAP, NARROWEST_MARGIN = 3.5, 2.5, 1.5
# A title or a folio's number fills less than this share of what the text's lines do.
TEXT_SHARE = 0.25
# Between pages, the tone differs from the parchment's by this share of it.
EDGE_CONTRAST = 0.15
SAMPLES_IN_A_ROW = 64


def frames_of(grey: Array, detection: Detection) -> list[Detection]:
    """Split a `detection` into one for each page, from the top. Most often there is just one.

    `grey` is the file's image. Pages are told apart by the backing, or the shadow of an edge,
    between their texts.
    """
    pitch, texts = detection.pitch, _texts(detection)
    if len(texts) < 2:
        return [detection]
    page = upright(grey, detection.orientation)
    edges = (
        _edge(_tones(page, detection, upper[1], lower[0]), pitch, upper[1])
        for upper, lower in pairwise(texts)
    )
    cuts = [edge for edge in edges if edge is not None]
    if not cuts:
        return [detection]
    return [_between(detection, *rows) for rows in pairwise([0, *cuts, len(detection.maps.main)])]


def _texts(detection: Detection) -> list[tuple[int, int]]:
    """The first and last rows, in the maps, of each block of lines."""
    pitch, filled = detection.pitch, np.zeros(len(detection.maps.main) + 1)
    for ridge in (x for x in detection.ridges if x.is_clear and x.length > 2 * pitch):
        level = float(ridge.y.mean())
        filled[max(0, round(level - pitch / 2)) : round(level + pitch / 2) + 1] += ridge.length
    if not filled.any():
        return []
    is_text = filled > TEXT_SHARE * quantile(filled[filled > 0], 0.5)
    blocks = [x for x in runs(is_text, pitch) if x[1] - x[0] > SHORTEST_TEXT * pitch]
    is_text[:] = False
    for start, stop in blocks:
        is_text[start:stop] = True
    return runs(is_text, NARROWEST_GAP * pitch)


def _tones(page: Array, detection: Detection, top: int, bottom: int) -> Array:
    """The median grey across the text's width, for each of the maps' rows from a pitch above `top`
    to a pitch below `bottom`."""
    ends = np.array([ridge.x[[0, -1]] for ridge in detection.ridges if ridge.is_clear])
    x = np.linspace(quantile(ends[:, 0], 0.1), quantile(ends[:, 1], 0.9), SAMPLES_IN_A_ROW)
    reach = round(detection.pitch)
    grid = np.stack(np.meshgrid(x, np.arange(top - reach, bottom + reach)), axis=-1)
    points = detection.to_page(grid).astype(int)
    rows, columns = (points[..., 1].clip(0, len(page) - 1), points[..., 0].clip(0, len(page.T) - 1))
    return np.median(page[rows, columns], axis=1)


def _edge(tones: Array, pitch: float, top: int) -> int | None:
    """The row at which a page ends, in a gap that starts at the row `top`."""
    reach = round(pitch)
    upper, lower = quantile(tones[:reach], 0.8), quantile(tones[-reach:], 0.8)
    gap = tones[reach:-reach]
    is_darker = gap < (1 - EDGE_CONTRAST) * min(upper, lower)
    beyond = np.flatnonzero(is_darker | (gap > (1 + EDGE_CONTRAST) * max(upper, lower)))
    if not len(beyond) or max(beyond[0], len(gap) - 1 - beyond[-1]) < NARROWEST_MARGIN * pitch:
        return None
    return top + int(beyond[len(beyond) // 2])


def _between(detection: Detection, top: int, bottom: int) -> Detection:
    maps = LineMaps(*(plane[top:bottom] for plane in detection.maps))
    placing = detection.placing.copy()
    placing[:, 2] += top * placing[:, 1]
    lost = None if detection.lost is None else detection.lost[top:bottom]
    return replace(detection, maps=maps, placing=placing, lost=lost)
