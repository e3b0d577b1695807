"""Which pages of a long transcription a photograph shows."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from uncial.alignment.locate import Chain, Index
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet, bare
from uncial.document.page import ABSENT_MARKS, Glyph, Page

# Of a column, in letters that are the same as the text's and as far into their lines.
FEWEST_LETTERS, LEAST_SHARE = 30, 0.08
# Another manuscript of the same text, or a parallel passage, breaks its lines elsewhere.
LEAST_IN_STEP = 0.55
# Running text has lines so many times as long as the page's, and longer than a scribe's. It needs
# more agreement.
RUNNING, LONGEST_LINE, LEAST_SHARE_IF_RUNNING = 1.8, 60, 0.6
RUNNING_TEXT = "the text has no line breaks, so it cannot be told from another copy's"
FEWEST_ON_A_PAGE = 12

# The letters of each line.
Lines = Sequence[str]


class Found(NamedTuple):
    """The `lines` of a text that a photograph shows, by the index of their page. They are the
    photograph's own lines too, unless the text `is_running`."""

    lines: dict[int, list[int]]
    is_running: bool


class Letters:
    """Gives a line's letters as one character each."""

    def __init__(self, alphabet: Alphabet) -> None:
        @cache
        def code(character: str) -> str:
            label = alphabet.spellings.get(bare(character))
            return bare(label or "")[:1] if character.isalpha() else ""

        self._code = code

    def line(self, runs: Iterable[Glyph]) -> str:
        text = "".join(part.label for part in runs if not part.marks & ABSENT_MARKS)
        return "".join(map(self._code, text))

    def columns(self, page: Page) -> list[Lines]:
        return [[self.line(line.glyphs) for line in column.lines] for column in page.columns]


class PageFinder:
    """Indexes the `pages` of a transcription, each a list of lines as `Letters` gives them."""

    def __init__(self, pages: Sequence[Lines]) -> None:
        lines = [line for page in pages for line in page]
        self._index = Index("".join(lines))
        self._starts = np.cumsum([0, *map(len, lines)])
        self._first_lines = np.cumsum([0, *map(len, pages)])

    def find(self, columns: Sequence[Lines]) -> Found | None:
        """Find the lines that a photograph's `columns` show; None if it shows none of them.

        Each column is sought by itself, as a photograph may show only a part of each.
        """
        shown: set[int] = set()
        is_running = False
        for column in columns:
            chains = self._index.chains("".join(column))
            fits = filter(None, (self._fit(column, chain) for chain in chains))
            best = max(fits, key=lambda fit: fit.letters, default=None)
            if best:
                shown.update(best.lines)
                is_running |= best.is_running
        found: dict[int, list[int]] = {}
        for line in sorted(shown):
            page = int(self._page_of(np.array(line)))
            found.setdefault(page, []).append(line - int(self._first_lines[page]))
        return Found(found, is_running) if found else None

    def _page_of(self, lines: Array) -> Array:
        return np.asarray(self._first_lines.searchsorted(lines, "right") - 1)

    def _fit(self, column: Lines, chain: Chain) -> "_Fit | None":
        ats = np.concatenate([np.arange(run.at, run.at + run.length) for run in chain.runs])
        tos = np.concatenate([np.arange(run.to, run.to + run.length) for run in chain.runs])
        starts = np.cumsum([0, *map(len, column)])
        own, theirs = (
            starts.searchsorted(ats, "right") - 1,
            self._starts.searchsorted(tos, "right") - 1,
        )
        lengths = np.diff(starts)[own], self._starts[theirs + 1] - self._starts[theirs]
        is_running = bool(
            np.median(lengths[1]) > max(RUNNING * np.median(lengths[0]), LONGEST_LINE)
        )
        # A line's start may be misread, or its end, but seldom both.
        early = (ats - starts[own]) - (tos - self._starts[theirs])
        late = early - lengths[0] + lengths[1]
        is_near = (np.minimum(np.abs(early), np.abs(late)) <= 1) & (
            np.abs(early - late) <= 0.3 * lengths[1]
        )
        fits = is_near | is_running
        least = (LEAST_SHARE_IF_RUNNING if is_running else LEAST_SHARE) * min(
            starts[-1], self._starts[-1]
        )
        if fits.sum() < max(FEWEST_LETTERS, least) or fits.mean() < LEAST_IN_STEP:
            return None
        pages = self._page_of(theirs)
        fits &= np.bincount(pages, fits)[pages] >= FEWEST_ON_A_PAGE
        if not fits.any():
            return None
        own, theirs, pages = own[fits], theirs[fits], pages[fits]
        # The lines above and below those that agree are the text's too, as far as its pages go.
        above, below = (0, 0) if is_running else (own[0], len(column) - 1 - own[-1])
        first = max(theirs[0] - above, self._first_lines[pages[0]])
        stop = min(theirs[-1] + below + 1, self._first_lines[pages[-1] + 1])
        return _Fit(int(fits.sum()), range(int(first), int(stop)), is_running)


class _Fit(NamedTuple):
    letters: int
    lines: range
    is_running: bool
