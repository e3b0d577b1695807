"""The project's pages collated against its edition, and kept up with every correction."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from uncial.collation import library
from uncial.collation import storage as stored
from uncial.collation.collator import Collator
from uncial.collation.edition import Text, name_of, packed
from uncial.collation.findings import Collation
from uncial.collation.run import FORMATS, collator_for, project_strips, rendered
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.outputs import write_output
from uncial.progress import Progress
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

# Seconds between two rounds, while new readings keep arriving.
PAUSE, PAUSE_WHILE_READING = 0.3, 2.0


class Loaded:
    """Builds the collator when it is first needed. Only workers call it."""

    def __init__(self, alphabet: Alphabet, learner: Learner) -> None:
        self._alphabet, self._learner = alphabet, learner
        self._collator: Collator | None = None

    def collator(self, project: Project, progress: Progress) -> Collator:
        if self._collator is None:
            progress(0, "Reading the edition")
            texts = stored.held_edition(project)
            self._collator = collator_for(texts, self._alphabet, self._learner.model)
        return self._collator


class Collating:
    """Works only while it `is_watched`, and then only on the pages that have changed."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self.session, self._learner = session, learner
        self._passages = state.passages
        self.edition = stored.edition_name(session.project)
        self.results: dict[int, Collation] = {}
        self.is_watched = False
        self.changed: Event[[]] = Event()
        self.edition_chosen: Event[[]] = Event()
        self._revisions: dict[int, int] = {}
        self._is_stale = False
        self.loaded = Loaded(session.choices.alphabet, learner)
        session.entries_changed.connect(self._after_reading)
        session.edited.connect(self.refresh)
        session.choices_changed.connect(self._after_choice)

    def watch(self, is_watched: bool) -> None:
        self.is_watched = is_watched
        self.refresh()

    def use_edition(self, texts: Sequence[Text]) -> None:
        session, alphabet = self.session, self.session.choices.alphabet

        def load(progress: Progress) -> tuple[str, bytes]:
            progress(0, "Keeping the edition")
            # The project has its own copy, should this fail.
            with suppress(FileError):
                library.remember(texts, alphabet)
            return name_of(texts), packed(texts)

        def keep(edition: tuple[str, bytes]) -> None:
            stored.hold_edition(session.project, *edition)
            self.edition = edition[0]
            self._forget()
            self._passages.forget()
            self.edition_chosen.emit()

        session.work.submit(jobs.KEEP_EDITION, load, keep)

    def refresh(self, delay: float = 0.0) -> None:
        session, loaded = self.session, self.loaded
        if not (self.is_watched and self.edition):
            return
        self._is_stale = False
        known = dict(self._revisions)
        # What the scholar has just corrected comes first.
        entries = [entry for entry in session.entries if entry.is_read]
        entries.sort(key=lambda entry: (entry != session.entry, entry.id in known))

        def collate(progress: Progress) -> list[FileError]:
            failures = []
            with Project(session.path) as project:
                collator, revisions = loaded.collator(project, progress), project.revisions()
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Collating {entry.name}")
                    try:
                        state = revisions[entry.id]
                        if state != known.get(entry.id) and (page := project.page(entry.id)):
                            result = collator.collate(entry.id, page)
                            session.later(partial(self._keep, loaded, state, result))
                    except FileError as error:
                        failures.append(FileError(entry.name, error.cause))
            return failures

        session.work.submit(jobs.COLLATE, collate, self._finished, delay=delay)

    def accept(self, entries: Sequence[Entry]) -> None:
        """The pages are collated afresh, so that nothing is accepted from an older reading."""
        session, loaded = self.session, self.loaded

        def gather(progress: Progress) -> stored.Acceptance:
            acceptance = stored.Acceptance()
            with Project(session.path) as project:
                collator = loaded.collator(project, progress)
                for done, entry in enumerate(entries):
                    progress(done / len(entries), "Gathering the agreeing letters")
                    if page := project.page(entry.id):
                        acceptance.add(entry.id, page, collator.collate(entry.id, page))
                    if acceptance.is_full:
                        break
            return acceptance

        def save(acceptance: stored.Acceptance) -> None:
            if session.edit_pages(stored.ACCEPT, partial(acceptance.pages, session.project)):
                session.said.emit(acceptance.summary)

        session.work.cancel(jobs.COLLATE)
        session.work.submit(jobs.ACCEPT_AGREEING, gather, save)

    def export(self, path: Path, collations: Sequence[Collation]) -> None:
        session, edition, kind = self.session, self.edition, FORMATS[path.suffix.lower()]

        def write(progress: Progress) -> None:
            strips = project_strips(session.path, collations, progress) if kind == "html" else {}
            write_output(path, rendered(kind, collations, session.path.stem, edition, strips))

        def tell(_: None) -> None:
            pages = f"{len(collations)} page{'s' * (len(collations) > 1)}"
            session.said.emit(f"Saved the collation of {pages} as {path.name}")

        session.work.submit(jobs.SAVE_FILE, write, tell, title=f"Saving {path.name}")

    def _keep(self, loaded: Loaded, state: int, result: Collation) -> None:
        if loaded is self.loaded:
            self._revisions[result.page], self.results[result.page] = state, result
            self.changed.emit()

    def _finished(self, failures: list[FileError]) -> None:
        if failures:
            self.session.noticed.emit(Notice(in_short(failures)))
        if self._is_stale:
            self._after_reading()
        self.changed.emit()

    def _after_reading(self) -> None:
        """A round that is under way is not started again, or it might never end."""
        work = self.session.work
        if work.is_busy(jobs.COLLATE):
            self._is_stale = True
        else:
            self.refresh(PAUSE_WHILE_READING if work.is_busy(jobs.READ_PAGES) else PAUSE)

    def _after_choice(self, before: Choices) -> None:
        if before.alphabet != self.session.choices.alphabet:
            self._forget()

    def _forget(self) -> None:
        self.session.work.cancel(jobs.COLLATE)
        self.session.give_up(jobs.ACCEPT_AGREEING, "the edition or the alphabet was changed")
        self.loaded = Loaded(self.session.choices.alphabet, self._learner)
        self.results, self._revisions = {}, {}
        self.changed.emit()
        self.refresh()
