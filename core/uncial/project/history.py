"""The steps that can be undone and redone, to and from their table."""

import json
import sqlite3
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from uncial.document.page import Page
from uncial.project import records
from uncial.project.images import ImageLink
from uncial.project.page_rows import Rows, numbered_in
from uncial.project.schema import PageTable
from uncial.project.working_copy import Change

UNDO_STEPS = 2000
# Images, by the ids of their pages.
Links = Mapping[int, ImageLink]


class HistoryStep(NamedTuple):
    id: int
    title: str
    edits_pages: bool


class StepState(NamedTuple):
    """All that a step changes, as it is before the step or after it. A preference that is
    not set is None."""

    pages: dict[int, Page]
    rows: Rows
    links: Links
    preferences: Mapping[str, Any]

    @property
    def page_ids(self) -> list[int]:
        return list(dict.fromkeys([*self.pages, *self.links, *(i for _, i in self.rows)]))


def add_step(change: Change, title: str, before: StepState, after: StepState) -> None:
    """Record, within a `change`, a step with this `title` from the state `before` to that `after`.

    What had been undone can then no longer be redone.
    """
    edits_pages = bool(before.pages or before.links or numbered_in(before.rows))
    row = title, edits_pages, _way_to(before, after), _way_to(after, before)
    change.execute("DELETE FROM history WHERE undone")
    newest = change.execute("INSERT INTO history VALUES (NULL, ?, 0, ?, ?, ?)", row).lastrowid or 0
    change.execute("DELETE FROM history WHERE id <= ?", (newest - UNDO_STEPS,))


def _way_to(side: StepState, other: StepState) -> str:
    patches = [[i, records.patch_to(page, other.pages[i])] for i, page in side.pages.items()]
    step: dict[str, Any] = {
        "pages": patches,
        "rows": [[*key, own] for key, own in side.rows.items()],
    }
    if side.links:
        step["images"] = [[*pair] for pair in side.links.items()]
    if side.preferences:
        step["preferences"] = side.preferences
    return records.to_json(step)


def next_step(db: sqlite3.Connection, redo: bool) -> HistoryStep | None:
    order = "ASC" if redo else "DESC"
    query = f"SELECT id, title, edits_pages FROM history WHERE undone = ? ORDER BY id {order}"
    row = db.execute(f"{query} LIMIT 1", (redo,)).fetchone()
    return row and HistoryStep(*row)


def state_beyond(
    db: sqlite3.Connection,
    step: HistoryStep,
    redo: bool,
    page_now: Callable[[int], Page | None],
    refitted: Callable[[int, Page], Page],
) -> StepState:
    """Work out the state that undoing a `step` in `db` leads to, or with `redo` redoing it.

    `page_now` gives the present page by its id. `refitted` takes an id and a stored page, and moves
    its lines onto the image as that is loaded now.
    """
    query = f"SELECT {'forward' if redo else 'backward'} FROM history WHERE id = ?"
    target = json.loads(db.execute(query, (step.id,)).fetchone()[0])
    return StepState(
        {
            i: records.patched(now, patch, partial(refitted, i))
            for i, patch in target["pages"]
            if (now := page_now(i))
        },
        {(PageTable(table), i): own for table, i, own in target["rows"]},
        {i: ImageLink(*link) for i, link in target.get("images", ())},
        target.get("preferences", {}),
    )


def set_undone(change: Change, step: HistoryStep, is_undone: bool) -> None:
    change.execute("UPDATE history SET undone = ? WHERE id = ?", (is_undone, step.id))
