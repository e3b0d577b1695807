"""Drafts from a running text with breaks, margins and corrections, whatever its mark-up."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.document.geometry import Side
from uncial.document.page import Glyph, Mark, Point, RegionKind
from uncial.document.typed import MOST_CHARACTERS, run
from uncial.document.verses import CONTINUED
from uncial.formats.readers.corrections import corrected, is_letter, single_signs
from uncial.formats.readers.draft import (
    Draft,
    DraftLine,
    DraftRegion,
    require_one_book,
    require_one_page,
    stem_of,
)

WORD_START, JOINED = run("", Mark.WORD_START), run("", Mark.JOINED)
SPACE, PARAGRAPHOS = run(" "), run("", Mark.PARAGRAPHOS)
EKTHESIS, BLANK = run("", Mark.EKTHESIS), run("", Mark.SPACE)


class Event(NamedTuple):
    """A break, or else a margin, that comes `before` the run with this number."""

    before: int
    action: Callable[[], object]
    is_break: bool


@dataclass
class HandReading:
    """One hand's text of a place, set aside until the others' are known."""

    runs: list[Glyph] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    @property
    def has_breaks(self) -> bool:
        return any(event.is_break for event in self.events)

    def by_sign(self) -> "HandReading":
        parts = list(single_signs(self.runs))
        starts = [0, *accumulate(map(len, parts))]
        events = [event._replace(before=starts[event.before]) for event in self.events]
        return HandReading([sign for signs in parts for sign in signs], events)


class Drafter:
    """Builds drafts from the running text of the file at `path`, as a reader reports its letters
    and breaks in order.

    `skipped` names what was left out, once for each time, and `verse` is the verse that is open.
    With `numbers_entries`, a hand's reading of one place stays one correction.
    """

    def __init__(self, path: Path, numbers_entries: bool = False) -> None:
        self.path = path
        self.numbers_entries, self._entry = numbers_entries, 0
        self.skipped: list[str] = []
        self.verse = ""
        self.is_in_margin = False
        self._drafts: list[Draft] = []
        self._region: DraftRegion | None = None
        self._line: DraftLine | None = None
        # What has no line yet, and what is being set aside.
        self._waiting: list[Glyph] = []
        self._reading: HandReading | None = None
        self._lines = self._characters = 0
        self._is_blank = True

    @property
    def is_in_reading(self) -> bool:
        return self._reading is not None

    @property
    def is_in_line(self) -> bool:
        return self._line is not None

    @property
    def line(self) -> DraftLine:
        return self._line or self.start_line()

    @property
    def page(self) -> Draft:
        return self._drafts[-1] if self._drafts else self.start_page()

    def finished(self) -> list[Draft]:
        self._end_line()
        drafts = [draft for draft in self._drafts if _pruned(draft)]
        for draft in drafts:
            draft.is_one_of_many = len(drafts) > 1
        if len(drafts) == 1 and not drafts[0].images:
            drafts[0].name = stem_of(self.path)
        if drafts:
            last = (drafts[-1].columns or drafts[-1].regions)[-1].lines[-1]
            last.runs += [part for part in self._waiting if part.corrections or part.note]
            drafts[0].pass_over(self.skipped)
        return drafts

    def put(self, part: Glyph) -> None:
        if self._reading is not None:
            self._reading.runs.append(part)
        elif part.label.strip():
            runs = (self._line or self.start_line()).runs
            if self._is_blank and not self.is_in_margin:
                self._is_blank = False
                if self.verse and not any(x.verse for x in runs):
                    runs.append(run("", verse=CONTINUED + self.verse))
            runs.append(part)
            self._characters += len(part.label)
            if self._characters > MOST_CHARACTERS:
                require_one_page(self.path, 0, self._characters)
        else:
            (self._line.runs if self._line else self._waiting).append(part)

    def put_point(self, part: Glyph) -> None:
        """Punctuation belongs to the word before it, however the file is indented."""
        runs = self._reading.runs if self._reading else self._line.runs if self._line else []
        while runs and runs[-1].label.isspace() and not runs[-1].verse and not self._reading:
            runs.pop()
        self.put(part)

    def start_verse(self, reference: str, is_continued: bool = False) -> None:
        self.verse = reference
        self.put(run("", verse=(CONTINUED if is_continued else "") + reference))

    def pass_verse(self, reference: str) -> None:
        """Record that the manuscript never had the verse `reference`. It goes with the page of the
        text before it."""
        written = (x for x in reversed(self._drafts) if any(y.text.strip() for y in x.lines))
        (next(written, None) or self.page).absent.append(reference)

    def in_place(self, action: Callable[[], object], is_break: bool = True) -> None:
        """Breaks and margins within a reading wait until it is written."""
        if self._reading is None:
            action()
        else:
            self._reading.events.append(Event(len(self._reading.runs), action, is_break))

    def start_page(self, label: str = "") -> Draft:
        self._end_line()
        if self._drafts and not self._drafts[-1].regions and not self._drafts[-1].citation:
            self._drafts.pop()
        name = f"{stem_of(self.path)}-{label or len(self._drafts) + 1}"
        self._drafts.append(Draft(self.path, name, citation=label))
        require_one_book(self.path, len(self._drafts))
        self._region, self._lines, self._characters, self._is_blank = None, 0, 0, True
        return self._drafts[-1]

    def start_region(
        self, kind: RegionKind = RegionKind.COLUMN, outline: tuple[Point, ...] = ()
    ) -> DraftRegion:
        self._end_line()
        draft = self.page
        self._region = DraftRegion(kind, outline=outline)
        draft.regions.append(self._region)
        return self._region

    def end_region(self) -> None:
        self._end_line()
        self._region = None

    def start_line(self, outline: tuple[Point, ...] = (), is_joined: bool = False) -> DraftLine:
        self._end_line()
        region = self._region or self.start_region()
        require_one_page(self.path, self._lines, 0)
        if is_joined and WORD_START not in self._waiting:
            self._waiting.append(JOINED)
        self._line, self._waiting = DraftLine(self._waiting, outline=outline), []
        region.lines.append(self._line)
        return self._line

    def _end_line(self) -> None:
        """A verse or a word that opens just before a break belongs to the line after it, and so
        does all that is recorded on a line with no letters."""
        runs, self._line = self._line.runs if self._line else [], None
        end = len(runs)
        while end and not (runs[end - 1].label.strip() or runs[end - 1].form):
            end -= 1
        cut = next((at for at in range(end, len(runs)) if runs[at].verse), len(runs)) if end else 0
        kept = [part for part in runs[end:cut] if part.corrections or part.note]
        opening = runs[end:cut] if not kept else runs[runs.index(kept[-1], end) + 1 : cut]
        for part in opening + runs[cut:]:
            if part is BLANK:
                self.skipped.append("blank at a line's end")
            elif part is EKTHESIS:
                self.skipped.append("ekthesis of a line with no letters")
            elif part is not SPACE and part is not JOINED:
                self._waiting.append(part)
        runs[end:] = kept
        self._lines += end > 0

    @contextmanager
    def beside(
        self, kind: RegionKind, outline: tuple[Point, ...], side: Side | None
    ) -> Iterator[None]:
        """Writing outside the columns, after which the main text goes on where it was."""
        draft = self.page
        resumed = self._region, self._line, self._waiting, self.is_in_margin
        host = self._line
        if self._region and self.is_in_margin:
            host, side = self._region.beside, self._region.side or side
        self._region = DraftRegion(kind, outline=outline, beside=host, side=side)
        self._line, self._waiting, self.is_in_margin = None, [], True
        draft.regions.append(self._region)
        yield
        self._end_line()
        left = self._waiting
        self._region, self._line, self._waiting, self.is_in_margin = resumed
        for part in left:
            added = [f"{x.hand} adds {x.text.strip()} in the margin" for x in part.corrections]
            if part is PARAGRAPHOS or part.note:
                self.put(part)
            elif added:
                self.put(run("", note="; ".join(added)))

    @contextmanager
    def reading(self) -> Iterator[HandReading]:
        before, self._reading = self._reading, HandReading()
        yield self._reading
        self._reading = before

    def put_variant(self, first: HandReading, others: Sequence[tuple[str, HandReading]]) -> None:
        """Files give the line breaks in one reading only, which need not be the first hand's."""
        first = first.by_sign()
        events = list(first.events)
        for _, other in others:
            takes_breaks = not any(event.is_break for event in events)
            events += [x for x in _moved(other, first) if takes_breaks or not x.is_break]
            if takes_breaks and other.has_breaks and WORD_START in other.runs:
                events.append(Event(len(first.runs), self._end_word, False))
        names = [hand for hand, _ in others]
        # A hand that went over a place twice has two readings.
        numbers = (names[: at + 1].count(name) for at, name in enumerate(names))
        readings = [
            (f"{hand} ({number})" if number > 1 else hand, other.runs)
            for (hand, other), number in zip(others, numbers, strict=True)
        ]
        # The numbers depend on the text, so that those of two files differ.
        labels = [x.label for _, runs in readings for x in runs]
        self._entry = zlib.crc32(ascii((self.verse, labels)).encode(), self._entry)
        entries = (self._entry,) if self.numbers_entries else ()
        runs = corrected(first.runs, readings, entries) if readings else first.runs
        done = 0
        for event in sorted(events, key=lambda event: event.before):
            for part in runs[done : event.before]:
                self.put(part)
            done = event.before
            self.in_place(event.action, event.is_break)
        for part in runs[done:]:
            self.put(part)

    def _end_word(self) -> None:
        """A break within a corrector's word may come after the whole of the first hand's."""
        if self._line and not self._line.text.strip():
            self._line.runs[:] = [part for part in self._line.runs if part is not JOINED]


def _moved(reading: HandReading, first: HandReading) -> list[Event]:
    """The events of a corrector's reading, at the like places in the first hand's."""
    if not reading.events:
        return []
    reading = reading.by_sign()
    own, theirs = ([at for at, x in enumerate(r.runs) if is_letter(x)] for r in (reading, first))
    labels = [reading.runs[at].label for at in own], [first.runs[at].label for at in theirs]
    places = [0] * (len(own) + 1)
    for block in Levenshtein.opcodes(*labels):
        for step in range(block.src_end - block.src_start + 1):
            places[block.src_start + step] = min(block.dest_start + step, block.dest_end)
    ends = [*theirs, len(first.runs)]
    return [
        event._replace(before=ends[places[sum(at < event.before for at in own)]])
        for event in reading.events
    ]


def _pruned(draft: Draft) -> bool:
    """Takes out its empty lines and regions, and says whether any are left."""
    for region in draft.regions:
        region.lines = [line for line in region.lines if line.has_place or line.text.strip()]
    draft.regions = [region for region in draft.regions if region.lines]
    return bool(draft.regions)
