"""Every page's and column's letters as coordinates in one space."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from uncial.arrays import Array
from uncial.hands.sample import FULL, Sample
from uncial.hands.strokes import POSE_SIZE, Template, posed
from uncial.progress import Progress, silent, tick
from uncial.reports.places import Place

Item = TypeVar("Item")
TEMPLATE_PAGES = 24
LEAST_IN_TEMPLATE, LEAST_IN_COLUMN = 5, 30
# A guess from the whole page counts as so many letters where a single kind is scarce.
PRIOR = 3
MOST_POSE = 0.3
# The least that any one letter, and a page's letters on average, are taken to vary: a little under
# a steady book hand's. Against the evenness of print, a mere blur would pass for another hand.
LEAST_SCATTER, LEAST_PAGE_SCATTER = 0.01, 0.04


class Pose(NamedTuple):
    """What brings a column's letters onto the templates; `shifts` are by label."""

    linear: Array
    shifts: dict[str, Array]


@dataclass(frozen=True)
class Measures:
    """A unit is a page or, after all the pages, a column; `owners` gives each unit's page.

    `means` has (units, coordinates) for each label, in `scales` of that letter's usual scatter;
    `ranks` says in how many directions, in effect, the letter varies.
    `counts` and `noise`, the squared error of a mean, are (labels, units). `scatter` is how much
    single letters vary on the unit's page: about 1, and more where the ink is worn.
    `heights` is the logarithm of the letters' height for the distance between their lines.
    """

    samples: Sequence[Sample]
    templates: dict[str, Template]
    poses: list[list[Pose]]
    places: list[Place]
    owners: Array
    means: list[Array]
    scales: Array
    ranks: Array
    counts: Array
    noise: Array
    scatter: Array
    heights: Array

    @property
    def labels(self) -> list[str]:
        return list(self.templates)

    @property
    def pages(self) -> Array:
        return np.arange(len(self.samples))

    @property
    def columns(self) -> Array:
        return np.arange(len(self.samples), len(self.places))

    @property
    def sizes(self) -> Array:
        return self.counts.sum(axis=0)


def spread_over(items: Sequence[Item], most: int) -> list[Item]:
    count = min(most, len(items))
    return [items[at] for at in np.linspace(0, len(items) - 1, count).round().astype(int)]


def measure(samples: Sequence[Sample], progress: Progress = silent) -> Measures:
    templates = _templates(spread_over(samples, TEMPLATE_PAGES))
    poses, heaps = [], []
    for done, sample in enumerate(samples):
        progress(done / len(samples), "Comparing the letters")
        poses.append([_pose(sample, at, templates) for at in range(len(sample.columns))])
        heaps.append(_coordinates(sample, poses[-1], templates))
    units: list[tuple[int, slice]] = [(at, slice(None)) for at in range(len(samples))]
    places = [sample.place for sample in samples]
    for at, sample in enumerate(samples):
        for column, place in enumerate(sample.columns):
            if sum(x.counts[column].sum() for x in sample.letters.values()) >= LEAST_IN_COLUMN:
                units.append((at, slice(column, column + 1)))
                places.append(place)
    owners = np.array([owner for owner, _ in units])
    counts = np.zeros((len(templates), len(units)))
    squares, freedom = np.zeros((2, len(templates), len(samples)))
    means = [np.zeros((len(units), len(x.axes))) for x in templates.values()]
    ranks = np.ones(len(templates))
    for row, label in enumerate(templates):
        tick()
        covariance = np.zeros((means[row].shape[1],) * 2)
        for unit, (owner, part) in enumerate(units):
            if label in heaps[owner]:
                points, sizes = (
                    heaps[owner][label][part],
                    samples[owner].letters[label].counts[part],
                )
                counts[row, unit] = sizes.sum()
                means[row][unit] = np.tensordot(sizes, points) / max(sizes.sum(), 1)
                if unit == owner:
                    residuals = np.vstack(np.sqrt(sizes)[..., None] * (points - means[row][unit]))
                    covariance += residuals.T @ residuals
                    squares[row, unit] = (residuals**2).sum()
                    freedom[row, unit] = np.count_nonzero(sizes) - 1
        ranks[row] = max(np.trace(covariance) ** 2 / ((covariance**2).sum() + 1e-12), 1)
    usual = squares.sum() / max(freedom.sum(), 1)
    scales = np.maximum((squares.sum(1) + usual) / (freedom.sum(1) + 1), LEAST_SCATTER)
    squares /= scales[:, None]
    scatter = (squares.sum(axis=0) + PRIOR) / (freedom.sum(axis=0) + PRIOR)
    noise = ((squares + PRIOR * scatter) / (freedom + PRIOR))[:, owners] / np.maximum(counts, 1)
    if templates:
        typical = np.average(scales, weights=counts.sum(axis=1))
        scatter = np.maximum(scatter, LEAST_PAGE_SCATTER / typical)
    scales = np.sqrt(scales)
    means = [mean / scale for mean, scale in zip(means, scales, strict=True)]
    heights = np.array([_height(samples[at], poses[at], part) for at, part in units])
    found = means, scales, ranks, counts, noise, scatter[owners], heights
    return Measures(samples, templates, poses, places, owners, *found)


def _height(sample: Sample, poses: Sequence[Pose], part: slice) -> float:
    heights = np.log(np.array([1 + pose.linear[1] for pose in poses]) / sample.spacings)
    sizes = np.sum([letter.counts.sum(axis=1) for letter in sample.letters.values()], axis=0)
    return float(np.average(heights[part], weights=sizes[part]))


def _column_means(sample: Sample, column: int) -> dict[str, tuple[Array, int]]:
    return {
        label: (np.average(x.shapes[column], 0, x.counts[column]).astype(np.float32) / FULL, count)
        for label, x in sample.letters.items()
        if (count := int(x.counts[column].sum()))
    }


def _templates(samples: Sequence[Sample]) -> dict[str, Template]:
    """The mean letters of these pages, and then of the pages as brought onto those means."""
    columns = [(x, at, _column_means(x, at)) for x in samples for at in range(len(x.columns))]
    totals = Counter[str]()
    for _, _, means in columns:
        totals.update({label: count for label, (_, count) in means.items()})
    labels = sorted(label for label, count in totals.items() if count >= LEAST_IN_TEMPLATE)
    extents = {label: _extent(samples, label) for label in labels}
    templates: dict[str, Template] = {}
    for _ in range(3):
        sums = dict.fromkeys(labels, np.zeros(1))
        for sample, at, means in columns:
            tick()
            pose = _pose(sample, at, templates)
            for label in means.keys() & sums.keys():
                shape, count = means[label]
                sums[label] = sums[label] + count * posed(shape, pose.linear, pose.shifts[label])
        templates = {x: Template(sums[x] / totals[x], extents[x]) for x in labels}
    return templates


def _extent(samples: Sequence[Sample], label: str) -> Array:
    own = [sample.letters[label] for sample in samples if label in sample.letters]
    return np.average([x.extent for x in own], axis=0, weights=[x.counts.sum() for x in own])


def _pose(sample: Sample, column: int, templates: dict[str, Template]) -> Pose:
    """Gauss-Newton steps. One pose for all the letters, so that the proportions of each, set
    against the others, still tell."""
    pose = Pose(np.zeros(POSE_SIZE), {label: np.zeros(2) for label in sample.letters})
    means = {k: x for k, x in _column_means(sample, column).items() if k in templates}
    for _ in range(3 * bool(means)):
        normal, pull, departures = 1e-3 * np.eye(POSE_SIZE), np.zeros(POSE_SIZE), {}
        for label, (shape, count) in means.items():
            template, moved = templates[label], posed(shape, pose.linear, pose.shifts[label])
            departures[label] = template.departure(moved, template.strength(moved))
            normal += count * template.pose_equations[0]
            pull -= count * template.pose_equations[1] @ departures[label]
        step = np.linalg.solve(normal, pull)
        pose.linear[:] = np.clip(pose.linear + step, -MOST_POSE, MOST_POSE)
        for label, departure in departures.items():
            _, _, shift, carry = templates[label].pose_equations
            pose.shifts[label] -= np.clip(shift @ departure + carry @ step, -1, 1)
    return pose


def _coordinates(
    sample: Sample, poses: Sequence[Pose], templates: dict[str, Template]
) -> dict[str, Array]:
    """(columns, heaps, coordinates) by label."""
    moved, strengths, counts = {}, {}, {}
    for label in sorted(sample.letters.keys() & templates.keys()):
        letter = sample.letters[label]
        channels = np.moveaxis(letter.shapes, 1, -1).astype(np.float32, order="C") / FULL
        columns = [
            posed(x, pose.linear, pose.shifts[label])
            for x, pose in zip(channels, poses, strict=True)
        ]
        moved[label], counts[label] = np.moveaxis(np.array(columns), -1, 1), letter.counts.sum()
        strengths[label] = (templates[label].strength(moved[label]) * letter.counts).sum()
    usual = sum(strengths.values()) / max(sum(counts.values()), 1)
    return {
        label: templates[label].departure(
            shapes, (strengths[label] + PRIOR * usual) / (counts[label] + PRIOR)
        )
        @ templates[label].axes.T
        for label, shapes in moved.items()
    }
