"""Differences as rows of a table. A codex has tens of thousands, so each is worded on demand."""

from collections.abc import Sequence
from typing import overload

from uncial.collation.findings import Difference
from uncial_app.gui.widgets.concordance import Row

TITLES = "Reference", "Edition", "Manuscript", "Difference", "Certainty"
NOTHING = "—"


class Rows(Sequence[Row]):
    def __init__(self, differences: Sequence[Difference]) -> None:
        self.differences = differences

    def __len__(self) -> int:
        return len(self.differences)

    @overload
    def __getitem__(self, at: int) -> Row: ...

    @overload
    def __getitem__(self, at: slice) -> list[Row]: ...

    def __getitem__(self, at: int | slice) -> Row | list[Row]:
        if isinstance(at, slice):
            return [*map(_row, self.differences[at])]
        return _row(self.differences[at])


def _row(difference: Difference) -> Row:
    place = difference.place
    cells = (
        (difference.reference, place.name, f"col. {place.column}, line {place.line}"),
        (difference.edition or NOTHING,),
        (difference.manuscript or NOTHING,),
        (difference.description, difference.note or difference.letters),
        (f"doubtful: {difference.doubt}" if difference.doubt else "confident",),
    )
    return Row(place, ["\n".join(filter(None, lines)) for lines in cells])
