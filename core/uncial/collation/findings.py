"""What a collation finds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from uncial.collation.interchanges import Interchange
from uncial.reports.places import Place


class DifferenceKind(StrEnum):
    ADDITION = "addition"
    OMISSION = "omission"
    SUBSTITUTION = "substitution"
    TRANSPOSITION = "transposition"


@dataclass(frozen=True)
class Difference:
    """Both readings are whole words, and `letters` sets what differs within them side by side.
    `words` counts in the edition. `spelling` names the habit that explains a spelling variant;
    `doubt` says why the difference may be a misreading. It is `corrected_by` the later hands that
    bring it to the edition's reading. A spelling variant has its `interchanges`. A word that was
    read as the edition's, against the shapes, is no variant: it has the letters `by_shape`.
    `spelled` has the manuscript's words as plain letters. Where there are witnesses, their sigla
    `agree` with the manuscript, `differ` or are `lacunose`; a `singular` reading is no other
    manuscript's among them."""

    place: Place
    reference: str
    kind: DifferenceKind
    edition: str
    manuscript: str
    words: range
    letters: str = ""
    spelling: str = ""
    doubt: str = ""
    note: str = ""
    corrected_by: tuple[str, ...] = ()
    interchanges: tuple[Interchange, ...] = ()
    by_shape: str = ""
    spelled: tuple[str, ...] = ()
    agree: tuple[str, ...] = ()
    differ: tuple[str, ...] = ()
    lacunose: tuple[str, ...] = ()
    singular: bool = False

    @property
    def is_confident(self) -> bool:
        return not self.doubt

    @property
    def description(self) -> str:
        if self.by_shape:
            return "no variant as read"
        return f"spelling: {self.spelling}" if self.spelling else self.kind.value

    @property
    def certainty(self) -> str:
        return "confident" if self.is_confident else "doubtful"


class Passage(NamedTuple):
    """Words of the edition that a column shows, and the share of its letters that agree. One that
    was found as a fragment has the `chance` that this is right."""

    column: int
    reference: str
    words: range
    agreement: float
    chance: float | None = None


@dataclass(frozen=True)
class Collation:
    """Of one page. `agreeing` are the ids of the predicted glyphs that the edition bears out.
    `seen` are the runs of the edition's words that were compared whole, with nothing lost
    between them. `witnesses` are the sigla of those that it was compared with."""

    page: int
    name: str
    passages: tuple[Passage, ...] = ()
    differences: tuple[Difference, ...] = ()
    remarks: tuple[str, ...] = ()
    agreeing: Sequence[int] = field(default=(), repr=False)
    seen: tuple[range, ...] = field(default=(), repr=False)
    witnesses: tuple[str, ...] = ()

    @property
    def is_found(self) -> bool:
        return bool(self.passages)

    @property
    def summary(self) -> str:
        found = "; ".join(passage.reference for passage in self.passages)
        return "; ".join(filter(None, (found, *self.remarks)))
