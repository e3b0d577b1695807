"""The hands of a manuscript: everything that is found from its pages' samples."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from uncial.errors import UncialError
from uncial.hands.attribution import Attribution, attribute
from uncial.hands.chart import Chart, chart
from uncial.hands.correctors import Flag
from uncial.hands.distances import Draw, draws
from uncial.hands.grouping import Grouping, group
from uncial.hands.measures import Measures, measure
from uncial.hands.sample import Sample
from uncial.hands.sequence import Step, steps
from uncial.progress import Progress, part_of, silent, ticking


@dataclass(frozen=True)
class Comparison:
    """`names` are the scholar's, by page id, and change nothing but the `attributions`, of which
    there is one for each unit of the measures."""

    measures: Measures
    draws: Sequence[Draw]
    grouping: Grouping
    chart: Chart
    steps: Sequence[Step]
    names: Mapping[int, str]
    attributions: Sequence[Attribution | None]

    def named(self, names: Mapping[int, str]) -> "Comparison":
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
    """`samples` are in the manuscript's order."""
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
    """By page id: the hand that the user named or that it is attributed to, or else its group."""
    hands = {}
    for title, pages in zip(comparison.titles, comparison.grouping.groups, strict=True):
        for at in pages:
            likely = comparison.attributions[at]
            name = comparison.name_of(at) or (likely and likely.hand)
            hands[comparison.measures.places[at].page] = f"Hand {name}" if name else title
    return hands
