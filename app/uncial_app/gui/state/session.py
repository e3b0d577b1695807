"""One open project: its current page, the selection, and the saving of every edit."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from uncial.arrays import Array
from uncial.document.page import Glyph, Line, Page
from uncial.document.signatures import countersigned
from uncial.errors import UncialError
from uncial.project.at_work import edit_as, who_is_at_work
from uncial.project.page_rows import Rows
from uncial.project.records import changed_lines
from uncial.project.settings import Choices
from uncial.project.store import LAST_PAGE, Entry, Project
from uncial.project.working_copy import Displaced
from uncial_app.failures import log
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.jobs import Job
from uncial_app.gui.state.work import Post, Work

MOST_MESSAGES, LONGEST_NOTICE = 3, 420
TRIED_AGAIN = "It is kept on this computer, and saving is tried again with each change."
REFUSED = "The last change could not be saved, and was not made. All before it is saved."
REASSURANCE = "Work that was shown as saved is safe. If you report this, please attach the log."


class Step(NamedTuple):
    """A command's id, and the title of a button for it."""

    command: str
    title: str


@dataclass(frozen=True)
class Notice:
    """Something to tell the scholar, and perhaps the id of a command that would mend it, or
    `steps` to choose from. One that `gives_way` is dropped if another is still to be read."""

    text: str
    remedy: str | None = None
    steps: tuple[Step, ...] = ()
    gives_way: bool = False
    # It stays, or comes back, until the scholar dismisses it.
    is_lasting: bool = False
    # All that there is to say, where the text is only the start of it.
    details: str = ""
    shown: Callable[[], None] = lambda: None


def in_short(messages: Sequence[object]) -> str:
    more = len(messages) - MOST_MESSAGES
    text = " ".join(map(str, messages[:MOST_MESSAGES]))
    return f"{text} And {more} more." if more > 0 else text


def notice_of_many(messages: Sequence[object], is_lasting: bool = False) -> Notice:
    text = textwrap.shorten(in_short(messages), LONGEST_NOTICE, placeholder=" …")
    is_cut = len(messages) > MOST_MESSAGES or text.endswith(" …")
    details = "\n".join(map(str, messages)) if is_cut else ""
    return Notice(text, is_lasting=is_lasting, details=details)


def notice_of(error: Exception, is_lasting: bool = False) -> Notice:
    """An UncialError is told in its own words. Any other is a fault, and is logged."""
    if isinstance(error, UncialError):
        return Notice(str(error), is_lasting=is_lasting)
    log.error("unexpected failure", exc_info=error)
    cause = "memory ran out" if isinstance(error, MemoryError) else f"{error!r:.120}"
    return Notice(
        f"Something went wrong in Uncial ({cause}). {REASSURANCE}", "log", is_lasting=is_lasting
    )


class Session:
    """An open project, with the page and the letters that the scholar is at. Every edit goes
    through it, and the views follow its events: `noticed` is for the banner, and `said` for the
    status line.

    Args:
        project: Opened for writing, on the interface thread. Closing the session closes it.
        post: Runs a function on the interface thread soon, when called from any thread.
    """

    def __init__(self, project: Project, post: Post) -> None:
        self.project = project
        self.choices = Choices.of(project)
        self.entries = project.entries()
        self.tallies = project.tallies()
        self.entry: Entry | None = None
        self.page: Page | None = None
        self.selection: tuple[int, ...] = ()
        # A line can be current with no letter selected: it may have none.
        self.line_id: int | None = None
        # The photograph at full size, half size and so on, the right way up.
        self.photo: list[Array] = []
        self.is_open = True
        # While it is, a change of the selection is not the scholar's choice.
        self.is_travelling = False
        # Whether the scholar is in a dialog or waiting to leave: the window knows.
        self.is_asking: Callable[[], bool] = lambda: False
        # The editors that hold text of the scholar's. Each view declares its own.
        self.open_editors: set[object] = set()
        # Whether the last edit was refused, and whether the file could not be brought up to date.
        self._is_refused = self._is_behind = False
        self._post = post
        self._found: tuple[Page | None, int, tuple[Line, Glyph] | None] = None, 0, None
        self.work = Work(post, lambda *failure: self.noticed.emit(notice_of(*failure)))

        self.noticed: Event[[Notice]] = Event()
        self.said: Event[[str]] = Event()
        self.entries_changed: Event[[]] = Event()
        self.tallies_changed: Event[[]] = Event()
        self.travelled: Event[[]] = Event()
        self.leaving: Event[[]] = Event()
        self.closing: Event[[]] = Event()
        self.page_turned: Event[[]] = Event()
        self.photo_changed: Event[[]] = Event()
        # The open page's image is held another way, or has another crop or pitch.
        self.reframed: Event[[]] = Event()
        self.page_changed: Event[[]] = Event()
        self.selection_changed: Event[[]] = Event()
        # Unlike the last, not when the selected letter is merely read again or edited.
        self.chosen: Event[[]] = Event()
        self.edited: Event[[]] = Event()
        self.choices_changed: Event[[Choices]] = Event()
        # The history has a new step that changes no page.
        self.recorded: Event[[]] = Event()
        # The project's file was replaced, moved or removed, so the session must be closed.
        self.displaced: Event[[]] = Event()
        project.working_copy.on_change = self._save
        self._back_up()
        if not project.working_copy.is_saved:
            self._is_behind = True

    @property
    def saving(self) -> str:
        """For the status line. Work is called saved only once it is in the project's own file."""
        if self._is_refused or self._is_behind:
            return "The last change was not saved"
        return "Saved" if self.project.working_copy.is_saved else "Saving"

    def is_engaged(self) -> bool:
        """Whether the page must not be turned under the scholar."""
        return bool(self.open_editors) or self.is_asking()

    @property
    def path(self) -> Path:
        return self.project.path

    @property
    def titles(self) -> dict[int, str]:
        """What each page is called on screen, by its id."""
        return {entry.id: entry.title for entry in self.entries}

    @property
    def current(self) -> tuple[Line, Glyph] | None:
        """The letter selected last."""
        if not (self.page and self.selection):
            return None
        if self._found[0] is not self.page or self._found[1] != self.selection[-1]:
            self._found = self.page, self.selection[-1], self.page.find(self.selection[-1])
        return self._found[2]

    @property
    def line(self) -> Line | None:
        return (
            next((x for x in self.page.lines if x.id == self.line_id), None) if self.page else None
        )

    def close(self) -> None:
        """Stop all jobs and close the project. Raises FileError if work is not in its file."""
        self.leaving.emit()
        self.work.finish_awaited()
        self.closing.emit()
        self.is_open = False
        self.work.close()
        self.project.close()

    def later(self, action: Callable[[], None]) -> None:
        """From any thread: run this on the interface thread, if the project is still open."""
        self._post(lambda: action() if self.is_open else None)

    def give_up(self, job: Job, cause: str) -> None:
        """Stop what the scholar has asked for, and say why."""
        for ticket in self.work.tickets_of(job):
            self.work.stop(ticket)
            self.noticed.emit(Notice(f"{ticket.title} has stopped, as {cause}.", is_lasting=True))

    def attempt(self, action: Callable[[], object]) -> bool:
        """Run the action, and return whether it went through. An UncialError becomes a notice."""
        try:
            action()
        except UncialError as error:
            self.noticed.emit(notice_of(error))
            return False
        return True

    def save_now(self) -> None:
        """Save, and say so. Every edit is saved as it is made, but the scholar may ask."""

        def say(_: None) -> None:
            self._saved(None)
            if self._is_refused:
                self.noticed.emit(Notice(REFUSED))
            elif copy.is_saved:
                self.said.emit(f"All is saved, in {self.path.name}; Uncial saves as you go")

        copy, self._is_behind = self.project.working_copy, False
        self.work.submit(jobs.SAVE, lambda _: copy.save(), say, self._not_saved, subject="asked")

    def check_file(self) -> None:
        """Try saving again. It is called from a timer, as the file may go, or a full disk find
        room, while nothing is edited."""
        if not self.work.is_busy(jobs.SAVE):
            self._save()

    def _save(self) -> None:
        """Write to the project's file in the background, as it may be on a slow disk."""
        copy = self.project.working_copy
        self.work.submit(jobs.SAVE, lambda _: copy.save(), self._saved, self._not_saved)

    def _saved(self, _: None) -> None:
        self._is_behind = False
        self._back_up()

    def _not_saved(self, error: Exception) -> None:
        was_behind, self._is_behind = self._is_behind, True
        if isinstance(error, Displaced):
            self.later(self.displaced.emit)
        elif not was_behind:
            self.noticed.emit(Notice(f"{notice_of(error).text} {TRIED_AGAIN}", "save-as"))

    def _back_up(self) -> None:
        copy = self.project.working_copy
        if copy.may_need_backup and not self.work.is_busy(jobs.BACK_UP):
            self.work.submit(jobs.BACK_UP, lambda _: copy.back_up(), lambda _: None)

    def refresh_entries(self) -> None:
        """Read the list of pages and the counts of their labels from the project again."""
        self.entries = self.project.entries()
        if self.entry:
            self.entry = next(entry for entry in self.entries if entry.id == self.entry.id)
        self.entries_changed.emit()
        before, self.tallies = self.tallies, self.project.tallies()
        if self.tallies != before:
            self.tallies_changed.emit()

    def turn_to(self, page_id: int) -> None:
        """Open that page, with nothing selected. Its photograph arrives later."""
        if self.entry and self.entry.id == page_id:
            return
        self.leaving.emit()
        self.entry = next(entry for entry in self.entries if entry.id == page_id)
        self.page, self.photo, self.selection, self.line_id = None, [], (), None
        self.attempt(lambda: setattr(self, "page", self.project.page(page_id)))
        self.attempt(lambda: self.project.set_preferences({LAST_PAGE: page_id}))
        for event in (
            self.page_turned,
            self.photo_changed,
            self.page_changed,
            self.selection_changed,
        ):
            event.emit()

    def select(self, ids: Iterable[int], line_id: int | None = None) -> None:
        """Select the glyphs with these `ids`. The last one's line becomes the current line, or with
        none the line `line_id`."""
        self.work.give_way()
        self.selection = tuple(dict.fromkeys(ids))
        current = self.current
        self.line_id = current[0].id if current else line_id
        self.chosen.emit()
        self.selection_changed.emit()

    def choose(self, held: dict[str, bytes] | None = None, **changes: Any) -> None:
        """Change some of the project's choices, and save them.

        Args:
            held: Files for the project to hold, by name: a "model" or a "corpus".
            changes: New values for fields of `Choices`.
        """
        before, after, held = self.choices, replace(self.choices, **changes), held or {}
        if self.attempt(lambda: after.save(self.project, **held)):
            self.choices = after
            # Another model or text is a change even under the same name.
            before = replace(before, base="") if "model" in held else before
            self.choices_changed.emit(replace(before, corpus="") if "corpus" in held else before)

    def edit(self, title: str, change: Callable[[Page], Page], page_id: int | None = None) -> bool:
        """Save a change to a page as one step that can be undone.

        Args:
            title: What Undo calls the step.
            change: Makes the new page from the present one. It may raise UncialError to refuse.
            page_id: The page to change, if not the open one.

        Returns:
            Whether it was saved. If it was refused, the scholar has been told why.
        """
        entry, page = self.entry, self.page
        if page_id is None or (entry and entry.id == page_id):
            page_id = entry.id if entry else None
        else:
            page = self.project.page(page_id)
        if page_id is None or page is None:
            return False
        return self.edit_pages(title, lambda: {page_id: change(page)})

    def edit_pages(
        self, title: str, changes: Callable[[], dict[int, Page]], rows: Callable[[], Rows] = dict
    ) -> bool:
        """As `edit`, for several pages: `changes` gives them by id, and `rows` what is to be
        recorded beside their letters."""

        def save() -> None:
            self.work.give_way()
            pages = changes()
            self._is_refused = True
            edit_as(who_is_at_work(), self.project, title, pages, rows())

        if not self.attempt(save):
            self.entries_changed.emit()
            return False
        self._after_edit()
        return True

    def countersigned(self, page: Page, letters: Iterable[Glyph]) -> Page:
        """The page with these accepted letters signed by whoever is at work, even where a colleague
        has checked them already."""
        return countersigned(page, [glyph.id for glyph in letters], who_is_at_work())

    def edit_rows(self, title: str, rows: Callable[[], Rows]) -> bool:
        """As `edit`, for the `rows` that are recorded about pages beside their letters."""
        return self.record(lambda: self.project.edit(title, {}, rows()))

    def record(self, save: Callable[[], None]) -> bool:
        """Run `save`, which adds a step to the history that changes no page."""
        self._is_refused = not self.attempt(save)
        self.recorded.emit()
        return not self._is_refused

    def travel(self, redo: bool) -> None:
        """Undo or redo, and show the place."""
        self.work.give_way()
        self.is_travelling = True
        try:
            self._travel(redo)
        finally:
            self.is_travelling = False

    def _travel(self, redo: bool) -> None:
        step, before, entry = self.project.next_step(redo), self.page, self.entry
        changed = self.project.redo() if redo else self.project.undo()
        if step is None or self.entry is None:
            return
        if step.edits_pages:
            self._after_edit()
        self.travelled.emit()
        self.said.emit(f"{'Redid' if redo else 'Undid'}: {step.title}")
        if entry and entry.image != self.entry.image:
            self.reopen(entry.id)
        elif changed and self.entry.id not in changed:
            self.turn_to(changed[0])
        elif step.edits_pages and before and self.page:
            old, new = (
                {g for line in changed_lines(page, other) for g in line.glyphs if g.has_work}
                for page, other in ((before, self.page), (self.page, before))
            )
            ids = {glyph.id for glyph in old ^ new}
            letters = (g.id for g in self.page.glyphs() if g.id in ids and g.is_letter)
            self.select(islice(letters, 1), self.line_id)

    def store_reading(self, page_id: int, page: Page) -> None:
        """Save the model's reading of a page. It is no step of the history."""
        self.project.store_reading(page_id, page)
        self._reload(page_id, is_edit=False)

    def reopen(self, page_id: int) -> None:
        """Show a page afresh, after pages or their images were changed from outside."""
        self.entry = None
        self.refresh_entries()
        self.turn_to(page_id)
        self.edited.emit()

    def take_up_changes(self) -> None:
        """Show changes made to the open page from outside, and keep its image, the selection and
        any typing."""
        self._after_edit()
        # As after a redo, the views read the page's other records again.
        self.travelled.emit()

    def _after_edit(self) -> None:
        self._is_refused = False
        if self.entry:
            self._reload(self.entry.id)
        self.edited.emit()

    def _reload(self, page_id: int, is_edit: bool = True) -> None:
        self.refresh_entries()
        if self.entry and self.entry.id == page_id:
            before = self.current, self.selection, self.page is None
            old, self.page = self.page, self.project.page(page_id)
            glyphs, selected = self.page.glyphs() if self.page else (), set(self.selection)
            present = {g.id for g in glyphs if g.id in selected and g.is_letter}
            self.selection = tuple(i for i in self.selection if i in present)
            if old and self.page and old.framing != self.page.framing:
                self.reframed.emit()
            self.page_changed.emit()
            if is_edit or before != (self.current, self.selection, False):
                self.selection_changed.emit()
