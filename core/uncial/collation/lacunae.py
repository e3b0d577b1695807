"""What survives of each line of a column, what is lost between, and the room that both take.

Sizes are in letters of the column's usual width, and lines are numbered from 0."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from uncial.collation.edition import Edition
from uncial.collation.fragments import Fragment, Survivor, missing_between
from uncial.collation.identification import Candidate, FragmentFinder
from uncial.collation.lost_text import LostLetter, LostText
from uncial.collation.offers import Side
from uncial.collation.stretches import torn_ends
from uncial.document.page import ABSENT_MARKS, Glyph, Mark

# A supplement fits if it is out by no more than so many letters, and this share of the room.
TOLERANCE, TOLERATED_SHARE = 1.2, 0.15
# A line with less than this share of the edition's letters may have found its place by chance.
LEAST_AGREEING = 0.4


class Lacunae:
    """The holes in a column's lines, and the edition's letters for them.

    `lines` are those of `sound_lines`, and some must have letters. By line, `runs` are their
    survivors between holes, and `inner` has the letters of those holes. Whole lines had about
    `length` letters. Words that are `squeezed` were contracted only to fit.
    """

    def __init__(
        self,
        finder: FragmentFinder,
        fragment: Fragment,
        candidate: Candidate,
        lines: list[list[Survivor]],
    ) -> None:
        self._edition, self._fragment, self._candidate = finder.edition, fragment, candidate
        self._witness, self._widths = fragment.witness, fragment.widths
        self.lines, self.squeezed = lines, set[int]()
        self.text, self._torn = LostText(finder, fragment, lines), torn_ends(fragment, lines)
        self.runs = {n: _runs(line, fragment) for n, line in enumerate(lines) if line}
        self.inner = {n: [*map(self._within, runs, runs[1:])] for n, runs in self.runs.items()}
        self.length = self._usual_length()
        self.is_in_verses = self._has_a_verse_to_the_line()

    def width(self, letters: Sequence[LostLetter]) -> float:
        return self._widths.of(x.label for x in letters) / self._widths.usual

    def start(self, number: int) -> float:
        is_measured = self._widths.is_measured
        return self._widths.start(self.lines[number][0].at) / self._widths.usual * is_measured

    def span(self, number: int) -> float:
        line, widths = self.lines[number], self._widths
        if widths.is_measured:
            return (widths.end(line[-1].at) - widths.start(line[0].at)) / widths.usual
        seen = widths.of(glyph.label for glyph in self.seen(number)) / widths.usual
        return seen + sum(map(self.width, self.inner[number]))

    def seen(self, number: int) -> list[Glyph]:
        letters = (self._witness.letters[at] for at in self._fragment.seen[number])
        return [*{x.glyph.id: x.glyph for x in letters}.values()]

    def missing(self, above: int, below: int) -> range:
        stop = self.first(below)
        return range(min(self.stop(above), stop), stop)

    def stop(self, number: int) -> int:
        """The edition's letter that follows what survives of the line."""
        line = reversed(self.lines[number])
        return next(x.to + n for n, x in enumerate(line) if x.to is not None) + 1

    def first(self, number: int) -> int:
        """The edition's letter at which what survives of the line starts."""
        return next(x.to - n for n, x in enumerate(self.lines[number]) if x.to is not None)

    def visible(self, above: int, below: int) -> float:
        """The part of a line's length that is not lost between these two."""
        if self._widths.is_measured:
            return self.start(above) + self.span(above) - self.start(below)
        return (self.span(above) + self.span(below)) / 2

    def _usual_length(self) -> float:
        lengths = [
            self.visible(a, b) + self.width(self.text.of(self.missing(a, b)))
            for a, b in pairwise(self.runs)
            if b == a + 1
        ]
        return max(float(np.median(lengths or [self._candidate.placement.length])), 1.0)

    def _has_a_verse_to_the_line(self) -> bool:
        """As in a copy of Homer."""
        spans = [self.missing(a, b) for a, b in pairwise(self.runs) if b == a + 1]
        parted = sum(any(map(self.text.starts_verse, range(x.start, x.stop + 1))) for x in spans)
        verses = sum(map(self._edition.starts_passage, self._candidate.words[1:]))
        lines = max(self.runs) - min(self.runs)
        return parted >= max(0.75 * len(spans), 2) and verses <= 1.2 * lines

    def fitted(self, letters: range, room: float) -> list[LostLetter]:
        """Words are contracted if they are too long in full, and that helps."""
        shortened, best = list[int](), self.text.of(letters)
        for word in self.text.contractible(letters):
            excess = self.width(best) - room
            shorter = self.text.of(letters, [*shortened, word])
            if excess > tolerance(room) and abs(self.width(shorter) - room) < excess:
                shortened, best = [*shortened, word], shorter
        self.squeezed.update(shortened)
        return best

    def room(self, before: Sequence[Survivor], after: Sequence[Survivor]) -> float:
        return max(self._widths.room(before[-1].at, after[0].at) / self._widths.usual, 0.0)

    def _within(self, before: list[Survivor], after: list[Survivor]) -> list[LostLetter]:
        return self.fitted(missing_between(before, after) or range(0), self.room(before, after))

    def inside(self, number: int, side: Side, run: int = 0) -> tuple[Glyph, ...]:
        """The gaps and supplied letters that a lacuna has now."""
        letters = self._witness.lines[number].letters
        before, after = self.around(number, side, run)
        ids = [glyph.id for glyph in letters]
        start = ids.index(before.id) + 1 if before else 0
        own = letters[start : ids.index(after.id) if after else None]
        return tuple(x for x in own if x.marks & ABSENT_MARKS)

    def neighbours(self, number: int, side: Side, run: int) -> list[Survivor | None]:
        runs = self.runs.get(number, [])
        if side == Side.WITHIN:
            return [runs[run][-1], runs[run + 1][0]]
        return [
            runs[-1][-1] if side == Side.END else None,
            runs[0][0] if side == Side.START else None,
        ]

    def around(self, number: int, side: Side, run: int) -> list[Glyph | None]:
        letters = self._witness.letters
        return [x and letters[x.at].glyph for x in self.neighbours(number, side, run)]

    def is_supplied(self, number: int, run: int) -> bool:
        return any(Mark.SUPPLIED in x.marks for x in self.inside(number, Side.WITHIN, run))

    def is_firm(self, number: int, edge: Survivor, inwards: int) -> bool:
        """Whether this letter beside a lacuna is the edition's, and not just by luck after a
        misreading that has shifted the rest."""
        line, text, letters = self.lines[number], self._witness.text, self._edition.letters
        near = line[line.index(edge) :: inwards][:3]
        agree = [to is not None and text[at] == letters[to] for at, to in near]
        shifts = {None if to is None else to - at for at, to in near}
        return agree[0] and (all(agree) or len(shifts) == 1)

    def is_torn(self, after_line: int) -> bool:
        return min(max(after_line, 0), len(self.lines) - 2) in self._torn


def sound_lines(fragment: Fragment, candidate: Candidate, edition: Edition) -> list[list[Survivor]]:
    """The survivors of each line; none, where those may have found their place by chance."""

    def is_sound(line: list[Survivor]) -> bool:
        text = fragment.witness.text
        agreeing = sum(to is not None and text[at] == edition.letters[to] for at, to in line)
        is_placed = all(any(x.to is not None for x in run) for run in _runs(line, fragment))
        return is_placed and agreeing >= max(LEAST_AGREEING * len(line), 1)

    return [line if is_sound(line) else [] for line in fragment.survivors(candidate.placement)]


def _runs(line: Sequence[Survivor], fragment: Fragment) -> list[list[Survivor]]:
    runs = [[*line[:1]]]
    for before, own in pairwise(line):
        runs += [[]] if fragment.is_parted(before.at, own.at) else []
        runs[-1].append(own)
    return runs


def tolerance(room: float) -> float:
    return TOLERANCE + TOLERATED_SHARE * abs(room)
