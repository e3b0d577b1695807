"""The edition's letters for each lacuna of a column, and whether they fit its room.

Sizes are in letters of the column's usual width."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.collation.fragments import Fragment, Survivor
from uncial.collation.identification import Candidate, FragmentFinder
from uncial.collation.lacunae import Lacunae, sound_lines, tolerance
from uncial.collation.line_breaks import (
    Break,
    Margin,
    Remains,
    chosen_places,
    margin_of,
    ragged_end,
)
from uncial.collation.lost_text import LostLetter
from uncial.collation.offers import Fit, Offer, Restoration, RestoredLine, Side, Standing
from uncial.collation.stretches import is_lacuna
from uncial.document.page import ABSENT_MARKS, Glyph, Mark
from uncial.reports.places import Place

# Costs of a line's break: within a word, within a syllable, and where it cannot be.
SYLLABLE, NO_SYLLABLE, NEVER = 0.3, 3.0, 50.0
# And of letters at an end that shows no sign of loss, and of none at one that does.
UNMARKED, UNUSED = 0.7, 1.5
# Less room than this is no sign of a lacuna.
LEAST_ROOM = 1.5
# An end that is whole may fall short of the margin by up to so much.
RAGGED_ROOM = 3
INKED = "there are traces of ink there, so the letters may not be lost"
UNBROKEN = "no break is marked there, so the line may be whole"
ODD_NEIGHBOUR = "the letters beside it are not the edition's"
NOT_THE_EDITIONS = "the edition has other letters there"
SQUEEZED = "a word is contracted to make it fit"
BOTH_EDGES = "both edges are lost, so where the lines divide is a conjecture"
IN_VERSES = "each line is taken for a verse of the edition"
TYPED = "the widths are the alphabet's, as there is no photograph"


class _Lost(NamedTuple):
    """The `letters` round a line's break, which the edition's letter `next` follows. Where no line
    is known to go on from it, it is not `is_closed`."""

    letters: list[LostLetter]
    next: int
    is_closed: bool


def restore(
    finder: FragmentFinder,
    fragment: Fragment,
    candidate: Candidate,
    column: Place,
    rejected: Collection[str] = (),
) -> Restoration:
    """Work out the edition's letters for each lacuna of a column. Nothing on the page changes.

    Args:
        finder: For the edition.
        fragment: What survives of the column.
        candidate: The passage that it is taken to be.
        column: Its place in the manuscript.
        rejected: The keys of offers that the scholar has declined.
    """
    lines = sound_lines(fragment, candidate, finder.edition)
    if not any(lines):
        bare = (RestoredLine(n, line, (), 0) for n, line in enumerate(fragment.witness.lines, 1))
        return Restoration(column.column, candidate, tuple(bare), candidate.placement.length)
    return _Restorer(finder, fragment, candidate, lines, column, rejected).restoration()


class _Restorer:
    def __init__(
        self,
        finder: FragmentFinder,
        fragment: Fragment,
        candidate: Candidate,
        lines: list[list[Survivor]],
        column: Place,
        rejected: Collection[str],
    ) -> None:
        self._edition, self._fragment, self._candidate = finder.edition, fragment, candidate
        self._witness, self._widths = fragment.witness, fragment.widths
        self._column, self._rejected = column, rejected
        self._lacunae = Lacunae(finder, fragment, candidate, lines)
        self._text, self._width = self._lacunae.text, self._lacunae.width
        self._length, self._is_in_verses = self._lacunae.length, self._lacunae.is_in_verses
        self._margin: Margin | None = None

    def restoration(self) -> Restoration:
        losts, breaks, remains = list[_Lost](), list[Break](), list[Remains]()
        for above, number in pairwise([None, *self._lacunae.runs, None]):
            closed = None if above is None or number is None else self._closed(above, number)
            sides = [(above, number)] if closed else [(above, None), (None, number)]
            for ends, starts in (x for x in sides if x != (None, None)):
                losts.append(closed or self._open(ends, starts))
                breaks.append(self._break(losts[-1], ends, starts))
            if number is not None:
                at = len(breaks) - 1
                remains.append(
                    Remains(
                        number, self._lacunae.span(number), self._lacunae.start(number), at, at + 1
                    )
                )
        is_measured = self._widths.is_measured
        self._margin = margin_of(remains, breaks, self._length) if is_measured else None
        places = chosen_places(remains, breaks, self._length, self._margin)
        heads = {x.number: losts[x.head].letters[places[x.head] :] for x in remains}
        tails = {x.number: losts[x.tail].letters[: places[x.tail]] for x in remains}
        offers = {
            x.number: [*self._offers(x, heads[x.number], tails[x.number], losts)] for x in remains
        }
        for upper, lower in pairwise(remains):
            first = [*losts[upper.tail].letters, None][places[upper.tail]]
            stop = heads[lower.number][0].to if heads[lower.number] else losts[lower.head].next
            between = range(upper.number + 1, lower.number)
            offers |= self._whole_lines(between, range(first.to if first else stop, stop))
        lines = tuple(self._line(n, offers.get(n)) for n in range(len(self._lacunae.lines)))
        edges = [{x.side for x in own if x.letters} for own in offers.values()]
        is_adrift = 2 * sum({Side.START, Side.END} <= x for x in edges) > len(edges)
        remarks = {
            BOTH_EDGES: is_adrift and not self._is_in_verses,
            IN_VERSES: self._is_in_verses,
            TYPED: not is_measured,
        }
        told = tuple(remark for remark, applies in remarks.items() if applies)
        return Restoration(self._column.column, self._candidate, lines, round(self._length), told)

    def _closed(self, above: int, below: int) -> _Lost | None:
        """Unless other lines lie between the two."""
        missing, room = (
            self._lacunae.missing(above, below),
            self._length - self._lacunae.visible(above, below),
        )
        if below > above + 1 or len(missing) > room + 2 * self._length:
            return None
        letters = self._lacunae.fitted(missing, room)
        is_apart = self._widths.is_measured and self._witness.skips_line(
            self._lacunae.lines[below][0].at
        )
        if is_apart and self._width(letters) > room + self._length / 2:
            return None
        return _Lost(letters, missing.stop, True)

    def _open(self, ends: int | None, starts: int | None) -> _Lost:
        """The text after the line that `ends`, or before the one that `starts`, in its own book."""
        edition, reach = self._edition, int(2 * self._length)
        number = ends if ends is not None else starts or 0
        tos = [x.to for x in self._lacunae.lines[number] if x.to is not None]
        book = edition.letters_of(edition.book_around(edition.word_at(tos[0])))
        if ends is None:
            above = max((n for n in self._lacunae.runs if n < number), default=None)
            limit = book.start if above is None else self._lacunae.missing(above, number).start
            stop = max(self._lacunae.first(number), book.start)
            return _Lost(self._text.of(range(max(stop - reach, limit), stop)), stop, False)
        start = self._lacunae.stop(number)
        below = min((n for n in self._lacunae.runs if n > number), default=None)
        stop = min(start + reach, book.stop if below is None else self._lacunae.first(below))
        return _Lost(self._text.of(range(start, stop)), max(stop, start), False)

    def _break(self, lost: _Lost, ends: int | None, starts: int | None) -> Break:
        count, text = len(lost.letters), self._text
        before = np.cumsum([0, *(self._width([x]) for x in lost.letters)])
        tos = [*(x.to for x in lost.letters), lost.next]
        if self._is_in_verses:
            costs = np.array([0.0 if text.starts_verse(to) else 4 * NO_SYLLABLE for to in tos])
        else:
            within = [SYLLABLE if text.starts_syllable(to) else NO_SYLLABLE for to in tos]
            costs = np.where([*map(text.starts_word, tos)], 0.0, within)
        sizes = np.arange(count + 1)
        for number, side, own in (ends, Side.END, sizes), (starts, Side.START, sizes[::-1]):
            if number is not None:
                costs += self._edge_costs(self._lacunae.inside(number, side), own)
        if lost.is_closed and not self._widths.is_measured:
            # Where nothing else decides, half is lost on either side.
            costs += 0.5 * (2 * sizes / max(count, 1) - 1) ** 2
        return Break(costs, before, before[-1] - before, np.array([*map(text.starts_verse, tos)]))

    def _edge_costs(self, inside: Sequence[Glyph], sizes: np.ndarray) -> np.ndarray:
        """Of so many letters at an end of a line, which has these glyphs now."""
        if supplied := sum(Mark.SUPPLIED in glyph.marks for glyph in inside):
            return NO_SYLLABLE * np.abs(sizes - supplied)
        if counted := self._counted(inside):
            return UNUSED * (sizes == 0) + ((sizes - counted) / tolerance(counted)) ** 2
        if any(map(is_lacuna, inside)) or (inside and self._witness.is_text_only):
            return UNUSED * (sizes == 0)
        if inside:
            return UNMARKED * (sizes == 0)
        return (NEVER if self._fragment.is_bracketed else UNMARKED) * (sizes > 0)

    def _counted(self, inside: Sequence[Glyph]) -> int:
        """The letters that a transcription counts in a lacuna, or 0 if it does not say."""
        is_counted = not self._widths.is_measured and all(x.extent for x in inside)
        return sum(x.extent for x in inside) * is_counted

    def _offers(
        self, line: Remains, head: list[LostLetter], tail: list[LostLetter], losts: list[_Lost]
    ) -> Iterator[Offer]:
        number, runs = line.number, self._lacunae.runs[line.number]
        spare = self._length - self._width(head) - line.span - self._width(tail)
        rooms = self._width(head) + spare, self._width(tail) + spare
        if self._margin:
            before = line.start - self._margin.at(number)
            rooms = before, self._length - before - line.span
        loosely = 1.5 * ragged_end(self._length)
        slack = tolerance(rooms[0]) if self._margin else loosely
        fit = None if losts[line.head].is_closed or self._is_in_verses else Fit.CUT
        fit = Fit.VERSE if self._is_in_verses and not self._margin else fit
        edges: list[tuple[Offer, int | None]]
        edges = [(self._offer(number, Side.START, head, rooms[0], slack, fit), number - 1)]
        for at, letters in enumerate(self._lacunae.inner[number]):
            room = self._lacunae.room(runs[at], runs[at + 1])
            is_known = not math.isnan(room) and (
                self._margin or not self._lacunae.is_supplied(number, at)
            )
            sizes = (room, tolerance(room)) if is_known else (self._width(letters) + spare, loosely)
            edges.append((self._offer(number, Side.WITHIN, letters, *sizes, run=at), None))
        fit = Fit.VERSE if self._is_in_verses else None if losts[line.tail].is_closed else Fit.CUT
        edges.append((self._offer(number, Side.END, tail, rooms[1], loosely, fit), number))
        for offer, after_line in edges:
            is_torn = after_line is not None and self._lacunae.is_torn(after_line)
            has_room = self._margin and offer.fit != Fit.CUT and offer.room >= LEAST_ROOM
            is_marked = any(map(is_lacuna, offer.inside))
            if is_marked or (offer.letters and (offer.inside or is_torn or has_room)):
                yield offer

    def _whole_lines(self, numbers: range, letters: range) -> dict[int, list[Offer]]:
        """Lines of which nothing survives share what is left between their neighbours."""
        alphabet, lines = self._witness.alphabet, [self._witness.lines[n] for n in numbers]
        written = [
            [x for x in y.letters if not alphabet.letter(x.label).punctuation] for y in lines
        ]
        if not all(own and all(x.marks & ABSENT_MARKS for x in own) for own in written):
            return {}
        if not lines or len(letters) > 2 * len(lines) * self._length:
            return {}
        lost = _Lost(self._lacunae.fitted(letters, len(lines) * self._length), letters.stop, False)
        ways, places = self._break(lost, None, None), [0]
        for done in range(1, len(lines)):
            misfit = (ways.before - ways.before[-1] * done / len(lines)) / ragged_end(self._length)
            places.append(places[-1] + int((ways.costs + misfit**2 / 2)[places[-1] :].argmin()))
        slack, fit = (1.5 * ragged_end(self._length), Fit.VERSE if self._is_in_verses else None)
        return {
            n: [self._offer(n, Side.WHOLE, lost.letters[a:b], self._length, slack, fit)]
            for n, (a, b) in zip(numbers, pairwise([*places, len(lost.letters)]), strict=True)
        }

    def _offer(
        self,
        number: int,
        side: Side,
        letters: list[LostLetter],
        room: float,
        slack: float,
        fit: Fit | None = None,
        run: int = 0,
    ) -> Offer:
        witness, edition, widths = self._witness, self._edition, self._widths
        (before, after), inside = (
            self._lacunae.around(number, side, run),
            self._lacunae.inside(number, side, run),
        )
        standing, source = Standing.OFFERED, edition.source(self._candidate.words.start)
        is_squeezed = any(edition.word_at(x.to) in self._lacunae.squeezed for x in letters)
        neighbours = self._lacunae.neighbours(number, side, run)
        agree = [
            not x or self._lacunae.is_firm(number, x, way)
            for x, way in zip(neighbours, (-1, 1), strict=True)
        ]
        if counted := self._counted(inside):
            room, slack = counted, tolerance(counted)
        doubt = SQUEEZED * is_squeezed or _doubt_of_loss(side, inside, room) * bool(letters)
        if supplied := [x for x in inside if Mark.SUPPLIED in x.marks and Mark.GAP not in x.marks]:
            is_stale = [x.label for x in supplied] != [x.label for x in letters]
            letters, source = [*map(_as_supplied, supplied)], supplied[0].source
            is_ours = all(glyph.source for glyph in supplied)
            standing = Standing.ACCEPTED if is_ours else Standing.SUPPLIED
            # A neighbour that is not the edition's may have been taken for one of its letters.
            doubt = NOT_THE_EDITIONS * (is_stale and all(agree))
        excess = self._width(letters) - room
        measured = Fit.FITS if abs(excess) <= slack else Fit.LONG if excess > 0 else Fit.SHORT
        following = neighbours[1].to if neighbours[1] and agree[1] and edition.has_words else None
        shown = inside or tuple(filter(None, (before, after)))
        offer = Offer(
            self._column._replace(
                line=number + 1,
                glyphs=tuple(glyph.id for glyph in shown),
                point=shown[0].anchor if shown else None,
            ),
            witness.lines[number],
            side,
            tuple(letters),
            before,
            inside,
            after,
            source,
            tuple(widths.of_letter(x.label) * widths.unit for x in letters),
            self._width(letters),
            max(room, 0.0),
            (fit or measured) if letters else Fit.NOTHING,
            standing,
            doubt or ODD_NEIGHBOUR * (bool(letters) and not all(agree)),
            None if following is None else self._text.starts_word(following),
            edition.has_words,
        )
        is_rejected = standing == Standing.OFFERED and offer.key in self._rejected
        return replace(offer, standing=Standing.REJECTED) if is_rejected else offer

    def _line(self, number: int, offers: list[Offer] | None) -> RestoredLine:
        line = self._witness.lines[number]
        if offers is None:
            return RestoredLine(number + 1, line, (), 0)
        length = len(self._lacunae.seen(number)) + sum(len(x.letters) for x in offers if x.is_shown)
        return RestoredLine(number + 1, line, tuple(offers), length)


def _doubt_of_loss(side: Side, inside: Sequence[Glyph], room: float) -> str:
    """Brackets say that the letters are lost, and the page may not bear that out."""
    if any(glyph.is_illegible for glyph in inside):
        return INKED
    return UNBROKEN if side != Side.WITHIN and not inside and room < RAGGED_ROOM else ""


def _as_supplied(glyph: Glyph) -> LostLetter:
    return LostLetter(-1, glyph.label, Mark.WORD_START in glyph.marks, Mark.OVERLINE in glyph.marks)
