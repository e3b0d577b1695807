"""Compare the hands of a manuscript from its pages' samples: group the pages, map them on their two
principal axes, and find where the hand changes from one column to the next."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.errors import UncialError
from uncial.hands.attribution import Attribution, attribute
from uncial.hands.correctors import Flag
from uncial.hands.distances import DRIFT, Draw, draws, evidence, interval
from uncial.hands.grouping import Grouping, group
from uncial.hands.measures import Measures, measure
from uncial.hands.sample import Sample
from uncial.progress import Progress, part_of, silent, ticking

# A codex has many breaks between columns, so a bare majority would raise many false alarms.
LIKELY = 2 / 3


class Step(NamedTuple):
    """The distance from the column before to the column `unit`. It lies between `low` and `high` in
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
    """Measure the distance from each column of the `measures` to the next, under each of the
    resampled `draws`. Columns are used since a scribe can take over in the middle of a page."""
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


class Chart(NamedTuple):
    """The pages and columns on a plane.

    `points` is (units, 2); `shares` is how much of the pages' variation each axis shows.
    """

    points: Array
    shares: Array


def chart(measures: Measures) -> Chart:
    """Project the pages and columns of the `measures` on the first two principal components of the
    pages' mean letters. Scarce letters are shrunk towards the mean."""
    pages, parts = measures.pages, []
    for means, counts in zip(measures.means, measures.counts, strict=True):
        # A column is trusted like its page, or it would lie nearer the middle.
        trust = (counts > 0) * (DRIFT * counts / (DRIFT * counts + 1))[measures.owners]
        centre = np.average(means[pages], axis=0, weights=trust[pages] + 1e-9)
        parts.append((means - centre) * trust[:, None])
    rows = np.hstack(parts) / np.sqrt(len(parts) * measures.scatter)[:, None]
    # Two pages span only a line.
    fitted = rows[pages] if len(pages) > 2 else rows
    _, values, axes = np.linalg.svd(fitted - fitted.mean(axis=0), full_matrices=False)
    axes, missing = axes[:2], (0, 2 - len(axes[:2]))
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    shares = values[:2] ** 2 / max((values**2).sum(), 1e-12)
    points = (rows - fitted.mean(axis=0)) @ axes.T
    return Chart(np.pad(points, ((0, 0), missing)), np.pad(shares, missing))


@dataclass(frozen=True)
class Comparison:
    """All that was found about a manuscript's hands. A unit is a page or a column of the
    `measures`.

    Attributes:
        measures: Each unit's letters, as coordinates.
        draws: The resamplings from which every confidence is worked out.
        grouping: Which pages share a hand.
        chart: The units on a plane.
        steps: The distance from each column to the next.
        names: The scholar's names for hands, by page id. They change only the attributions.
        attributions: The named hand that each unit looks like, or None.
    """

    measures: Measures
    draws: Sequence[Draw]
    grouping: Grouping
    chart: Chart
    steps: Sequence[Step]
    names: Mapping[int, str]
    attributions: Sequence[Attribution | None]

    def named(self, names: Mapping[int, str]) -> "Comparison":
        """Return the comparison with new `names` of hands, by page id, and the attributions that
        follow."""
        found = attribute(self.measures, names, self.draws)
        return replace(self, names=dict(names), attributions=found)

    def name_of(self, unit: int) -> str:
        return self.names.get(self.measures.places[unit].page, "")

    @property
    def titles(self) -> list[str]:
        """Each group's number, and the names that the scholar has given to pages in it."""
        titles = []
        for number, pages in enumerate(self.grouping.groups, 1):
            names = sorted(set(map(self.name_of, pages)) - {""})
            titles.append(f"Group {number}" + (f" ({', '.join(names)})" if names else ""))
        return titles

    @property
    def hands(self) -> dict[str, list[int]]:
        """The pages of each group and of each named hand, by title."""
        named = defaultdict(list)
        for page in self.measures.pages.tolist():
            if name := self.name_of(page):
                named[f"Hand {name}"].append(page)
        return dict(zip(self.titles, self.grouping.groups, strict=True)) | dict(named)

    def ids_of(self, pages: Iterable[int]) -> list[int]:
        return [self.measures.places[at].page for at in pages]

    @property
    def flags(self) -> list[Flag]:
        """The oddest first."""
        flags = (flag for sample in self.measures.samples for flag in sample.flags)
        return sorted(flags, key=lambda flag: -flag.score)


def compare_hands(
    samples: Sequence[Sample],
    names: Mapping[int, str] | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Comparison:
    """Group pages by hand, and find where the hand changes.

    Args:
        samples: One for each page, in the manuscript's order.
        names: The hands that the scholar has named, by page id.
        seed: For the resampling.
        progress: Called with the share done and the current step.

    Raises:
        UncialError: If there are too few legible letters.
    """
    if not samples:
        raise UncialError("No page has enough legible letters to compare hands.")
    with ticking(progress, 0, "Comparing the letters"):
        measures = measure(samples, part_of(progress, 0, 0.6))
    if not measures.labels:
        raise UncialError("No letter occurs often enough to compare hands.")
    with ticking(progress, 0.6, "Grouping the pages"):
        drawn = draws(measures, seed)
        found = group(measures, drawn), chart(measures), steps(measures, drawn)
        return Comparison(measures, drawn, *found, {}, ()).named(names or {})


def hands_of(comparison: Comparison) -> dict[int, str]:
    """Name the hand of each page of the `comparison`, by page id: the one that the scholar named or
    that it is attributed to, or else its group."""
    hands = {}
    for title, pages in zip(comparison.titles, comparison.grouping.groups, strict=True):
        for at in pages:
            likely = comparison.attributions[at]
            name = comparison.name_of(at) or (likely and likely.hand)
            hands[comparison.measures.places[at].page] = f"Hand {name}" if name else title
    return hands
