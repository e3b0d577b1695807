"""The caret, and what typing at it does to a line."""

from collections.abc import Callable

from rapidfuzz.distance import Postfix

from uncial.document.account import counted
from uncial.document.page import NO_BOX, Glyph, Line, Mark, Page
from uncial.document.review import is_checked
from uncial.document.text import spell
from uncial.project import edits
from uncial.project.inserting import inserted
from uncial.reading.model import grown
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.rows import Listing, Row

DONE = "That was the last line listed"


class Editor:
    """`caret` counts the letters before it, and those between it and `anchor` are selected. The
    model leaves the caret's line alone, so that what is accepted is what was seen."""

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.listing = Listing(state)
        self.caret = self.anchor = 0
        self.is_active = False
        self.moved: Event[[]] = Event()
        # The letters typed since the caret was last moved. They are placed together.
        self._typed: list[int] = []
        self._before: list[tuple[int, str]] = []
        self._is_own_change = self._has_travelled = False
        state.session.chosen.connect(self._follow)
        state.session.page_changed.connect(self._keep_up)
        state.session.travelled.connect(self._note_travel)

    @property
    def letters(self) -> tuple[Glyph, ...]:
        line = self._session.line
        return line.letters if line else ()

    @property
    def selected(self) -> tuple[Glyph, ...]:
        return self.letters[min(self.anchor, self.caret) : max(self.anchor, self.caret)]

    def activate(self, is_active: bool) -> None:
        self.is_active = is_active
        if is_active:
            self.listing.gather()
            self._follow()
        else:
            self._state.reading.hold(None)

    def show_only_doubtful(self, is_wanted: bool) -> None:
        self.listing.show_only_doubtful(is_wanted)
        if self.listing.current is None:
            self._start()

    def go(self, row: Row, caret: int, anchor: int | None = None) -> None:
        self._own(lambda: self._session.turn_to(row.page))
        self._session.line_id = row.line.id
        self._put(caret, anchor)

    def step(self, letters: int, extend: bool = False) -> None:
        wanted = self.caret + letters
        if extend:
            self._put(wanted, self.anchor)
        elif self.selected:
            self._put((max if letters > 0 else min)(self.caret, self.anchor))
        elif 0 <= wanted <= len(self.letters):
            self._put(wanted)
        elif row := self._row(letters):
            self.go(row, 0 if letters > 0 else len(row.line.letters))

    def to_end(self, is_last: bool) -> None:
        self._put(len(self.letters) * is_last)

    def step_line(self, rows: int) -> None:
        if row := self._row(rows):
            self.go(row, self.caret)

    def to_doubt(self, step: int) -> None:
        """Selects the next doubtful letter, so that typing replaces it."""
        rows, current = self.listing.rows, self.listing.current
        if current is None:
            return
        edge = max(self.caret, self.anchor) if step > 0 else min(self.caret, self.anchor) - 1
        for number in range(current, len(rows) if step > 0 else -1, step):
            for at, glyph in list(enumerate(rows[number].line.letters))[::step]:
                if glyph.is_doubtful and (number != current or step * (at - edge) >= 0):
                    self.go(rows[number], at + 1, at)
                    return
        self._session.said.emit(f"No doubtful letter {'follows' if step > 0 else 'comes before'}")

    def type(self, text: str) -> None:
        """Accents and case count for nothing, but a diaeresis is kept."""
        alphabet = self._session.choices.alphabet
        for character in text:
            if label := alphabet.typed(character):
                tokens = spell(character, alphabet)[0]
                self.insert(label, frozenset(x for token in tokens for x in token.marks))
            elif character.isalpha():
                self._session.said.emit(f"The alphabet has no letter {character}")

    def insert(self, label: str, marks: frozenset[Mark] = frozenset()) -> None:
        selected, at = self.selected, min(self.caret, self.anchor)
        if len(selected) == 1 and not selected[0].is_illegible:
            ids, marks = [selected[0].id], marks | selected[0].marks
            self._edit(
                f"Label as {label}",
                lambda x: edits.confirm(x, ids, label=label, marks=marks),
                at + 1,
            )
            return
        typed = [glyph for glyph in self.letters if glyph.id in self._typed]
        typed.append(Glyph(NO_BOX, (0, 0), label, marks=marks))
        gone = [glyph.id for glyph in selected if not glyph.is_illegible]
        reading = self._state.reading

        def change(page: Page) -> Page:
            page = edits.reject(page, gone)
            line, first = self._line_on(page), at + 1 - len(typed)
            return inserted(page, line, first, typed, reading.sheet, grown(reading.model))

        if self._edit(f"Type {label}", change, at + 1):
            self._typed = [glyph.id for glyph in typed]

    def erase(self, is_forward: bool) -> None:
        at = min(self.caret, self.anchor) - (not self.selected and not is_forward)
        if at >= 0 and (ids := [x.id for x in self.selected or self.letters[at : at + 1]]):
            self._edit("Delete letter", lambda page: edits.reject(page, ids), at)

    def toggle(self, mark: Mark) -> None:
        """Of the selection, or else of the letter before the caret, as one would type an accent."""
        chosen = self.selected or self.letters[max(self.caret - 1, 0) : self.caret]
        ids, title = [glyph.id for glyph in chosen], f"Mark {mark.value.replace('-', ' ')}"
        if mark == Mark.GAP and chosen and all(glyph.is_unread for glyph in chosen):
            self._edit("Accept gap", lambda page: edits.accept_gaps(page, ids), self.caret)
        elif ids:
            self._edit(title, lambda x: edits.toggle_mark(x, ids, mark), self.caret, self.anchor)

    def toggle_word(self) -> None:
        at = min(self.caret, self.anchor)
        if at < len(self.letters):
            glyph = self.letters[at]
            starts = Mark.WORD_START not in glyph.marks
            self._edit(
                "Start a word" if starts else "Join the words",
                lambda page: edits.set_word_start(page, [glyph.id], starts),
                at,
            )

    def take_alternative(self, rank: int) -> None:
        current = self._session.current
        if current and rank < len(current[1].alternatives):
            at = self.letters.index(current[1])
            self._put(at + 1, at)
            self.insert(current[1].alternatives[rank].label)

    def accept(self) -> None:
        """Confirms the line, and goes on to the next that wants looking at."""
        line, listing = self._session.line, self.listing
        if line is None:
            return
        is_open = line.letters and not (line.is_whole and is_checked(line))
        if is_open and not self._edit(
            "Accept line", lambda x: edits.accept_line(x, line), self.caret
        ):
            return
        if unread := sum(glyph.is_unread for glyph in line.glyphs):
            self._session.said.emit(f"{counted(unread, 'place')} left unread")
        rows, after = listing.rows, (listing.current or 0) + 1
        if listing.only_doubtful:
            waiting = [x for x in rows[after:] + rows[:after] if x.line.id not in listing.seen]
        else:
            waiting = [row for row in rows[after:] if not is_checked(row.line)]
        if waiting:
            self.go(waiting[0], 0)
        else:
            self._session.said.emit(DONE)

    def _row(self, step: int) -> Row | None:
        rows, current = self.listing.rows, self.listing.current
        at = min(max((current or 0) + step, 0), len(rows) - 1)
        return rows[at] if rows and at != current else None

    def _line_on(self, page: Page) -> Line:
        return next(line for line in page.lines if line.id == self._session.line_id)

    def _own(self, action: Callable[[], object]) -> object:
        before, self._is_own_change = self._is_own_change, True
        try:
            return action()
        finally:
            self._is_own_change = before

    def _edit(
        self, title: str, change: Callable[[Page], Page], caret: int, anchor: int | None = None
    ) -> bool:
        is_saved = bool(self._session.line and self._own(lambda: self._session.edit(title, change)))
        if is_saved:
            self._put(caret, anchor)
        return is_saved

    def _put(self, caret: int, anchor: int | None = None) -> None:
        session, letters = self._session, self.letters
        self.caret, self.anchor = (
            min(max(x, 0), len(letters)) for x in (caret, caret if anchor is None else anchor)
        )
        self._typed, self._before = [], [(glyph.id, glyph.label) for glyph in letters]
        shown = self.selected or letters[min(self.caret, len(letters) - 1) :][:1]
        self._own(lambda: session.select([glyph.id for glyph in shown], session.line_id))
        self._state.reading.hold(session.line_id)
        if session.line_id is not None:
            self.listing.visit(session.line_id)
        self.moved.emit()

    def _start(self) -> None:
        entry = self._session.entry
        own = [row for row in self.listing.rows if entry and row.page == entry.id]
        if rows := [row for row in own if not is_checked(row.line)] or own:
            self.go(rows[0], 0)

    def _follow(self) -> None:
        """A letter has been chosen from elsewhere."""
        if not self.is_active or self._is_own_change:
            return
        current, has_travelled, self._has_travelled = (
            self._session.current,
            self._has_travelled,
            False,
        )
        if self._session.line is None:
            self._start()
        elif current and not (has_travelled and current[1].id in dict(self._before)):
            at = self.letters.index(current[1])
            self._put(at + 1, at)
        else:
            self._put(self.caret)

    def _note_travel(self) -> None:
        self._has_travelled = self.is_active

    def _keep_up(self) -> None:
        """After undo, the caret stands at the end of what has changed."""
        if not self.is_active or self._is_own_change:
            return
        now = [(glyph.id, glyph.label) for glyph in self.letters]
        if self._session.line is None:
            self._session.later(self._follow)
        elif now != self._before:
            self._put(len(now) - Postfix.similarity(now, self._before))
