"""One transcriber's version of a page, and what was said on it rather than left to the model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from uncial.comparison.pairing import Letter
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import to_file, to_upright
from uncial.document.page import WORD_MARKS, Box, Glyph, Mark, Page
from uncial.project.page_rows import Row
from uncial.reading.language import LanguageModel
from uncial.reading.words import word_chances

# By the id of each letter, whether a word is proposed to start there.
Starts = Mapping[int, bool]
Divider = Callable[[Page], Starts]


@dataclass(frozen=True)
class Side:
    """One version of a page.

    `decided` are the rows of the corrections that were rejected or edited, and `unrecorded` the
    marks that its file cannot hold. Without a way to `divide` it, only the word breaks that have
    been said are compared.
    """

    page: Page
    decided: Sequence[Row] = ()
    unrecorded: frozenset[str] = frozenset()
    divide: Divider | None = None

    @cached_property
    def proposed(self) -> Starts:
        return self.divide(self.page) if self.divide else {}

    def says_mark(self, glyph: Glyph, mark: Mark) -> bool:
        is_settled = glyph.is_fixed and mark not in glyph.mark_doubts
        return mark not in self.unrecorded and (mark in glyph.checked or is_settled)

    def has_decided_in(self, box: Box, frame: Page) -> bool:
        """Return whether a correction in this `box` was rejected or edited. `frame` is the page
        whose pixels the box is in."""
        move = to_upright(to_file(frame)[1], frame.orientation)[0]
        points = (move((row[1], row[2])) for row in self.decided)
        return any(box.left <= x <= box.right and box.top <= y <= box.bottom for x, y in points)


def divider(alphabet: Alphabet, language: Callable[[], LanguageModel | None]) -> Divider:
    """The `language` is loaded only if it is needed."""

    def divide(page: Page) -> Starts:
        if not (words := language()) or not len(words.word_counts):
            return {}
        passages = page.main_lines, *(aside.lines for aside in page.asides)
        chances = (x for lines in passages for x in word_chances(lines, alphabet, words).items())
        return {key: chance > 0.5 for key, chance in chances}

    return divide


def said_start(letter: Letter) -> bool | None:
    """Whether a word starts there, if that has been said. A divided line need not say so of its
    first letter."""
    glyph, line = letter.glyph, letter.line
    if glyph.marks & WORD_MARKS:
        return Mark.WORD_START in glyph.marks
    if not line.is_divided:
        return None
    first = next((x.id for x in line.glyphs if x.label.isalpha()), None)
    return None if glyph.id == first else False


def says_nothing_is_between(before: Letter | None, after: Letter | None) -> bool:
    """Whether the transcriber vouches that no letter is missing between two letters."""
    ends = [x for x in (before, after) if x]
    if ends and all(x.glyph.is_fixed for x in ends):
        return True
    if before and after and before.line is after.line and before.line.is_whole:
        return True
    beside = ((x, step) for x, step in ((before, 1), (after, -1)) if x)
    return any(_is_deleted_beside(x, step) for x, step in beside)


def _is_deleted_beside(letter: Letter, step: int) -> bool:
    glyphs = letter.line.glyphs
    at = [glyph.id for glyph in glyphs].index(letter.glyph.id) + step
    return 0 <= at < len(glyphs) and not glyphs[at].is_letter
