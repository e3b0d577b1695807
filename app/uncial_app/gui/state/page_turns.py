"""Examining one page of a running transcription together with the pages beside it."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from cachetools import LRUCache

from uncial.collation.apparatus.written import is_worded
from uncial.document.page import Page
from uncial.project.store import Entry, Project

Result = TypeVar("Result")


class Opening(NamedTuple, Generic[Result]):
    """Pages that follow each other, the result of each by itself, and which one was asked for."""

    pages: list[Page]
    results: list[Result]
    at: int


class PageTurns(Generic[Result]):
    """Words that are omitted at the turn of a page show only when both pages are read as one text.
    That is done for a transcription in words with no image; any other page stands alone.

    `entries` are all the project's pages. `examine` takes a page's id and the page.
    """

    def __init__(
        self, project: Project, entries: Sequence[Entry], examine: Callable[[int, Page], Result]
    ) -> None:
        self._project, self._entries, self._examine = project, entries, examine
        self._positions = {entry.id: at for at, entry in enumerate(entries)}
        self._revisions = project.revisions()
        self._results = LRUCache[int, Result](3)

    def stamp(self, entry: Entry) -> list[int | None]:
        """Changes whenever one of the pages in its opening does."""
        return [self._revisions.get(x.id) for x in self._beside(entry)]

    def opening(self, entry: Entry) -> Opening[Result] | None:
        """None if the page has not been read."""
        if (own := self._project.page(entry.id)) is None:
            return None
        pages = {entry.id: own}
        if is_worded(own):
            beside = ((x.id, self._project.page(x.id)) for x in self._beside(entry))
            pages = {page_id: page for page_id, page in beside if page and is_worded(page)}
        results = [self._result(*pair) for pair in pages.items()]
        return Opening(list(pages.values()), results, list(pages).index(entry.id))

    def _beside(self, entry: Entry) -> Sequence[Entry]:
        at = self._positions[entry.id]
        return self._entries[max(at - 1, 0) : at + 2] if entry.image.is_awaited else [entry]

    def _result(self, page_id: int, page: Page) -> Result:
        if page_id not in self._results:
            self._results[page_id] = self._examine(page_id, page)
        return self._results[page_id]
