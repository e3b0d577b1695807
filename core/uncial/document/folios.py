"""Numbering pages on from one folio."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from uncial.document.account import MOST_NAMED, counted
from uncial.errors import UncialError

_FOLIO = re.compile(
    r"(?P<before>\D*)(?:(?P<quire>[0-9]{1,6})(?P<between>\D+))?(?P<number>[0-9]{1,6})"
    r"(?:(?P<space> ?)(?P<side>[rvRV]))?"
)


class FoliosDiffer(UncialError):
    """Pages have other folios already."""


class QuireUnknown(UncialError):
    """The next leaf may be in this quire or the next."""


@dataclass(frozen=True)
class Numbering:
    """A way to number pages on from a `first` folio, such as 1r, f. 12v, 76-6v or Q76-f6v, or from
    a page number. A folio in a quire also needs the `quire_leaves`, since quires differ. Other
    folios give way only if it `replaces` them."""

    first: str
    quire_leaves: int | None = None
    replaces: bool = False

    def __post_init__(self) -> None:
        parts, leaves = self._parts(), self.quire_leaves
        if leaves is not None and not parts["quire"]:
            raise UncialError(f"“{self.first}” names no quire, so a quire's leaves do not apply.")
        if leaves is not None and not 1 <= int(parts["number"]) <= leaves:
            raise UncialError(f"“{self.first}” is not in a quire of {leaves} leaves.")

    def folios(self, count: int) -> list[str]:
        """Return the first `count` folios."""
        return list(islice(self._onwards(), count))

    def over(self, pages: Sequence[tuple[str, str]]) -> list[str]:
        """Give a folio to each of the `pages`, which are pairs of a name and any present folio.

        Raises:
            FoliosDiffer: If one would change, unless this numbering `replaces` folios.
        """
        folios = self.folios(len(pages))
        differing = [
            f"{name} is {old}, not {new}"
            for (name, old), new in zip(pages, folios, strict=True)
            if old not in ("", new)
        ]
        if differing and not self.replaces:
            named = "; ".join(differing[:MOST_NAMED])
            if len(differing) > MOST_NAMED:
                named += "; …"
            count = counted(len(differing), "page")
            raise FoliosDiffer(f"This would change the folio of {count} ({named}).")
        return folios

    def _parts(self) -> dict[str, str]:
        found = _FOLIO.fullmatch(self.first.strip())
        # Two numbers with no side may as well be a range, or a shelfmark.
        if not (found and self.first.strip().isprintable()) or (
            found["quire"] and not found["side"]
        ):
            raise UncialError(
                f"Pages cannot be numbered on from “{self.first}”; give a folio such as 1r, 12v or"
                " Q76-f6v, or a page number."
            )
        return found.groupdict("")

    def _onwards(self) -> Iterator[str]:
        parts = self._parts()
        quire, number, side = int(parts["quire"] or 0), int(parts["number"]), parts["side"]
        recto, verso = ("R", "V") if side.isupper() else ("r", "v")
        while True:
            in_quire = _like(parts["quire"], quire) + parts["between"] if parts["quire"] else ""
            yield (
                parts["before"] + in_quire + _like(parts["number"], number) + parts["space"] + side
            )
            if side == recto:
                side = verso
                continue
            if parts["quire"] and self.quire_leaves is None:
                raise QuireUnknown(
                    f"To number on from {self.first.strip()}, say how many leaves a quire has."
                )
            side = side and recto
            quire, number = (quire + 1, 1) if number == self.quire_leaves else (quire, number + 1)


def names_a_quire(folio: str) -> bool:
    """Tell whether a `folio` has a quire's number before its leaf's, as Q76-f6v has."""
    found = _FOLIO.fullmatch(folio.strip())
    return bool(found and found["quire"])


def _like(digits: str, number: int) -> str:
    """With leading zeros, if the digits have them."""
    return str(number).zfill(len(digits) if digits.startswith("0") else 0)
