"""What typing at the caret does to a line."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncial.collation.variants import Variant
from uncial.document.account import counted
from uncial.document.checks import mark_span
from uncial.document.openings import with_marks_of, with_opening_of
from uncial.document.page import NO_BOX, OPENING_MARKS, WORD_MARKS, Glyph, Line, Mark, Page
from uncial.document.review import is_checked
from uncial.document.text import ILLEGIBLE_SIGN, READ_MARKS, UNREAD_SIGN, spell
from uncial.document.typed import gap_run
from uncial.project import edits
from uncial.project.at_work import who_is_at_work
from uncial.project.inserting import insert_letters
from uncial.project.respelling import respell
from uncial.reading.model import if_trained
from uncial_app.gui.state import jobs
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.views.proofread.caret import Caret

DONE = "That was the last line listed"
MORE_TO_COME = "More lines may follow: press Return again in a moment"
NOT_DIVIDED = "Accepted, but its words had not been divided yet, and stay as proposals"
OPENING = {"[": Mark.SUPPLIED, "⟦": Mark.DELETED, "{": Mark.DELETED}
CLOSING = {"]": Mark.SUPPLIED, "⟧": Mark.DELETED, "}": Mark.DELETED}
GAP_SIGNS = f".…{UNREAD_SIGN}{ILLEGIBLE_SIGN}"


@dataclass
class Bracket:
    """A Leiden bracket that is open on a `line`, `after` the letter with that id or at the start.
    `signs` are those of a gap that have been typed in it, as in [...] or [+++]."""

    mark: Mark
    line: int
    after: int | None
    signs: str = ""

    @property
    def opening(self) -> str:
        return next(sign for sign, mark in OPENING.items() if mark == self.mark)

    def slot(self, letters: Sequence[Glyph]) -> int | None:
        """How many letters stand before it; None once its neighbour has gone."""
        if self.after is None:
            return 0
        return next((at + 1 for at, x in enumerate(letters) if x.id == self.after), None)

    @property
    def gap(self) -> Glyph:
        """A lacuna, or an illegible place of so many letters."""
        return gap_run(sum(map(self.signs.count, (UNREAD_SIGN, ILLEGIBLE_SIGN))))


class Editor(Caret):
    """Turns the keys of the Proofread view into edits of the caret's line."""

    def __init__(self, state: ProjectState) -> None:
        super().__init__(state)
        self.shows_edition = True
        self.bracket: Bracket | None = None
        # The letters typed since the caret was last moved. They are placed together.
        self._typed: list[int] = []
        # What the last key was, if the caret has not moved since.
        self._is_after_space = self._is_after_typing = False

    @property
    def variant(self) -> Variant | None:
        """The edition's word that the key would take: the one at the caret, or else the next."""
        line, at = self._session.line, min(self.caret, self.anchor)
        variants = self._state.words.variants_on(line) if line and self.shows_edition else ()
        inside = [x for x in variants if at in x.letters or x.letters.start == at]
        following = [x for x in variants if x.letters.stop >= at]
        return next(iter([*inside, *following, *reversed(variants)]), None)

    def show_edition(self, is_wanted: bool) -> None:
        self.shows_edition = is_wanted
        self.listing.changed.emit()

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
        """Put a glyph at the caret. It replaces a selection, and takes over its word start."""
        selected, at = self.selected, min(self.caret, self.anchor)
        stored = self._session.line.letters if self._session.line else ()
        gone = [glyph.id for glyph in selected if not glyph.is_illegible]
        joined = [glyph.id for glyph in stored[at : at + 1] if self._is_after_space]
        new = with_marks_of(stored[at], new, OPENING_MARKS) if gone else new
        if self._is_after_space:
            new = new.marked(new.marks - WORD_MARKS | {Mark.WORD_START}, new.chances)
        typed = [*(glyph for glyph in stored if glyph.id in self._typed), new]
        reading = self._state.reading

        def change(page: Page) -> Page:
            page = edits.reject(edits.set_word_start(page, joined, False), gone, hands_on=False)
            line, first = self._line_on(page), at + 1 - len(typed)
            page = insert_letters(
                page, line, first, typed, reading.sheet, if_trained(reading.model)
            )
            if gone:
                return page
            return edits.with_line(page, with_opening_of(line, self._line_on(page), WORD_MARKS))

        if self._edit(title, change, at + 1):
            self._typed = [] if Mark.GAP in new.marks else [glyph.id for glyph in typed]
            self._is_after_typing = True

    def erase(self, is_forward: bool) -> None:
        if not is_forward and self.bracket and self._inside() == ():
            # Nothing but the bracket and its signs has been typed.
            signs, self.bracket.signs = self.bracket.signs, self.bracket.signs[:-1]
            self.bracket = self.bracket if signs else None
            self.moved.emit()
            return
        at = min(self.caret, self.anchor) - (not self.selected and not is_forward)
        if at >= 0 and (ids := [x.id for x in self.selected or self.letters[at : at + 1]]):
            had_start = self._is_said_to_start(at + len(ids))
            if self._edit("Delete letter", lambda page: edits.reject(page, ids), at):
                # A word's first letter has gone, so what is typed next takes its place.
                self._is_after_space = self._is_said_to_start(at) and not had_start

    def _is_said_to_start(self, at: int) -> bool:
        stored = self._session.line.letters if self._session.line else ()
        return any(Mark.WORD_START in glyph.marks for glyph in stored[at : at + 1])

    def open_bracket(self, mark: Mark) -> None:
        """What is typed has this mark until the bracket is closed. A selection gets it at once."""
        if self.selected:
            self.toggle(mark)
        elif self._session.line_id is not None:
            after = self.letters[self.caret - 1].id if self.caret else None
            self.bracket, self._typed = Bracket(mark, self._session.line_id, after), []
            self.moved.emit()

    def close_bracket(self, mark: Mark) -> None:
        """Mark the letters from the open bracket to the caret. Empty square brackets are a gap."""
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
        """Set or remove a mark on the selection, or else on the letter before the caret.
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
        """Start a word at the caret, or join two. Straight after typing it always ends the word,
        and letters that are typed straight after it begin the next."""
        at, starts = min(self.caret, self.anchor), True
        if at < len(self.letters):
            glyph = self.letters[at]
            starts = self._is_after_typing or Mark.WORD_START not in glyph.marks
            title = "Start a word" if starts else "Join the words"
            if not self._edit(title, lambda x: edits.set_word_start(x, [glyph.id], starts), at):
                return
        self._is_after_space = starts

    def accept_selection(self) -> None:
        """Confirm the selection with its marks and word breaks, and go on to the next doubt."""
        shown = self.selected or self.letters[self.caret : self.caret + 1]
        end = min(self.caret, self.anchor) + len(shown)

        def accepted(page: Page) -> Page:
            return edits.accept_letters(edits.accept_gaps(page, [x.id for x in shown]), shown)

        if shown and self._edit("Confirm", accepted, end):
            self.to_doubt(1)

    def take_variant(self) -> None:
        variant, reading, count = self.variant, self._state.reading, len(self.letters)
        if variant is None:
            self._session.said.emit("No word of an edition is shown under this line")
            return
        alphabet, model = self._session.choices.alphabet, if_trained(reading.model)

        def change(page: Page) -> Page:
            line, span = self._line_on(page), variant.letters
            return respell(page, line, span, variant.wanted, alphabet, reading.sheet, model)

        if self._edit("Take the edition's word", change, self.caret):
            self._put(variant.letters.stop + len(self.letters) - count)

    def take_alternative(self, rank: int) -> None:
        current = self._session.current
        if current and rank < len(current[1].alternatives):
            self._select(current[1])
            self.insert(current[1].alternatives[rank].label)

    def accept(self) -> None:
        """Confirms the line with its marks, words and gaps as they are shown, and goes on to the
        next that wants looking at."""
        line, listing, words = self._session.line, self.listing, self._state.words
        if line is None:
            return
        starts, self.bracket = words.starts_on(line), None
        is_open = line.letters and not (
            line.is_whole and is_checked(words.line(line)) and (line.is_divided or starts is None)
        )
        is_early = starts is None and not line.is_divided and self._session.work.is_busy(jobs.WORDS)

        def accepted(page: Page) -> Page:
            page = edits.accept_as_seen(page, line, starts) if is_open else page
            return self._session.countersigned(page, line.letters)

        if (is_open or who_is_at_work()) and not self._edit("Accept line", accepted, self.caret):
            return
        if is_open and is_early:
            self._session.said.emit(NOT_DIVIDED)
        if unread := sum(glyph.is_unread for glyph in line.glyphs):
            self._session.said.emit(f"{counted(unread, 'unread place')} accepted as illegible")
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

    def _line_on(self, page: Page) -> Line:
        return next(line for line in page.lines if line.id == self._session.line_id)

    def _put(self, caret: int, anchor: int | None = None) -> None:
        super()._put(caret, anchor)
        self._typed, self._is_after_space, self._is_after_typing = [], False, False
        if self.bracket and (self.bracket.line != self._session.line_id or self._inside() is None):
            self.bracket = None
