"""Where two versions of a page differ in letters, marks, words and what is noted on them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, takewhile

from uncial.comparison.correctors import correction_differences
from uncial.comparison.difference import SIGN, Difference, Kind, Topic
from uncial.comparison.pairing import Letter, Pair, key_of, paired
from uncial.comparison.sides import Side, said_start, says_nothing_is_between
from uncial.document.alphabet import Alphabet
from uncial.document.page import (
    OPENING_MARKS,
    STRUCK_MARKS,
    WORD_KINDS,
    WORD_MARKS,
    Glyph,
    Mark,
)
from uncial.document.text import composed, parts_of_form, written
from uncial.reports.places import numbered_lines

# One of these over several letters is one mark.
RUNNING_MARKS = WORD_KINDS | STRUCK_MARKS | {Mark.OVERLINE, Mark.UNCERTAIN, Mark.SUPPLIED}
# The text does not show these, so they are named beside it.
NAMED_MARKS = (OPENING_MARKS - WORD_MARKS) | WORD_KINDS | {Mark.ERASED}
RECORDS = "note", "verse", "hand"
# In letters: how much is shown on either side of a word break.
LONGEST_WORD = 14
_NOT_COMPARED = WORD_MARKS | {Mark.LOST}


class Compared:
    """Two versions of a page, and their `differences` in the order of reading."""

    def __init__(self, own: Side, other: Side, alphabet: Alphabet) -> None:
        self.sides, self.alphabet = (own, other), alphabet
        self.pairing = paired(own.page, other.page)
        self.pairs = self.pairing.pairs
        # By the position of a pair, its marks that belong to the difference before it.
        self._handed_on: dict[int, frozenset[Mark]] = {}
        found = [*self._of_glyphs(), *self._of_marks(), *self._of_words(), *self._of_records()]
        found += self._of_signs_in_forms()
        found += correction_differences(self.pairing, self.sides, alphabet)
        # A correction comes after any difference in the letters that it lies on.
        found.sort(key=lambda x: x.span[-1 if x.kind == Kind.CORRECTION else 0])
        self.differences = [self._keyed(x) for x in found if not self._is_nobodys(x)]

    def letters(self, span: range, side: int) -> list[Letter]:
        return [x for at in span if (x := _of(self.pairs[at], side))]

    def neighbour(self, at: int, step: int, side: int) -> Letter | None:
        """Return the first letter of this `side` from the position `at` on, going forwards or
        backwards by `step`."""
        places = range(at, len(self.pairs) if step > 0 else -1, step)
        return next(filter(None, (_of(self.pairs[x], side) for x in places)), None)

    def is_new_line(self, pair: Pair) -> bool:
        return pair.other is not None and pair.home is pair.other.line and not self._has(pair)

    def is_line_lacking(self, span: range) -> bool:
        """Whether it is a whole line of the first version, of which the second has no letter."""
        letters = self.letters(span, 0)
        is_whole = bool(letters) and len(letters) == len(letters[0].line.letters)
        return is_whole and not self.letters(span, 1)

    def place(self, difference: Difference) -> tuple[int, int]:
        """Return the column and line of `difference` in the first version, or in the second if only
        that has the line."""
        pair = self.pairs[difference.span.start]
        return self._numbers[self.is_new_line(pair)][pair.home.id]

    def starts(self, at: int, side: int) -> bool | None:
        """Whether a word starts there: as it is said, or else proposed."""
        if (letter := _of(self.pairs[at], side)) is None:
            return None
        said = said_start(letter)
        return self.sides[side].proposed.get(letter.glyph.id) if said is None else said

    @cached_property
    def _numbers(self) -> list[dict[int, tuple[int, int]]]:
        pages = self.pairing.own, self.pairing.other
        return [{x.id: (column, row) for column, row, x in numbered_lines(page)} for page in pages]

    @cached_property
    def _own_lines(self) -> set[int]:
        return set(map(id, self.pairing.own.lines))

    def _has(self, pair: Pair) -> bool:
        return id(pair.home) in self._own_lines

    @cached_property
    def _main_lines(self) -> set[int]:
        return set(map(id, (*self.pairing.own.main_lines, *self.pairing.other.main_lines)))

    @cached_property
    def _shared_lines(self) -> set[int]:
        return {id(x.home) for x in self.pairs if x.agrees and not _glyph(x, 0).is_unread}

    def _is_nobodys(self, difference: Difference) -> bool:
        """What only the model has read beside the columns is no part of a transcription yet."""
        span, home = difference.span, id(self.pairs[difference.span.start].home)
        if home in self._main_lines:
            return False
        if home in self._shared_lines:
            return not any(difference.said)
        return not any(x.glyph.has_work for side in (0, 1) for x in self.letters(span, side))

    def _runs(self, keys: Sequence[object]) -> Iterator[range]:
        """The stretches of one line that have one key, and a true one."""
        at = 0
        for (key, _), run in groupby(
            (x, id(y.home)) for x, y in zip(keys, self.pairs, strict=True)
        ):
            at += (size := len(list(run)))
            if key:
                yield range(at - size, at)

    def _of_glyphs(self) -> Iterator[Difference]:
        differing = [_differs(x) and not self._is_left_out(at) for at, x in enumerate(self.pairs)]
        for span in self._runs(differing):
            sides = [[x.glyph for x in self.letters(span, side)] for side in (0, 1)]
            glyphs = [*sides[0], *sides[1]]
            is_sign = all(self._is_sign(glyph) for glyph in glyphs)
            handed_on = self._handed_on[span.stop] = self._marks_handed_on(span)
            heir = _glyph(self.pairs[span.stop], 0) if handed_on else None
            is_held = heir is not None and heir.has_work
            yield Difference(
                Kind.MARK if is_sign else Kind.LETTER,
                Topic.GLYPHS,
                span,
                spelled(sides[0]),
                spelled(sides[1]),
                (is_held or self._says_glyphs(span, 0), self._says_glyphs(span, 1)),
                SIGN * is_sign,
                handed_on=handed_on,
            )

    def _is_sign(self, glyph: Glyph) -> bool:
        return self.alphabet.letter(glyph.label).punctuation

    def _is_left_out(self, at: int) -> bool:
        """A point or a filler that the other side has in a letter's form, or could not hold."""
        pair = self.pairs[at]
        lacking, letter = (1, pair.own) if pair.own else (0, pair.other)
        if (pair.own and pair.other) or not (letter and self._is_sign(letter.glyph)):
            return False
        before = self.neighbour(at, -1, lacking)
        is_in_form = before is not None and letter.glyph.label in self._signs_in(before.glyph)
        return is_in_form or SIGN in self.sides[lacking].unrecorded

    def _signs_in(self, glyph: Glyph) -> str:
        """Those that an imported text has after the letter."""
        after = parts_of_form(glyph.form)[2] if len(glyph.form) > 1 else ""
        labels = (x if x in self.alphabet else self.alphabet.spellings.get(x, "") for x in after)
        return "".join(x for x in labels if x and self.alphabet.letter(x).punctuation)

    def _of_signs_in_forms(self) -> Iterator[Difference]:
        for at, pair in enumerate(self.pairs):
            if not (pair.own and pair.other) or pair.own.glyph.form == pair.other.glyph.form:
                continue
            signs = [self._signs_in(_glyph(pair, side)) for side in (0, 1)]
            following = (self.neighbour(at + 1, 1, side) for side in (0, 1))
            if signs[0] == signs[1] or any(x and self._is_sign(x.glyph) for x in following):
                continue
            if not any(SIGN in side.unrecorded for side in self.sides):
                own, other = (_glyph(pair, side) for side in (0, 1))
                texts, said = (
                    (own.label + signs[0], other.label + signs[1]),
                    (own.is_fixed, other.is_fixed),
                )
                yield Difference(Kind.MARK, Topic.FORM, range(at, at + 1), *texts, said, SIGN)

    def _says_glyphs(self, span: range, side: int) -> bool:
        if letters := self.letters(span, side):
            return any(x.glyph.has_work for x in letters)
        ends = self.neighbour(span.start - 1, -1, side), self.neighbour(span.stop, 1, side)
        return says_nothing_is_between(*ends)

    def _marks_handed_on(self, span: range) -> frozenset[Mark]:
        """Where a word's or a line's first letters are lacking, the next letter opens it."""
        own, other = (self.letters(span, side) for side in (0, 1))
        if (own and other) or span.stop == len(self.pairs) or not self.pairs[span.stop].agrees:
            return frozenset()
        lacking, more = (1, own) if own else (0, other)
        (heir,), (same,) = (
            self.letters(range(span.stop, span.stop + 1), x) for x in (lacking, 1 - lacking)
        )
        marks = OPENING_MARKS & (heir.glyph.marks - same.glyph.marks)
        marks &= frozenset[Mark]().union(*(x.glyph.marks for x in more))
        is_said = any(said_start(x) is not None for x in (heir, same))
        if (
            is_said
            and self.starts(span.stop, lacking)
            and any(self.starts(x, 1 - lacking) for x in span)
        ):
            marks |= {Mark.WORD_START}
        return marks

    def _of_marks(self) -> Iterator[Difference]:
        differing = [self._marks_differing(at) for at in range(len(self.pairs))]
        for mark in sorted(frozenset[Mark]().union(*differing)):
            keys = [
                mark in marks and (mark in _glyph(pair, 0).marks, mark in RUNNING_MARKS or at)
                for at, (pair, marks) in enumerate(zip(self.pairs, differing, strict=True))
            ]
            for span in self._runs(keys):
                own, other = ([x.glyph for x in self.letters(span, side)] for side in (0, 1))
                said = [
                    any(side.says_mark(glyph, mark) for glyph in glyphs)
                    for side, glyphs in zip(self.sides, (own, other), strict=True)
                ]
                texts = spelled(own), spelled(other)
                if texts[0] == texts[1]:
                    texts = spelled(own, {mark}), spelled(other, {mark})
                yield Difference(Kind.MARK, Topic.MARK, span, *texts, (said[0], said[1]), mark)

    def _marks_differing(self, at: int) -> frozenset[Mark]:
        pair = self.pairs[at]
        if not (pair.own and pair.other) or pair.own.glyph.marks == pair.other.glyph.marks:
            return frozenset()
        if _differs(pair):
            return frozenset()
        glyphs = pair.own.glyph, pair.other.glyph
        marks = (glyphs[0].marks ^ glyphs[1].marks) - _NOT_COMPARED
        marks = marks.difference(*(side.unrecorded for side in self.sides))
        marks -= self._handed_on.get(at, frozenset())
        if any(x.corrections for x in glyphs):
            marks -= STRUCK_MARKS
        elif any(Mark.ERASED in x.unrecorded for x in self.sides):
            marks -= STRUCK_MARKS if all(x.marks & STRUCK_MARKS for x in glyphs) else set()
        kinds = marks & WORD_KINDS
        # What kind of word an overline makes is worked out for an export, unless it has been said.
        if (
            len(kinds) == 1
            and not any(x.checked & kinds for x in glyphs)
            and self._is_overlined(at)
        ):
            marks -= kinds
        return marks

    def _is_overlined(self, at: int) -> bool:
        """Whether any of the abbreviated word there is."""
        side = 0 if _glyph(self.pairs[at], 0).marks & WORD_KINDS else 1
        for places in range(at, -1, -1), range(at, len(self.pairs)):
            glyphs = (x.glyph for place in places if (x := _of(self.pairs[place], side)))
            if any(
                Mark.OVERLINE in x.marks for x in takewhile(lambda x: x.marks & WORD_KINDS, glyphs)
            ):
                return True
        return False

    def _of_words(self) -> Iterator[Difference]:
        for at, pair in enumerate(self.pairs):
            if not (
                pair.own and pair.other and all(_glyph(pair, x).label.isalpha() for x in (0, 1))
            ):
                continue
            said = said_start(pair.own), said_start(pair.other)
            if said[0] == said[1] or Mark.WORD_START in self._handed_on.get(at, ()):
                continue
            # Within a longer difference of letters, the breaks go with those.
            near = self.pairs[max(at - 1, 0) : at + 2]
            if _differs(pair) and (None in said or sum(map(_differs, near)) > 1):
                continue
            if {self.starts(at, 0), self.starts(at, 1)} == {True, False}:
                a, b = (self._words_at(at, side) for side in (0, 1))
                is_said = said[0] is not None, said[1] is not None
                yield Difference(Kind.WORD, Topic.WORD, range(at, at + 1), a, b, is_said)

    def _words_at(self, at: int, side: int) -> str:
        def is_break(place: int) -> bool:
            return bool(self.starts(place, 0) or self.starts(place, 1))

        first, last = max(at - LONGEST_WORD, 0), min(at + LONGEST_WORD, len(self.pairs))
        start = next((x for x in range(at - 1, first, -1) if is_break(x)), first)
        stop = next((x for x in range(at + 1, last) if is_break(x)), last)
        parts = (self.letters(span, side) for span in (range(start, at), range(at, stop)))
        words = ("".join(x.glyph.label for x in letters) for letters in parts)
        return (" " if self.starts(at, side) else "").join(words)

    def _of_records(self) -> Iterator[Difference]:
        """What only one of them has noted is no disagreement."""
        for at, pair in enumerate(self.pairs):
            for name in RECORDS if pair.own and pair.other else ():
                a, b = getattr(_glyph(pair, 0), name), getattr(_glyph(pair, 1), name)
                if a and b and a != b:
                    span = range(at, at + 1)
                    yield Difference(Kind.NOTE, Topic.RECORD, span, a, b, (True, True), name)

    def _keyed(self, difference: Difference) -> Difference:
        span, topic = difference.span, difference.topic
        theirs = self.letters(span, 1)
        near = theirs[0] if theirs else self.neighbour(span.start - 1, -1, 1)
        place = (*self._numbers[1][near.line.id], near.at, len(theirs)) if near else ()
        if topic == Topic.GLYPHS:
            sides = (self.letters(span, side) for side in (0, 1))
            readings = ["".join(map(key_of, letters)) for letters in sides]
        elif topic == Topic.MARK:
            readings = [str(difference.what in theirs[0].glyph.marks)]
        elif topic == Topic.WORD:
            readings = [str(self.starts(span.start, 1))]
        else:
            readings = [difference.a, difference.b]
        key = "|".join([topic, difference.what, ".".join(map(str, place)), *readings])
        return replace(difference, key=key)


def _of(pair: Pair, side: int) -> Letter | None:
    return pair.other if side else pair.own


def _glyph(pair: Pair, side: int) -> Glyph:
    letter = _of(pair, side)
    assert letter is not None
    return letter.glyph


def _differs(pair: Pair) -> bool:
    """Two gaps do so if each has been given a size, and another one."""
    if not (pair.own and pair.other and pair.agrees):
        return True
    a, b = pair.own.glyph, pair.other.glyph
    return bool(a.extent and b.extent and a.extent != b.extent and a.is_fixed and b.is_fixed)


def spelled(glyphs: Sequence[Glyph], named: set[Mark] | frozenset[Mark] = NAMED_MARKS) -> str:
    """Write `glyphs` as Leiden text, followed by the names of those of their marks that are to be
    `named`."""
    names = sorted(frozenset[Mark]().union(*(glyph.marks for glyph in glyphs)) & named)
    return composed(written(glyphs)) + (f" ({', '.join(names)})" if names else "")
