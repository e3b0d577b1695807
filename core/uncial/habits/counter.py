"""Find the instances of a scribe's habits on a page, and its singular readings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from uncial.collation.apparatus.apparatus import apparatus_of, read_on
from uncial.collation.apparatus.sources import Manuscript
from uncial.collation.apparatus.testimony import positions_of
from uncial.collation.apparatus.witnesses import Examiner, Witness
from uncial.collation.apparatus.written import is_worded
from uncial.collation.collator import Collator
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Text
from uncial.collation.findings import Collation, Difference
from uncial.collation.run import collator_for
from uncial.collation.versifying import Versifier
from uncial.document.abbreviations import has_nomina_sacra
from uncial.document.alphabet import Alphabet
from uncial.document.corrections import with_whole_spans
from uncial.document.page import WORD_MARKS, Page
from uncial.habits.correctors import corrections_on
from uncial.habits.differences import habits_in, singular_in
from uncial.habits.instances import Instance, PageHabits, WordKind
from uncial.habits.nomina_sacra import nomina_sacra_on
from uncial.habits.page_text import PageText
from uncial.learning.corpus import shipped_language
from uncial.reading.model import Model
from uncial.reading.words import with_word_chances, word_chances


@dataclass(frozen=True)
class Basis:
    """The names of what the pages are compared with, and whether they are in Greek."""

    edition: str = ""
    witnesses: tuple[str, ...] = ()
    is_greek: bool = True


class Examined(NamedTuple):
    """A page's `habits`, and what its singular readings are sought from."""

    habits: PageHabits
    page: Page
    text: PageText
    collation: Collation


class HabitCounter:
    """Finds the habits on pages.

    Args:
        texts: An edition. With none, only nomina sacra and corrections are found.
        alphabet: That of the pages.
        model: Its language model divides words; with None the shipped one does.
    """

    def __init__(self, texts: Sequence[Text], alphabet: Alphabet, model: Model | None) -> None:
        self._alphabet, self._conventions = alphabet, Conventions(alphabet)
        self._language = model.language if model else shipped_language(alphabet)
        self._versifier = Versifier(texts, alphabet)
        self.collator: Collator | None = collator_for(texts, alphabet, model) if texts else None
        edition = self.collator.edition.name if self.collator else ""
        self.basis = Basis(edition, (), has_nomina_sacra(alphabet))

    def examine(
        self, page_id: int, page: Page, order: Sequence[str] = (), scribe: str = ""
    ) -> Examined:
        """Find the habits of the first hand and the correctors on one page.

        Args:
            page_id: Its id or position.
            page: As it is read.
            order: The correctors, as the scholar has ordered them.
            scribe: The name of its scribe, to count by.
        """
        collator, books = self.collator, dict[int, str]()
        collation = Collation(page_id, page.name)
        if collator:
            collation = collator.collate(page_id, page, order=order)
            book_of = collator.edition.book_and_place
            books = {x.column: book_of(x.words.start)[0] for x in collation.passages}
        divided = self._in_words(self._versifier(page))
        text = PageText(page_id, with_whole_spans(divided), self._alphabet, books)
        instances = [*nomina_sacra_on(text), *corrections_on(text, self._conventions, order)]
        instances += self._habits_in(collation.differences, text)
        words, title = Counter(map(text.kind_of, text.words)), page.citation or page.name
        habits = PageHabits(page_id, title, tuple(instances), words, collation.remarks, scribe)
        return Examined(habits, page, text, collation)

    @cached_property
    def examiner(self) -> Examiner | None:
        return Examiner(self.collator) if self.collator else None

    def read_on(self, pages: Sequence[Examined]) -> list[Examined]:
        """Return the `pages` of a transcription with the omissions that fall between their columns
        counted too. Other pages come back unchanged."""
        if not (any(is_worded(x.page) for x in pages) and self.examiner):
            return list(pages)
        manuscript = Manuscript("", [x.page for x in pages])
        completed = read_on(self.examiner, manuscript, [x.collation for x in pages])
        return [self._recounted(*pair) for pair in zip(pages, completed, strict=True)]

    def _recounted(self, page: Examined, collation: Collation) -> Examined:
        before = self._habits_in(page.collation.differences, page.text)
        others = page.habits.instances[: len(page.habits.instances) - len(before)]
        instances = (*others, *self._habits_in(collation.differences, page.text))
        return page._replace(habits=replace(page.habits, instances=instances), collation=collation)

    def _habits_in(self, differences: Sequence[Difference], text: PageText) -> list[Instance]:
        if not self.collator:
            return []
        return [x for each in differences for x in habits_in(each, text, self.collator.edition)]

    def _in_words(self, page: Page) -> Page:
        """Even a transcription with spaces may not say whether a word runs on to the next line."""
        lines = [line for line in page.main_lines if line.letters]
        if all(line.is_divided and line.letters[0].marks & WORD_MARKS for line in lines):
            return page
        chances = word_chances(lines, self._alphabet, self._language)
        return with_word_chances(page, chances, self._language)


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
