"""Pages coming into the project and going out of it, and images that are found again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.collation.versifying import with_known_editions
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.formats.archive import zip_of
from uncial.formats.readers.labels import extended
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.losses import remark_on_losses
from uncial.formats.writers.registry import PRINT_PDF, Record
from uncial.imaging.loader import IMAGE_SUFFIXES, Source
from uncial.progress import Progress
from uncial.project import images
from uncial.project.store import LAST_PAGE, Entry, Project
from uncial.workflows.exporting import ExportOptions, export_pages_of_project
from uncial.workflows.import_set import ImportSet
from uncial.workflows.imported_page import ImportedPage, Stored, store, store_if_agreed
from uncial.workflows.importing import Importer
from uncial.workflows.inputs import expand
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session, notice_of_many
from uncial_app.gui.state.whole_project import WholeProject

PREVIEW_WIDTH, PREVIEWED_SHEETS = 2000, 4
OLD_READING = "The export has an earlier model's reading of {}, beginning with {}. Export again."


def export_paths(entries: Sequence[Entry], options: ExportOptions, folder: Path) -> list[Path]:
    stems = distinct_stems([entry.name for entry in entries])
    return [folder / f"{stem}{options.kind.suffix}" for stem in stems]


class Exchange:
    """Runs the window's imports, exports, print previews and searches for missing images."""

    def __init__(
        self, session: Session, learner: Learner, reading: PageReading, whole: WholeProject
    ) -> None:
        self.session = session
        self.learner = learner
        self.reading = reading
        self.whole = whole
        # Imported pages that differ from checked letters, until the scholar has been asked.
        self.conflicts: list[ImportedPage] = []
        self.conflicted: Event[[]] = Event()
        self.exported: Event[[]] = Event()
        self._is_asking = False
        # What has yet to be said of the imports, which may be stopped before their ends.
        self._failures: list[FileError] = []
        self._notes: list[str] = []
        session.work.changed.connect(self._report)
        session.closing.connect(self._close)
        # How often the scholar has selected, edited or turned. An import's doing is not counted.
        self._moves = 0
        for event in session.chosen, session.edited, session.recorded, session.page_turned:
            event.connect(self._count_move)

    def _count_move(self) -> None:
        self._moves += 1

    def take(self, import_set: ImportSet) -> None:
        session = self.session
        if (
            import_set.drafts
            or import_set.books
            or any(zip_of(image.path) for image in import_set.images)
            or any(x.image.is_awaited for x in session.entries)
            # A text that is still on its way may await these images.
            or session.work.is_busy(jobs.IMPORT)
        ):
            self._import(import_set)
            return
        known = {entry.id for entry in session.entries}
        ids = session.project.add_pages([(x, images.digest(x.path)) for x in import_set.images])
        session.refresh_entries()
        last = session.project.preference(LAST_PAGE)
        if session.entry is None or not session.is_engaged():
            fresh = (i for i in ids if i not in known)
            session.turn_to(next(fresh, last if last in ids else ids[0]))
        if messages := [*import_set.failures, *import_set.notes]:
            session.noticed.emit(notice_of_many(messages))

    def settle(self, may_replace: bool = False) -> None:
        """Store the `conflicts`: beside the checked pages, or in their places."""
        conflicts, self.conflicts, self._is_asking = self.conflicts, [], False
        for imported in conflicts:
            self._store(imported, partial(store, may_replace=may_replace), self._moves)
        if conflicts:
            self.learner.relearn()
            self._report()

    def _close(self) -> None:
        self.settle()
        if self._failures:
            self.session.noticed.emit(notice_of_many(self._failures, is_lasting=True))

    def _import(self, import_set: ImportSet) -> None:
        session, path, stored = self.session, self.session.path, list[str]()
        # The project's alphabet, as long as nothing but this import changes it.
        expected: Alphabet | None = None
        moves = self._moves

        def keep(imported: ImportedPage | FileError, first: Alphabet) -> None:
            nonlocal expected
            if isinstance(imported, FileError):
                self._failures.append(imported)
                return
            alphabet = session.choices.alphabet
            if imported.alphabet and alphabet == (expected or first):
                alphabet = expected = imported.alphabet
            elif imported.alphabet and imported.page:
                alphabet = extended(alphabet, imported.page)
            if alphabet != session.choices.alphabet:
                session.choose(alphabet=alphabet)
            if self._store(imported, store_if_agreed, moves, is_first=not stored):
                stored.append(imported.name)

        def prepare(progress: Progress) -> list[str]:
            with Project(path) as project:
                importer = Importer(project, import_set)
                for imported in importer.imported_pages(progress):
                    session.later(partial(keep, imported, importer.first_alphabet))
            return importer.summary

        def finished(summary: list[str]) -> None:
            self.learner.relearn()
            session.said.emit(f"Imported {counted(len(stored), 'page')}")
            self._notes[:0] = summary

        self._failures += import_set.failures
        self._notes += import_set.notes
        session.work.submit(jobs.IMPORT, prepare, finished, title=f"Importing {import_set.title}")

    def _store(
        self,
        imported: ImportedPage,
        put: Callable[[Project, ImportedPage], Stored | ImportedPage],
        moves: int,
        is_first: bool = False,
    ) -> bool:
        """The page is turned only if the scholar has made no move since those `moves`."""
        session, entry, page = self.session, self.session.entry, imported.page
        is_on_open_page = entry and page and imported.entry == entry.id
        if is_on_open_page and page and all(x.id != session.line_id for x in page.lines):
            # A line that is being typed is about to go, and its text must be weighed first.
            session.leaving.emit()
        try:
            outcome = put(session.project, imported)
        except FileError as error:
            self._failures.append(
                FileError(imported.name, f"it was not imported, as {error.cause}")
            )
            return False
        if isinstance(outcome, ImportedPage):
            self.conflicts.append(outcome)
            return False
        self._notes += outcome.notes
        counted_moves, is_waiting = self._moves, self._moves == moves and not session.is_engaged()
        # The first page that has an image takes the place of one that has only text.
        is_better = imported.source and entry and entry.image.is_awaited
        if entry is None or (is_waiting and (is_first or is_better or entry.id == outcome.page)):
            session.reopen(outcome.page)
        elif entry.id != outcome.page:
            session.refresh_entries()
        elif session.page and entry.image == session.project.image(entry.id):
            session.take_up_changes()
        else:
            session.reopen(entry.id)
        self._moves = counted_moves
        return True

    def _report(self) -> None:
        """Tell of failures, notes and conflicts, once no import is left in the queue."""
        if self.session.work.is_busy(jobs.IMPORT) or not self.session.is_open:
            return
        failures, notes, self._failures, self._notes = self._failures, self._notes, [], []
        if failures or notes:
            self.session.noticed.emit(notice_of_many([*failures, *notes], bool(failures)))
        if self.conflicts and not self._is_asking:
            self._is_asking = True
            self.conflicted.emit()

    def export(
        self, entries: Sequence[Entry], options: ExportOptions, paths: Sequence[Path]
    ) -> None:
        """Export to one file, or to one for each page. Unread and outdated pages are read
        first."""
        session, path = self.session, self.session.path
        failures: list[object] = []
        lost: set[Record] = set()
        outdated: set[int] = set()
        options = with_known_editions(options, path)

        def pages(project: Project, progress: Progress) -> Iterator[Page | FileError]:
            for done, entry in enumerate(entries):
                progress(done / len(entries), f"Exporting {entry.title}")
                yield project.page(entry.id) or FileError(entry.name, "it has not been read yet")

        def write(progress: Progress) -> int:
            outdated.update(self.whole.outdated.ids)
            with Project(path) as project:
                leaves = export_pages_of_project(path, pages(project, progress), options)
                if options.is_one_file:
                    options.write(filter(None, map(usable, leaves)), paths[0])
                    return len(entries) - len(failures)
                for leaf, target in zip(map(usable, leaves), paths, strict=True):
                    try:
                        if leaf:
                            options.write([leaf], target)
                    except FileError as error:
                        failures.append(error)
            return len(entries) - len(failures)

        def usable(leaf: ExportPage | FileError) -> ExportPage | None:
            if isinstance(leaf, FileError):
                failures.append(leaf)
                return None
            lost.update(options.losses(leaf))
            return leaf

        def written(count: int) -> None:
            where = paths[0] if len(paths) == 1 and options.kind.suffix else paths[0].parent
            session.said.emit(f"Exported {counted(count, 'page')} to {where}")
            if count:
                self.exported.emit()
            if lost:
                remark = remark_on_losses(f"“{options.kind.title}”", lost)
                session.noticed.emit(Notice(f"Exported. {remark} So does the project."))
            if old := [x.title for x in entries if x.id in outdated]:
                failures.insert(0, OLD_READING.format(counted(len(old), "page"), old[0]))
            if failures:
                session.noticed.emit(notice_of_many(failures, is_lasting=True))

        if not all(entry.is_read for entry in entries):
            self.whole.read_all(only_unread=True, then=lambda: None)
        self.whole.read_outdated(entries)
        title = f"Exporting {counted(len(entries), 'page')} as {options.name}"
        session.work.submit(jobs.EXPORT, write, written, title=title)

    def preview(
        self,
        page: Page,
        options: ExportOptions,
        done: Callable[[tuple[list[Array], int]], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """The first sheets of the page as it would be printed, and how many there are."""
        path = self.session.path
        options = with_known_editions(replace(options, name=PRINT_PDF), path)

        def pictures(_: Progress) -> tuple[list[Array], int]:
            from uncial.imaging.pdf import pictures_of

            leaves = [
                x
                for x in export_pages_of_project(path, [page], options)
                if isinstance(x, ExportPage)
            ]
            sheets, count = pictures_of(options.render(leaves), PREVIEW_WIDTH, PREVIEWED_SHEETS)
            return [np.asarray(sheet) for sheet in sheets], count

        self.session.work.submit(jobs.PRINT_PREVIEW, pictures, done, failed)

    def find_images(self, folder: Path) -> None:
        """Link the missing images that are in `folder`. One that the project has had is known by
        its contents, and others by name, or else by their ink."""
        session, home, entries = self.session, self.session.path.parent, self.session.entries
        awaited = {stem for entry in entries if entry.image.is_awaited for stem in entry.stems}

        def search(progress: Progress) -> tuple[list[Entry], dict[str, Path], list[Source]]:
            lost = [entry for entry in entries if not entry.image.locate(home)]
            files = sorted(x for x in folder.rglob("*") if x.suffix.lower() in IMAGE_SUFFIXES)
            named = {x.stem.casefold(): Source(x) for x in files if x.stem.casefold() in awaited}
            others = [x for x in files if awaited and not named and x.parent == folder]
            found = images.search(files, [x.image for x in lost], progress)
            return lost, found, [*named.values()] or expand(others).sources

        def relink(result: tuple[list[Entry], dict[str, Path], list[Source]]) -> None:
            lost, found, named = result
            mended = [entry for entry in lost if entry.image.sha256 in found]
            session.project.relink({entry: found[entry.image.sha256] for entry in mended})
            session.refresh_entries()
            count = len(mended) + sum(source.name.casefold() in awaited for source in named)
            if count or not named:
                text = f"Found {count} of {len(lost)} missing images."
                session.noticed.emit(Notice(text, "find-images" if count < len(lost) else None))
            if session.entry and any(entry.id == session.entry.id for entry in mended):
                session.reopen(session.entry.id)
            if mended:
                self.learner.relearn()
            if named:
                self.take(ImportSet(images=named))

        session.work.submit(jobs.FIND_IMAGES, search, relink)
