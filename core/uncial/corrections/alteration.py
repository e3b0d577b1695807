"""One thing that a later hand did to a page, and the letters of the main text that it concerns."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from uncial.document.page import Box, Glyph, Line, Page, Point
from uncial.document.text import written
from uncial.project.edits import point_on

CONTEXT_LETTERS = 7


class Kind(StrEnum):
    INTERLINEAR = "interlinear"
    LINE_END = "line-end"
    MARGIN = "margin"
    TITLE = "title"
    NUMBER = "number"
    DELETION = "deletion"
    OVERWRITTEN = "overwritten"
    TRANSPOSITION = "transposition"
    FINAL_STROKE = "final-stroke"

    @property
    def is_outside_text(self) -> bool:
        return self not in (Kind.DELETION, Kind.OVERWRITTEN, Kind.TRANSPOSITION, Kind.FINAL_STROKE)


class Status(StrEnum):
    """An edited one has been drawn, changed or named by the scholar, but not yet accepted."""

    PROPOSED = "proposed"
    EDITED = "edited"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Spot(NamedTuple):
    """A stretch of the main text, between two points on its lines. For an addition they are the
    same. `stop` is on the `last_line`, if that is another. Points outlast a new reading of a line,
    as its glyphs do not."""

    line: int
    start: Point
    stop: Point
    last_line: int = 0


@dataclass(frozen=True)
class Alteration:
    """`text` has a space between its lines, and `strips` a PNG of each. `traits` measure its ink
    and its letters. `hand` is the scholar's name for its writer. `recorded` has, for an accepted
    one, the id of each glyph that it was entered on, with what it added there.

    `reading` is what stands in its spot afterwards, with a space wherever a word starts, at either
    end too. `confidence` is that it is a later hand's work at all, and `sureness` that its spot and
    its reading are exactly right. It `leans_on_edition` if it would not be proposed without one.
    `misread` are the stretches of main lines whose letters are only a reading of this ink."""

    box: Box
    kind: Kind
    text: str
    confidence: float
    spot: Spot | None = None
    traits: tuple[float, ...] = ()
    strips: tuple[bytes, ...] = field(default=(), repr=False)
    status: Status = Status.PROPOSED
    hand: str = ""
    recorded: tuple[tuple[int, str], ...] = ()
    reading: str = ""
    sureness: float = 0.0
    leans_on_edition: bool = False
    misread: tuple[Spot, ...] = ()

    def claims(self, glyph: Glyph) -> bool:
        """Whether a letter of the main line is only a misreading of this writing."""
        # The box has some room round the ink, in which the scribe's last letter may end.
        room = 0.25 * min(self.box.height, self.box.width, glyph.box.height)
        is_inside = self.box.left + room < glyph.anchor[0] < self.box.right - room
        is_level = self.kind == Kind.MARGIN and self.box.top < glyph.anchor[1] < self.box.bottom
        return (self.kind == Kind.LINE_END or is_level) and is_inside and not glyph.is_fixed


class Setting(NamedTuple):
    """Where a spot lies: the scribe's letters of its line, and which of them it covers. `column`
    and `number` count from 1."""

    column: int
    number: int
    line: Line
    letters: list[Glyph]
    covered: range


def along(line: Line, x: float) -> float:
    """Grows in the direction of reading."""
    return x if line.path[0][0] <= line.path[-1][0] else -x


def distance_to(line: Line, point: Point) -> float:
    return math.dist(point_on(line, point[0]), point)


def scribes_letters(line: Line, alteration: Alteration) -> list[Glyph]:
    return [glyph for glyph in line.letters if not alteration.claims(glyph)]


def setting_of(alteration: Alteration, page: Page) -> Setting | None:
    """If its line has been found anew, the one that runs there now."""
    spot = alteration.spot
    lines = [(c, n, x) for c, col in enumerate(page.columns, 1) for n, x in enumerate(col.lines, 1)]
    if spot is None or not lines:
        return None
    found = next((x for x in lines if x[2].id == spot.line), None)
    column, number, line = found or min(lines, key=lambda x: distance_to(x[2], spot.start))
    letters = scribes_letters(line, alteration)
    first, last = (
        sum(along(line, glyph.anchor[0]) < along(line, point[0]) for glyph in letters)
        for point in spot[1:3]
    )
    return Setting(column, number, line, letters, range(first, max(first, last)))


def spot_at(line: Line, letters: list[Glyph], covered: range) -> Spot:
    def slot(at: int) -> Point:
        if not letters:
            return line.path[0]
        before, after = letters[max(at - 1, 0)].anchor, letters[min(at, len(letters) - 1)].anchor
        beyond = along(line, 0.3 * line.pitch) * ((at >= len(letters)) - (at <= 0))
        x = (before[0] + after[0]) / 2 + beyond
        return round(x, 1), point_on(line, x)[1]

    return Spot(line.id, slot(covered.start), slot(covered.stop))


def effect_of(alteration: Alteration, setting: Setting | None) -> str:
    if setting is None or not (setting.covered or alteration.text):
        return ""
    return "adds" if not setting.covered else "replaces" if alteration.text else "deletes"


def before_and_after(alteration: Alteration, setting: Setting | None) -> tuple[str, str]:
    """A few letters of the line as the scribe wrote them and as the corrector left them, with what
    differs between angle brackets."""
    if setting is None:
        return "", ""
    letters, start, stop = setting.letters, setting.covered.start, setting.covered.stop
    head = written(letters[max(0, start - CONTEXT_LETTERS) : start])
    tail = written(letters[stop : stop + CONTEXT_LETTERS])
    before, after = written(letters[start:stop]), alteration.text.replace(" ", "")
    return f"{head}⟨{before}⟩{tail}", f"{head}⟨{after}⟩{tail}"
