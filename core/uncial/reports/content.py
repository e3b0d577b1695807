"""A report's tables and plots as data, apart from how they are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array


class Spread(NamedTuple):
    """A mean over seeded splits, and their standard deviation."""

    mean: float
    deviation: float

    @classmethod
    def of(cls, values: Sequence[float] | Array, unit: float = 1.0) -> "Spread":
        """Return the mean and the sample standard deviation of `values`, each multiplied by
        `unit`."""
        scaled = unit * np.asarray(values, float)
        return cls(float(scaled.mean()), float(scaled.std(ddof=len(scaled) > 1)))

    def __str__(self) -> str:
        places = 0 if self.mean >= 200 else 2 if self.mean < 20 else 1
        return f"{self.mean:.{places}f} ± {self.deviation:.{places}f}"


@dataclass(frozen=True)
class Part:
    """A table or a plot of a report. `name` is the stem of its files."""

    name: str
    caption: str


@dataclass(frozen=True)
class Table(Part):
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Curves(Part):
    """A line plot. Each of the `series` has a mean and a deviation at each x."""

    x_label: str
    y_label: str
    series: dict[str, dict[float, Spread]]
    logarithmic: bool = False


@dataclass(frozen=True)
class Bars(Part):
    y_label: str
    series: dict[str, dict[str, Spread]]


@dataclass(frozen=True)
class Stacks(Part):
    """A level bar for each of the `labels`, with a piece from each series in its colour."""

    unit: str
    labels: Sequence[str]
    series: dict[str, list[float]]
    colours: Sequence[str]


@dataclass(frozen=True)
class Matrix(Part):
    labels: Sequence[str]
    counts: Array


@dataclass(frozen=True)
class Plate(Part):
    """Rows of images, under `titles`."""

    titles: Sequence[str]
    rows: Sequence[Sequence[Array]]


@dataclass
class Report:
    """A title, some sentences of notes, and the tables and plots."""

    title: str
    notes: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)


def matrix(name: str, caption: str, labels: Array, read: Array) -> Matrix:
    """Count a confusion matrix with this `name` and `caption`. `labels` are the true labels and
    `read` the predicted ones, each of shape (n,). A row is a true label."""
    names, kinds = np.unique(np.concatenate([labels, read]), return_inverse=True)
    counts = np.zeros((len(names), len(names)), int)
    np.add.at(counts, tuple(kinds.reshape(2, -1)), 1)
    return Matrix(name, caption, names.tolist(), counts)
