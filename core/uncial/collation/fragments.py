"""What can be seen of a broken column."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.alignment.broken_lines import BrokenLine, Trace
from uncial.alignment.identifying import Placement
from uncial.collation.edition import code_of
from uncial.collation.widths import Widths, is_seen
from uncial.collation.witness import Witness
from uncial.document.gaps import extent_of
from uncial.document.page import ABSENT_MARKS, Mark

UNDERDOTTED = 0.6
# In letters: so much blank between two letters of a line may be a hole.
HOLE = 1.8


class Survivor(NamedTuple):
    """A letter that can be seen: where it is in the witness, and in the edition if it is there."""

    at: int
    to: int | None


class Fragment:
    """What is visible of a column. Supplied letters are no evidence, and count as lost.

    For each line of the `witness`, `seen` has the places of its visible letters among the
    witness's, and `lines` has its traces.
    """

    def __init__(self, witness: Witness) -> None:
        self.witness, self.widths = witness, Widths(witness)
        self.seen: list[list[int]] = [[] for _ in witness.lines]
        for at, letter in enumerate(witness.letters):
            if is_seen(letter):
                self.seen[letter.line].append(at)
        traced = [[*self._traces(ats)] for ats in self.seen]
        self._ats = [[at for at, _ in line] for line in traced]
        lines = [BrokenLine(tuple(trace for _, trace in line)) for line in traced]
        longest, indent = max((line.span for line in lines), default=0), 0.0
        self.lines: list[BrokenLine] = []
        for number, (line, ats) in enumerate(zip(lines, self.seen, strict=True)):
            if ats and self.widths.is_measured:
                indent = self.widths.start(ats[0]) / self.widths.usual
            elif ats:
                opens, closes = self.broken_ends(number)
                indent = (longest - line.span) * (0.5 if opens == closes else opens)
            self.lines.append(line._replace(indent=indent, doubt=self._doubt(number, line)))

    def broken_ends(self, number: int) -> tuple[bool, bool]:
        """Whether this line has a lacuna before its first letter, and after its last."""
        alphabet, line = self.witness.alphabet, self.witness.lines[number]
        letters = [x for x in line.letters if not alphabet.letter(x.label).punctuation]
        opens, closes = (bool(letters and letters[at].marks & ABSENT_MARKS) for at in (0, -1))
        return opens, closes

    @property
    def is_bracketed(self) -> bool:
        """Whether it is a transcription that marks its broken ends, so that the rest are whole."""
        ends = map(self.broken_ends, range(len(self.lines)))
        return self.witness.is_text_only and any(map(any, ends))

    def survivors(self, placement: Placement) -> list[list[Survivor]]:
        """Line by line; none for a line that does not fit."""
        return [
            [Survivor(at, to) for at, to in zip(ats, tos, strict=False) if at is not None]
            for ats, tos in zip(self._ats, placement.lines, strict=True)
        ]

    def is_parted(self, before: int, after: int) -> bool:
        """Whether a lacuna is marked, or there is room for one, between two letters of a line."""
        return after > before + 1 or self.widths.room(before, after) > HOLE * self.widths.usual

    def _doubt(self, number: int, broken: BrokenLine) -> float:
        """Unread ink within a line shows that the letters around it are hard too."""
        line = self.witness.lines[number]
        sure = [trace.confidence for trace in broken.traces if trace.letter]
        unread = sum(extent_of(glyph, line) for glyph in line.glyphs if glyph.is_unread)
        return 1 - sum(sure) / max(len(sure) + min(unread, len(sure)), 1)

    def _traces(self, ats: Sequence[int]) -> Iterator[tuple[int | None, Trace]]:
        witness, widths = self.witness, self.widths
        for before, at in pairwise([-1, *ats]):
            if before >= 0 and self.is_parted(before, at):
                room = widths.room(before, at)
                yield None, Trace("", extent=None if np.isnan(room) else room / widths.usual)
            letter = witness.letters[at]
            shapes = letter.glyph.alternatives if letter.label == letter.glyph.label else ()
            rivals = tuple((code_of(x, witness.alphabet), p) for x, p in shapes)
            sureness = 1.0 if letter.glyph.is_fixed else letter.glyph.confidence
            if Mark.UNCERTAIN in letter.glyph.marks:
                sureness = min(sureness, UNDERDOTTED)
            yield at, Trace(witness.text[at], sureness, rivals)


def missing_between(before: Sequence[Survivor], after: Sequence[Survivor]) -> range | None:
    """The edition's letters that lie between two runs of survivors, if both have a place there. A
    letter at either edge that has none is taken for a misreading of the next one."""
    last = next((x.to + n for n, x in enumerate(reversed(before)) if x.to is not None), None)
    first = next((x.to - n for n, x in enumerate(after) if x.to is not None), None)
    return None if last is None or first is None else range(last + 1, max(first, last + 1))
