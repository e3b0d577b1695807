"""How far the open page has been checked."""

from cachetools import LRUCache

from uncial.document.page import Line, Page
from uncial.document.page_progress import LineCount, PageProgress, count_line, progress_of
from uncial_app.gui.state.project_state import ProjectState

KEPT_LINES = 1000


class OpenPageProgress:
    """Only the lines that have changed are counted again, so that typing is not held up."""

    def __init__(self, state: ProjectState) -> None:
        self._words = state.words
        self._counts = LRUCache[int, tuple[Line, LineCount]](KEPT_LINES)
        self._last: tuple[Page | None, PageProgress | None] = None, None

    @property
    def now(self) -> PageProgress | None:
        """With the proposed word breaks. None until the page has been read."""
        page = self._words.page
        if page is not self._last[0]:
            self._last = page, progress_of(page, self._count) if page else None
        return self._last[1]

    def _count(self, line: Line) -> LineCount:
        known = self._counts.get(line.id)
        if known is None or known[0] is not line:
            known = self._counts[line.id] = line, count_line(line)
        return known[1]
