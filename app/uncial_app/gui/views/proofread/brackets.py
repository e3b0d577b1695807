"""A Leiden bracket that has been opened at the caret, and is not yet closed."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncial.document.page import Glyph, Mark
from uncial.document.text import ILLEGIBLE_SIGN, UNREAD_SIGN
from uncial.document.typed import gap_run

OPENING = {"[": Mark.SUPPLIED, "⟦": Mark.DELETED, "{": Mark.DELETED}
CLOSING = {"]": Mark.SUPPLIED, "⟧": Mark.DELETED, "}": Mark.DELETED}
GAP_SIGNS = f".…{UNREAD_SIGN}{ILLEGIBLE_SIGN}"


@dataclass
class Bracket:
    """It stands on a line `after` the letter with that id, or else at its start. `signs` are those
    of a gap that have been typed in it, as in [...] or [+++]."""

    mark: Mark
    line: int
    after: int | None
    signs: str = ""

    @property
    def opening(self) -> str:
        return next(sign for sign, mark in OPENING.items() if mark == self.mark)

    def slot(self, letters: Sequence[Glyph]) -> int | None:
        """How many letters stand before it; None once its neighbour has gone."""
        if self.after is None:
            return 0
        return next((at + 1 for at, x in enumerate(letters) if x.id == self.after), None)

    @property
    def gap(self) -> Glyph:
        """A lacuna, or an illegible place of so many letters."""
        return gap_run(sum(map(self.signs.count, (UNREAD_SIGN, ILLEGIBLE_SIGN))))
