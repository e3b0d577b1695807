"""One thing that a later hand did to a page, and the letters of the main text that it concerns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from uncial.document.corrections import passages
from uncial.document.page import Box, Glyph, Line, Page, Point, new_id
from uncial.document.text import written
from uncial.project.edits import point_on

CONTEXT_LETTERS = 7


class Kind(StrEnum):
    """What a later hand did, or where it wrote."""

    INTERLINEAR = "interlinear"
    LINE_END = "line-end"
    MARGIN = "margin"
    TITLE = "title"
    NUMBER = "number"
    DELETION = "deletion"
    OVERWRITTEN = "overwritten"
    TRANSPOSITION = "transposition"
    FINAL_STROKE = "final-stroke"
    # Typed or imported, so that its ink is not known.
    TRANSCRIBED = "transcribed"

    @property
    def is_outside_text(self) -> bool:
        return self in (Kind.INTERLINEAR, Kind.LINE_END, Kind.MARGIN, Kind.TITLE, Kind.NUMBER)


class Status(StrEnum):
    """How far the scholar has decided on an alteration. An edited one has been drawn, changed or
    named, but not yet accepted."""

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
    """One thing that a later hand did to a page, whether proposed by the model or decided on.

    One that has been accepted into the text is only a view of the page's record with its `id`.

    Attributes:
        box: Round its ink, in pixels of the upright page.
        kind: What was done, or where.
        text: What its ink says, with a space between its lines.
        confidence: The chance that it is a later hand's work at all.
        spot: The stretch of the main text that it changes, if any.
        traits: Measures of its ink and letters, for telling hands apart.
        strips: A PNG of each of its lines.
        hand: The scholar's name for its writer.
        recorded: For an accepted title or note, the id and label of each letter that it became.
        reading: What stands in its spot afterwards, with a space wherever a word starts, at either
            end too.
        sureness: The chance that its spot and its reading are exactly right.
        leans_on_edition: Whether it would not be proposed without an edition.
        misread: The stretches of main lines whose letters are only a reading of this ink.
    """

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
    id: int = 0
    accepted_by: str = ""

    @property
    def is_worked_out(self) -> bool:
        """Whether its `reading` and `misread` have been given. If not, its ink stands for them."""
        return bool(self.id or self.sureness or self.reading or self.misread)

    @property
    def result(self) -> str:
        """What stands in its spot afterwards."""
        return self.reading if self.is_worked_out else self.text.replace(" ", "")

    @property
    def is_in_text(self) -> bool:
        return self.status == Status.ACCEPTED and self.spot is not None

    def is_same(self, other: "Alteration") -> bool:
        """Whether both are of one correction, whatever has been decided about it."""
        if self.id and other.id:
            return self.id == other.id
        return (self.box, self.kind) == (other.box, other.kind)

    def claims(self, glyph: Glyph, line: Line) -> bool:
        """Whether a letter of a main line is only a misreading of this writing."""
        if glyph.has_work:
            return False
        if self.is_worked_out:
            return any(_holds(spot, glyph, line) for spot in self.misread)
        # The box has some room round the ink, in which the scribe's last letter may end.
        room = 0.25 * min(self.box.height, self.box.width, glyph.box.height)
        is_inside = self.box.left + room < glyph.anchor[0] < self.box.right - room
        is_level = self.kind == Kind.MARGIN and self.box.top < glyph.anchor[1] < self.box.bottom
        is_own_line = self.spot is None or _is_on(self.spot, line)
        return (self.kind == Kind.LINE_END or is_level) and is_inside and is_own_line


def _is_on(spot: Spot, line: Line) -> bool:
    """Its line may have been found anew."""
    return (
        spot.line == line.id
        or abs(point_on(line, spot.start[0])[1] - spot.start[1]) < line.pitch / 2
    )


def _holds(spot: Spot, glyph: Glyph, line: Line) -> bool:
    left, right = sorted((spot.start[0], spot.stop[0]))
    return left <= glyph.anchor[0] <= right and _is_on(spot, line)


class Setting(NamedTuple):
    """Where a spot lies: the scribe's letters of its `lines`, and which of them it covers. `line`
    is the first of those. `column` and `number` count from 1; an aside's column is 0."""

    column: int
    number: int
    line: Line
    letters: list[Glyph]
    covered: range
    lines: Sequence[Line] = ()

    @property
    def changed(self) -> list[Glyph]:
        return self.letters[self.covered.start : self.covered.stop]


def along(line: Line, x: float) -> float:
    """Grows in the direction of reading."""
    return x if line.path[0][0] <= line.path[-1][0] else -x


def distance_to(line: Line, point: Point) -> float:
    return math.dist(point_on(line, point[0]), point)


def scribes_letters(line: Line, alteration: Alteration) -> list[Glyph]:
    return [glyph for glyph in line.letters if not alteration.claims(glyph, line)]


def passage_of(line_id: int, page: Page) -> tuple[Line, ...]:
    """The lines over which a spot on this one may run."""
    own = (lines for lines in passages(page) if any(line.id == line_id for line in lines))
    return next(own, page.main_lines)


def setting_of(alteration: Alteration, page: Page) -> Setting | None:
    """Find the lines and letters of `page` that the spot of `alteration` covers, or None if it has
    no spot there. If one of its lines has been found anew, the line that now runs there stands
    in."""
    spot = alteration.spot
    if spot is None or not (lines := passage_of(spot.line, page)):
        return None
    first = _position(spot.line, spot.start, lines)
    last = max(first, _position(spot.last_line, spot.stop, lines)) if spot.last_line else first
    own = [scribes_letters(line, alteration) for line in lines[first : last + 1]]
    start = _letters_before(spot.start, own[0], lines[first])
    stop = sum(map(len, own[:-1])) + _letters_before(spot.stop, own[-1], lines[last])
    column, number = 0, first + 1
    for at, region in enumerate(page.columns, 1):
        if lines[first].id in (ids := [line.id for line in region.lines]):
            column, number = at, ids.index(lines[first].id) + 1
    letters, covered = [x for each in own for x in each], range(start, max(start, stop))
    return Setting(column, number, lines[first], letters, covered, lines[first : last + 1])


def _position(line_id: int, point: Point, lines: Sequence[Line]) -> int:
    ids = [line.id for line in lines]
    if line_id in ids:
        return ids.index(line_id)
    return min(range(len(lines)), key=lambda at: distance_to(lines[at], point))


def _letters_before(point: Point, letters: Sequence[Glyph], line: Line) -> int:
    return sum(along(line, glyph.anchor[0]) < along(line, point[0]) for glyph in letters)


def worked_out(alteration: Alteration, page: Page) -> Alteration:
    """Return `alteration` ready to be changed: with an id, and with its `reading` and `misread`
    filled in from its ink and the `page`."""
    if alteration.is_worked_out:
        return alteration if alteration.id else replace(alteration, id=new_id())
    setting = setting_of(alteration, page)
    own = [(x, g) for x in (setting.lines if setting else ()) for g in x.letters]
    misread = tuple(spot_on(line, g) for line, g in own if alteration.claims(g, line))
    return replace(alteration, reading=alteration.result, misread=misread, id=new_id())


def spot_on(line: Line, glyph: Glyph) -> Spot:
    """Close round one letter."""
    (x, y), reach = glyph.anchor, along(line, 0.15 * line.pitch)
    return Spot(line.id, (round(x - reach, 1), y), (round(x + reach, 1), y))


def spot_from(first: Spot, last: Spot) -> Spot:
    """Return the spot from the start of `first` to the end of `last`."""
    return Spot(first.line, first.start, last.stop, 0 if last.line == first.line else last.line)


def spot_at(line: Line, letters: list[Glyph], covered: range) -> Spot:
    """Return the spot on `line` that spans the positions `covered` among its `letters`. An empty
    range gives the point between two letters."""

    def slot(at: int) -> Point:
        if not letters:
            return line.path[0]
        before, after = letters[max(at - 1, 0)].anchor, letters[min(at, len(letters) - 1)].anchor
        beyond = along(line, 0.3 * line.pitch) * ((at >= len(letters)) - (at <= 0))
        x = (before[0] + after[0]) / 2 + beyond
        return round(x, 1), point_on(line, x)[1]

    return Spot(line.id, slot(covered.start), slot(covered.stop))


def effect_of(alteration: Alteration, setting: Setting | None) -> str:
    """Say whether `alteration` "adds", "replaces" or "deletes" in its `setting`. Return "" if it
    does none of these."""
    if setting is None:
        return ""
    if not alteration.result.strip():
        return "deletes" if setting.covered or alteration.is_in_text else ""
    return "replaces" if setting.covered else "adds"


def before_and_after(alteration: Alteration, setting: Setting | None) -> tuple[str, str]:
    """A few letters of the line as the scribe wrote them and as the corrector left them, with what
    differs between angle brackets."""
    if setting is None:
        return "", ""
    letters, start, stop = setting.letters, setting.covered.start, setting.covered.stop
    head = written(letters[max(0, start - CONTEXT_LETTERS) : start])
    tail = written(letters[stop : stop + CONTEXT_LETTERS])
    before, after = written(letters[start:stop]), alteration.result.replace(" ", "")
    return f"{head}⟨{before}⟩{tail}", f"{head}⟨{after}⟩{tail}"
