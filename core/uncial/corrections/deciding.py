"""Apply the scholar's decisions on corrections to their pages."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Kind, Status, worked_out
from uncial.corrections.recording import accepted, order_round, renamed, withdrawn
from uncial.document.page import Page
from uncial.project.at_work import who_is_at_work
from uncial.project.page_rows import Rows
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.source import order_of_hands
from uncial.project.store import Project


class Decision(NamedTuple):
    """The scholar's decision that `old`, on the `page` with this id, is to become `new`, with the
    status that `new` has."""

    page: int
    old: Alteration
    new: Alteration


def outcome(project: Project, decisions: Sequence[Decision]) -> tuple[dict[int, Page], Rows]:
    """Work out what the `decisions` do to the `project`, without changing it. Return the pages and
    rows for `Project.edit`. Raises UncialError if one of them cannot be carried out."""
    alphabet, order = Choices.of(project).alphabet, order_of_hands(project)
    transcriber = who_is_at_work()
    pages, listed = dict[int, Page](), dict[int, list[Alteration]]()
    for page_id, old, new in decisions:
        page = pages.get(page_id) or project.page(page_id)
        assert page is not None
        if page_id not in listed:
            listed[page_id] = storage.decisions(project, page_id, page)
        others = listed[page_id] = [x for x in listed[page_id] if not x.is_same(old)]
        if old.is_in_text and replace(new, hand=old.hand) == old:
            pages[page_id] = page if new == old else renamed(old, page, new.hand, order)
            continue
        new = replace(worked_out(new, page), recorded=(), accepted_by="")
        hands, page = order_round(old, page, order), withdrawn(old, page)[1]
        if new.status == Status.ACCEPTED:
            new, page = accepted(replace(new, accepted_by=transcriber), page, alphabet, hands)
        pages[page_id] = page
        # With no ink, there is nothing that could be proposed again.
        if new.kind != Kind.TRANSCRIBED:
            others.append(new)
    rows = {(PageTable.CORRECTION, i): storage.rows_of(pages[i], x) for i, x in listed.items()}
    return pages, rows
