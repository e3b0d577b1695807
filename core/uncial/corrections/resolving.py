"""What the writings and signs of one page do to its text, worked out together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.corrections.alteration import Alteration, Kind, spot_on
from uncial.corrections.attaching import Attacher, Options, Writing, line_under
from uncial.corrections.cancelling import deletions, transpositions
from uncial.corrections.choosing import NO_WRITING, Change, applied, chosen, overlap
from uncial.corrections.expectation import Expectation
from uncial.corrections.first_hand import FirstHand
from uncial.corrections.margins import Beside, Margins
from uncial.corrections.misreading import is_scribes, misread_in, without_scribes
from uncial.corrections.results import spot_of, wording_of
from uncial.corrections.rivals import LineLattice, rivals_of
from uncial.corrections.sightings import box_round
from uncial.corrections.signs import LineSigns
from uncial.document.page import Glyph, Line, Page
from uncial.reading.model import Model

# The confidence from which a proposal is listed, and is made in a text that nobody has checked.
LIKELY = 0.5
# The log odds that writing changes the text: the weight of those that it is writing, and a bias.
WRITING, CHANGING = 1.3, 1.0
# Log odds for writing whose letters were read into a line, as they are in the text either way; and
# against small writing that stands where a note belongs, as it is likely the note's sign.
IN_THE_TEXT, IS_SIGN = 5.0, -6.0
# In pitches: the widest writing that may be a sign, and how far that may be from the note's place.
SIGN_WIDTH, SIGN_REACH = 1.2, 0.8
# What is left of the confidence of writing that looks like the scribe's own ending.
SCRIBES_OWN = 0.45
LEAST_CONFIDENCE = 0.1


class Note(NamedTuple):
    """Writing that may change the text, with its `lines` and the ways through each."""

    alteration: Alteration
    column: Beside
    lines: Sequence[Line]
    rows: Sequence[LineLattice]
    has_sign: bool = False

    @property
    def may_be_sign(self) -> bool:
        is_small = self.alteration.box.width < SIGN_WIDTH * self.column.line.pitch
        return is_small and self.alteration.kind == Kind.INTERLINEAR


class Resolution:
    """Works out together what a page's notes and signs do to its text. `seen` has the signs of each
    main line, and `printed` the edition's passages, if any."""

    def __init__(
        self,
        notes: Sequence[Note],
        seen: Sequence[LineSigns],
        page: Page,
        model: Model,
        printed: Sequence[Sequence[str]] = (),
    ) -> None:
        self._model, self._notes, expectation = model, list(notes), Expectation(model, printed)
        self._misread: list[list[tuple[Line, Glyph]]] = [[] for _ in notes]
        for at, (note, *_) in enumerate(notes):
            for line, own in zip(page.main_lines, seen, strict=True):
                misread = misread_in(note, line, own)
                self._misread[at] += [(line, glyph) for glyph in misread]
                if misread and is_scribes(note, misread, own):
                    doubted = replace(note, confidence=note.confidence * SCRIBES_OWN)
                    self._notes[at] = notes[at]._replace(alteration=doubted)
        is_likely = [note.alteration.confidence >= LIKELY for note in self._notes]
        left_out = {
            x.id
            for own, is_so in zip(self._misread, is_likely, strict=True)
            for _, x in own
            if is_so
        }
        self.hand = hand = FirstHand(page, seen, left_out, expectation, model)
        writings = {at: self._writing(at, expectation) for at in range(len(notes))}
        attacher = Attacher(hand, Margins(page), model)
        self._options = self._attached({at: x for at, x in writings.items() if x.rivals}, attacher)
        # Unlikely writing that was read into a line is left there.
        written = (x for at, x in self._options.items() if is_likely[at] or not self._misread[at])
        changes = [change for options in written for change in options.changes]
        changes += [*deletions(hand), *transpositions(hand, attacher.is_taken)]
        self.choice = chosen(hand.labels, changes, expectation)

    def _writing(self, number: int, expectation: Expectation) -> Writing:
        alteration, column, lines, rows, has_sign = self._notes[number]
        rivals = rivals_of(rows, expectation, self._model)
        chance = min(max(alteration.confidence, 0.01), 0.99)
        odds = WRITING * float(np.log(chance / (1 - chance))) + CHANGING
        if alteration.kind in (Kind.LINE_END, Kind.MARGIN) and column.is_level:
            theirs = {glyph.id for _, glyph in self._misread[number]}
            scribes = [x.glyph for x in self.hand.slots if x.glyph.id not in theirs]
            rivals = without_scribes(rivals, lines, scribes, column.line.pitch)
            odds += IN_THE_TEXT if theirs else 0
        return Writing(alteration, column, lines[0].path[0][1], rivals, odds, has_sign)

    def _attached(self, writings: dict[int, Writing], attacher: Attacher) -> dict[int, Options]:
        """A sign serves one note, and the notes that fit best take theirs first."""
        small = {at: x for at, x in writings.items() if self._notes[at].may_be_sign}
        for writing in small.values():
            attacher.suspect_sign(line_under(writing.column), writing.alteration.box.centre[0])
        options = {at: attacher.options(x, at) for at, x in writings.items() if at not in small}
        for at in sorted(options, key=lambda at: -options[at].fit):
            writing, place = writings[at], options[at].place
            if writing.alteration.kind == Kind.INTERLINEAR or place is None:
                continue
            if attacher.is_taken(place):
                options[at] = attacher.options(writing, at)
            place = options[at].place
            is_placed = options[at].changes and writing.plainness > 0.5
            if place and is_placed and attacher.sign_at(place) > 0:
                attacher.take(options[at].changes[0])
                for other, x in small.items():
                    line, off = line_under(x.column), abs(x.alteration.box.centre[0] - place.x)
                    if line is self.hand.lines[place.line] and off < SIGN_REACH * line.pitch:
                        small[other] = x._replace(odds=x.odds + IS_SIGN)
        return options | {at: attacher.options(x, at) for at, x in small.items()}

    def proposals(self, unaided: "Resolution | None" = None) -> list[Alteration]:
        """Return a proposal for each note, and for each change without writing that is at all
        likely. `unaided` is the same resolution without the edition."""
        found = []
        for alteration, change, share in (*self._written(), *self._unwritten()):
            if change:
                text, reading = wording_of(change, self.choice.best, self.hand, self._model)
                alteration = replace(
                    alteration,
                    text=text,
                    reading=reading,
                    spot=spot_of(change, self.hand),
                    sureness=max(
                        round(share * self.choice.sureness(change, self.hand.labels), 2), 0.01
                    ),
                    leans_on_edition=unaided is not None and not self._is_shared(change, unaided),
                )
            found.append(alteration)
        return found

    def _written(self) -> Iterator[tuple[Alteration, Change | None, float]]:
        best, samples = self.choice
        for number, note in enumerate(self._notes):
            options = self._options.get(number)
            if options and not options.changes and not note.column.is_level:
                yield note.alteration, None, 0.0
                continue
            sampled = [x for sample in samples for x in sample if x.writing == number]
            made = [x for x in best if x.writing == number]
            others = sampled or (options.changes[:1] if options else [])
            change = max(made or dict.fromkeys(others), key=sampled.count, default=None)
            chance = note.alteration.confidence
            if chance >= LIKELY or not self._misread[number]:
                chance = (chance + len(sampled) / len(samples)) / 2
            alteration = replace(
                note.alteration,
                confidence=_confidence(chance, bool(made)),
                misread=tuple(spot_on(*x) for x in self._misread[number]) if change else (),
            )
            yield alteration, change, options.share if options else 0.0

    def _unwritten(self) -> Iterator[tuple[Alteration, Change, float]]:
        best, samples = self.choice
        sampled = [x for sample in samples for x in sample if x.writing == NO_WRITING]
        listed = list(best)
        for change in sorted(dict.fromkeys(sampled), key=sampled.count, reverse=True):
            if not any(overlap(change, x) for x in listed):
                listed.append(change)
        for change in (x for x in listed if isinstance(x.about, Kind)):
            chance = float(np.mean([any(overlap(change, x) for x in own) for own in samples]))
            if chance >= LEAST_CONFIDENCE or change in best:
                box = box_round([x.glyph.box for x in self.hand.slots[change.start : change.stop]])
                confidence = _confidence(chance, change in best)
                yield Alteration(box, Kind(str(change.about)), "", confidence), change, 1.0

    def _is_shared(self, change: Change, other: "Resolution") -> bool:
        """Whether the other leaves the same letters there."""
        span = self.choice.around(change, other.choice.best)
        own, others = self.choice.including(change), other.choice.best
        return applied(own, self.hand.labels, span) == applied(others, self.hand.labels, span)


def _confidence(chance: float, is_made: bool) -> float:
    """The best text is the one that the likely proposals make."""
    return round(max(chance, LIKELY) if is_made else min(chance, LIKELY - 0.01), 2)
