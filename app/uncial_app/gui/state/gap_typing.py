"""Typing in an illegible place: each key adds a letter, until something else is selected."""

from uncial.document.gaps import holds
from uncial.document.page import Glyph, Line, Page, new_id
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.filling import Typed, fill_gap
from uncial.reading.reader import PageReader
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Session


class GapTyping:
    """Fills the selected gap letter by letter. It remembers the gap as it was, since the model
    reads the rest of it again after each key."""

    def __init__(self, session: Session, reading: PageReading) -> None:
        self._session, self._reading = session, reading
        self._gap: Glyph | None = None
        self._line_id = 0
        self._ids: list[int] = []
        # Every state that typing has left a letter in, since undo may bring any of them back.
        self._made: set[Glyph] = set()
        self._is_selecting = False
        session.chosen.connect(self._after_choice)
        session.page_turned.connect(self._stop)
        session.page_changed.connect(self._select_next)
        session.travelled.connect(self._after_travel)

    def take(self, label: str) -> bool:
        """Add this letter to the gap that is selected or being filled; False if there is none."""
        session, current = self._session, self._session.current
        if not self._typed():
            if not (current and current[1].is_illegible and len(session.selection) == 1):
                return False
            self._line_id, self._gap, self._ids = current[0].id, current[1], []
            self._made.clear()
        gap, typed = self._gap, self._typed()
        assert gap is not None
        # The first letter takes the gap's id, so that undoing it selects the gap again.
        typed.append(Typed(new_id() if typed else gap.id, label))

        def change(page: Page) -> Page:
            line, sheet = self._line(), self._reading.sheet
            if line is None or sheet is None:
                raise UncialError("A gap can be filled only while its image is open.")
            alphabet, model = session.choices.alphabet, self._reading.model
            return edits.with_line(
                page, fill_gap(line, gap, typed, PageReader(sheet), alphabet, model)
            )

        if session.edit(f"Type {label} in a gap", change):
            self._ids = [each.id for each in typed]
            self._made.update(self._letters())
            self._select_next()
            so_far = "".join(each.label for each in typed)
            session.said.emit(f"{so_far}: type on, or Ctrl+Z takes a letter back")
        return True

    def _line(self) -> Line | None:
        page = self._session.page
        return next((x for x in page.lines if x.id == self._line_id), None) if page else None

    def _letters(self) -> list[Glyph]:
        line = self._line() if self._ids else None
        own = (g for g in line.glyphs if g.id in self._ids) if line else ()
        return [glyph for glyph in own if glyph.is_fixed and not glyph.is_illegible]

    def _typed(self) -> list[Typed]:
        """The letters so far, less any that were undone. Editing one of them ends the typing."""
        letters = self._letters()
        return [Typed(g.id, g.label) for g in letters] if self._made.issuperset(letters) else []

    def _select_next(self) -> None:
        """The rest of the gap, or else the last letter typed; never a letter that the model has
        since read there, which the next key would seem to be meant for."""
        line, gap, typed = self._line(), self._gap, self._typed()
        if line and gap and typed:
            rest = [g.id for g in line.letters if g.is_illegible and holds(gap, g)]
            self._is_selecting = True
            self._session.select(rest[:1] or [typed[-1].id])
            self._is_selecting = False

    def _after_choice(self) -> None:
        if not self._is_selecting:
            self._stop()

    def _after_travel(self) -> None:
        """Undo is about to select a letter, which is not the scholar's choice."""
        ids = self._ids

        def resume() -> None:
            self._ids = ids
            self._select_next()

        if ids:
            self._session.later(resume)

    def _stop(self) -> None:
        self._ids = []
