"""A page's letters by their ids, with their places, verses and standing, and its words."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from uncial.collation.edition import code_of
from uncial.document.alphabet import Alphabet
from uncial.document.page import ABSENT_MARKS, Glyph, Line, Mark, Origin, Page
from uncial.document.scripture import in_words
from uncial.document.text import Token, in_full
from uncial.document.verses import CONTINUED, UNKNOWN
from uncial.formats.writers.variation import is_sign, letters_after, page_breaks, words_in
from uncial.habits.instances import Habit, Instance, Standing, WordKind
from uncial.reports.places import Place, numbered_lines


class Located(NamedTuple):
    glyph: Glyph
    line: Line
    column: int
    number: int
    verse: str


class PageText:
    """A page that is divided into words, with each letter's place and verse.

    `books` are those of the collated columns, by their numbers. `words` are the first hand's in the
    columns, but for those that are wholly lost.
    """

    def __init__(self, page_id: int, page: Page, alphabet: Alphabet, books: dict[int, str]) -> None:
        self.page_id, self.page, self.alphabet, self._books = page_id, page, alphabet, books
        self.located: dict[int, Located] = {}
        verse = ""
        for column, number, line in numbered_lines(page):
            for glyph in line.glyphs:
                verse = glyph.verse.removeprefix(CONTINUED) or verse
                own = verse if column and verse != UNKNOWN else ""
                self.located[glyph.id] = Located(glyph, line, column, number, own)
        words = (
            [x.glyph for x in word if not is_sign(x.glyph, alphabet)]
            for word in words_in(letters_after(page_breaks(page, ""), []), alphabet)
        )
        self.words = [x for x in words if any(not glyph.marks & ABSENT_MARKS for glyph in x)]
        # The rest of a word from the page before is counted there.
        if self.words and Mark.JOINED in self.words[0][0].marks:
            del self.words[0]

    def glyphs(self, ids: Iterable[int]) -> list[Glyph]:
        return [self.located[x].glyph for x in ids if x in self.located]

    def is_near_loss(self, glyphs: Sequence[Glyph], reach: int) -> bool:
        """Whether a letter is lost or unread within so many of these, in their column."""
        letters, start, stop = self._among(glyphs)
        return any(x.marks & ABSENT_MARKS for x in letters[max(start - reach, 0) : stop + reach])

    def is_at_edge(self, glyphs: Sequence[Glyph]) -> bool:
        """Whether they start or end their column."""
        letters, start, stop = self._among(glyphs)
        return start == 0 or stop == len(letters)

    def _among(self, glyphs: Sequence[Glyph]) -> tuple[list[Glyph], int, int]:
        letters, positions = self._columns[self.located[glyphs[0].id].column - 1]
        own = [positions[x.id] for x in glyphs if x.id in positions] or [0]
        return letters, min(own), max(own) + 1

    @cached_property
    def _columns(self) -> list[tuple[list[Glyph], dict[int, int]]]:
        """The letters of each, and their positions by id."""
        columns = (
            [x for line in column.lines for x in line.letters if not is_sign(x, self.alphabet)]
            for column in self.page.columns
        )
        return [(letters, {x.id: at for at, x in enumerate(letters)}) for letters in columns]

    def letters(self, glyphs: Iterable[Glyph | Token]) -> str:
        """Spell `glyphs` in full, as an edition does."""
        return "".join(code_of(x, self.alphabet) for x in in_full(glyphs, self.alphabet))

    def book_of(self, glyph: Glyph) -> str:
        at = self.located[glyph.id]
        return in_words(at.verse.rpartition(" ")[0] or self._books.get(at.column, ""))

    def standing_of(self, glyphs: Iterable[Glyph]) -> Standing:
        """Return the standing of the least firm of the `glyphs`. Letters that were accepted for
        agreeing with an edition are still the model's."""
        standing = Standing.CHECKED
        for glyph in glyphs:
            if glyph.origin == Origin.CONFIRMED:
                continue
            is_whole = self.located[glyph.id].line.is_whole
            if not (glyph.origin == Origin.UNPLACED or (glyph.is_fixed and is_whole)):
                return Standing.UNCHECKED
            standing = Standing.IMPORTED
        return standing

    def kind_of(self, word: Sequence[Glyph]) -> WordKind:
        is_collated = self.located[word[0].id].column in self._books
        return WordKind(self.book_of(word[0]), self.standing_of(word), is_collated)

    def instance(
        self, habit: Habit, kind: tuple[str, ...], glyphs: Sequence[Glyph], written: str
    ) -> Instance:
        at, ids = self.located[glyphs[0].id], tuple(dict.fromkeys(x.id for x in glyphs))
        place = Place(self.page_id, self.page.name, at.column, at.number, ids, glyphs[0].anchor)
        standing, book = self.standing_of(glyphs), self.book_of(glyphs[0])
        return Instance(habit, kind, standing, place, at.verse, book, written)
