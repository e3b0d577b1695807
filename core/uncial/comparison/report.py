"""Differences as a list for people and for programs, and a table of who checked what."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from uncial.comparison.difference import Difference, Kind, Topic
from uncial.comparison.differences import Compared
from uncial.comparison.pages import Lone
from uncial.comparison.versions import Version
from uncial.document.account import counted
from uncial.document.signatures import (
    CORRECTIONS,
    LETTERS,
    MARKS,
    WORDS,
    checkers_of,
    signatures_of,
    tally_of,
)
from uncial.progress import Progress, silent
from uncial.project.schema import PageTable
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial.reports.files import columns

NOTHING = "—"
_CHECKS = {Topic.GLYPHS: LETTERS, Topic.WORD: WORDS}
SETTLED, UNSIGNED = "settled", "(unsigned)"
HEADINGS = LETTERS, MARKS, WORDS, CORRECTIONS, SETTLED


class Item(NamedTuple):
    """A difference with its place; a whole page has no column or line. `a_by` and `b_by` are those
    who signed each reading."""

    page: str
    column: int | None
    line: int | None
    kind: Kind
    a: str
    b: str
    what: str = ""
    folio: str = ""
    a_by: Sequence[str] = ()
    b_by: Sequence[str] = ()


def item_of(name: str, folio: str, compared: Compared, difference: Difference) -> Item:
    """Turn a `difference` of the `compared` page, which has this `name` and `folio`, into an item
    of the list."""
    kind, a, b, what = difference.kind, difference.a, difference.b, str(difference.what)
    names = (signers(compared, difference, side) for side in (0, 1))
    return Item(name, *compared.place(difference), kind, a, b, what, folio, *names)


def item_of_lone(lone: Lone, side: int) -> Item:
    a, b = ("", str(lone)) if side else (str(lone), "")
    return Item(lone.leaf.name, None, None, Kind.PAGE, a, b, folio=lone.leaf.folio)


def signers(compared: Compared, difference: Difference, side: int) -> list[str]:
    glyphs = [letter.glyph for letter in compared.letters(difference.span, side)]
    if difference.topic == Topic.CORRECTION:
        names = [part.accepted_by for glyph in glyphs for part in glyph.corrections]
    elif difference.topic == Topic.MARK:
        signatures = (x for glyph in glyphs for x in signatures_of(glyph))
        names = [name for name, claim in signatures if claim[1:] == difference.what]
    else:
        kind = _CHECKS.get(difference.topic, "")
        names = [name for glyph in glyphs for name in checkers_of(glyph).get(kind, ())]
    return list(dict.fromkeys(filter(None, names)))


def as_text(items: Sequence[Item], names: tuple[str, str]) -> str:
    """Write the `items` as a table for each page. `names` head the two versions' columns."""
    parts, pages = [], [x for x in items if x.kind == Kind.PAGE]
    for title, own in groupby((x for x in items if x.kind != Kind.PAGE), _title):
        rows = [[x.column or "aside", x.line, x.what or x.kind, *_readings(x)] for x in own]
        parts.append(f"{title}\n{columns([['column', 'line', 'of', *names], *rows])}\n")
    if pages:
        rows = [[_title(x), *_readings(x)] for x in pages]
        parts.append(f"Not compared\n{columns([['page', *names], *rows])}\n")
    return "\n".join([*parts, f"{tally(items)}."])


def _title(item: Item) -> str:
    return f"{item.page} ({item.folio})" if item.folio not in item.page else item.page


def _readings(item: Item) -> tuple[str, str]:
    return item.a or NOTHING, item.b or NOTHING


def tally(items: Sequence[Item]) -> str:
    """Count the `items` by kind, in one line."""
    counts = Counter(item.kind for item in items)
    kinds = ", ".join(f"{counts[kind]:,} of {kind}s" for kind in Kind if counts[kind])
    return f"{counted(len(items), 'difference')}: {kinds}" if items else "No differences"


def remarks_on_lone(path: Path, lone: Sequence[Lone]) -> list[str]:
    def named(one: Lone) -> str:
        if one.letters:
            return f"{counted(one.letters, 'letter')} of {one.leaf.name}"
        return one.leaf.name + ("" if one.is_read else " (not yet read)")

    return [f"Only in {path.name}: {', '.join(map(named, lone))}."] if lone else []


def remark_on_unrecorded(version: Version) -> list[str]:
    marks = ", ".join(sorted(version.unrecorded))
    if not marks:
        return []
    return [f"{version.path.name} cannot hold these marks, so they are not compared: {marks}."]


def table_of_checkers(project: Project, progress: Progress = silent) -> list[list[object]]:
    """Count what each transcriber has checked in `project`, reporting to `progress`. Return a row
    of headings, and a row for each transcriber."""
    tally, entries = Counter[tuple[str, str]](), project.entries()
    for done, entry in enumerate(entries):
        progress(done / len(entries), f"Counting {entry.name}")
        if page := project.page(entry.id):
            tally += tally_of(page)
    settled = project.rows_by_page(PageTable.SETTLED).values()
    tally.update((name, SETTLED) for rows in settled for _, name, _ in rows)
    signers = sorted((name for name, _ in tally), key=lambda name: (not name, name))
    names = dict.fromkeys([*source_of(project).transcribers, *signers])
    rows = ([name or UNSIGNED, *(tally[name, kind] for kind in HEADINGS)] for name in names)
    return [["checked by", *HEADINGS], *map(list[object], rows)]
