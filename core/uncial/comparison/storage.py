"""The other versions that a project keeps of its pages, and the differences that are settled.

Differences are never stored. They are worked out from the page as it is, so that an edit in any
view counts."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from uncial.comparison.difference import Difference
from uncial.comparison.differences import Compared
from uncial.comparison.settling import kept, taken
from uncial.comparison.sides import Divider, Side
from uncial.document.alphabet import Alphabet
from uncial.errors import UncialError
from uncial.project import records
from uncial.project.at_work import edit_as
from uncial.project.database import explained
from uncial.project.page_rows import Row
from uncial.project.schema import PageTable
from uncial.project.store import Project

CHANGED = "That place has been changed meanwhile: look at it again."


@dataclass(frozen=True)
class OtherVersion:
    """A page as `name` has it. Once it `is_merged`, only what was checked on it still counts.
    `left` says what else is recorded there that the page could not take."""

    name: str
    side: Side
    is_merged: bool
    transcribers: tuple[str, ...] = ()
    left: tuple[str, ...] = ()

    @property
    def row(self) -> Row:
        page = self.side.page
        record = records.patch_to(page, replace(page, regions=())) | {
            "decided": [(*row[:3], "") for row in self.side.decided],
            "unrecorded": sorted(self.side.unrecorded),
            "is_merged": self.is_merged,
            "transcribers": self.transcribers,
            "left": self.left,
        }
        return self.name, records.to_json(record)


class Unsettled(NamedTuple):
    """A difference between the page with this id and another version of it."""

    page: int
    version: OtherVersion
    compared: Compared
    difference: Difference


@lru_cache(maxsize=8)
def version_from(name: str, text: str) -> OtherVersion:
    record = json.loads(text)
    lines = {entry[0]: records.line_from(*entry) for entry in record["lines"]}
    page = records.page_from(f"as {name} has it", record["outline"], lines)
    side = Side(page, record["decided"], frozenset(record["unrecorded"]))
    more = tuple(record["transcribers"]), tuple(record["left"])
    return OtherVersion(name, side, record["is_merged"], *more)


def versions_of(project: Project, page_id: int) -> list[OtherVersion]:
    """Return the other versions that `project` keeps of the page with this `page_id`."""
    with explained(project.path):
        return [version_from(*row) for row in project.rows(PageTable.OTHER_VERSION, page_id)]


def kept_keys(settled: Sequence[Row]) -> set[str]:
    """A difference that was taken is gone from the page, so only these need be hidden."""
    return {key for key, _, is_taken in settled if not is_taken}


def still_open(compared: Compared, is_merged: bool, keys: Collection[str]) -> list[Difference]:
    return [x for x in compared.differences if x.key not in keys and (x.said[1] or not is_merged)]


def unsettled_on(
    project: Project, page_id: int, alphabet: Alphabet, divide: Divider | None = None
) -> list[Unsettled]:
    """List the differences between a page and its other versions that nobody has settled.

    Args:
        project: Which keeps them.
        page_id: The page's id.
        alphabet: The project's.
        divide: Proposes a page's word breaks, as from `run.project_divider`.

    Returns:
        The differences in the order of reading, version by version. One that two versions share is
        listed once.
    """
    versions = versions_of(project, page_id)
    if (page := project.page(page_id) if versions else None) is None:
        return []
    own = Side(page, project.rows(PageTable.CORRECTION, page_id), divide=divide)
    keys, found = kept_keys(project.rows(PageTable.SETTLED, page_id)), list[Unsettled]()
    for version in versions:
        # What the model proposes for a merged version is of no interest.
        other = replace(version.side, divide=None if version.is_merged else divide)
        compared = Compared(own, other, alphabet)
        differences = still_open(compared, version.is_merged, keys)
        found += (Unsettled(page_id, version, compared, x) for x in differences)
        keys.update(x.key for x in differences)
    return found


def settle(project: Project, item: Unsettled, is_taken: bool, name: str) -> None:
    """Settle a difference, as one step of the history.

    Args:
        project: A writable project.
        item: From `unsettled_on`.
        is_taken: Whether the other version's reading is taken, or the project's own is kept.
        name: The transcriber who decides.

    Raises:
        UncialError: If the page has changed since it was compared.
    """
    page_id, version, compared, difference = item
    if project.page(page_id) != compared.pairing.own:
        raise UncialError(CHANGED)
    page = taken(compared, [difference], True) if is_taken else kept(compared, difference)
    rows = [*project.rows(PageTable.SETTLED, page_id), (difference.key, name, int(is_taken))]
    title = f"Take the reading of {version.name}" if is_taken else "Keep my reading"
    named = name, *version.transcribers
    edit_as(name, project, title, {page_id: page}, {(PageTable.SETTLED, page_id): rows}, named)


def put_away(project: Project) -> None:
    """Drop the other versions from `project`, as one step of the history. What was settled is
    remembered."""
    pages = project.pages_in(PageTable.OTHER_VERSION)
    project.edit("Finish comparing", {}, {(PageTable.OTHER_VERSION, i): [] for i in pages})
