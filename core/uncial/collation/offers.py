"""The letters that a restoration offers for each lacuna, and how well they fit."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from uncial.collation.identification import Candidate
from uncial.collation.lost_text import LostLetter
from uncial.document.page import Glyph, Line, Mark
from uncial.document.text import WRITTEN_MARKS
from uncial.reports.places import Place


class Side(StrEnum):
    START = "start"
    WITHIN = "within"
    END = "end"
    WHOLE = "whole line"


class Fit(StrEnum):
    FITS = "fits"
    LONG = "too long"
    SHORT = "too short"
    # No surviving letter says where the supplement stops, so its fitting proves nothing.
    CUT = "cut to fit"
    VERSE = "ends the verse"
    NOTHING = "nothing to supply"


class Standing(StrEnum):
    OFFERED = "offered"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    # The letters there are an editor's, and not from this tool.
    SUPPLIED = "supplied already"


@dataclass(frozen=True)
class Offer:
    """The edition's `letters` for one lacuna, which lies between the glyphs `before` and `after`
    and now holds those `inside`. `width` and `room` are in letters of the hand's usual width, and
    `pixels` are the letters' own widths. `doubt` is a reason to look twice. `opens_word` tells
    whether a word starts after it, where that is known. The edition may not be one that
    `has_words`."""

    place: Place
    line: Line
    side: Side
    letters: tuple[LostLetter, ...]
    before: Glyph | None
    inside: tuple[Glyph, ...]
    after: Glyph | None
    source: str
    pixels: tuple[float, ...]
    width: float
    room: float
    fit: Fit
    standing: Standing = Standing.OFFERED
    doubt: str = ""
    opens_word: bool | None = None
    has_words: bool = True

    @property
    def key(self) -> str:
        """Identifies the offer, even after a new reading of its line."""
        return f"{self.line.id} {self.side} {''.join(x.label for x in self.letters)}"

    @property
    def text(self) -> str:
        overline = WRITTEN_MARKS[Mark.OVERLINE]
        return "".join(
            (" " if x.starts_word and at > 0 else "")
            + x.label
            + (overline if x.is_overlined else "")
            for at, x in enumerate(self.letters)
        )

    @property
    def is_open(self) -> bool:
        """Whether it can be accepted."""
        return bool(self.letters) and self.standing in (Standing.OFFERED, Standing.REJECTED)

    @property
    def is_shown(self) -> bool:
        """Whether its letters count in its line."""
        return bool(self.letters) and self.standing != Standing.REJECTED

    @property
    def is_safe(self) -> bool:
        """Whether it is among those that are accepted together."""
        is_fitting = self.fit in (Fit.FITS, Fit.VERSE)
        return self.standing == Standing.OFFERED and is_fitting and not self.doubt

    @property
    def verdict(self) -> str:
        if self.fit not in (Fit.LONG, Fit.SHORT):
            return self.fit.value
        return f"{self.fit} by about {max(round(abs(self.width - self.room)), 1)}"


class RestoredLine(NamedTuple):
    """A line with its `offers`. `length` counts its letters with all of them, and is 0 if it has no
    place in the edition."""

    number: int
    line: Line
    offers: tuple[Offer, ...]
    length: int


class Restoration(NamedTuple):
    """One column as it would be restored if it is this `candidate`. Its lines had about `length`
    letters."""

    column: int
    candidate: Candidate
    lines: tuple[RestoredLine, ...]
    length: int
    remarks: tuple[str, ...] = ()

    @property
    def offers(self) -> list[Offer]:
        return [offer for line in self.lines for offer in line.offers]
