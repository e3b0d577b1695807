"""The caret and the selection, and the ways in which they move."""

from collections.abc import Callable

from rapidfuzz.distance import Postfix

from uncial.document.page import Glyph, Page
from uncial.document.review import doubts_on, is_checked
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.rows import ProofListing, ProofRow


class Caret:
    """Moves a text caret through the listed lines, and keeps the session's selection in step.

    `caret` counts the letters before it, and those between it and `anchor` are selected. The model
    leaves the caret's line alone, so that what is accepted is what was seen.
    """

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.listing = ProofListing(state)
        self.caret = self.anchor = 0
        self.is_active = False
        self.moved: Event[[]] = Event()
        self._before: list[tuple[int, str]] = []
        self._is_own_change = False
        state.session.chosen.connect(self._follow)
        state.session.page_changed.connect(self._keep_up)

    @property
    def letters(self) -> tuple[Glyph, ...]:
        """As they are shown, with their words."""
        line = self._session.line
        return self._state.words.line(line).letters if line else ()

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

    def go(self, row: ProofRow, caret: int, anchor: int | None = None) -> None:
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
        self._put(len(self.letters) if is_last else 0)

    def step_line(self, rows: int) -> None:
        if row := self._row(rows):
            self.go(row, self.caret)

    def to_doubt(self, step: int) -> None:
        """Selects the next doubtful letter, so that typing replaces it, or the letters of a
        doubtful mark or word break, so that its key changes it."""
        rows, current = self.listing.rows, self.listing.current
        if current is None:
            return
        here = min(self.caret, self.anchor), max(self.caret, self.anchor)
        for number in range(current, len(rows) if step > 0 else -1, step):
            for span in doubts_on(rows[number].line.letters)[::step]:
                ends = span.start, span.stop
                if number != current or (ends > here if step > 0 else ends < here):
                    self.go(rows[number], span.stop, span.start)
                    return
        self._session.said.emit(f"Nothing doubtful {'follows' if step > 0 else 'comes before'}")

    def _row(self, step: int) -> ProofRow | None:
        rows, current = self.listing.rows, self.listing.current
        at = min(max((current or 0) + step, 0), len(rows) - 1)
        return rows[at] if rows and at != current else None

    def keeping_caret(self, edit: Callable[[], bool]) -> bool:
        """For an edit that is not typing, and leaves the caret at the start of the selection."""
        if is_saved := bool(self._own(edit)):
            self._put(min(self.caret, self.anchor))
        return is_saved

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
        self._before = [(glyph.id, glyph.label) for glyph in letters]
        shown = self.selected or letters[min(self.caret, len(letters) - 1) :][:1]
        self._own(lambda: session.select([glyph.id for glyph in shown], session.line_id))
        self._state.reading.hold(session.line_id)
        if session.line_id is not None:
            self.listing.visit(session.line_id)
        self.moved.emit()

    def _select(self, glyph: Glyph) -> None:
        at = [x.id for x in self.letters].index(glyph.id)
        self._put(at + 1, at)

    def _start(self) -> None:
        entry = self._session.entry
        own = [row for row in self.listing.rows if entry and row.page == entry.id]
        if rows := [row for row in own if not is_checked(row.line)] or own:
            self.go(rows[0], 0)

    def _follow(self) -> None:
        """A letter has been chosen from elsewhere."""
        if not self.is_active or self._is_own_change:
            return
        current = self._session.current
        if self._session.line is None:
            self._start()
        elif current and not (self._session.is_travelling and current[1].id in dict(self._before)):
            self._select(current[1])
        else:
            self._put(self.caret)

    def _keep_up(self) -> None:
        """After undo, the caret stands at the end of what has changed."""
        if not self.is_active or self._is_own_change:
            return
        now = [(glyph.id, glyph.label) for glyph in self.letters]
        if self._session.line is None:
            self._session.later(self._follow)
        elif now != self._before:
            self._put(len(now) - Postfix.similarity(now, self._before))
