"""Graph-based segmentation: whole segments are kept or dropped, never single pixels.

After Felzenszwalb and Huttenlocher, "Efficient graph-based image segmentation", 2004.
"""

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.imaging.binarizers.relief import MARGIN, Relief
from uncial.imaging.binarizers.tiles import tiled
from uncial.progress import Progress, tick

# In shares of the page's strong ink: fainter pixels are no part of the graph.
FAINTEST = 0.15
# Felzenszwalb and Huttenlocher's k. Higher gives larger segments.
SEGMENT_SCALE = 1.0
ROUNDS = 8
# The share of the darkest ink nearby at which a stroke ends.
EDGE = 0.45


def segments(values: Array, is_node: Array) -> Array:
    """A segment's number for each node, in the order of `values[is_node]`.

    Neighbours are joined by Felzenszwalb and Huttenlocher's rule: where they differ no more than
    either segment does within itself, plus SEGMENT_SCALE over its size. As in Borůvka's algorithm
    all segments try their lightest edge at once, which suits numpy."""
    from scipy.sparse import coo_array, csgraph

    index = np.cumsum(is_node, dtype=np.int32).reshape(is_node.shape) - 1
    across, down = is_node[:, :-1] & is_node[:, 1:], is_node[:-1] & is_node[1:]
    first = np.concatenate([index[:, :-1][across], index[:-1][down]])
    second = np.concatenate([index[:, 1:][across], index[1:][down]])
    nodes = values[is_node]
    weight, labels = np.abs(nodes[first] - nodes[second]), np.arange(len(nodes))
    within = np.zeros(len(nodes), np.float32)
    for _ in range(ROUNDS):
        tick()
        limit = within + SEGMENT_SCALE / np.bincount(labels)
        lightest = np.full(len(within), np.inf, np.float32)
        for end in first, second:
            np.minimum.at(lightest, end, weight)
        joins = weight <= np.maximum(lightest[first], lightest[second])
        joins &= weight <= np.minimum(limit[first], limit[second])
        if not joins.any():
            break
        links = coo_array((joins[joins], (first[joins], second[joins])), (len(within),) * 2)
        count, merged = csgraph.connected_components(links, directed=False)
        before, within = within, np.zeros(count, np.float32)
        np.maximum.at(within, merged, before)
        np.maximum.at(within, merged[first[joins]], weight[joins])
        labels, first, second = merged[labels], merged[first], merged[second]
        apart = first != second
        first, second, weight = first[apart], second[apart], weight[apart]
    return labels


def by_segments(relief: Relief, faintest: float, progress: Progress) -> Array:
    """1 on the segments whose darkest part reaches `faintest`, as a share of the page's strong
    ink, and that are not just the rim or halo of a darker stroke."""

    def work(rows: slice, columns: slice) -> Array:
        darkness = cv2.GaussianBlur(relief.darkness(rows, columns), (0, 0), 0.6)
        is_ink = darkness > FAINTEST
        if is_ink.any():
            labels, own = segments(darkness, is_ink), darkness[is_ink]
            peaks = cv2.dilate(darkness, np.ones((7, 7), np.uint8))[is_ink]
            sizes, total, peak = (np.bincount(labels, x) for x in (None, own, peaks))
            is_ink[is_ink.copy()] = ((total > EDGE * peak) & (peak > faintest * sizes))[labels]
        return is_ink

    return tiled(relief.shape, MARGIN, work, progress)
