"""A manuscript's collation, with its witnesses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from uncial.collation.apparatus.likeness import Likeness
from uncial.collation.apparatus.sources import Manuscript
from uncial.collation.apparatus.support import Supporter, cited
from uncial.collation.apparatus.testimony import Testimony, positions_of
from uncial.collation.apparatus.units import LACUNOSE, Entry, entries_of
from uncial.collation.apparatus.witnesses import Examiner, Witness, listed
from uncial.collation.apparatus.written import is_worded
from uncial.collation.edition import Edition
from uncial.collation.entries import AT_EDGE
from uncial.collation.findings import Collation, Difference, DifferenceKind
from uncial.collation.selection import Selection
from uncial.document.corrected import FIRST
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.progress import tick
from uncial.reports.places import place_of

BETWEEN_COLUMNS = "the words would stand beyond the column's edge"


class Citation(NamedTuple):
    """A hand, where it has the reading with the number `choice`."""

    siglum: str
    sign: str
    choice: int
    is_damaged: bool = False

    def __str__(self) -> str:
        return self.siglum + self.sign


class Agreement(NamedTuple):
    """How often two hands agree: at `alike` of the entries at which they can be `compared`."""

    one: str
    other: str
    alike: int
    compared: int

    @property
    def percent(self) -> float | None:
        return round(100 * self.alike / self.compared, 1) if self.compared else None


@dataclass(frozen=True)
class Apparatus:
    """The first of the `witnesses` is the manuscript, and `collations` are of its pages. `entries`
    are those that are to be shown. `agreement` is of every pair of hands, over all entries.
    `doubtful` counts the manuscript's readings that were left out of them."""

    edition: Edition
    witnesses: Sequence[Witness]
    collations: Sequence[Collation]
    entries: Sequence[Entry]
    agreement: Sequence[Agreement]
    doubtful: int = 0
    is_selected: bool = False

    @property
    def sigla(self) -> list[str]:
        """The sigla of all the hands, in the order of an entry's choices."""
        return [siglum for witness in self.witnesses for siglum in witness.sigla()]

    def citations(self, entry: Entry) -> Iterator[Citation]:
        first = 0
        for witness in self.witnesses:
            own = range(first, first := first + len(witness.hands))
            signs = [hand.sign for hand in witness.hands]
            for siglum, sign, choice in cited(witness, [entry.choices[x] for x in own], LACUNOSE):
                at = own[signs.index(sign) if sign else 0]
                yield Citation(siglum, sign, choice, choice >= 0 and at in entry.damaged)

    def only(self, selection: Selection) -> "Apparatus":
        """A narrow selection keeps the entries that hold one of its differences."""
        collations = [*map(selection.of, self.collations)]
        if not selection.is_narrow:
            return replace(self, collations=collations)
        kept = Testimony.blank(self.edition)
        for difference in (x for each in collations for x in each.differences if not x.spelling):
            span, first = positions_of(difference.words), self.witnesses[0].hands[0].testimony
            reach = 2 * abs(len(difference.spelled) - len(difference.words))
            near = first.changes_in(range(span.start - reach, span.stop + reach))
            for change in first.changes_in(span) or near:
                kept.set_known(change.span)
        entries = [x for x in self.entries if kept.knows_any(x.span) and x.choices[0] > 0]
        return replace(self, collations=collations, entries=entries, is_selected=True)


def check_witness(witness: Witness, earlier: Sequence[Witness]) -> None:
    """Raise FileError if `witness` has a siglum that one of the `earlier` witnesses has too."""
    for other in earlier:
        if {other.siglum, *other.sigla()} & {witness.siglum, *witness.sigla()}:
            whose = f"that of {other.path}" if other.path else "the manuscript's own"
            raise FileError(
                witness.path or witness.siglum, f"its siglum, {witness.siglum}, is {whose}"
            )


def check_book(witness: Witness, books: Sequence[str], examiner: Examiner) -> None:
    """Raise FileError if `witness` has none of the manuscript's `books`, as the `examiner` finds
    them in the edition."""
    own = examiner.books_of(witness)
    if books and not set(books) & set(own):
        cause = f"it is a witness of {listed(own)}, and the manuscript is of {listed(books)}"
        raise FileError(witness.path or witness.siglum, cause)


def apparatus_of(
    examiner: Examiner,
    manuscript: Manuscript,
    collations: Sequence[Collation],
    others: Sequence[Witness],
    hand: str = FIRST,
) -> Apparatus:
    """Build the critical apparatus of a manuscript and its witnesses.

    Args:
        examiner: For the edition that the pages were collated against.
        manuscript: With its pages.
        collations: One for each of those pages.
        others: The other witnesses, from `Examiner.read`.
        hand: Whose text the collations are of.

    Returns:
        The apparatus. In its collations, each difference names the witnesses that agree and differ.

    Raises:
        FileError: If a witness is of another book, or repeats a siglum.
    """
    edition, likeness = examiner.edition, examiner.likeness
    own = examiner.examine(manuscript, dict(enumerate(collations)), hand)
    witnesses, books = [own, *others], examiner.books_of(own)
    for at, witness in enumerate(others, 1):
        check_witness(witness, witnesses[:at])
        check_book(witness, books, examiner)
    first, completed = (
        own.hands[0].testimony,
        _supported(own, manuscript, collations, others, likeness),
    )
    reach = Testimony(first.known[:])
    for change in first.changes:
        reach.set_known(change.span)
    hands = [x.testimony for witness in witnesses for x in witness.hands]
    entries = entries_of(hands, reach, likeness)
    every = (x for collation in collations for x in collation.differences)
    doubtful = sum(bool(x.doubt) and not first.knows(positions_of(x.words)) for x in every)
    found = Apparatus(edition, witnesses, completed, entries, (), doubtful)
    return replace(found, agreement=_agreement(found.sigla, entries))


def with_support(
    examiner: Examiner,
    manuscript: Manuscript,
    collations: Sequence[Collation],
    others: Sequence[Witness],
) -> list[Collation]:
    """Return the `collations` of a few pages of a `manuscript`, with each difference naming which
    of the `others` agree. Unlike `apparatus_of`, this makes no entries and refuses no witness. The
    `examiner` is for the same edition."""
    own = examiner.examine(manuscript, dict(enumerate(collations)))
    return _supported(own, manuscript, collations, others, examiner.likeness)


def read_on(
    examiner: Examiner, manuscript: Manuscript, collations: Sequence[Collation], hand: str = FIRST
) -> list[Collation]:
    """Add to a transcription's collations the omissions that fall between its columns and pages.

    Args:
        examiner: For the edition that the pages were collated against.
        manuscript: With its pages. Only those that `is_worded` accepts can show such omissions.
        collations: One for each page.
        hand: Whose text they are of.
    """
    if not any(map(is_worded, manuscript.pages)):
        return list(collations)
    first = examiner.running_text(manuscript, hand)
    return _with_omissions(collations, manuscript.pages, first, examiner.edition)


def _supported(
    own: Witness,
    manuscript: Manuscript,
    collations: Sequence[Collation],
    others: Sequence[Witness],
    likeness: Likeness,
) -> list[Collation]:
    first, supporter = own.hands[0].testimony, Supporter(likeness, own, others)
    sigla, supported = tuple(x.siglum for x in others), []
    for collation in _with_omissions(collations, manuscript.pages, first, likeness.edition):
        tick()
        differences = tuple(map(supporter.supported, collation.differences))
        supported.append(replace(collation, differences=differences, witnesses=sigla))
    return supported


def _agreement(sigla: Sequence[str], entries: Sequence[Entry]) -> list[Agreement]:
    choices = np.array([x.choices for x in entries], np.int16).reshape(-1, len(sigla)).T
    is_cited, table = choices >= 0, list[Agreement]()
    for one, own, has in zip(sigla, choices, is_cited, strict=True):
        both = is_cited & has
        counts = zip(sigla, (both & (choices == own)).sum(axis=1), both.sum(axis=1), strict=True)
        table += (Agreement(one, other, int(a), int(b)) for other, a, b in counts)
    return table


def _is_of_the_edge(difference: Difference, first: Testimony) -> bool:
    """Words at a column's edge seem added if they follow an omission, or come before one."""
    span = positions_of(difference.words)
    around = first.changes_in(range(span.start - 1, span.stop + 1))
    is_read_on = difference.note == AT_EDGE and first.knows(span)
    return is_read_on and bool(around) and not any(x.reading for x in around)


def _with_omissions(
    collations: Sequence[Collation], pages: Sequence[Page], first: Testimony, edition: Edition
) -> list[Collation]:
    """A column by itself does not show what is omitted at its edge, or after the text's end. A
    transcription that runs on does. Each is listed after the column that comes before it."""
    completed, listed = list[Collation](), Testimony.blank(edition)
    for collation in collations:
        real = (x for x in collation.differences if not _is_of_the_edge(x, first))
        kept = tuple(x for x in real if x.note != BETWEEN_COLUMNS)
        completed.append(replace(collation, differences=kept))
    passages = [(at, x) for at, collation in enumerate(collations) for x in collation.passages]
    for _, passage in passages:
        listed.set_known(positions_of(passage.words))
    for change in first.changes:
        words = change.words
        is_unlisted = not change.reading and 2 * sum(
            listed.known[change.span.start : change.span.stop : 2]
        ) < len(words)
        before = [x for x in passages if is_unlisted and x[1].words.start < words.start]
        if not (before and first.knows(change.span)):
            continue
        at, passage = max(before, key=lambda x: x[1].words.start)
        collation, page = completed[at], pages[at]
        letters = [x for line in page.columns[passage.column - 1].lines for x in line.letters]
        place = place_of(collation.page, page, [letters[-1].id])
        omission = Difference(
            place._replace(name=collation.name),
            edition.cited(words.start, words.stop - 1),
            DifferenceKind.OMISSION,
            edition.printed(words),
            "",
            words,
            note=BETWEEN_COLUMNS,
        )
        differences = sorted([*collation.differences, omission], key=lambda x: x.place.column)
        completed[at] = replace(collation, differences=tuple(differences))
    return completed
