"""The search in hand, and its hits."""

from collections.abc import Callable
from dataclasses import dataclass

from uncial.document.page import Box
from uncial.errors import FileError
from uncial.progress import Progress
from uncial.project.store import Project
from uncial.search.hits import Hit, Text
from uncial.search.index import Catalogue
from uncial.search.query import Query
from uncial.search.shapes import example_in, find_shapes
from uncial.search.words import find_words
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.state.session import Notice, in_short

MOST_WORDS, MOST_SHAPES = 1000, 200


@dataclass(frozen=True)
class Question:
    title: str
    find: Callable[[Text], list[Hit]]
    is_by_example: bool = False


class Searching:
    """Pages that have been read answer at once; the others are read, and the search is repeated."""

    def __init__(self, state: ProjectState) -> None:
        session, reading, whole = state.session, state.reading, state.whole
        self._session, self._reading, self._whole = session, reading, whole
        self.question: Question | None = None
        self.hits: list[Hit] = []
        self.is_stale = False
        self.answered: Event[[]] = Event()
        self._awaits_pages = False
        session.entries_changed.connect(self._pages_changed)

    def _pages_changed(self) -> None:
        self.is_stale = True
        if self._awaits_pages and not self.unread:
            self.ask()

    def find_words(self, typed: str, with_itacisms: bool) -> None:
        query = Query.of(typed, self._session.choices.alphabet, with_itacisms)
        self._pose(Question(query.text, lambda text: find_words(query, text, MOST_WORDS)))

    def find_like(self, box: Box) -> None:
        page, sheet = self._session.page, self._reading.sheet
        if page and sheet:
            example = example_in(page, sheet, box)
            title = f"shapes like the one on {page.name}"
            self._pose(Question(title, lambda text: find_shapes(example, text, MOST_SHAPES), True))

    def _pose(self, question: Question) -> None:
        self.question = question
        self.ask()
        if self.unread and not self._session.work.is_busy(jobs.READ_PAGES):
            self._whole.read_all(only_unread=True, then=self.ask)

    @property
    def unread(self) -> int:
        return sum(not entry.is_read for entry in self._session.entries)

    def ask(self) -> None:
        """The last question again, of the pages as they are now."""
        question, path = self.question, self._session.path
        if question is None:
            return
        self.is_stale, self._awaits_pages = False, bool(self.unread)

        def search(progress: Progress) -> tuple[list[Hit], list[FileError]]:
            with Project(path) as project:
                catalogue = Catalogue.of_read_pages(project)
                text = catalogue.text(question.is_by_example, progress)
            return question.find(text), catalogue.failures

        self._session.work.submit(jobs.SEARCH, search, lambda x: self._found(*x))

    def _found(self, hits: list[Hit], failures: list[FileError]) -> None:
        self.hits = hits
        self.answered.emit()
        if failures:
            self._session.noticed.emit(Notice(in_short(failures), "find-images"))
