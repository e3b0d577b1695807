"""Counting a project's labelled letters by what their shapes had been read as.

A letter keeps the reading by shape that it had when it was labelled, before it taught the model
anything. So these counts need no letters to be held out, and no model to be fitted."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

from uncial.document.page import ABSENT_MARKS, UNLABELLED, Glyph, Origin, Page
from uncial.learning.cross_validation import NOT_READ, Pair
from uncial.progress import tick
from uncial.project.derived import Derived, derived_from
from uncial.project.store import Entry, Project

KIND = "confusions"
_LABELLED = Origin.CONFIRMED, Origin.ALIGNED


def labelled_letters(page: Page) -> Iterator[tuple[Pair, Glyph]]:
    """Each letter that the scholar checked or transcribed, after its (label, label read)."""
    for glyph in page.glyphs():
        if glyph.origin in _LABELLED and _is_vouched_for(glyph):
            yield (glyph.label, glyph.shape_label if glyph.alternatives else NOT_READ), glyph


def _is_vouched_for(glyph: Glyph) -> bool:
    # Accepting a corrector's change fixes a letter without checking its label.
    is_checked = all(x.former.origin in _LABELLED for x in glyph.corrections if x.former)
    is_seen = glyph.is_letter and not glyph.marks & ABSENT_MARKS
    return is_checked and is_seen and glyph.label != UNLABELLED


class ConfusionCounter:
    """Counts each page once for each revision, and keeps the counts in the user's cache."""

    def __init__(self) -> None:
        self._counted: dict[int, tuple[int, Counter[Pair]]] = {}

    def count(self, project: Project, at_hand: Mapping[int, Page]) -> dict[int, Counter[Pair]]:
        """The counts by page id. Pages that are `at_hand` are not read from the project."""
        revisions = project.revisions()
        entries = [x for x in project.entries() if x.checked and x.id in revisions]
        entries = [x for x in entries if x.id not in at_hand]
        due = [x for x in entries if self._counted.get(x.id, [None])[0] != revisions[x.id]]
        if due:
            with derived_from(project.path) as derived:
                for entry in due:
                    tick()
                    revision = revisions[entry.id]
                    self._counted[entry.id] = revision, _counts(project, entry, revision, derived)
        found = {x.id: self._counted[x.id][1] for x in entries}
        return found | {page_id: _counts_on(page) for page_id, page in at_hand.items()}


def _counts_on(page: Page) -> Counter[Pair]:
    return Counter(pair for pair, _ in labelled_letters(page))


def _counts(project: Project, entry: Entry, revision: int, derived: Derived) -> Counter[Pair]:
    with suppress(ValueError, TypeError):
        kept, rows = json.loads(derived.get(KIND, entry.id, entry.image) or b"")
        if kept == revision:
            return Counter({(label, read): count for label, read, count in rows})
    page = project.page(entry.id)
    counts = _counts_on(page) if page else Counter()
    rows = [(*pair, count) for pair, count in counts.items()]
    derived.put(KIND, entry.id, entry.image, json.dumps([revision, rows]).encode())
    return counts
