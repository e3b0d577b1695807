"""The search in hand, and its hits."""

from functools import partial

from uncial.document.page import Box
from uncial.errors import FileError
from uncial.progress import Progress
from uncial.project.store import Project
from uncial.search.hits import Hit
from uncial.search.index import Catalogue, Editions
from uncial.search.question import Question, question_of
from uncial.search.shapes import example_in, find_shapes
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

MOST_WORDS, MOST_SHAPES = 1000, 200


class Searching:
    """Pages that have been read answer at once; the others are read, and the search is repeated."""

    def __init__(self, state: ProjectState) -> None:
        session, reading, whole = state.session, state.reading, state.whole
        self._session, self._reading, self._whole = session, reading, whole
        self._passages, self._names = state.passages, state.tool(PageNames)
        self.remarks: list[str] = []
        self.question: Question | None = None
        self.hits: list[Hit] = []
        self.is_stale = False
        self.answered: Event[[]] = Event()
        self._awaits_pages = False
        session.entries_changed.connect(self._pages_changed)
        # The words and verses depend on the editions and on the word list.
        state.passages.editions_changed.connect(self._pages_changed)
        session.choices_changed.connect(lambda _: self._pages_changed())

    def _pages_changed(self) -> None:
        self.is_stale = True
        if self._awaits_pages and not self.unread:
            self.ask()

    def find_words(self, typed: str, with_itacisms: bool, is_whole: bool = False) -> None:
        self._pose(question_of(typed, self._session.choices.alphabet, with_itacisms, is_whole))

    def find_like(self, box: Box) -> None:
        entry, page, sheet = self._session.entry, self._session.page, self._reading.sheet
        if entry and page and sheet:
            example = example_in(page, sheet, box)
            title = f"shapes like the one on {self._names.short(entry.id)}"
            self._pose(Question(title, partial(find_shapes, example), is_by_example=True))

    def _pose(self, question: Question) -> None:
        self.question = question
        self.ask()
        if self.unread and not self._session.work.is_busy(jobs.READ_PAGES):
            self._whole.read_all(only_unread=True, then=self.ask)

    @property
    def unread(self) -> int:
        return sum(not entry.is_read for entry in self._session.entries)

    def ask(self) -> None:
        """Repeat the last search, on the pages as they are now."""
        question, path = self.question, self._session.path
        if question is None:
            return
        self.is_stale, self._awaits_pages = False, bool(self.unread)

        editions = self._passages.editions

        def search(progress: Progress) -> tuple[list[Hit], list[str], list[FileError]]:
            known = None
            if question.needs_words:
                known = Editions(editions.versifier, editions.versifier.stamp)
            with Project(path) as project:
                catalogue = Catalogue.of_read_pages(project)
                text = catalogue.text(question.is_by_example, progress, known)
            hits = question.find(text, MOST_SHAPES if question.is_by_example else MOST_WORDS)
            return hits, question.remarks(text, bool(hits)), catalogue.failures

        self._session.work.submit(jobs.SEARCH, search, lambda x: self._found(*x))

    def _found(self, hits: list[Hit], remarks: list[str], failures: list[FileError]) -> None:
        self.hits, self.remarks = hits, remarks
        self.answered.emit()
        if failures:
            self._session.noticed.emit(Notice(in_short(failures), "find-images"))
