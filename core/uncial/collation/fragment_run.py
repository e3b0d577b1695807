"""Identifying and restoring the columns of a page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from uncial.collation.citing import words_cited
from uncial.collation.collator import Collator
from uncial.collation.fragments import Fragment
from uncial.collation.identification import Identification
from uncial.collation.offers import Offer, Restoration
from uncial.collation.restoration import restore
from uncial.collation.supplying import with_passage
from uncial.collation.witness import Witness
from uncial.document.account import counted
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.reports.places import Place


class Study(NamedTuple):
    """The passages that a page's `columns` may be, with `restorations` for each column's
    candidates."""

    page: int
    name: str
    columns: Sequence[Identification]
    restorations: Sequence[Sequence[Restoration]]

    @property
    def chosen(self) -> list[Restoration]:
        """The restorations of the columns whose passage is sure."""
        return [y[0] for x, y in zip(self.columns, self.restorations, strict=True) if x.chosen]

    @property
    def offers(self) -> list[Offer]:
        return [offer for restoration in self.chosen for offer in restoration.offers]


def study_of(collator: Collator, page_id: int, page: Page) -> Study:
    """Identify each column of `page` in the edition of the `collator`, and restore its lacunae for
    each candidate passage. `page_id` goes into the places of the offers. The page is not
    changed."""
    columns = collator.identify(page)
    restorations = [
        [
            restore(collator.finder, own.fragment, x, Place(page_id, page.name, at), page.rejected)
            for x in own.candidates
        ]
        for at, own in enumerate(columns, 1)
    ]
    return Study(page_id, page.name, columns, restorations)


def said_of(page: Page, collator: Collator, reference: str, column: int | None = None) -> Page:
    """Record the scholar's word on which passage a column is.

    Args:
        page: The page as it is.
        collator: For the edition.
        reference: Such as "Mark 8:11-13". An empty one takes back what was said.
        column: From 1; by default the one that fits the passage best.

    Returns:
        The page with the passage recorded.

    Raises:
        UncialError: If the page has no such column, or the edition no such passage.
    """
    if not page.columns or (column or 1) > len(page.columns):
        raise FileError(page.name, f"it has {counted(len(page.columns), 'column')}")
    if not reference.strip():
        return with_passage(page, column, "") if column else replace(page, passages=())
    spans = words_cited(collator.edition, reference)

    def fit(at: int) -> float:
        fragment = Fragment(Witness(page, page.columns[at - 1].lines, collator.edition.alphabet))
        return best.chance if (best := collator.finder.among(fragment, spans)) else 0.0

    return with_passage(page, column or max(range(1, len(page.columns) + 1), key=fit), reference)
