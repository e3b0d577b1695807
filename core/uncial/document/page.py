"""A page and what is written on it. Everything is immutable, so threads can share it."""

import os
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields, make_dataclass, replace
from enum import StrEnum
from typing import NamedTuple, cast

Point = tuple[float, float]

# The label of a box that the scholar says holds no letter.
NOT_A_LETTER = ""
# The label of a box that nobody has named yet.
UNLABELLED = "?"
# So a question mark that is really on the page needs another label.
QUESTION_MARK = "\uff1f"
DOUBTFUL_BELOW = 0.96

_IDS = random.Random()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_IDS.seed)


def new_id() -> int:
    """Random, so that glyphs can be made in any process before a project has seen them."""
    return _IDS.getrandbits(62)


class Box(NamedTuple):
    """Pixels of the upright page image; right and bottom are exclusive."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2


NO_BOX = Box(0, 0, 0, 0)


class Origin(StrEnum):
    """Who gave a glyph its label. Reading again replaces only predicted glyphs. An unplaced one
    comes from a transcription that has not been aligned with the ink, so its box is a guess."""

    PREDICTED = "predicted"
    ALIGNED = "aligned"
    CONFIRMED = "confirmed"
    UNPLACED = "unplaced"


_TRUSTED = frozenset({Origin.ALIGNED, Origin.CONFIRMED})


class Mark(StrEnum):
    OVERLINE = "overline"
    FINAL_NU = "final-nu"
    UNCERTAIN = "uncertain"
    DIAERESIS = "diaeresis"
    WORD_START = "word-start"
    JOINED = "joined"
    PARAGRAPHOS = "paragraphos"
    DELETED = "deleted"
    ERASED = "erased"
    SUPPLIED = "supplied"
    GAP = "gap"
    # Of a gap that a reading found: the surface is gone there.
    LOST = "lost"
    # The letter stands out into the margin; is enlarged; has a blank space before it.
    EKTHESIS = "ekthesis"
    INITIAL = "initial"
    SPACE = "space"
    # It follows the letter.
    APOSTROPHE = "apostrophe"
    # What an abbreviated word is, on each of its letters, where the scholar or a file has said so.
    NUMERAL = "numeral"
    NOMEN_SACRUM = "nomen-sacrum"


# Whether a word starts at a letter or runs on through it, where that has been said.
WORD_MARKS = frozenset({Mark.WORD_START, Mark.JOINED})
# Of a stretch of text, these belong to its first letter alone.
OPENING_MARKS = WORD_MARKS | {Mark.PARAGRAPHOS, Mark.EKTHESIS, Mark.INITIAL, Mark.SPACE}
WORD_KINDS = frozenset({Mark.NUMERAL, Mark.NOMEN_SACRUM})
# The scribe's own marks, which a reading finds.
SCRIBAL_MARKS = (
    Mark.OVERLINE, Mark.FINAL_NU, Mark.DIAERESIS, Mark.APOSTROPHE, Mark.EKTHESIS, Mark.INITIAL,
    Mark.SPACE,
)  # fmt: skip
STRUCK_MARKS = frozenset({Mark.DELETED, Mark.ERASED})
# What a text has at such a letter takes no room on the line.
ABSENT_MARKS = frozenset({Mark.SUPPLIED, Mark.GAP})
# The ink of such a letter says little about its shape.
UNSEEN_MARKS = frozenset({Mark.UNCERTAIN, Mark.ERASED, Mark.SUPPLIED, Mark.GAP})


class MarkChance(NamedTuple):
    """How likely it is that a letter has a mark, or that a word starts there."""

    mark: Mark
    probability: float


class Stand(StrEnum):
    """Where a part of a correction stands, as seen from the letter that holds it."""

    OVER = "over"
    # Over a further letter of the same span, whose word breaks are then the correction's.
    FURTHER = "further"
    BEFORE = "before"
    AFTER = "after"
    # Nowhere: the box is the corrector's ink, which was misread as a letter of the scribe's.
    MISREAD = "misread"


class Ink(NamedTuple):
    """A correction on the photograph. `text` is what is written there, `strips` has a PNG of each
    of its lines, and `traits` measure it. The rest is how it was proposed."""

    box: Box
    kind: str
    text: str
    confidence: float
    traits: tuple[float, ...] = ()
    strips: tuple[bytes, ...] = ()
    sureness: float = 0.0
    leans_on_edition: bool = False


class FormerState(NamedTuple):
    """What a letter gets back when a correction is withdrawn: how far it had been checked, and the
    `label` and `marks` that were found to be the corrector's. DELETED is among those if it was
    struck out already."""

    origin: Origin
    confidence: float
    label: str = ""
    marks: frozenset[Mark] = frozenset()
    chances: tuple[MarkChance, ...] = ()


class Correction(NamedTuple):
    """One letter's part of a correction, which lies along the letters that it changes and is held
    nowhere else. `text` is what the hand left there, in Leiden text with a space where a word
    starts; nothing, if it only struck the place out. The parts share an `id`, unless they came from
    another tool's file: then `entries` may number the places, as that file divides them, whose
    readings it is part of. The first has the `ink`, and says who it was `accepted_by`."""

    hand: str
    text: str
    stand: Stand = Stand.OVER
    id: int = 0
    ink: Ink | None = None
    accepted_by: str = ""
    former: FormerState | None = None
    entries: tuple[int, ...] = ()

    @property
    def replaces(self) -> bool:
        return self.stand in (Stand.OVER, Stand.FURTHER)


class Signature(NamedTuple):
    """Who checked something of a glyph. The `claim` is = and its label, or + or - and a mark."""

    name: str
    claim: str


class Credit(NamedTuple):
    """Who provides an image, on what terms, and from where."""

    attribution: str = ""
    rights: str = ""
    address: str = ""

    def __str__(self) -> str:
        return " · ".join(filter(None, self))


class Alternative(NamedTuple):
    label: str
    probability: float


@dataclass(frozen=True, slots=True)
class Glyph:
    """One letter on the page.

    `anchor` is the point on the line where the recogniser centres its window. `alternatives` are
    ranked by shape alone, so the first differs from `label` where context overruled it.
    `verse` is the reference of one that starts here. `form` is how an imported text spelled the
    letter, with its accents and the editor's punctuation, (expansions) and ⟨additions⟩, where the
    label says less. `extent` is about how many letters a gap stands for, where that has been
    recorded. `chances` are those of marks that nobody has checked: the letter has the likely
    ones among its `marks`, and lacks the others. A mark is `checked` once the scholar has said
    whether it is there, and it then teaches the model by how far its `former_chances` were out.
    A word break that was said is `checked` too. Neither says that the label is right.
    `corrections` are in the order in which their hands worked. `source` is the edition that a
    supplied letter was taken from. `signatures` say who checked it.
    """

    box: Box
    anchor: Point
    label: str
    origin: Origin = Origin.PREDICTED
    confidence: float = 1.0
    alternatives: tuple[Alternative, ...] = ()
    marks: frozenset[Mark] = frozenset()
    hand: str = ""
    corrections: tuple[Correction, ...] = ()
    note: str = ""
    id: int = field(default_factory=new_id)
    verse: str = ""
    form: str = ""
    extent: int = 0
    chances: tuple[MarkChance, ...] = ()
    checked: frozenset[Mark] = frozenset()
    former_chances: tuple[MarkChance, ...] = ()
    source: str = ""
    signatures: tuple[Signature, ...] = ()

    def at(self, box: Box, anchor: Point) -> "Glyph":
        """Copy the glyph to another `box` and `anchor`. `replace` is too slow for a whole codex."""
        return quick_glyph(
            box, anchor, self.label, self.origin, self.confidence, self.alternatives, self.marks,
            self.hand, self.corrections, self.note, self.id, self.verse, self.form, self.extent,
            self.chances, self.checked, self.former_chances, self.source, self.signatures,
        )  # fmt: skip

    def marked(self, marks: frozenset[Mark], chances: tuple[MarkChance, ...]) -> "Glyph":
        """Copy the glyph with other `marks` and `chances`, more quickly than `replace` does."""
        return quick_glyph(
            self.box, self.anchor, self.label, self.origin, self.confidence, self.alternatives,
            marks, self.hand, self.corrections, self.note, self.id, self.verse, self.form,
            self.extent, chances, self.checked, self.former_chances, self.source, self.signatures,
        )  # fmt: skip

    @property
    def is_placed(self) -> bool:
        return self.origin != Origin.UNPLACED

    @property
    def is_letter(self) -> bool:
        return self.label != NOT_A_LETTER

    @property
    def is_fixed(self) -> bool:
        return self.origin != Origin.PREDICTED

    @property
    def has_work(self) -> bool:
        """Whether it holds anything that reading its line could not give again."""
        return self.is_fixed or bool(self.checked)

    @property
    def teaches(self) -> bool:
        """Whether a model may learn from it: its label is trusted, and its ink is clear."""
        is_known = self.origin in _TRUSTED and self.label != UNLABELLED
        # A corrector's ink lies on or over it, and accepting his change did not check its label.
        is_altered = self.corrections or Mark.DELETED in self.marks
        return is_known and not (is_altered or self.marks & UNSEEN_MARKS)

    @property
    def is_unread(self) -> bool:
        """Whether it is a gap that the model left, and that the scholar has not yet looked at."""
        return Mark.GAP in self.marks and not (self.is_fixed or Mark.LOST in self.marks)

    @property
    def is_illegible(self) -> bool:
        """Whether it is a gap that takes room: an unread one, or one accepted with its extent."""
        is_there = Mark.GAP in self.marks and Mark.LOST not in self.marks
        return is_there and (self.extent > 0 or not self.is_fixed)

    @property
    def is_doubtful(self) -> bool:
        """Whether it is unconfirmed and unsure, as an aligned letter is if its ink disagrees."""
        return self.origin != Origin.CONFIRMED and self.confidence < DOUBTFUL_BELOW

    @property
    def mark_doubts(self) -> dict[Mark, float]:
        """For each unchecked mark, the chance that the letter is wrong to have it or to lack it."""
        return {mark: 1 - p if mark in self.marks else p for mark, p in self.chances}

    @property
    def doubtful_marks(self) -> list[Mark]:
        """The marks that are unsure, there or not. WORD_START stands for a doubtful word break."""
        return [mark for mark, doubt in self.mark_doubts.items() if 1 - doubt < DOUBTFUL_BELOW]

    @property
    def shape_label(self) -> str:
        return self.alternatives[0].label if self.alternatives else self.label

    @property
    def is_overruled(self) -> bool:
        return not self.is_fixed and self.shape_label != self.label


_Unfrozen = make_dataclass("_Unfrozen", [x.name for x in fields(Glyph)], slots=True)


def quick_glyph(*values: object) -> Glyph:
    """Make a glyph from the `values` of all its fields in order, four times as fast as `Glyph`."""
    glyph = _Unfrozen(*values)
    glyph.__class__ = Glyph
    return cast(Glyph, glyph)


@dataclass(frozen=True, slots=True)
class Line:
    """`path` runs through the middle of the letters in reading direction; `pitch` is the distance
    to the neighbouring lines in pixels, and the unit of size for everything on the line.
    A line `is_whole` if a transcription gave all its letters, so that reading adds none, and
    `is_divided` if all its word breaks are marked, so that none is proposed."""

    path: tuple[Point, ...]
    pitch: float
    glyphs: tuple[Glyph, ...] = ()
    section: str = ""
    id: int = field(default_factory=new_id)
    is_whole: bool = False
    is_divided: bool = False

    @property
    def letters(self) -> tuple[Glyph, ...]:
        return tuple(glyph for glyph in self.glyphs if glyph.is_letter)

    def in_order(self, glyphs: Iterable[Glyph]) -> tuple[Glyph, ...]:
        """Sort `glyphs` by their anchors, in this line's direction of reading."""
        (start_x, start_y), (end_x, end_y) = self.path[0], self.path[-1]
        across, down = end_x - start_x, end_y - start_y
        return tuple(
            sorted(glyphs, key=lambda g: (g.anchor[0] * across + g.anchor[1] * down, g.id))
        )


class RegionKind(StrEnum):
    COLUMN = "column"
    TITLE = "title"
    MARGIN = "margin"
    INTERLINEAR = "interlinear"
    FRAGMENT = "fragment"


@dataclass(frozen=True, slots=True)
class Region:
    """A column of the main text, or writing that is kept apart from it."""

    kind: RegionKind
    lines: tuple[Line, ...]


class Orientation(NamedTuple):
    """What makes a file's image upright: it is mirrored left to right, then turned anticlockwise,
    and a negative is inverted."""

    quarter_turns: int = 0
    is_mirrored: bool = False
    is_negative: bool = False

    def turned(self, quarter_turns: int) -> "Orientation":
        """Return the orientation that turns the upright image `quarter_turns` anticlockwise."""
        return self._replace(quarter_turns=(self.quarter_turns + quarter_turns) % 4)

    def mirrored(self) -> "Orientation":
        """Return the orientation that mirrors the upright image, which reverses its turns."""
        return Orientation(-self.quarter_turns % 4, not self.is_mirrored, self.is_negative)

    def inverted(self) -> "Orientation":
        return self._replace(is_negative=not self.is_negative)


@dataclass(frozen=True, slots=True)
class Page:
    """Regions are in reading order. The upright image is the file's, after its EXIF orientation
    and then the page's own `orientation`; `width` and `height` are the upright image's, and
    `pitch` is the usual distance between its lines. Lines are sought only within its `crop`, which
    changes no coordinates. A page `is_text_only` if it came with no coordinates, so that its size
    and lines are made up. One that `is_from_foot` came with rows counted from the foot of an image
    that it still lacks."""

    name: str
    width: int
    height: int
    regions: tuple[Region, ...] = ()
    quarter_turns: int = 0
    pitch: float = 40.0
    citation: str = ""
    pixels_per_mm: float | None = None
    is_text_only: bool = False
    is_from_foot: bool = False
    is_mirrored: bool = False
    is_negative: bool = False
    crop: Box | None = None
    is_palimpsest: bool = False
    # The scholar wants the likeliest letters, however unlikely they are.
    is_read_anyway: bool = False
    # The passage that the scholar has said each column is, or nothing.
    passages: tuple[str, ...] = ()
    # The keys of the restorations that the scholar has rejected.
    rejected: tuple[str, ...] = ()
    # The verses that would stand here, but that its file says the manuscript never had.
    absent: tuple[str, ...] = ()

    @property
    def orientation(self) -> Orientation:
        return Orientation(self.quarter_turns, self.is_mirrored, self.is_negative)

    @property
    def framing(self) -> "Page":
        """The page with only what its upright image and its ink depend on, besides the file."""
        bare = replace(self, regions=(), citation="", pixels_per_mm=None, is_read_anyway=False)
        return replace(bare, passages=(), rejected=(), absent=())

    def held(self, orientation: Orientation) -> "Page":
        """Return the page with another `orientation`, and the same coordinates."""
        turns, is_mirrored, is_negative = orientation
        return replace(self, quarter_turns=turns, is_mirrored=is_mirrored, is_negative=is_negative)

    @property
    def columns(self) -> tuple[Region, ...]:
        return tuple(region for region in self.regions if region.kind == RegionKind.COLUMN)

    @property
    def asides(self) -> tuple[Region, ...]:
        return tuple(region for region in self.regions if region.kind != RegionKind.COLUMN)

    @property
    def main_lines(self) -> tuple[Line, ...]:
        return tuple(line for column in self.columns for line in column.lines)

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(line for region in self.regions for line in region.lines)

    def glyphs(self) -> Iterator[Glyph]:
        return (glyph for line in self.lines for glyph in line.glyphs)

    def find(self, glyph_id: int) -> tuple[Line, Glyph] | None:
        """Return the glyph with this `glyph_id`, after its line; None if the page has none."""
        return next(((x, g) for x in self.lines for g in x.glyphs if g.id == glyph_id), None)

    def running(self, right_to_left: bool) -> "Page":
        """Return the page with its lines and columns running `right_to_left`, or else
        rightwards."""

        def is_wrong(line: Line) -> bool:
            return not line.is_whole and (line.path[0] > line.path[-1]) != right_to_left

        def turned(line: Line) -> Line:
            return replace(line, path=line.path[::-1], glyphs=line.glyphs[::-1])

        if not any(map(is_wrong, self.lines)):
            return self
        columns = _reversed(self.columns) if all(map(is_wrong, self.lines)) else self.columns
        regions = (
            replace(region, lines=tuple(turned(x) if is_wrong(x) else x for x in region.lines))
            for region in columns + self.asides
        )
        return replace(self, regions=tuple(regions))

    def with_lines(self, change: Callable[[Line], Line]) -> "Page":
        """Return the page with `change` applied to every line."""
        regions = (replace(r, lines=tuple(map(change, r.lines))) for r in self.regions)
        return replace(self, regions=tuple(regions))

    def with_glyphs(self, by_line: dict[int, tuple[Glyph, ...]]) -> "Page":
        """Return the page with new glyphs on some lines. `by_line` has them by the line's id."""
        return self.with_lines(lambda x: replace(x, glyphs=by_line[x.id]) if x.id in by_line else x)


def _reversed(columns: tuple[Region, ...]) -> tuple[Region, ...]:
    """From the other side. Of pages that lie one above another, the upper stays first."""
    tiers: list[list[Region]] = []
    foot = 0.0
    for column in columns:
        levels = [y for line in column.lines for _, y in line.path] or [foot]
        if not tiers or min(levels) > foot:
            tiers.append([])
        tiers[-1].insert(0, column)
        foot = max(foot, *levels)
    return tuple(column for tier in tiers for column in tier)
