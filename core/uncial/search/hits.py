"""The pages that a search looks through, and what it finds there."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import UNLABELLED
from uncial.reports.places import Place
from uncial.search.slots import SLOT, codes_of

CONTEXT = 12


class Indexed(NamedTuple):
    """The index of one page.

    `shapes` has a row for each slot, where a search by example needs them. Where it needs words,
    `verses` are the page's, and it `is_divided` if all its word breaks are known.
    """

    id: int
    name: str
    slots: Array
    shapes: Array | None = None
    verses: Sequence[str] = ()
    is_divided: bool = False


class Hit(NamedTuple):
    """One match: its place, its `score` from 0 to 1, and the page's `reading` there, between the
    text `before` and `after` it. `verse` is the one in which it starts, if the search looked that
    up."""

    place: Place
    score: float
    before: str
    reading: str
    after: str
    verse: str = ""


class Text:
    """The slots of all the pages in one row. The main texts come first, so that they run on from
    page to page."""

    def __init__(self, pages: Sequence[Indexed], alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        ends = [(page, int(np.append(page.slots["column"], 0).argmin())) for page in pages]
        self.parts = [(page, slice(0, end)) for page, end in ends]
        self.parts += [(page, slice(end, None)) for page, end in ends]
        pieces = [page.slots[part] for page, part in self.parts]
        self._starts = np.cumsum([0, *map(len, pieces)])
        # As bytes, since numpy copies records field by field.
        self.slots = np.frombuffer(b"".join(piece.view(np.uint8).data for piece in pieces), SLOT)

    def main_parts(self) -> list[tuple[Indexed, int, int]]:
        """Return each page, with where the slots of its main text start and stop."""
        pages = (page for page, _ in self.parts[: len(self.parts) // 2])
        starts = self._starts.tolist()
        return [(page, starts[at], starts[at + 1]) for at, page in enumerate(pages)]

    def hit(self, start: int, stop: int, score: float) -> Hit:
        part = int(np.searchsorted(self._starts, start, "right")) - 1
        page, own = self.parts[part][0], self.slots[start : min(stop, self._starts[part + 1])]
        ids = tuple(dict.fromkeys(own["glyph"].tolist()))
        x, y = own["point"][0].tolist()
        place = Place(page.id, page.name, int(own["column"][0]), int(own["line"][0]), ids, (x, y))
        before = self._read(max(start - CONTEXT, self._starts[part]), start).split("\n")[-1]
        after = self._read(stop, min(stop + CONTEXT, self._starts[part + 1])).split("\n")[0]
        verse = page.verses[own["verse"][0] - 1] if own["verse"][0] else ""
        return Hit(place, round(score, 4), before, self._read(start, stop), after, verse)

    def _read(self, start: int, stop: int) -> str:
        """The best reading, with a line feed where it breaks off."""
        slots = self.slots[start:stop]
        slots = slots[slots["skip"] > 0]
        return "".join(
            self._labels.get(letter, chr(letter)) if number else "\n"
            for letter, number in zip(
                slots["codes"][:, 0].tolist(), slots["line"].tolist(), strict=True
            )
        )

    @cached_property
    def _labels(self) -> dict[int, str]:
        spelled = ((codes_of(x, self._alphabet), x) for x in reversed(self._alphabet.labels))
        return {0: UNLABELLED} | {codes[0]: label for codes, label in spelled if len(codes) == 1}


def best_apart(starts: Array, stops: Array, costs: Array, most: int) -> list[int]:
    """The cheapest stretches, leaving out any that mostly repeats a cheaper one."""
    taken: set[int] = set()
    chosen: list[int] = []
    for at in np.lexsort((stops, costs)).tolist():
        stretch = range(starts[at], stops[at])
        if 2 * len(taken.intersection(stretch)) < len(stretch):
            taken.update(stretch)
            chosen.append(at)
            if len(chosen) == most:
                break
    return chosen
