"""The readings that none of the given witnesses shares."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from uncial.collation.apparatus.apparatus import apparatus_of
from uncial.collation.apparatus.sources import Manuscript
from uncial.collation.apparatus.testimony import positions_of
from uncial.collation.apparatus.witnesses import Examiner, Witness
from uncial.collation.findings import Collation
from uncial.habits.counter import Examined
from uncial.habits.differences import singular_in
from uncial.habits.instances import PageHabits, WordKind
from uncial.habits.page_text import PageText


def with_singular_readings(
    pages: Sequence[Examined], own: Manuscript, witnesses: Sequence[Witness], examiner: Examiner
) -> list[PageHabits]:
    """Add to each page's habits the readings that no witness shares.

    Args:
        pages: From `HabitCounter.examine`.
        own: Describes the manuscript that they are of.
        witnesses: The other manuscripts.
        examiner: For the edition.

    Raises:
        FileError: If a witness is of another book.
    """
    manuscript = own._replace(pages=[x.page for x in pages])
    apparatus = apparatus_of(examiner, manuscript, [x.collation for x in pages], witnesses)
    supported = zip(pages, apparatus.collations, strict=True)
    return [with_singular_on(page, collation, witnesses) for page, collation in supported]


def with_singular_on(
    page: Examined, supported: Collation, witnesses: Sequence[Witness]
) -> PageHabits:
    """Return the habits of one `page` with its singular readings. `supported` is its collation,
    already compared with the `witnesses`."""
    singular = (y for x in supported.differences for y in singular_in(x, page.text))
    words = _words(page.text, supported, witnesses)
    return replace(page.habits, instances=(*page.habits.instances, *singular), words=words)


def _words(text: PageText, collation: Collation, witnesses: Sequence[Witness]) -> Counter[WordKind]:
    """A reading can be singular only where some witness survives. A column's words are taken to
    lie evenly along its passages."""
    words, hands = Counter[WordKind](), [x.hands[0].testimony for x in witnesses]
    for column, group in groupby(text.words, lambda word: text.located[word[0].id].column):
        own = list(group)
        printed = [at for x in collation.passages if x.column == column for at in x.words]
        for number, word in enumerate(own):
            kind = text.kind_of(word)
            if printed:
                at = printed[number * len(printed) // len(own)]
                span = positions_of(range(at, at + 1))
                kind = kind._replace(is_attested=any(x.knows(span) for x in hands))
            words[kind] += 1
    return words
