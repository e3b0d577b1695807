"""The project's pages collated against its edition, and kept up with every correction."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from uncial.collation import library
from uncial.collation import storage as stored
from uncial.collation.apparatus.apparatus import Apparatus, check_book, read_on, with_support
from uncial.collation.apparatus.rendering import rendered_apparatus
from uncial.collation.apparatus.sources import Manuscript, manuscript_in, witness_files
from uncial.collation.apparatus.witnesses import Witness
from uncial.collation.apparatus.written import is_worded
from uncial.collation.collator import Collator
from uncial.collation.edition import Text, name_of, packed
from uncial.collation.findings import Collation, Difference
from uncial.collation.run import project_strips, rendered
from uncial.collation.selection import Selection
from uncial.document.account import counted
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.outputs import write_output
from uncial.progress import Progress, silent
from uncial.project.settings import Choices
from uncial.project.store import Entry, Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.loaded import EditionCache
from uncial_app.gui.state.page_turns import Opening, PageTurns
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.rounds import PAUSE, Rounds
from uncial_app.gui.state.session import notice_of_many


def _completed(
    opening: Opening[Collation],
    own: Manuscript,
    witnesses: Sequence[Witness],
    loaded: EditionCache,
    project: Project,
) -> Collation:
    """A page's collation, with its witnesses and with what is omitted at its edges."""
    pages, collations, at = opening
    if not (witnesses or is_worded(pages[at])):
        return collations[at]
    examiner, leaves = loaded.examiner(project, silent), own._replace(pages=pages)
    if witnesses:
        return with_support(examiner, leaves, collations, witnesses)[at]
    return read_on(examiner, leaves, collations)[at]


class Collating:
    """Collates the project. It works only while it `is_watched`, and only on changed pages."""

    def __init__(self, state: ProjectState) -> None:
        session, learner = state.session, state.learner
        self.session, self._learner = session, learner
        self._passages = state.passages
        self.edition = stored.edition_name(session.project)
        self.witnesses = stored.held_witnesses(session.project)
        # Of the witnesses that have been read.
        self.sigla: dict[Path, str] = {}
        self.results: dict[int, Collation] = {}
        self.is_watched = False
        self.changed: Event[[]] = Event()
        self.edition_chosen: Event[[]] = Event()
        self._revisions: dict[int, object] = {}
        self._rounds = Rounds(session, jobs.COLLATE, self.refresh, self.changed.emit)
        self.loaded = EditionCache(session.choices.alphabet, learner)
        session.entries_changed.connect(self._rounds.after_change)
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

    def add_witnesses(self, paths: Sequence[Path]) -> None:
        """Add these files as witnesses. A notice names any that is refused, with the cause."""
        session, loaded, held = self.session, self.loaded, list(self.witnesses)
        starts = [x.words.start for result in self.results.values() for x in result.passages]

        def read(progress: Progress) -> tuple[list[Path], list[FileError]]:
            known = {path.resolve() for path in held}
            new = [x for x in witness_files(paths, [session.path]) if x.resolve() not in known]
            with Project(session.path) as project:
                witnesses, failures = loaded.witnesses([*held, *new], project, progress)
                examiner = loaded.examiner(project, progress)
            books = [*dict.fromkeys(examiner.edition.book_and_place(x)[0] for x in starts)]
            for witness in (x for x in witnesses if x.path in new):
                try:
                    check_book(witness, books, examiner)
                except FileError as error:
                    failures.append(error)
            refused = {Path(error.path) for error in failures}
            return [path for path in new if path not in refused], failures

        def keep(found: tuple[list[Path], list[FileError]]) -> None:
            self._hold([*dict.fromkeys([*self.witnesses, *found[0]])])
            if found[1]:
                session.noticed.emit(notice_of_many(found[1]))

        session.work.cancel(jobs.COLLATE)
        session.work.submit(jobs.ADD_WITNESSES, read, keep)

    def remove_witness(self, path: Path) -> None:
        self._hold([x for x in self.witnesses if x != path])

    def settle(
        self,
        difference: Difference,
        title: str,
        change: Callable[[Page, Difference, Collator], Page],
    ) -> None:
        """Apply `change` to the difference's page, as one step that checks its letters."""
        if collator := self.loaded.ready:
            page_id = difference.place.page
            self.session.edit(title, lambda page: change(page, difference, collator), page_id)

    def refresh(self, delay: float = 0.0) -> None:
        session, loaded = self.session, self.loaded
        if not (self.is_watched and self.edition):
            return
        known, paths, every = dict(self._revisions), list(self.witnesses), session.entries
        # What the scholar has just corrected comes first.
        entries = [entry for entry in session.entries if entry.is_read]
        entries.sort(key=lambda entry: (entry != session.entry, entry.id in known))

        def collate(progress: Progress) -> list[FileError]:
            with Project(session.path) as project:
                collator = loaded.collator(project, progress)
                own, stamps = manuscript_in(project), [*map(stamp_of, paths)]
                witnesses, failures = loaded.witnesses(paths, project, progress)
                sigla = {x.path: x.siglum for x in witnesses if x.path}
                session.later(partial(self._name, sigla))
                turns = PageTurns(project, every, partial(collator.collate, order=own.order))
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Collating {entry.title}")
                    try:
                        state = turns.stamp(entry), own, stamps
                        if state != known.get(entry.id) and (opening := turns.opening(entry)):
                            result = _completed(opening, own, witnesses, loaded, project)
                            session.later(partial(self._keep, loaded, state, result))
                    except FileError as error:
                        failures.append(FileError(entry.name, error.cause))
            return failures

        self._rounds.start(collate, delay)

    def accept(self, entries: Sequence[Entry]) -> None:
        """Accept the letters that agree with the edition, from a fresh collation of these pages."""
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

    def count_agreement(
        self,
        page_ids: Sequence[int],
        done: Callable[[Apparatus], None],
        failed: Callable[[Exception], None],
    ) -> None:
        work = partial(self._apparatus, self.loaded, list(self.witnesses), page_ids)
        self.session.work.submit(jobs.AGREEMENT, work, done, failed, delay=PAUSE)

    def export(
        self, path: Path, kind: str, collations: Sequence[Collation], selection: Selection
    ) -> None:
        """Save the selected differences. With witnesses, the pages are collated as one text."""
        session, edition, loaded, paths = (
            self.session,
            self.edition,
            self.loaded,
            list(self.witnesses),
        )

        def write(progress: Progress) -> None:
            apparatus = None
            if paths or kind == "docx":
                page_ids = [collation.page for collation in collations]
                apparatus = self._apparatus(loaded, paths, page_ids, progress).only(selection)
            listed = apparatus.collations if apparatus else [*map(selection.of, collations)]
            strips = project_strips(session.path, listed, progress) if kind == "html" else {}
            if apparatus:
                write_output(path, rendered_apparatus(kind, apparatus, strips))
            else:
                write_output(path, rendered(kind, listed, session.path.stem, edition, strips))

        def tell(_: None) -> None:
            pages = counted(len(collations), "page")
            session.said.emit(f"Saved the collation of {pages} as {path.name}")

        session.work.submit(jobs.SAVE_FILE, write, tell, title=f"Saving {path.name}")

    def _apparatus(
        self,
        loaded: EditionCache,
        paths: Sequence[Path],
        page_ids: Sequence[int],
        progress: Progress,
    ) -> Apparatus:
        with Project(self.session.path) as project:
            return loaded.apparatus(paths, page_ids, project, progress)

    def _hold(self, paths: list[Path]) -> None:
        if self.session.attempt(lambda: stored.hold_witnesses(self.session.project, paths)):
            self.witnesses = paths
        self.changed.emit()
        self.refresh()

    def _name(self, sigla: dict[Path, str]) -> None:
        self.sigla = sigla

    def _keep(self, loaded: EditionCache, state: object, result: Collation) -> None:
        if loaded is self.loaded:
            self._revisions[result.page], self.results[result.page] = state, result
            self.changed.emit()

    def _after_choice(self, before: Choices) -> None:
        if before.alphabet != self.session.choices.alphabet:
            self._forget()

    def _forget(self) -> None:
        self.session.work.cancel(jobs.COLLATE)
        self.session.give_up(jobs.ACCEPT_AGREEING, "the edition or the alphabet was changed")
        self.loaded = EditionCache(self.session.choices.alphabet, self._learner)
        self.results, self._revisions = {}, {}
        self.changed.emit()
        self.refresh()
