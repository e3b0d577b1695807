"""Differences as rows of a table. A codex has tens of thousands, so each is worded on demand."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, overload

from uncial.collation.findings import Difference
from uncial.document.alphabet import bare
from uncial_app.gui.widgets.concordance import Row

TITLES = (
    "Reference",
    "Edition",
    "Manuscript",
    "Difference",
    "Certainty",
    "Witnesses",
    "The ink has it",
)
WITNESSES, SETTLE = 5, 6
NOTHING = "—"


_ORDERS: tuple[Callable[[Difference], Any], ...] = (
    lambda x: (x.words.start, x.words.stop),
    lambda x: bare(x.edition),
    lambda x: bare(x.manuscript).replace("ϲ", "σ"),
    lambda x: (x.description, x.letters),
    lambda x: x.doubt,
    lambda x: (not x.singular, len(x.agree), x.agree),
    lambda x: not x.doubt,
)


def in_order(differences: Sequence[Difference], column: int, is_reversed: bool) -> list[Difference]:
    """By the last column, or by none, they are as in the manuscript."""
    if 0 <= column < len(_ORDERS):
        return sorted(differences, key=_ORDERS[column], reverse=is_reversed)
    return list(differences[:: -1 if is_reversed and column > 0 else 1])


class Rows(Sequence[Row]):
    def __init__(self, differences: Sequence[Difference], titles: Mapping[int, str]) -> None:
        self.differences, self.titles = differences, titles

    def __len__(self) -> int:
        return len(self.differences)

    @overload
    def __getitem__(self, at: int) -> Row: ...

    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...

    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            return [_row(x, self.titles) for x in self.differences[at]]
        return _row(self.differences[at], self.titles)


def _support(difference: Difference) -> tuple[str, ...]:
    lists = {
        "agree": difference.agree,
        "differ": difference.differ,
        "lacunose": difference.lacunose,
    }
    lines = (f"{name}: {' '.join(sigla)}" for name, sigla in lists.items() if sigla)
    return "singular" * difference.singular, *lines


def _row(difference: Difference, titles: Mapping[int, str]) -> Row:
    place = difference.place
    cells = (
        (difference.reference, titles[place.page], f"col. {place.column}, line {place.line}"),
        (difference.edition or NOTHING,),
        (difference.manuscript or NOTHING,),
        (difference.description, difference.note or difference.letters),
        (f"doubtful: {difference.doubt}" if difference.doubt else "confident",),
        _support(difference),
        ("?" * bool(difference.doubt),),
    )
    return Row(place, ["\n".join(filter(None, lines)) for lines in cells])
