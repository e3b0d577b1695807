"""What a leaf in print is made of."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, StrEnum, auto
from itertools import groupby
from typing import NamedTuple

from uncial.document.page import Glyph, Mark
from uncial.document.text import composed, pieces
from uncial.formats.markup import printable
from uncial.formats.writers.records import UNREAD_COLOUR

OVERLINE, UNDERDOT, FINAL_STROKE = "\u0305", "\u0323", "\u00af"
BLANK, HYPHEN, PARAGRAPHOS, DOUBTFUL_BREAK = "\u2003", "-", "\u2014", "\u00a6"
DOUBT_COLOUR = "#b85c00"
# In ems of the text: the sizes of other type, and how far a line stands out.
INITIAL_SIZE, SMALL_SIZE, EKTHESIS = 1.35, 0.62, 0.9
_CLUSTER = re.compile(".[\u0300-\u036f]*", re.S)


class Role(StrEnum):
    TEXT = auto()
    # What a later hand changed or wrote.
    CHANGED = auto()
    UNREAD = auto()
    # What the editor adds, and a sign of doubt.
    EDITOR = auto()
    VERSE = auto()
    QUERY = auto()
    # It stands between the lines.
    RAISED = auto()


COLOURS = {
    Role.TEXT: "#000000",
    Role.RAISED: "#000000",
    Role.CHANGED: "#1c56b3",
    Role.UNREAD: UNREAD_COLOUR,
    Role.EDITOR: "#77726a",
    Role.VERSE: "#1f1d1a",
    Role.QUERY: DOUBT_COLOUR,
}


class Doubt(Enum):
    """Told by the line beneath, so that it survives a printer without colour."""

    NONE = auto()
    LETTER = auto()
    MARK = auto()


class Piece(NamedTuple):
    """A letter with its marks, or other text. A later hand's reading may stand `above` it."""

    text: str
    role: Role = Role.TEXT
    doubt: Doubt = Doubt.NONE
    is_initial: bool = False
    above: str = ""

    @property
    def colour(self) -> str:
        is_amber = self.doubt == Doubt.LETTER and self.role == Role.TEXT
        return DOUBT_COLOUR if is_amber else COLOURS[self.role]

    @property
    def size(self) -> float:
        return SMALL_SIZE if self.role == Role.VERSE else INITIAL_SIZE if self.is_initial else 1


Pieces = tuple[Piece, ...]


class SetLine(NamedTuple):
    """A line as it is printed. Its `lead` stands before it in the margin, and its `number` before
    that."""

    text: Pieces
    lead: Pieces = ()
    is_hanging: bool = False
    number: str = ""


class Block(NamedTuple):
    """A column, or the margin beside one, with its lines by their rows."""

    lines: dict[int, SetLine]
    is_margin: bool


class SetPage(NamedTuple):
    """A page as it is printed.

    `blocks` are in reading order. Each line of the `head` and the `foot` has the position of the
    block that it starts at. `notes` are paragraphs.
    """

    title: str
    heading: str
    credit: str
    blocks: tuple[Block, ...]
    head: tuple[tuple[int, SetLine], ...]
    foot: tuple[tuple[int, SetLine], ...]
    notes: tuple[Pieces, ...]
    right_to_left: bool

    @property
    def rows(self) -> int:
        return 1 + max((row for block in self.blocks for row in block.lines), default=-1)


class Sign(NamedTuple):
    """A character with its accents, apart from the marks that fonts would print into a capital."""

    text: str
    is_overlined: bool
    is_dotted: bool

    @property
    def is_accented(self) -> bool:
        return len(unicodedata.normalize("NFD", self.text)) > 1


def in_print(letters: Sequence[Glyph]) -> list[str]:
    """Return the text of each of the `letters`, with its marks and brackets but with no space
    before it."""
    joined_up = [replace(glyph, marks=glyph.marks - {Mark.WORD_START}) for glyph in letters]
    return list(map(printable, pieces(joined_up)))


def signs_of(text: str) -> Iterator[Sign]:
    for cluster in _CLUSTER.findall(text):
        bare = composed(cluster.replace(OVERLINE, "").replace(UNDERDOT, ""))
        yield Sign(bare, OVERLINE in cluster, UNDERDOT in cluster)


def joined(parts: Sequence[Piece]) -> Iterator[Piece]:
    """Neighbours that look alike as one, unless something stands above them."""
    for _, run in groupby(enumerate(parts), lambda x: x[0] if x[1].above else x[1][1:]):
        alike = [piece for _, piece in run]
        yield alike[0]._replace(text="".join(piece.text for piece in alike))
