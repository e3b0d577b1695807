"""One place where two versions of a page differ."""

from dataclasses import dataclass
from enum import StrEnum

from uncial.document.page import Mark

# What a point or a filler is called among the marks.
SIGN = "sign"


class Kind(StrEnum):
    LETTER = "letter"
    MARK = "mark"
    WORD = "word"
    CORRECTION = "correction"
    NOTE = "note"
    PAGE = "page"


class Topic(StrEnum):
    """What is changed in settling it. A point is a glyph, though it is listed as a mark."""

    GLYPHS = "glyphs"
    MARK = "mark"
    # A sign that an imported text has after a letter.
    FORM = "form"
    WORD = "word"
    CORRECTION = "correction"
    RECORD = "record"


@dataclass(frozen=True)
class Difference:
    """One place where two versions differ.

    Attributes:
        span: Its place among the pairs of letters.
        a, b: What the two have there.
        said: For each side, whether its reading is a transcriber's rather than the model's.
        what: Names the mark or the record.
        key: Identifies it for as long as the second version and the first's reading stay the same.
        handed_on: Marks that the next letter has only because the letters before it are lacking.
    """

    kind: Kind
    topic: Topic
    span: range
    a: str
    b: str
    said: tuple[bool, bool]
    what: str = ""
    key: str = ""
    handed_on: frozenset[Mark] = frozenset()
