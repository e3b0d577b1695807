"""How much of a project each transcriber has checked."""

from collections import Counter

from uncial.document.signatures import CORRECTIONS, LETTERS, MARKS, WORDS, tally_of
from uncial.progress import Progress, silent
from uncial.project.schema import PageTable
from uncial.project.source import source_of
from uncial.project.store import Project

SETTLED, UNSIGNED = "settled", "(unsigned)"
HEADINGS = LETTERS, MARKS, WORDS, CORRECTIONS, SETTLED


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
