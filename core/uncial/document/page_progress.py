"""How far a page has been checked, in figures and in words."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from uncial.document.account import counted
from uncial.document.page import UNLABELLED, Line, Mark, Origin, Page, RegionKind
from uncial.document.review import confirmed_on, doubtful_marks_on
from uncial.document.unread import expected_mark_errors_on, expected_on


class PageProgress(NamedTuple):
    """The figures of a page, or of several.

    Attributes:
        letters: All that there is to check. Each unread place counts as one.
        checked: The letters that the scholar has confirmed. An imported one is not among them.
        doubtful: Doubtful letters, marks and word breaks.
        unread: Places with ink that has not been read.
        errors: Those to expect in the columns, by the model's confidences. None if that is not
            known, as when most of the unchecked letters were imported.
        lines_aside: Lines with letters outside the columns.
    """

    letters: int = 0
    checked: int = 0
    doubtful: int = 0
    unread: int = 0
    errors: float | None = None
    lines_aside: int = 0

    @property
    def doubts(self) -> int:
        """All the places that the scholar is led to."""
        return self.doubtful + self.unread

    @property
    def is_finished(self) -> bool:
        return 0 < self.letters == self.checked and not self.doubtful


class LineCount(NamedTuple):
    """Of the unchecked letters, the model has `estimated` how likely some are to be wrong."""

    letters: int
    checked: int
    estimated: int
    doubtful: int
    unread: int
    errors: float


def count_line(line: Line) -> LineCount:
    letters = [x for x in line.letters if not (Mark.GAP in x.marks or x.source)]
    return LineCount(
        len(letters),
        confirmed_on(line),
        sum(x.origin is Origin.PREDICTED and x.label != UNLABELLED for x in letters),
        sum(x.is_doubtful for x in letters) + len(doubtful_marks_on(line.letters)),
        sum(x.is_unread for x in line.glyphs),
        expected_on(line) + expected_mark_errors_on(line),
    )


def progress_of(page: Page, count: Callable[[Line], LineCount] = count_line) -> PageProgress:
    """Count a page, without the slivers of its neighbours, which nobody proofreads.

    Args:
        page: Its word breaks count only if it has been divided.
        count: Counts one line; a caller that asks often may remember the answers.
    """
    regions = (region for region in page.regions if region.kind != RegionKind.FRAGMENT)
    lines = [(region.kind, count(line)) for region in regions for line in region.lines]
    main = [x for kind, x in lines if kind == RegionKind.COLUMN]
    unread = sum(x.unread for _, x in lines)
    unchecked = sum(x.letters - x.checked for x in main)
    # A model that was made to read a strange script may be sure of letters that are all wrong.
    estimated = 0 if page.is_read_anyway else sum(x.estimated for x in main)
    is_known = any(x.letters for x in main) and 2 * estimated >= unchecked
    return PageProgress(
        sum(x.letters for _, x in lines) + unread,
        sum(x.checked for _, x in lines),
        sum(x.doubtful for _, x in lines),
        unread,
        sum(x.errors for x in main) if is_known else None,
        sum(bool(x.letters) for kind, x in lines if kind != RegionKind.COLUMN),
    )


def total_of(pages: Iterable[PageProgress]) -> PageProgress:
    """The errors are those of the pages for which they are known."""
    pages = list(pages)
    errors = [x.errors for x in pages if x.errors is not None]
    return PageProgress(
        sum(x.letters for x in pages),
        sum(x.checked for x in pages),
        sum(x.doubtful for x in pages),
        sum(x.unread for x in pages),
        sum(errors) if errors else None,
        sum(x.lines_aside for x in pages),
    )


def share_in_words(checked: int, letters: int) -> str:
    """A percentage that is 0% only for none, and 100% only for all."""
    percent = math.floor(100 * checked / max(letters, 1))
    return "<1%" if checked and not percent else f"{percent}%"


def errors_in_words(progress: PageProgress) -> str:
    if progress.errors is None:
        return "errors not known"
    if progress.is_finished:
        return "no doubts left"
    if progress.errors <= 0.5:
        return "under 1 error left"
    return f"about {counted(round(progress.errors), 'error')} left"
