"""What a collation finds: its passages, its differences, and the letters that are interchanged in a
spelling variant."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from uncial.document.alphabet import Alphabet, itacisms
from uncial.reports.places import Place

# Prices, where any other change of a letter costs 1.
COMMON, RARER = 0.4, 0.6


class Interchange(NamedTuple):
    """The scribe has `written` these letters for the `expected` ones. Either may be empty."""

    written: str
    expected: str
    is_itacism: bool = False

    def __str__(self) -> str:
        if self.written and self.expected:
            return f"{self.written} for {self.expected}"
        return f"adds {self.written}" if self.written else f"omits {self.expected}"


def interchanges(text: str, expected: str, alphabet: Alphabet) -> tuple[Interchange, ...]:
    """List in order what `text` has for the `expected` letters of the `alphabet`, by the cheapest
    alignment. An itacism is of whole vowels: Ι for ΕΙ, and not an omitted Ε."""
    vowels = _prices(itacisms(alphabet), itacisms(alphabet, rarer=True))
    best: dict[tuple[int, int], tuple[float, tuple[Interchange, ...]]] = {(0, 0): (0.0, ())}
    for at in range(len(text) + 1):
        for to in range(len(expected) + 1):
            cost, steps = best[at, to]
            own, wanted = text[at : at + 1], expected[to : to + 1]
            options = [
                (Interchange(own, wanted), float(own != wanted)),
                (Interchange(own, ""), 1.0),
                (Interchange("", wanted), 1.0),
                *(x for x in vowels if text.startswith(x[0].written, at)),
            ]
            for step, price in options:
                end = at + len(step.written), to + len(step.expected)
                is_new = end not in best or cost + price < best[end][0]
                if is_new and expected.startswith(step.expected, to):
                    best[end] = cost + price, (*steps, step)
    return tuple(x for x in best[len(text), len(expected)][1] if x.written != x.expected)


@lru_cache
def _prices(
    common: tuple[tuple[str, ...], ...], every: tuple[tuple[str, ...], ...]
) -> list[tuple[Interchange, float]]:
    prices = {
        Interchange(one, other, True): price
        for groups, price in ((every, RARER), (common, COMMON))
        for group in groups
        for one in group
        for other in group
        if one != other
    }
    return list(prices.items())


class DifferenceKind(StrEnum):
    ADDITION = "addition"
    OMISSION = "omission"
    SUBSTITUTION = "substitution"
    TRANSPOSITION = "transposition"


@dataclass(frozen=True)
class Difference:
    """One place where the manuscript differs from the edition.

    Attributes:
        edition, manuscript: The two readings, as whole words.
        words: Their positions in the edition.
        letters: What differs within them, side by side.
        spelling: The habit that explains it, if it is a spelling variant.
        doubt: Why it may be a misreading, if it may.
        corrected_by: The later hands that bring it to the edition's reading.
        interchanges: What stands for what in a spelling variant.
        by_shape: The letters by their shapes alone, where context made them the edition's word.
            That is no variant.
        spelled: The manuscript's words as plain letters.
        agree, differ, lacunose: The sigla of the witnesses, as they stand to the manuscript.
        singular: Whether no other manuscript among them has this reading.
    """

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
    """The result of collating one page.

    `agreeing` are the ids of the predicted glyphs that the edition bears out. `seen` are the runs
    of the edition's words that were compared whole, with nothing lost between them. `witnesses` are
    the sigla of those that the page was compared with.
    """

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
