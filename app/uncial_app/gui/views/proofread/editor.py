"""The caret, and what typing at it does to a line."""

from collections.abc import Callable

from rapidfuzz.distance import Postfix

from uncial.collation.variants import Variant
from uncial.document.account import counted
from uncial.document.page import NO_BOX, OPENING_MARKS, Glyph, Line, Mark, Page
from uncial.document.review import doubts_on, is_checked, mark_span
from uncial.document.text import READ_MARKS, spell
from uncial.project import edits
from uncial.project.inserting import inserted
from uncial.project.respelling import respelled
from uncial.reading.model import grown
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.brackets import CLOSING, GAP_SIGNS, OPENING, Bracket
from uncial_app.gui.views.proofread.rows import Listing, Row

DONE = "That was the last line listed"
MORE_TO_COME = "More lines may follow: press Return again in a moment"
NOT_DIVIDED = "Accepted, but its words had not been divided yet, and stay as proposals"


class Editor:
    """`caret` counts the letters before it, and those between it and `anchor` are selected. The
    model leaves the caret's line alone, so that what is accepted is what was seen."""

    def __init__(self, state: ProjectState) -> None:
        self._state, self._session = state, state.session
        self.listing = Listing(state)
        self.caret = self.anchor = 0
        self.is_active = False
        self.shows_edition = True
        self.bracket: Bracket | None = None
        self.moved: Event[[]] = Event()
        # The letters typed since the caret was last moved. They are placed together.
        self._typed: list[int] = []
        # Whether Space was the last key, so that the next letter begins a word.
        self._is_after_space = False
        self._before: list[tuple[int, str]] = []
        self._is_own_change = self._has_travelled = False
        state.session.chosen.connect(self._follow)
        state.session.page_changed.connect(self._keep_up)
        state.session.travelled.connect(self._note_travel)

    @property
    def letters(self) -> tuple[Glyph, ...]:
        """As they are shown, with their words."""
        line = self._session.line
        return self._state.words.line(line).letters if line else ()

    @property
    def variant(self) -> Variant | None:
        """The edition's word that the key would take: the one at the caret, or else the next."""
        line, at = self._session.line, min(self.caret, self.anchor)
        variants = self._state.words.variants_on(line) if line and self.shows_edition else ()
        inside = [x for x in variants if at in x.letters or x.letters.start == at]
        following = [x for x in variants if x.letters.stop >= at]
        return next(iter([*inside, *following, *reversed(variants)]), None)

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

    def show_edition(self, is_wanted: bool) -> None:
        self.shows_edition = is_wanted
        self.listing.changed.emit()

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

    def type(self, text: str) -> None:
        """Accents and case count for nothing, but a diaeresis, an overline or an underdot is kept.
        So are Leiden brackets."""
        alphabet = self._session.choices.alphabet
        for character in text:
            if character in GAP_SIGNS and self._take_sign(character):
                continue
            if label := alphabet.typed(character):
                tokens = spell(character, alphabet)[0]
                self.insert(label, frozenset(x for token in tokens for x in token.marks))
            elif character in READ_MARKS:
                self.toggle(READ_MARKS[character])
            elif character in OPENING:
                self.open_bracket(OPENING[character])
            elif character in CLOSING:
                self.close_bracket(CLOSING[character])
            elif character.isalpha():
                self._session.said.emit(f"The alphabet has no letter {character}")

    def insert(self, label: str, marks: frozenset[Mark] = frozenset()) -> None:
        selected, at = self.selected, min(self.caret, self.anchor)
        if self.bracket:
            marks |= {self.bracket.mark}
        if len(selected) == 1 and Mark.GAP not in selected[0].marks:
            ids = [selected[0].id]

            def relabel(page: Page) -> Page:
                page = edits.confirm(page, ids, label=label)
                for mark in marks:
                    page = edits.set_mark(page, ids, mark, True)
                return page

            self._edit(f"Label as {label}", relabel, at + 1)
        else:
            self._add(f"Type {label}", Glyph(NO_BOX, (0, 0), label, marks=marks))

    def _add(self, title: str, new: Glyph) -> None:
        """In place of the selection, from which it takes over the start of a word."""
        selected, at = self.selected, min(self.caret, self.anchor)
        stored = self._session.line.letters if self._session.line else ()
        gone = [glyph.id for glyph in selected if not glyph.is_illegible]
        joined = [glyph.id for glyph in stored[at : at + 1] if self._is_after_space]
        opening = stored[at].marks & OPENING_MARKS if gone else frozenset()
        opening |= {Mark.WORD_START} if self._is_after_space else set()
        typed = [glyph for glyph in stored if glyph.id in self._typed]
        typed.append(new.marked(new.marks | opening, ()))
        reading = self._state.reading

        def change(page: Page) -> Page:
            page = edits.reject(edits.set_word_start(page, joined, False), gone, hands_on=False)
            line, first = self._line_on(page), at + 1 - len(typed)
            return inserted(page, line, first, typed, reading.sheet, grown(reading.model))

        if self._edit(title, change, at + 1) and Mark.GAP not in new.marks:
            self._typed = [glyph.id for glyph in typed]

    def erase(self, is_forward: bool) -> None:
        if not is_forward and self.bracket and self._inside() == ():
            # Nothing but the bracket and its signs has been typed.
            signs, self.bracket.signs = self.bracket.signs, self.bracket.signs[:-1]
            self.bracket = self.bracket if signs else None
            self.moved.emit()
            return
        at = min(self.caret, self.anchor) - (not self.selected and not is_forward)
        if at >= 0 and (ids := [x.id for x in self.selected or self.letters[at : at + 1]]):
            self._edit("Delete letter", lambda page: edits.reject(page, ids), at)

    def open_bracket(self, mark: Mark) -> None:
        """What is typed has this mark until the bracket is closed. A selection gets it at once."""
        if self.selected:
            self.toggle(mark)
        elif self._session.line_id is not None:
            after = self.letters[self.caret - 1].id if self.caret else None
            self.bracket, self._typed = Bracket(mark, self._session.line_id, after), []
            self.moved.emit()

    def close_bracket(self, mark: Mark) -> None:
        """Round the letters up to the caret, typed or passed over. Empty square ones are a gap."""
        bracket, inside = self.bracket, self._inside()
        if bracket is None or bracket.mark != mark:
            if mark == Mark.SUPPLIED:
                self.toggle(Mark.GAP)
            else:
                self._session.said.emit("No such bracket is open")
            return
        self.bracket, self._typed = None, []
        if passed := [glyph.id for glyph in inside or () if mark not in glyph.marks]:
            self._edit("Brackets", lambda x: edits.set_mark(x, passed, mark, True), self.caret)
        elif not inside and mark == Mark.SUPPLIED:
            self._add("Type a gap", bracket.gap)
        self.moved.emit()

    def _inside(self) -> tuple[Glyph, ...] | None:
        """The letters from an open bracket to the caret; None if the caret is not in one."""
        slot = self.bracket.slot(self.letters) if self.bracket else None
        return None if slot is None or slot > self.caret else self.letters[slot : self.caret]

    def _take_sign(self, sign: str) -> bool:
        if not (self.bracket and self.bracket.mark == Mark.SUPPLIED and self._inside() == ()):
            return False
        self.bracket.signs += sign
        self.moved.emit()
        return True

    def toggle(self, mark: Mark) -> None:
        """Of the selection, or else of the letter before the caret, as one would type an accent.
        A mark that stands before its letter goes on the one after the caret, and ekthesis on the
        line's first."""
        if mark == Mark.DIAERESIS and self._take_sign("+"):
            return
        letters, at = self.letters, max(self.caret - (mark not in OPENING_MARKS), 0)
        chosen = self.selected or letters[at : at + 1]
        if mark in OPENING_MARKS:
            chosen = (letters if mark == Mark.EKTHESIS else chosen)[:1]
        elif chosen and not self.selected and mark in chosen[0].doubtful_marks:
            chosen = tuple(letters[x] for x in mark_span(letters, at, mark))
        ids = [glyph.id for glyph in chosen]
        if mark == Mark.GAP and chosen and all(glyph.is_unread for glyph in chosen):
            self._edit("Accept gap", lambda page: edits.accept_gaps(page, ids), self.caret)
        elif self._own(lambda: self._state.editing.toggle_on(ids, mark)):
            self._put(self.caret, self.anchor)

    def toggle_word(self) -> None:
        """Letters that are typed straight after a new break begin the word."""
        at, starts = min(self.caret, self.anchor), True
        if at < len(self.letters):
            glyph = self.letters[at]
            starts = Mark.WORD_START not in glyph.marks
            title = "Start a word" if starts else "Join the words"
            if not self._edit(title, lambda x: edits.set_word_start(x, [glyph.id], starts), at):
                return
        self._is_after_space = starts

    def accept_selection(self) -> None:
        """With its marks and word breaks as they are shown; then on to the next doubt."""
        shown = self.selected or self.letters[self.caret : self.caret + 1]
        end = min(self.caret, self.anchor) + len(shown)
        if shown and self._edit("Confirm", lambda page: edits.accept_letters(page, shown), end):
            self.to_doubt(1)

    def take_variant(self) -> None:
        variant, reading, count = self.variant, self._state.reading, len(self.letters)
        if variant is None:
            self._session.said.emit("No word of an edition is shown under this line")
            return
        alphabet, model = self._session.choices.alphabet, grown(reading.model)

        def change(page: Page) -> Page:
            line, span = self._line_on(page), variant.letters
            return respelled(page, line, span, variant.wanted, alphabet, reading.sheet, model)

        if self._edit("Take the edition's word", change, self.caret):
            self._put(variant.letters.stop + len(self.letters) - count)

    def take_alternative(self, rank: int) -> None:
        current = self._session.current
        if current and rank < len(current[1].alternatives):
            self._select(current[1])
            self.insert(current[1].alternatives[rank].label)

    def accept(self) -> None:
        """Confirms the line with its marks and its words as they are shown, and goes on to the next
        that wants looking at."""
        line, listing, words = self._session.line, self.listing, self._state.words
        if line is None:
            return
        starts, self.bracket = words.starts_on(line), None
        is_open = line.letters and not (
            line.is_whole and is_checked(words.line(line)) and (line.is_divided or starts is None)
        )
        is_early = starts is None and not line.is_divided and self._session.work.is_busy(jobs.WORDS)
        if is_open and not self._edit(
            "Accept line", lambda x: edits.accept_line(x, line, starts), self.caret
        ):
            return
        if is_open and is_early:
            self._session.said.emit(NOT_DIVIDED)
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
            is_listing = self._session.work.is_busy(jobs.DOUBTFUL_LINES)
            self._session.said.emit(MORE_TO_COME if is_listing else DONE)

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
        self._is_after_space = False
        if self.bracket and (self.bracket.line != session.line_id or self._inside() is None):
            self.bracket = None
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
        current, has_travelled, self._has_travelled = (
            self._session.current,
            self._has_travelled,
            False,
        )
        if self._session.line is None:
            self._start()
        elif current and not (has_travelled and current[1].id in dict(self._before)):
            self._select(current[1])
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
