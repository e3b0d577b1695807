"""The changes that a piece of writing might make: where it belongs, and what it replaces."""

import heapq
import math
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.corrections.alteration import Alteration, Kind, along
from uncial.corrections.cancelling import as_words, deleting, removal
from uncial.corrections.choosing import Change
from uncial.corrections.first_hand import FirstHand, Place
from uncial.corrections.margins import Beside, Margins
from uncial.corrections.rivals import Rival, labels_of
from uncial.document.page import Line
from uncial.project.edits import point_on
from uncial.reading.model import Model

# In pitches: how far writing between the lines usually stands from its place, and how far at most.
SPREAD, FURTHEST = 0.22, 2.2
# The log odds for each letter more or fewer that is replaced than was written.
UNEQUAL = -0.35
# A letter that is replaced is often not struck out as well, so under the writing its ink says no
# less than this. In pitches, how far beside the writing still counts as under it.
UNMARKED, UNDER = -0.7, 0.15
# So many letters are mostly a word that was left out. The weight of a word break at their place,
# and the log odds that they replace anything; and the same for a note in a margin.
WORD_LETTERS, AT_BREAK, WORD_REPLACING, NOTE_REPLACING = 3, 0.3, -2.5, -2.0
# Log odds of a place for a note beside the column: on its own line, for each line that it is off,
# for each pitch that it stands away, and at the end of a line that it runs on from.
BESIDE, LINE_OFF, AWAY, RUNS_ON = -4.0, -2.5, -0.6, 2.5
# What a place loses that has no sign.
SIGNLESS = -2.0
# The same for a note at the head or foot, and what the column's far end loses.
FAR, FAR_END = -6.0, -5.0
# In pitches: from a note to a column that it may belong to, and to a line that it runs on from.
FURTHEST_NOTE, TOUCHING = 7, 0.7
# Log odds for each letter by which a note repeats the text at its place: the scribe's eye leapt.
LEAP, LEAST_LEAP, LONGEST_LEAP = 0.8, 3, 16
# What a letter that differs counts for there, as either may be misread.
MISREAD = -2.5
# A word in the margin that has this share of its letters as the word at its sign has them is
# another reading of that word, which need not be struck out. A second sign may close it.
ALIKE, OTHER_READING = 0.4, 2.0
# The log likelihood ratio of a sign where small writing was seen.
SUSPECTED = 2.5
# Changes are kept that are within so much of the best, and within so many letters of it.
MARGIN, REACH = 10.0, 14
MOST_PLACES, MOST_TRIED, MOST_KEPT = 120, 160, 24
# A note at the head or foot with no sign is left unattached, unless its place has this chance and
# the text gains so much.
LEAST_SHARE, LEAST_FIT = 0.6, 3.0
# The log odds from which writing is plainly a correction; and the most that a poor result counts
# against it, since a long note loses by each of its misread letters.
PLAIN, MOST_LOST = 6.0, 15.0


class Writing(NamedTuple):
    """A proposal that has no spot yet, with the readings that its ink can bear. `level` is the
    page's y of its first row, and `odds` are the log odds that it changes the text at all."""

    alteration: Alteration
    column: Beside
    level: float
    rivals: list[Rival]
    odds: float
    has_sign: bool = False

    @property
    def plainness(self) -> float:
        """How plainly it is writing, from 0 to 1."""
        return min(max(self.odds / PLAIN, 0), 1) ** 2


class Placing(NamedTuple):
    """What a change is `about`: the line and the x at which it starts, and the reading it takes."""

    line: int
    x: float
    rival: Rival


class Options(NamedTuple):
    """The `changes` round a writing's likeliest `place`, the best first. `share` is the chance that
    it belongs near there, and `fit` the log odds of that place."""

    changes: list[Change]
    place: Place | None = None
    share: float = 0.0
    fit: float = -np.inf


class _Span(NamedTuple):
    total: float
    worth: float
    place: Place
    stop: int


class Attacher:
    def __init__(self, hand: FirstHand, margins: Margins, model: Model) -> None:
        self._hand, self._margins, self._model = hand, margins, model
        self._numbers = {line.id: number for number, line in enumerate(hand.lines)}
        self._signs = {(x.line, x.at): x.sign for line in hand.places for x in line}
        self._taken: set[int] = set()

    def suspect_sign(self, line: Line, x: float) -> None:
        """Make a sign of insertion likelier near `x` on this `line`, where small writing stands
        over it."""
        for place in self._hand.places[self._numbers[line.id]]:
            if abs(place.x - x) < 0.5 * line.pitch:
                self._signs[place.line, place.at] = max(place.sign, SUSPECTED)

    def sign_at(self, place: Place) -> float:
        """The log likelihood ratio of a sign of insertion that no note has taken."""
        return 0.0 if self.is_taken(place) else self._signs[place.line, place.at]

    def is_taken(self, place: Place) -> bool:
        return any(abs(place.at - other) <= 2 for other in self._taken)

    def take(self, change: Change) -> None:
        """The signs at its ends serve no other."""
        self._taken |= {change.start, change.stop}

    def options(self, writing: Writing, number: int) -> Options:
        hand, rivals = self._hand, writing.rivals
        texts = [(labels_of(rival.letters, self._model), rival) for rival in rivals]
        places = heapq.nlargest(MOST_PLACES, self._places(writing, texts[0][0]), key=itemgetter(1))
        ways = (
            (worth, place, stop)
            for place, odds in places
            for stop, worth in self._spans(writing, place, odds, texts[0][0])
        )
        spans = []
        for worth, place, stop in heapq.nlargest(MOST_TRIED, ways, key=itemgetter(0)):
            gain = max(hand.gain_of(place.at, stop, x) + rival.worth for x, rival in texts[:3])
            # Letters that are plainly struck out will go whatever is written.
            anyway = max(deleting(hand, place.at, stop), 0) if stop > place.at else 0
            spans.append(_Span(worth + gain - anyway, worth, place, stop))
        if not spans:
            return Options([])
        spans.sort(key=lambda span: -span.total)
        best = spans[0]
        near = [x for x in spans if abs(x.place.at - best.place.at) <= REACH]
        near_odds, all_odds = (sum(np.exp(x.total - best.total) for x in y) for y in (near, spans))
        is_signless = self.sign_at(best.place) <= 0 and not writing.column.is_level
        fit = best.total - best.worth + self._leap(best.place.at, texts[0][0])
        if is_signless and (near_odds < LEAST_SHARE * all_odds or fit < LEAST_FIT):
            return Options([])
        # That plain writing makes a poor text, or is hard to place, does not make it no correction.
        loss = max(-best.total, 0)
        bonus = writing.odds + loss - min(loss, MOST_LOST) * (1 - writing.plainness)
        changes = [
            Change(place.at, stop, text, worth + rival.worth + bonus, number, about)
            for total, worth, place, stop in near[:MOST_KEPT]
            for text, rival in texts
            for about in [Placing(place.line, place.x, rival)]
            if total > best.total - MARGIN and list(text) != hand.labels[place.at : stop]
        ]
        return Options(changes, best.place, float(near_odds / all_odds), best.worth)

    def _places(self, writing: Writing, text: Sequence[str]) -> Iterator[tuple[Place, float]]:
        """Each with its log odds. Those of writing between the lines depend on its span too."""
        kind, box, hand = writing.alteration.kind, writing.alteration.box, self._hand
        if kind in (Kind.INTERLINEAR, Kind.OVERWRITTEN):
            line = line_under(writing.column) if kind == Kind.INTERLINEAR else writing.column.line
            for place in hand.places[self._numbers[line.id]]:
                if max(box.left - place.x, place.x - box.right) < FURTHEST * line.pitch:
                    yield place, 0.0
            return
        y, runs_on = writing.level, BESIDE + 1 if writing.has_sign else RUNS_ON
        for beside in self._margins.beside((box.centre[0], y))[:2]:
            if beside.outside > (FURTHEST_NOTE if beside.is_level else 1):
                continue
            for line in beside.lines:
                off = abs(point_on(line, box.centre[0])[1] - y) / line.pitch
                if beside.is_level and off > 3:
                    continue
                odds = BESIDE + LINE_OFF * max(off - 0.5, 0) + AWAY * max(beside.outside - 1, 0)
                if not beside.is_level:
                    odds = FAR + FAR_END * abs(beside.lines.index(line) - beside.at) / len(
                        beside.lines
                    )
                places = hand.places[self._numbers[line.id]]
                for place in places:
                    sign = self.sign_at(place)
                    own = odds + min(sign, 2 * sign + SIGNLESS) + self._leap(place.at, text)
                    gap = max(box.left - place.x, place.x - box.right) / line.pitch
                    if off < 0.55 and (place is places[0] or place is places[-1]):
                        own = np.logaddexp(own, runs_on - 4 * max(gap - TOUCHING, 0))
                    if beside.is_level or own + hand.breaks[place.at] > odds + SIGNLESS:
                        yield place, float(own)

    def _leap(self, at: int, text: Sequence[str]) -> float:
        """The log odds for a place where the scribe's text repeats the start or end of a note."""
        labels, most = self._hand.labels, min(LONGEST_LEAP, len(text) // 2)
        counts = range(1, most + 1)
        ahead = ((text[:n], labels[at : at + n]) for n in counts)
        behind = ((text[-n:], labels[max(0, at - n) : at]) for n in counts)
        same = sum(
            max([0, *(len(a) + MISREAD * Levenshtein.distance(a, b) for a, b in pairs)])
            for pairs in (ahead, behind)
        )
        return LEAP * min(same, LONGEST_LEAP) if same >= LEAST_LEAP else 0.0

    def _spans(
        self, writing: Writing, place: Place, odds: float, text: Sequence[str]
    ) -> Iterator[tuple[int, float]]:
        """Where what it replaces may stop, with the log odds of that."""
        hand, kind, count = self._hand, writing.alteration.kind, len(text)
        is_over = kind in (Kind.INTERLINEAR, Kind.OVERWRITTEN)
        slots, box = hand.slots[place.at : place.at + min(count, 5) + 6], writing.alteration.box
        reach = UNDER * self._margins.pitch
        is_under = [
            is_over
            and x.line == place.line
            and box.left - reach < x.glyph.anchor[0] < box.right + reach
            for x in slots
        ]
        for covered in range(len(slots) + 1):
            worth, stop = odds, place.at + covered
            if is_over:
                worth += self._nearness(writing, place, stop)
            if covered:
                worth += UNEQUAL * min(abs(covered - count), 4)
                if count >= WORD_LETTERS:
                    worth += WORD_REPLACING + as_words(hand, place.at, stop)
                least = np.where(
                    is_under[:covered], UNMARKED * (1 + (count > WORD_LETTERS)), -np.inf
                )
                if not is_over and self._is_other_reading(text, place, stop):
                    closing = self._signs.get((slots[covered - 1].line, stop), 0.0)
                    worth += OTHER_READING + closing / 2 + removal(hand, place.at, stop, 0.0)
                else:
                    worth += removal(hand, place.at, stop, least) + (
                        0 if is_over else NOTE_REPLACING
                    )
            elif count >= WORD_LETTERS:
                worth += AT_BREAK * float(hand.breaks[place.at])
            if worth > odds - MARGIN:
                yield stop, worth

    def _is_other_reading(self, text: Sequence[str], place: Place, stop: int) -> bool:
        hand = self._hand
        is_word = (
            min(hand.breaks[[place.at, stop]]) > 0 > max([-1, *hand.breaks[place.at + 1 : stop]])
        )
        if len(text) <= WORD_LETTERS or self.sign_at(place) <= 0 or not is_word:
            return False
        return Levenshtein.normalized_similarity(text, hand.labels[place.at : stop]) >= ALIKE

    def _nearness(self, writing: Writing, place: Place, stop: int) -> float:
        """Writing stands over the middle of what it replaces, or starts where that does."""
        box, line = writing.alteration.box, self._hand.lines[place.line]
        places = self._hand.places[place.line]
        end = places[min(stop - places[0].at, len(places) - 1)].x
        first = min(box.left, box.right, key=lambda x: along(line, x))
        off = min(abs((place.x + end) / 2 - box.centre[0]), abs(place.x - first) + 0.1 * line.pitch)
        spread = SPREAD * line.pitch + 0.1 * box.width
        return -4 * math.log1p((off / spread) ** 2 / 2)


def line_under(column: Beside) -> Line:
    """Correctors write above the line that they mean."""
    return column.lines[min(column.at + (column.below > 0.25), len(column.lines) - 1)]
