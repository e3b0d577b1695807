"""The letters that the model has changed since the scholar's corrections, for the views to ring."""

import time
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.document.account import counted
from uncial.document.page import UNLABELLED, Glyph, Line, Page
from uncial.project.records import changed_lines
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.session import Session

NEXT_CHANGE_KEY = "Shift+F2"
# Seconds for which a ring outlasts further edits.
RINGED_FOR = 20.0
UNCHANGED = "The model has learned that; no other letter has changed so far"
PAUSED = "Training is paused, so no other letter changed"


class LetterChange(NamedTuple):
    """`former` is empty for a letter that the model had missed, or had left unread."""

    former: str
    label: str


class LineChanges(NamedTuple):
    """`letters` are by glyph id. The `withdrawn` ones are no longer read at all."""

    letters: dict[int, LetterChange]
    withdrawn: int


def _read_letters(line: Line) -> list[Glyph]:
    return [glyph for glyph in line.letters if glyph.label != UNLABELLED]


def changes_between(old: Line, new: Line) -> LineChanges:
    """Compare the labels of two readings of a line. A letter whose box only moved is unchanged."""
    before, after = [x.label for x in _read_letters(old)], _read_letters(new)
    letters, withdrawn = {}, 0
    for step in Levenshtein.editops(before, [glyph.label for glyph in after]):
        if step.tag == "delete":
            withdrawn += 1
        else:
            glyph = after[step.dest_pos]
            former = before[step.src_pos] if step.tag == "replace" else ""
            letters[glyph.id] = LetterChange(former, glyph.label)
    return LineChanges(letters, withdrawn)


def _has_new_lesson(old: Page, new: Page) -> bool:
    def lessons(page: Page, other: Page) -> set[tuple[int, str]]:
        glyphs = (glyph for line in changed_lines(page, other) for glyph in line.glyphs)
        return {(glyph.id, glyph.label) for glyph in glyphs if glyph.teaches}

    return not lessons(new, old) <= lessons(old, new)


class ModelChanges:
    """Keeps and announces what each new reading of the open page changes.

    A ring goes when its letter is checked, or with the first edit after `RINGED_FOR` seconds. What
    changes before the scholar has edited the page or chosen a setting is counted, but not ringed.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.changed: Event[[]] = Event()
        # Each line as the last edit left it, and how the readings since then differ from that.
        self._edited: dict[int, Line] = {}
        self._latest: dict[int, LineChanges] = {}
        # By line id and glyph id, with the time at which each was ringed.
        self._rings: dict[tuple[int, int], tuple[LetterChange, float]] = {}
        self._shown: tuple[Page | None, dict[int, dict[int, LetterChange]]] = None, {}
        self._last_pages: tuple[Page | None, Page | None] = None, None
        self._is_ringing = self._owes_answer = False
        session.page_turned.connect(self._forget)
        session.page_changed.connect(self._note_page)
        session.edited.connect(self._after_edit)
        session.choices_changed.connect(lambda _: self._start_afresh())
        session.said.connect(self._note_remark)

    @property
    def ringed(self) -> dict[int, dict[int, LetterChange]]:
        """By line id and then glyph id, in reading order: those that are still as they were
        changed, and unchecked."""
        page = self._session.page
        if self._shown[0] is not page:
            wanted, (last, known) = {line_id for line_id, _ in self._rings}, self._shown
            same = set(map(id, last.lines)) if last else set()
            found = (
                (x.id, known.get(x.id) if id(x) in same else self._ringed_on(x))
                for x in (page.lines if page else ())
                if x.id in wanted
            )
            self._shown = page, {line_id: own for line_id, own in found if own}
        return self._shown[1]

    def _ringed_on(self, line: Line) -> dict[int, LetterChange]:
        rings = ((x, self._rings.get((line.id, x.id))) for x in line.glyphs if not x.is_fixed)
        return {glyph.id: ring[0] for glyph, ring in rings if ring and ring[0].label == glyph.label}

    def note(self, readings: Sequence[tuple[Line, Line]], is_paused: bool) -> set[int]:
        """Take in a new reading, and say what it has changed.

        Args:
            readings: Each line whose labels differ, as it was and as it is now read.
            is_paused: Whether training is paused.

        Returns:
            The ids of the letters that this reading has changed.
        """
        before = self._news()
        for old, new in readings:
            for glyph_id in self._latest.get(old.id, LineChanges({}, 0)).letters:
                self._rings.pop((old.id, glyph_id), None)
            self._latest[old.id] = own = changes_between(self._edited.setdefault(old.id, old), new)
            for glyph_id, change in own.letters.items() if self._is_ringing else ():
                self._rings[old.id, glyph_id] = change, time.monotonic()
        if (news := self._news()) != before:
            self._session.said.emit(news or "The model took its changes back")
        elif self._owes_answer:
            self._session.said.emit(PAUSED if is_paused else UNCHANGED)
        self._shown = None, {}
        self.changed.emit()
        return {glyph_id for pair in readings for glyph_id in changes_between(*pair).letters}

    def _news(self) -> str:
        changes = Counter(x for own in self._latest.values() for x in own.letters.values())
        withdrawn = sum(own.withdrawn for own in self._latest.values())
        if not self._is_ringing:
            count = changes.total() + withdrawn
            return f"The page was read again; {counted(count, 'letter')} changed" if count else ""
        if not changes:
            return f"The model withdrew {counted(withdrawn, 'letter')}" if withdrawn else ""
        news = f"The model changed {counted(changes.total(), 'letter')}"
        if len(changes) == 1 and (only := next(iter(changes))).former:
            news += f" from {only.former} to {only.label}"
        if withdrawn:
            news += f", and withdrew {withdrawn}"
        return f"{news}; {NEXT_CHANGE_KEY} goes there"

    def select_next(self) -> None:
        """Select the next ringed letter after the selected one, and then the first again."""
        session = self._session
        ringed = {key: x for own in self.ringed.values() for key, x in own.items()}
        if not (ringed and session.page):
            session.said.emit("No letter is ringed: the model has changed none lately")
            return
        ids = [glyph.id for glyph in session.page.glyphs()]
        after = ids.index(session.selection[-1]) + 1 if session.current else 0
        chosen = next(key for key in ids[after:] + ids[:after] if key in ringed)
        self._rings = {key: (x, time.monotonic()) for key, (x, _) in self._rings.items()}
        session.select([chosen])
        former, label = ringed[chosen]
        what = f"{former} became {label}" if former else f"{label} was found"
        session.said.emit(f"Change {list(ringed).index(chosen) + 1} of {len(ringed)}: {what}")

    def _note_page(self) -> None:
        self._last_pages = self._last_pages[1], self._session.page

    def _note_remark(self, _: str) -> None:
        """News that nothing changed must not push another remark aside."""
        self._owes_answer = False

    def _after_edit(self) -> None:
        self._start_afresh()
        old, new = self._last_pages
        self._owes_answer |= bool(old and new and _has_new_lesson(old, new))

    def _start_afresh(self) -> None:
        self._edited, self._latest, self._is_ringing = {}, {}, True
        oldest = time.monotonic() - RINGED_FOR
        kept = {key: ring for key, ring in self._rings.items() if ring[1] > oldest}
        if kept != self._rings:
            self._rings, self._shown = kept, (None, {})
            self.changed.emit()

    def _forget(self) -> None:
        self._edited, self._latest, self._rings = {}, {}, {}
        self._last_pages, self._shown = (None, None), (None, {})
        self._is_ringing = self._owes_answer = False
