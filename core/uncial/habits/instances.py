"""The things that are counted, and those found on one page."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from uncial.reports.places import Place


class Habit(StrEnum):
    """The habits that are counted, in the order in which they are reported."""

    ITACISMS = "Itacisms"
    SPELLINGS = "Other spellings"
    CONTRACTED = "Nomina sacra, contracted"
    IN_FULL = "Nomina sacra, in full"
    ADDITIONS = "Additions"
    OMISSIONS = "Omissions"
    LEAPS = "Leaps from like to like"
    CHANGES = "Other changes"
    CORRECTIONS = "Corrections"
    SINGULAR = "Singular readings"

    @property
    def needs_edition(self) -> bool:
        return self not in (Habit.CONTRACTED, Habit.IN_FULL, Habit.CORRECTIONS)


class Standing(StrEnum):
    """How firmly a reading is known, from the firmest. A doubtful one may be a misreading."""

    CHECKED = "checked"
    IMPORTED = "imported"
    UNCHECKED = "unchecked"
    DOUBTFUL = "doubtful"

    @property
    def is_by_hand(self) -> bool:
        return self in (Standing.CHECKED, Standing.IMPORTED)


@dataclass(frozen=True)
class Instance:
    """One occurrence of a habit.

    `kind` goes from the general to the particular, as a hand and then what it did. The text was
    `expected` by the edition, or stood there before a correction. Those on two pages that have the
    same `key` are one.
    """

    habit: Habit
    kind: tuple[str, ...]
    standing: Standing
    place: Place
    reference: str
    book: str
    written: str
    expected: str = ""
    note: str = ""
    key: tuple[str, int] | None = None

    @property
    def reading(self) -> str:
        if self.habit == Habit.CORRECTIONS:
            return " → ".join(filter(None, (self.expected, self.written or "nothing")))
        if not self.expected:
            return f"+ {self.written}" if self.habit.needs_edition else self.written
        return f"{self.expected} ] {self.written or 'omitted'}"


class WordKind(NamedTuple):
    """What words are counted by. One `is_collated` if its column was found in the edition, and
    `is_attested` if a witness survives there."""

    book: str
    standing: Standing
    is_collated: bool
    is_attested: bool = False

    def may_show(self, habit: Habit) -> bool:
        if habit == Habit.SINGULAR:
            return self.is_attested
        return self.is_collated or not habit.needs_edition


@dataclass(frozen=True)
class PageHabits:
    """The instances on one page, and how many words of each kind it has. `page` is its id or
    position, and `remarks` are the collation's."""

    page: int
    title: str
    instances: tuple[Instance, ...] = ()
    words: Mapping[WordKind, int] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    scribe: str = ""

    def by_hand_only(self) -> "PageHabits":
        """Return these habits without the readings and words that only the model vouches for."""
        return replace(
            self,
            instances=tuple(x for x in self.instances if x.standing.is_by_hand),
            words={x: count for x, count in self.words.items() if x.standing.is_by_hand},
        )
