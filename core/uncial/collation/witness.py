"""A column of the manuscript as a run of letters, each tied to its glyph."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.collation.edition import code_of
from uncial.document.abbreviations import is_nomen_sacrum
from uncial.document.alphabet import Alphabet
from uncial.document.page import UNLABELLED, UNSEEN_MARKS, Glyph, Line, Mark, Origin, Page
from uncial.document.text import expansions_of, in_full

# In line pitches from the image's top or foot: a line is left out, or its letters are in doubt.
CUT, GRAZED = 0.3, 0.45
# So many letters can shrink into the end of a line.
SHRUNKEN = 3
# A confidence, and a departure from the usual spacing in widths of a letter.
PLAIN, UNEVEN = 0.98, 0.25


class Letter(NamedTuple):
    """A sign gives several letters. One that `is_stroke` is written as a stroke over `glyph`, and
    one that `is_expansion` is an editor's, for what the scribe abbreviated."""

    label: str
    glyph: Glyph
    line: int
    is_stroke: bool = False
    is_grazed: bool = False
    is_expansion: bool = False

    @property
    def is_checked(self) -> bool:
        return self.glyph.origin == Origin.CONFIRMED

    @property
    def confidence(self) -> float:
        if self.glyph.marks & UNSEEN_MARKS or self.label == UNLABELLED or self.is_grazed:
            return 0.0
        return 1.0 if self.is_checked else self.glyph.confidence


class Witness:
    """The letters of some `lines` of a `page`, spelled in full in the `alphabet`. `text` has a
    character for each of the `letters`."""

    def __init__(self, page: Page, lines: Sequence[Line], alphabet: Alphabet) -> None:
        def is_near_frame(glyph: Glyph, reach: float) -> bool:
            y = glyph.anchor[1]
            return not glyph.is_fixed and min(y, page.height - y) < reach

        self.lines, self.alphabet = lines, alphabet
        self.is_text_only = page.is_text_only
        self.letters: list[Letter] = []
        for number, line in enumerate(lines):
            if any(is_near_frame(glyph, CUT * line.pitch) for glyph in line.letters):
                continue
            for glyph in line.letters:
                is_grazed = is_near_frame(glyph, GRAZED * line.pitch)
                own = len(alphabet.spelled_out(glyph.label))
                labels = enumerate(in_full([glyph], alphabet))
                written = [Letter(x, glyph, number, at >= own, is_grazed) for at, x in labels]
                before, after = (
                    [Letter(label, glyph, number, is_expansion=True) for label in side]
                    for side in expansions_of(glyph, alphabet)
                )
                self.letters += before + written + after
        self.text = "".join(code_of(letter.label, alphabet) for letter in self.letters)

    def is_overlined(self, start: int, stop: int) -> bool:
        return any(Mark.OVERLINE in x.glyph.marks for x in self.letters[start:stop])

    def may_be_overline(self, at: int) -> bool:
        """Whether this stroke ends a bare nomen sacrum, and so may have been taken for a nu."""
        word = self.letters[max(at - 2, 0) : at]
        is_whole = len(word) == 2 and Mark.WORD_START in word[0].glyph.marks
        is_bare = is_whole and not self.is_overlined(at - 2, at)
        return is_bare and is_nomen_sacrum("".join(letter.label for letter in word))

    def said(self, at: int) -> bool | None:
        """Whether a word starts at this letter, if that is marked or cannot be otherwise."""
        glyph = self.letters[at].glyph
        if (at and self.letters[at - 1].glyph is glyph) or Mark.JOINED in glyph.marks:
            return False
        line = self.lines[self.letters[at].line]
        is_at_gap = any(Mark.GAP in x.glyph.marks for x in self.letters[max(at - 1, 0) : at + 1])
        if line.is_divided and glyph is not line.letters[0] and not is_at_gap:
            return Mark.WORD_START in glyph.marks
        opens_overline = Mark.OVERLINE in glyph.marks and not self.is_overlined(max(at - 1, 0), at)
        return True if Mark.WORD_START in glyph.marks or opens_overline else None

    def is_in_cramped_end(self, at: int, reach: int = SHRUNKEN) -> bool:
        """Among the last letters of a line, unless those are all plain and evenly spaced."""
        line = self.letters[at].line
        ahead = range(at, min(at + reach + 2, len(self.letters)))
        rest = [i for i in ahead if self.letters[i].line == line and not self.letters[i].is_stroke]
        if len(rest) > reach:
            return False
        return len(rest) == 1 or any(
            self.letters[i].confidence < PLAIN or (i and abs(self.room_before(i)) > UNEVEN)
            for i in rest
        )

    def room_before(self, at: int) -> float:
        """How many typical letters would fit between this one and the last, on one line."""
        distance, usual = self._steps[at - 1]
        return float(distance / self._unit - usual)

    def room_after_line(self, at: int) -> float:
        """How many typical letters the line runs on for after this, its last."""
        letter = self.letters[at]
        return self._room_to(self.lines[letter.line].path[-1], letter)

    def room_before_line(self, at: int) -> float:
        letter = self.letters[at]
        return self._room_to(self.lines[letter.line].path[0], letter)

    def is_outside_column(self, at: int) -> bool:
        """Whether a letter that nobody has checked stands out from the lines around it."""
        letter = self.letters[at]
        around = [x for x in self.lines[max(0, letter.line - 4) : letter.line + 5] if x.letters]
        if letter.glyph.is_fixed or len(around) < 3:
            return False
        ends = np.sort([[x.letters[end].anchor[0] for end in (0, -1)] for x in around])
        left, right = np.median(ends, axis=0)
        return not left - self._unit / 3 < letter.glyph.anchor[0] < right + self._unit / 3

    def skips_line(self, at: int) -> bool:
        """Whether there is room for an unread line between this letter's and the last one's."""
        above, below = (self.lines[self.letters[i].line] for i in (at - 1, at))
        xs, ys = np.array(sorted(above.path)).T
        x, y = below.path[len(below.path) // 2]
        return bool(abs(y - np.interp(x, xs, ys)) > 1.6 * below.pitch)

    def _room_to(self, point: tuple[float, float], letter: Letter) -> float:
        half = self.alphabet.letter(letter.glyph.label).width / 2
        return abs(point[0] - letter.glyph.anchor[0]) / self._unit - half

    @cached_property
    def _steps(self) -> Array:
        """From each letter to the next, (n - 1, 2): pixels, and the usual number of widths."""
        anchors = np.array([letter.glyph.anchor for letter in self.letters], float)
        widths = np.array([self.alphabet.letter(x.glyph.label).width for x in self.letters])
        return np.column_stack(
            [np.hypot(*np.diff(anchors, axis=0).T), (widths[1:] + widths[:-1]) / 2]
        )

    @cached_property
    def _unit(self) -> float:
        return max(float(np.median(self._steps[:, 0] / self._steps[:, 1])), 1e-6)
