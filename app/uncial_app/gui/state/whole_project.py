"""Work on every page of the project, not only the open one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from cachetools import FIFOCache

from uncial.document.account import counted
from uncial.document.page import UNLABELLED, Glyph, Mark, Page
from uncial.errors import FileError
from uncial.imaging.loader import load_for_reading
from uncial.lab.mark_specimens import least_sure_first, mark_specimens_of, may_have
from uncial.lab.specimens import Specimen, clustered, least_typical_first, specimens_of
from uncial.layout.page import sheet_of
from uncial.layout.sheet import Sheet
from uncial.progress import Progress
from uncial.project.store import Entry, Project
from uncial.workflows.reading import Task, read_task
from uncial_app.gui.state import jobs
from uncial_app.gui.state.jobs import Job
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.outdated import OutdatedPages, Reader
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session, in_short

MOST_SPECIMENS = 5000
CACHED_SHEETS = 12


class WholeProject:
    def __init__(self, session: Session, learner: Learner, reading: PageReading) -> None:
        self.session = session
        self.learner = learner
        self.reading = reading
        self.outdated = OutdatedPages(session, learner, reading)
        # Why each of these pages could not be read.
        self.failures: dict[Entry, str] = {}
        # Unlike an LRU cache, this kind is not changed by a look-up, so a worker may use it.
        self._sheets = FIFOCache[tuple[int, Page], Sheet](CACHED_SHEETS)

    def read_all(
        self,
        only_unread: bool = False,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Apply the model to all but the open page. Checked letters stay as they are.

        Args:
            only_unread: Pass over the pages that have been read.
            then: Is called afterwards, unless the scholar stops the reading.
        """
        session, model = self.session, self.reading.model or self.learner.model
        if model is None and not only_unread:
            session.noticed.emit(
                Notice("There is no model to apply yet: label some letters first.")
            )
            return
        entries = [
            e
            for e in session.entries
            if model and e != session.entry
            if not (e.image.is_awaited or (only_unread and e.is_read))
        ]
        reader = Reader(model, self.outdated.generation)

        def due(progress: Progress) -> Iterator[tuple[Entry, Reader]]:
            for done, entry in enumerate(entries):
                progress(done / len(entries), f"Reading {entry.title}")
                yield entry, reader

        def finished(failures: int) -> None:
            if entries or not then:
                session.said.emit(f"Read {counted(len(entries) - failures, 'more page')}")
            if then:
                then()

        self._read(due, finished, only_unread)

    def read_outdated(self, entries: Sequence[Entry] | None = None) -> None:
        """Read again those of the `entries`, or of all pages, that an earlier model has read. It
        waits for the new model, and so does what is queued behind it."""
        session, outdated = self.session, self.outdated
        wanted = session.entries if entries is None else entries
        tried: set[tuple[int, int]] = set()

        def due(progress: Progress) -> Iterator[tuple[Entry, Reader]]:
            share = 0.0
            while outdated.ids and (reader := outdated.wait_for_reader(progress, share)).model:
                opened = session.entry
                ids = outdated.ids - {opened.id if opened else None}
                left = [x for x in wanted if x.id in ids and (x.id, reader.generation) not in tried]
                if not left:
                    return
                share = len(tried) / (len(tried) + len(left))
                progress(share, f"Reading {left[0].title} again")
                tried.add((left[0].id, reader.generation))
                yield left[0], reader

        def finished(_: int) -> None:
            if tried and not outdated.ids:
                session.said.emit("All pages have been read again")
            elif outdated.ids and not tried and self.learner.is_paused:
                session.said.emit("Training is paused, so the pages were not read again")

        if outdated.ids & {entry.id for entry in wanted}:
            self._read(due, finished, title="Reading the pages again")

    def _read(
        self,
        due: Callable[[Progress], Iterator[tuple[Entry, Reader]]],
        done: Callable[[int], None],
        only_unread: bool = False,
        title: str = "",
    ) -> None:
        """Read and store each page that is `due`. `done` is told how many of them failed."""
        session = self.session
        path, context = session.path, session.choices.context

        def read(progress: Progress) -> dict[Entry, str]:
            failures = {}
            with Project(path) as project:
                for entry, (model, generation) in due(progress):
                    try:
                        task = Task(project.source(entry), entry.name, project.page(entry.id))
                        if only_unread and task.stored:
                            # A job before this one has read it.
                            continue
                        assert model is not None
                        page = read_task(task, model, context)
                    except FileError as error:
                        page = error
                    if isinstance(page, FileError):
                        failures[entry] = str(page)
                    else:
                        session.later(partial(self._store, entry.id, task.stored, page, generation))
            return failures

        def finished(failures: dict[Entry, str]) -> None:
            self.failures |= failures
            if failures:
                session.noticed.emit(Notice(in_short([*failures.values()])))
            done(len(failures))

        session.work.submit(jobs.READ_PAGES, read, finished, title=title)

    def _store(self, page_id: int, before: Page | None, page: Page, generation: int) -> None:
        session = self.session
        is_open = session.entry and session.entry.id == page_id
        if (
            session.work.is_busy(jobs.READ_PAGES)
            and not is_open
            and session.project.page(page_id) == before
            and session.attempt(lambda: session.store_reading(page_id, page))
        ):
            self.outdated.note_read(page_id, generation)

    def gather(
        self,
        job: Job,
        label: str,
        done: Callable[[list[Specimen]], None],
        only: set[int] | None = None,
    ) -> None:
        """Crops of one letter from every page, or of `only` these glyphs."""

        def crops(page_id: int, page: Page, sheet: Sheet) -> list[Specimen]:
            found = specimens_of(page_id, page, sheet, label)
            return [specimen for specimen in found if not only or specimen.glyph in only]

        order = clustered if label == UNLABELLED else least_typical_first
        self._gather(job, label, lambda g: not only or g.id in only, crops, order, done)

    def gather_marks(
        self, job: Job, kind: Mark | str, done: Callable[[list[Specimen]], None]
    ) -> None:
        """Crops of a mark from every page, or of the sign with this label."""
        crops = partial(mark_specimens_of, kind=kind)
        if isinstance(kind, Mark):
            self._gather(job, None, lambda g: may_have(g, kind), crops, least_sure_first, done)
        else:
            self._gather(job, kind, lambda _: True, crops, least_sure_first, done)

    def _gather(
        self,
        job: Job,
        label: str | None,
        is_wanted: Callable[[Glyph], bool],
        crops: Callable[[int, Page, Sheet], list[Specimen]],
        order: Callable[[list[Specimen]], list[Specimen]],
        done: Callable[[list[Specimen]], None],
    ) -> None:
        """From the pages that have the label, if one is given, and a glyph that is wanted."""
        path, current = self.session.path, self.session.entry
        if current and self.session.page and self.reading.sheet:
            self._keep((current.id, self.session.page.framing), self.reading.sheet)

        def collect(progress: Progress) -> list[Specimen]:
            found: list[Specimen] = []
            with Project(path) as project:
                pages = set(project.pages_with(label) if label else project.names())
                entries = [entry for entry in project.entries() if entry.id in pages]
                # From the open page onwards, so that every page's letters can be reached.
                entries.sort(key=lambda entry: bool(current and entry.id < current.id))
                for done, entry in enumerate(entries):
                    progress(done / len(entries), "Collecting the letters")
                    page = project.page(entry.id)
                    if page is None or not any(map(is_wanted, page.glyphs())):
                        continue
                    try:
                        sheet = self._sheets.get((entry.id, page.framing)) or sheet_of(
                            load_for_reading(project.source(entry)), page
                        )
                    except FileError:
                        continue
                    self._keep((entry.id, page.framing), sheet)
                    found += crops(entry.id, page, sheet)
                    if len(found) >= MOST_SPECIMENS:
                        break
            return order(found)

        self.session.work.submit(job, collect, done)

    def _keep(self, key: tuple[int, Page], sheet: Sheet) -> None:
        self._sheets[key] = sheet

    def edit(
        self, title: str, specimens: Sequence[Specimen], change: Callable[[Page, list[int]], Page]
    ) -> int:
        """Change letters on many pages, as one step of the history. Returns how many were changed,
        since a new reading may have replaced some."""
        by_page = defaultdict[int, list[int]](list)
        for specimen in specimens:
            by_page[specimen.page] += specimen.glyphs
        pages = {i: page for i in by_page if (page := self.session.project.page(i))}
        present = {glyph.id for page in pages.values() for glyph in page.glyphs()}
        is_saved = self.session.edit_pages(
            title, lambda: {i: change(page, by_page[i]) for i, page in pages.items()}
        )
        return sum(specimen.glyph in present for specimen in specimens) if is_saved else 0
