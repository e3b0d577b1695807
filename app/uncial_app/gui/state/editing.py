"""What the scholar does to the selection. Keys, palette and menus all come here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from uncial.alignment import paste
from uncial.document.account import counted
from uncial.document.page import WORD_KINDS, Box, Glyph, Line, Mark, Page, Point
from uncial.document.review import doubtful_first, doubts_on
from uncial.errors import UncialError
from uncial.progress import Progress
from uncial.project import edits, line_edits
from uncial.project.merging import glyph_counterparts, line_counterparts, line_with_later_edits
from uncial.reading.reader import PageReader
from uncial.workflows import pasting
from uncial_app.gui.state import jobs
from uncial_app.gui.state.gap_typing import GapTyping
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session
from uncial_app.gui.state.words import Words


class EditingPlace(NamedTuple):
    """Where the scholar was when a dialog opened, which is where its edit belongs."""

    page_id: int
    page: Page
    selection: tuple[int, ...]
    line_id: int | None


class Editing:
    """The edits and moves that act on the selected letters or the current line. Each edit is one
    step of the history, made by `Session.edit` from a function of `project/edits.py`."""

    def __init__(self, session: Session, reading: PageReading, words: Words) -> None:
        self.session = session
        self.reading = reading
        self._words = words
        self._typing = GapTyping(session, reading)
        # Letters that Tab has shown; they come round again only after all the others.
        self._visited: list[list[int]] = []
        session.page_turned.connect(self._visited.clear)

    @property
    def spot(self) -> EditingPlace:
        session = self.session
        assert session.entry is not None and session.page is not None
        return EditingPlace(session.entry.id, session.page, session.selection, session.line_id)

    def _letters(self) -> list[Glyph]:
        page = self._words.page
        return [glyph for glyph in page.glyphs() if glyph.is_letter] if page else []

    def _change(self, title: str, change: Callable[..., Page], *more: Any, **fields: Any) -> bool:
        ids = self.session.selection
        return bool(ids) and self.session.edit(
            title, lambda page: change(page, ids, *more, **fields)
        )

    def _selected(self) -> list[Glyph]:
        ids, page = set(self.session.selection), self._words.page
        return [x for x in page.glyphs() if x.id in ids and x.is_letter] if page else []

    def _is_all_unread(self) -> bool:
        return {glyph.is_unread for glyph in self._selected()} == {True}

    def _say_passed(self, gaps: int) -> None:
        if gaps:
            self.session.said.emit(f"{counted(gaps, 'gap')} left as before")

    def label(self, label: str) -> None:
        """Give the selected letters this label; in a gap, add it as the next letter."""
        if self._typing.take(label):
            return
        self._say_passed(sum(glyph.is_illegible for glyph in self._selected()))
        if not self.session.selection:
            self.session.said.emit("Select a letter on the page to label it")
        self._change(f"Label as {label}", edits.confirm, label=label)

    def type_key(self, character: str) -> bool:
        """Label the selection with this key's letter. Returns whether the key has one."""
        label = self.session.choices.alphabet.typed(character)
        if label:
            self.label(label)
        return bool(label)

    def pick_alternative(self, rank: int) -> None:
        """Take one of the current letter's alternatives, counted from 0."""
        current = self.session.current
        if current and rank < len(current[1].alternatives):
            self.label(current[1].alternatives[rank].label)

    def _accepted(self, page: Page, shown: Sequence[Glyph]) -> Page:
        return self.session.countersigned(edits.accept_letters(page, shown), shown)

    def confirm(self) -> None:
        """Accept the selection as it is shown, and go to the next letter."""
        if self._is_all_unread():
            is_done = self._change("Accept gap", edits.accept_gaps)
        else:
            shown = self._selected()
            self._say_passed(sum(glyph.is_unread for glyph in shown))
            is_done = self._change("Confirm", lambda page, _: self._accepted(page, shown))
        if is_done:
            self.step(1)

    def confirm_line(self) -> None:
        line = self.session.line
        letters = self._words.line(line).letters if line else ()
        self._say_passed(sum(glyph.is_unread for glyph in letters))
        if letters and self.session.edit("Confirm line", lambda x: self._accepted(x, letters)):
            self.session.select([letters[-1].id])
            self.step(1)

    def delete(self) -> None:
        following = self._neighbour(1)
        title = "Nothing is there" if self._is_all_unread() else "Delete box"
        if self._change(title, edits.reject) and following:
            self.session.select([following.id])

    def release(self) -> None:
        """Uncheck the selected letters, so that the model reads them again."""
        self._release(self.session.selection)

    def _release(self, ids: Sequence[int]) -> None:
        self.session.edit("Uncheck", lambda page: edits.release(page, ids))
        if any(glyph.is_fixed and glyph.id in ids for glyph in self._letters()):
            self.session.said.emit("A letter with a note, a hand or an editor's mark stays checked")

    def release_line(self) -> None:
        if line := self.session.line:
            self._release([glyph.id for glyph in line.glyphs])

    def toggle(self, mark: Mark) -> None:
        if mark == Mark.GAP and self._is_all_unread():
            self._change("Accept gap", edits.accept_gaps)
            return
        self._say_passed(sum(glyph.is_unread for glyph in self._selected()))
        self.toggle_on(self.session.selection, mark)

    def toggle_on(self, ids: Sequence[int], mark: Mark) -> bool:
        """Set or remove a mark on these glyphs; one of a whole word, on all of that word."""
        own = self._words.whole_words(ids) if mark in WORD_KINDS else ids
        title = f"Mark: {MARKS[mark].title.lower()}"
        return bool(own) and self.session.edit(title, lambda x: edits.toggle_mark(x, own, mark))

    def annotate(self, glyph: Glyph, spot: EditingPlace | None = None, **fields: Any) -> None:
        """Confirm a letter with a hand, a verse or a note.

        Args:
            glyph: The letter as it was when its dialog opened.
            spot: Where the scholar was then; the rest of that selection gets the fields too.
            fields: New values for fields of `Glyph`.

        Raises:
            UncialError: If an import has put other letters there meanwhile.
        """
        spot = spot or self.spot
        now = self.session.project.page(spot.page_id) or spot.page
        present, find = {g.id for g in now.glyphs()}, glyph_counterparts(spot.page, now)

        def id_now(seen: Glyph) -> int:
            if seen.id in present:
                return seen.id
            if (other := find(seen)) and other.label == seen.label:
                return other.id
            if seen.is_fixed or (other and other.is_fixed) or now.framing != spot.page.framing:
                raise UncialError(f"That letter of {now.name} was changed meanwhile.")
            return seen.id

        own = id_now(glyph)
        others = (g for g in spot.page.glyphs() if g.id in spot.selection and g.id != glyph.id)
        ids = {own, *map(id_now, others)}

        def change(page: Page) -> Page:
            # The model may have taken its prediction back while the note was being written.
            whole = page if own in present else edits.place(page, glyph, glyph.box)
            return edits.confirm(edits.accept_gaps(whole, [own]), ids, **fields)

        self.session.edit("Hand and note", change, spot.page_id)

    def split(self) -> None:
        if current := self.session.current:
            self.session.edit("Split box", lambda page: edits.split(page, current[1].id))

    def merge(self) -> None:
        self._change("Merge boxes", edits.merge)

    def draw_box(self, box: Box) -> None:
        glyph = edits.unlabelled(box)
        if self.session.edit("Draw box", lambda page: edits.place(page, glyph, box)):
            self.session.select([glyph.id])
            self.session.said.emit("Type the letter")

    def move_box(self, glyph: Glyph, box: Box) -> None:
        is_moved = self.session.edit("Move box", lambda page: edits.place(page, glyph, box))
        if is_moved and glyph.is_unread:
            self.session.said.emit("Accepted as a gap; you can still type its letters")

    def draw_line(self, points: Sequence[Point]) -> None:
        leftwards = self.session.choices.alphabet.right_to_left
        self.session.edit("Add line", lambda page: line_edits.add_line(page, points, leftwards))

    def change_line(self, title: str, change: Callable[..., Page], *more: Any) -> None:
        if line := self.session.line:
            self.session.edit(title, lambda page: change(page, line.id, *more))

    def retype(self, line_id: int, text: str) -> bool:
        """Align a line with this text, and return whether that was saved. One line is quick enough
        for the interface thread."""
        sheet, model = self.reading.sheet, self.reading.model

        def change(page: Page) -> Page:
            line = next((line for line in page.lines if line.id == line_id), None)
            if sheet is None or line is None:
                raise UncialError("A line can be retyped only while its image is open.")
            image, alphabet = PageReader(sheet).image(line), self.session.choices.alphabet
            line = paste.retype(line, text, image, alphabet, model, self._words.is_shown)
            return edits.with_line(page, line)

        return self.session.edit("Retype line", change)

    def paste(self, lines: Sequence[Line], text: str | Path) -> None:
        """Align these `lines` of the open page with a text, or a file of it, in the background."""
        session, reader, model = self.session, self.reading.reader, self.reading.model
        entry, page, alphabet = session.entry, session.page, session.choices.alphabet
        if entry is None or page is None or reader is None:
            raise UncialError("A text can be pasted only while the page's image is open.")

        def align(progress: Progress) -> tuple[Page, list[str]]:
            progress(0, "Aligning the transcription")
            return pasting.paste(page, lines, text, reader, alphabet, model, progress)

        def save(result: tuple[Page, list[str]]) -> None:
            before, aligned = ({x.id: x for x in own.lines} for own in (page, result[0]))

            def change(now: Page) -> Page:
                paths = {x.id: x.path for x in now.lines}
                if any(paths.get(x.id) != x.path for x in lines):
                    raise UncialError(
                        f"The lines of {now.name} were changed meanwhile: paste again."
                    )
                return now.with_lines(
                    lambda x: (
                        line_with_later_edits(before[x.id], x, aligned[x.id])
                        if x.id in before
                        else x
                    )
                )

            # The page may have been turned by now.
            now = session.project.page(entry.id) or page
            if session.edit_pages("Paste transcription", lambda: {entry.id: change(now)}):
                count = sum(glyph.is_fixed and glyph.is_doubtful for glyph in result[0].glyphs())
                text = f"Aligned. The ink disagrees in {count} places; Tab goes through them."
                text += "".join(f" {note[0].upper()}{note[1:]}." for note in result[1])
                session.noticed.emit(Notice(text))

        session.work.submit(jobs.PASTE, align, save)

    def set_section(self, section: str, spot: EditingPlace | None = None) -> None:
        """Number the line at the `spot`, or the current one. Raises UncialError if it has gone."""
        spot = spot or self.spot
        now = self.session.project.page(spot.page_id) or spot.page
        line_id = line_counterparts(spot.page, now).get(spot.line_id or 0)
        if (line := next((x for x in now.lines if x.id == line_id), None)) is None:
            raise UncialError("That line is no longer on the page.")
        numbered = replace(line, section=section)
        self.session.edit("Section number", lambda p: edits.with_line(p, numbered), spot.page_id)

    def _neighbour(self, step: int) -> Glyph | None:
        letters, selection = self._letters(), self.session.selection
        ids = [glyph.id for glyph in letters]
        at = ids.index(selection[-1]) + step if selection else 0
        return letters[at] if 0 <= at < len(letters) else None

    def step(self, step: int, extend: bool = False) -> None:
        """Select the letter `step` places on in reading order; with `extend`, add it."""
        if neighbour := self._neighbour(step):
            kept = [i for i in self.session.selection if extend and i != neighbour.id]
            self.session.select([*kept, neighbour.id])

    def step_line(self, step: int) -> None:
        page, line, current = self.session.page, self.session.line, self.session.current
        if page is None or line is None:
            self.step(0)
            return
        at = page.lines.index(line) + step
        if 0 <= at < len(page.lines):
            other = page.lines[at]
            along = current[1].anchor[0] - line.path[0][0] + other.path[0][0] if current else 0
            nearest = sorted(other.letters, key=lambda glyph: abs(glyph.anchor[0] - along))[:1]
            self.session.select([glyph.id for glyph in nearest], other.id)

    def next_doubtful(self) -> None:
        """Select the most doubtful letter or mark that has not been shown yet."""
        self.session.work.give_way()
        page = self._words.page
        queue = doubtful_first(page) if page else []
        if not (page and queue):
            self.session.said.emit("Every letter on this page is checked")
            return
        visited = {own for ids in self._visited for own in ids}
        fresh = [glyph for glyph in queue if glyph.id not in visited]
        if not fresh:
            self._visited.clear()
        glyph = (fresh or queue)[0]
        # An overline's letters are selected together, so that one key removes it.
        letters = next(line.letters for line in page.lines if any(x is glyph for x in line.glyphs))
        spans = [x for x in doubts_on(letters) if letters.index(glyph) in x]
        ids = [letters[at].id for at in min(spans, key=len)] if spans else [glyph.id]
        self._visited.append(ids)
        self.session.select(ids)
        if not spans:
            self.session.said.emit(
                "No doubtful letters are left; this is the least sure of the rest"
            )

    def previous_doubtful(self) -> None:
        present = {glyph.id for glyph in self._letters()}
        self._visited[:] = [ids for ids in self._visited[:-1] if present.issuperset(ids)]
        self.session.select(self._visited[-1] if self._visited else ())
