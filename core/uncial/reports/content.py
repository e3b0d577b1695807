"""What a study finds, as data: tables and plots that know nothing of how they are drawn."""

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
        scaled = unit * np.asarray(values, float)
        return cls(float(scaled.mean()), float(scaled.std(ddof=len(scaled) > 1)))

    def __str__(self) -> str:
        places = 0 if self.mean >= 200 else 2 if self.mean < 20 else 1
        return f"{self.mean:.{places}f} ± {self.deviation:.{places}f}"


@dataclass(frozen=True)
class Part:
    """`name` is the stem of its files."""

    name: str
    caption: str


@dataclass(frozen=True)
class Table(Part):
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Curves(Part):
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
    title: str
    notes: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)


def matrix(name: str, caption: str, labels: Array, read: Array) -> Matrix:
    names, kinds = np.unique(np.concatenate([labels, read]), return_inverse=True)
    counts = np.zeros((len(names), len(names)), int)
    np.add.at(counts, tuple(kinds.reshape(2, -1)), 1)
    return Matrix(name, caption, names.tolist(), counts)
