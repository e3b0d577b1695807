"""The letters that separate two pages or hands best, each with the means that were compared."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.hands.cutting import SIDE, WHOLE, blurred, within
from uncial.hands.distances import RESAMPLINGS, evidence, height_distances, interval
from uncial.hands.measures import Measures, spread_over
from uncial.hands.strokes import SHAPE_SIDE, posed
from uncial.reports.places import Place

# More pages than this no longer change a mean letter.
MOST_PAGES = 40
LEAST_SPECIMENS = 3
# The ink of a stroke in a mean letter, and how many pixels from its middle the line reaches.
STROKE, BODY = 0.55, 18
# A portrait is as wide as the measured square, and so much longer at each end.
_BESIDE = (WHOLE - SIDE) // 2


class Portrait(NamedTuple):
    """The mean picture of one letter.

    `ink` runs from 0 to 1, and is the mean of so many `specimens`, like the one at `example`.
    """

    ink: Array
    specimens: int
    example: Place


class Contrast(NamedTuple):
    """One letter in two hands. `difference` is positive where the first has its strokes and
    negative where the second has; it shows only what the distance measures."""

    label: str
    first: Portrait
    second: Portrait
    difference: Array
    distance: float
    low: float
    high: float


def portraits(measures: Measures, pages: Sequence[int]) -> dict[str, Portrait]:
    """Return the mean letters of these `pages` of the `measures` by label, at one size and slant
    for all pages."""
    chosen = spread_over(pages, MOST_PAGES)
    labels = sorted({label for page in chosen for label in measures.samples[page].letters})
    return {label: _portrait(measures, chosen, label) for label in labels}


def contrasts(
    measures: Measures, first: Sequence[int], second: Sequence[int], seed: int = 0
) -> list[Contrast]:
    """Compare two sets of pages letter by letter.

    A page that is in both counts only for the smaller set, so that a page can be set against the
    rest of its hand.

    Args:
        measures: Those of the comparison.
        first, second: Positions of pages among its units.
        seed: For the resampling.

    Returns:
        A contrast for each letter that both have often enough, the most surely different first.
    """
    if len(first) > len(second):
        first = [page for page in first if page not in second]
    else:
        second = [page for page in second if page not in first]
    if not (first and second):
        return []
    these, those = (np.array(spread_over(side, MOST_PAGES)) for side in (first, second))
    found = evidence(measures, these[:, None], those)
    found.sums[:] -= found.weights * height_distances(measures, these[:, None], those)
    drawn = portraits(measures, first), portraits(measures, second)
    random, results = np.random.default_rng(seed), []
    for at, label in enumerate(measures.labels):
        counts = [measures.counts[at, side].sum() for side in (these, those)]
        if min(counts) < LEAST_SPECIMENS:
            continue
        distance = float(found.sums[at].sum() / found.weights[at].sum())
        rows, columns = (random.exponential(size=(RESAMPLINGS, len(x))) for x in (these, those))
        sums, weights = (((rows @ x[at]) * columns).sum(axis=1) for x in found)
        # Resampling the pages says nothing where there is one a side, so the specimens' own
        # error is drawn too.
        error = _error(distance, 1 / counts[0] + 1 / counts[1], measures.ranks[at])
        low, high = interval(sums / weights + error * random.normal(size=RESAMPLINGS)).tolist()
        difference = _difference(measures, at, these, those)
        results.append(
            Contrast(label, drawn[0][label], drawn[1][label], difference, distance, low, high)
        )
    return sorted(results, key=lambda contrast: -contrast.low)


def _error(distance: float, noise: float, rank: float) -> float:
    """Of a squared difference of normal means."""
    return float(np.sqrt((4 * max(distance, 0) * noise + 2 * noise**2) / rank))


def _portrait(measures: Measures, pages: Sequence[int], label: str) -> Portrait:
    inks, counts, examples = [], [], []
    for page in pages:
        if letter := measures.samples[page].letters.get(label):
            poses, sizes = measures.poses[page], letter.counts.sum(axis=1)
            linear = np.average([pose.linear for pose in poses], axis=0, weights=sizes)
            shift = np.average([pose.shifts[label] for pose in poses], axis=0, weights=sizes)
            ink = _stretched(letter.portrait.astype(np.float32)) * within(letter.extent, WHOLE)
            inks.append(posed(ink.astype(np.float32), linear, shift * SIDE / WHOLE))
            counts.append(int(sizes.sum()))
            examples.append(letter.example)
    ink = np.average(inks, axis=0, weights=counts)
    ink = _upright(measures, pages[0], _alone(_stretched(ink))[:, _BESIDE:-_BESIDE])
    return Portrait(ink, sum(counts), examples[int(np.argmax(counts))])


def _difference(measures: Measures, at: int, these: Array, those: Array) -> Array:
    first, second = (
        np.average(measures.means[at][side], axis=0, weights=measures.counts[at, side])
        for side in (these, those)
    )
    pixels = measures.scales[at] * (first - second) @ measures.templates[measures.labels[at]].axes
    square = pixels.reshape(SHAPE_SIDE, SHAPE_SIDE)
    body = cv2.resize(square, (SIDE, SIDE), interpolation=cv2.INTER_CUBIC)
    return _upright(measures, these[0], np.pad(body, ((_BESIDE, _BESIDE), (0, 0))))


def _alone(ink: Array) -> Array:
    """Without the lines above and below. Only strokes that come from the body reach them."""
    _, parts = cv2.connectedComponents((ink > STROKE).astype(np.uint8))
    is_near = abs(np.arange(WHOLE) - (WHOLE - 1) / 2)[:, None] < BODY
    own = np.isin(parts, parts[is_near & (parts > 0)])
    kept = np.maximum(cv2.dilate(own.astype(np.uint8), np.ones((5, 5), np.uint8)), is_near)
    return ink * blurred(kept.astype(np.float32), 1)


def _stretched(ink: Array) -> Array:
    ground = quantile(ink, 0.4)
    return np.clip((ink - ground) / max(quantile(ink, 0.995) - ground, 1e-6), 0, 1)


def _upright(measures: Measures, page: int, image: Array) -> Array:
    return image[:, ::-1] if measures.samples[page].is_mirrored else image
