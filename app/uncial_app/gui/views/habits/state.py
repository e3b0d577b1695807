"""The habits of the project's pages, kept up with every correction."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from uncial.collation import library
from uncial.collation.apparatus.apparatus import with_support
from uncial.collation.apparatus.sources import Manuscript, manuscript_in
from uncial.collation.apparatus.witnesses import Witness
from uncial.collation.storage import edition_name, held_edition, held_witnesses
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.habits import run
from uncial.habits.counter import Basis, Examined, HabitCounter, with_singular_on
from uncial.habits.instances import PageHabits
from uncial.habits.tally import Grouping, Tally
from uncial.outputs import write_output
from uncial.progress import Progress, silent
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.reports.places import Place
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.loaded import EditionCache
from uncial_app.gui.state.page_turns import Opening, PageTurns
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.rounds import Rounds


class _Loaded:
    """Builds the counter, and reads the witnesses, when a worker first needs them."""

    def __init__(self, path: Path, alphabet: Alphabet, learner: Learner) -> None:
        self._path, self._alphabet, self._learner = path, alphabet, learner
        self.others = EditionCache(alphabet, learner)

    @cached_property
    def counter(self) -> HabitCounter:
        with Project(self._path) as project:
            own = held_edition(project) if edition_name(project) else []
        texts = own or library.all_known(self._alphabet)
        counter = HabitCounter(texts, self._alphabet, self._learner.model)
        self.others.ready = counter.collator
        return counter

    def habits_on(
        self,
        opening: Opening[Examined],
        own: Manuscript,
        witnesses: Sequence[Witness],
        project: Project,
    ) -> PageHabits:
        """With what is omitted at the page's edges, and its singular readings."""
        pages = self.counter.read_on(opening.results)
        if not witnesses:
            return pages[opening.at].habits
        examiner, leaves = self.others.examiner(project, silent), own._replace(pages=opening.pages)
        supported = with_support(examiner, leaves, [x.collation for x in pages], witnesses)
        return with_singular_on(pages[opening.at], supported[opening.at], witnesses)


class Counting:
    """Counts the project's habits. It works only while it is watched, and only on changed pages."""

    def __init__(self, state: ProjectState) -> None:
        self._session = session = state.session
        self._learner = state.learner
        self.changed: Event[[]] = Event()
        self._is_watched = False
        self._rounds = Rounds(session, jobs.COUNT_HABITS, self.refresh, self.changed.emit)
        self.basis = Basis()
        self._results: dict[int, PageHabits] = {}
        # What each page was counted from.
        self._counted: dict[int, object] = {}
        self._forget()
        session.entries_changed.connect(self._rounds.after_change)
        session.edited.connect(self._rounds.after_change)
        state.passages.editions_changed.connect(self._forget)

    @property
    def is_busy(self) -> bool:
        return self._session.work.is_busy(jobs.COUNT_HABITS, jobs.READ_PAGES)

    def watch(self, is_watched: bool) -> None:
        self._is_watched = is_watched
        self.refresh()

    def pages(self) -> list[PageHabits]:
        """Those that have been counted, in their order, with their names and scribes as now."""
        scribes, found = self._session.project.rows_by_page(PageTable.HAND), self._results
        return [
            replace(
                found[x.id], title=x.title, scribe=scribes[x.id][0][0] if x.id in scribes else ""
            )
            for x in self._session.entries
            if x.id in found and x.is_read
        ]

    def refresh(self, delay: float = 0.0) -> None:
        session, loaded, known = self._session, self._loaded, dict(self._counted)
        if not self._is_watched:
            return
        every = session.entries
        entries = [entry for entry in every if entry.is_read]

        def count(progress: Progress) -> list[FileError]:
            counter = loaded.counter
            with Project(session.path) as project:
                own = manuscript_in(project)
                turns = PageTurns(project, every, partial(counter.examine, order=own.order))
                paths = held_witnesses(project) if counter.collator else []
                witnesses, failures = loaded.others.witnesses(paths, project, progress)
                # Without one of them, readings would be called singular that are not.
                witnesses = [] if failures else witnesses
                basis = replace(counter.basis, witnesses=tuple(x.siglum for x in witnesses))
                stamps = [*map(stamp_of, paths)]
                for done, entry in enumerate(entries):
                    progress(done / len(entries), f"Counting the habits of {entry.title}")
                    state = turns.stamp(entry), own, basis, stamps
                    try:
                        if state != known.get(entry.id) and (opening := turns.opening(entry)):
                            found = loaded.habits_on(opening, own, witnesses, project)
                            session.later(partial(self._keep, loaded, basis, state, found))
                    except FileError as error:
                        failures.append(FileError(entry.name, error.cause))
            return failures

        self._rounds.start(count, delay)

    def export(self, path: Path, tally: Tally, by: Grouping | None) -> None:
        session, kind = self._session, run.FORMATS[path.suffix.lower()]

        def write(progress: Progress) -> None:
            own, strips = tally, dict[Place, bytes]()
            if kind == "html":
                pages = run.with_project_strips(session.path, tally.pages, strips, progress)
                own = Tally(list(pages), tally.basis)
            write_output(path, run.rendered(kind, own, by, session.path.stem, strips))

        def tell(_: None) -> None:
            session.said.emit(f"Saved the habits as {path.name}")

        session.work.submit(jobs.SAVE_FILE, write, tell, title=f"Saving {path.name}")

    def _keep(self, loaded: _Loaded, basis: Basis, state: object, found: PageHabits) -> None:
        if loaded is self._loaded:
            if basis != self.basis:
                self.basis, self._results, self._counted = basis, {}, {}
            self._counted[found.page], self._results[found.page] = state, found
            self.changed.emit()

    def _forget(self) -> None:
        session = self._session
        session.work.cancel(jobs.COUNT_HABITS)
        self._loaded = _Loaded(session.path, session.choices.alphabet, self._learner)
        self.basis, self._results, self._counted = Basis(), {}, {}
        self.changed.emit()
        self.refresh()
