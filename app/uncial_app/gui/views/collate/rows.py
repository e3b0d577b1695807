"""Differences as rows of a table. A codex has tens of thousands, so each is worded on demand."""

from collections.abc import Mapping, Sequence
from typing import overload

from uncial.collation.findings import Difference
from uncial_app.gui.widgets.concordance import Row

TITLES = "Reference", "Edition", "Manuscript", "Difference", "Certainty"
NOTHING = "—"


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


def _row(difference: Difference, titles: Mapping[int, str]) -> Row:
    place = difference.place
    cells = (
        (difference.reference, titles[place.page], f"col. {place.column}, line {place.line}"),
        (difference.edition or NOTHING,),
        (difference.manuscript or NOTHING,),
        (difference.description, difference.note or difference.letters),
        (f"doubtful: {difference.doubt}" if difference.doubt else "confident",),
    )
    return Row(place, ["\n".join(filter(None, lines)) for lines in cells])
