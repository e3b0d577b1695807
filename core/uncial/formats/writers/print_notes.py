"""What is printed under a leaf: its correctors' readings, its notes, and a key to its signs."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import PROPOSED, each_left_by
from uncial.document.corrections import hands_of, letters_bearing
from uncial.document.page import Glyph, Line, Mark, RegionKind
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.print_parts import (
    BLANK,
    DOUBTFUL_BREAK,
    Doubt,
    Piece,
    Pieces,
    Role,
    SetLine,
    in_print,
)
from uncial.formats.writers.records import cautions, headed
from uncial.formats.writers.style import Speller, words_of

OMITTED = "om."


class Changes:
    """The readings of the later hands on the page that a speller has."""

    def __init__(self, spell: Speller, alphabet: Alphabet, is_divided: bool) -> None:
        self.page, self._spell, self._alphabet = spell.page, spell, alphabet
        self._is_divided = is_divided
        self._places = {
            glyph.id: f"{column}.{row}" if region.kind == RegionKind.COLUMN else heading
            for column, (heading, region) in enumerate(headed(self.page), 1)
            for row, line in enumerate(region.lines, 1)
            for glyph in line.letters
        }

    def above(self) -> dict[int, str]:
        """Return what each hand left in each stretch that was changed, by the id of its middle
        letter."""
        above = {}
        for line in self.page.lines:
            for hands, run in groupby(letters_bearing(line), lambda glyph: hands_of([glyph])):
                if hands:
                    letters = list(run)
                    readings = (f"{self._left_by(x, letters)} ({_named(x)})" for x in hands)
                    above[letters[(len(letters) - 1) // 2].id] = ", ".join(readings)
        return above

    def entries(self) -> Iterator[list[Piece]]:
        """Yield the entries of the apparatus, by whole words, even where one runs over a line's
        end."""
        for lines in self.page.main_lines, *([x] for y in self.page.asides for x in y.lines):
            for hands, letters in self._stretches(lines):
                readings = [(self._left_by(hand, letters), _named(hand)) for hand in hands]
                for hand, run in groupby(letters, lambda glyph: glyph.hand):
                    if hand:
                        readings.append((self.text(list(run)), f"written by {hand}"))
                readings += [("", glyph.note) for glyph in letters if glyph.note]
                if readings:
                    yield self._entry(letters, readings)
        for heading, region in headed(self.page):
            if region.kind in (RegionKind.INTERLINEAR, RegionKind.FRAGMENT):
                for line in region.lines:
                    yield [Piece(f"{heading} ", Role.EDITOR), Piece(self.text(line.letters))]

    def text(self, letters: Sequence[Glyph]) -> str:
        return _in_words([self._spell(glyph) for glyph in letters])

    def _entry(self, letters: list[Glyph], readings: list[tuple[str, str]]) -> list[Piece]:
        first = next(glyph for glyph in letters if glyph.corrections or glyph.hand or glyph.note)
        entry = [Piece(f"{self._places[first.id]} ", Role.EDITOR), Piece(f"{self.text(letters)}]")]
        for at, (text, words) in enumerate(readings, 1):
            if text:
                entry.append(Piece(f" {text}", Role.CHANGED))
            entry.append(Piece(f" {printable(words)}{';' if at < len(readings) else ''}"))
        return entry

    def _stretches(self, lines: Sequence[Line]) -> Iterator[tuple[list[str], list[Glyph]]]:
        """Neighbouring words that the same hands changed are one stretch."""
        letters = [glyph for line in lines for glyph in letters_bearing(line)]
        places = words_of(letters) if self._is_divided else [[at] for at in range(len(letters))]
        words = ([letters[at] for at in word] for word in places)
        for (hands, own), run in groupby(words, lambda x: (hands_of(x), {g.hand for g in x})):
            if hands or own != {""}:
                yield hands, [glyph for word in run for glyph in word]
            else:
                yield from ((hands, word) for word in run)

    def _left_by(self, hand: str, letters: Sequence[Glyph]) -> str:
        left = [glyph for own in each_left_by(hand, letters, self._alphabet) for glyph in own]
        is_whole = self._is_divided and Mark.WORD_START in letters[0].marks
        finals = [Mark.WORD_START in glyph.marks for glyph in left[1:]] + [is_whole]
        return _in_words(list(map(self._spell, left, finals))) or OMITTED


def _named(hand: str) -> str:
    return hand or "corr."


def _in_words(letters: Sequence[Glyph]) -> str:
    texts = zip(letters, in_print(letters), strict=True)
    return "".join((" " if Mark.WORD_START in g.marks else "") + text for g, text in texts).strip()


def notes_on(leaf: ExportPage, changes: Changes, lines: Sequence[SetLine]) -> tuple[Pieces, ...]:
    """The key comes first, so that it stays on the leaf's own sheet."""
    remarks = list(cautions(leaf.page))
    own = (region for region in leaf.page.asides if region.kind != RegionKind.FRAGMENT)
    asides = (line for region in own for line in region.lines)
    if count := sum(not all(glyph.is_fixed for glyph in line.letters) for line in asides):
        where = f"{counted(count, 'line')} outside the columns"
        remarks.append(f"What nobody has checked is left out of {where}.")
    if any(x.hand == PROPOSED for glyph in leaf.page.glyphs() for x in glyph.corrections):
        remarks.append(f"A reading marked “{PROPOSED}” is the model's, and nobody has checked it.")
    if any(leaf.credit):
        remarks.append(f"Image: {leaf.credit}.")
    closing = Piece(printable(" ".join([*remarks, f"Set by {SOFTWARE}."])), Role.EDITOR)
    paragraphs = _run_in(_key(lines)), _run_in(changes.entries()), (closing,)
    return tuple(filter(None, paragraphs))


def _run_in(entries: Iterator[list[Piece]]) -> Pieces:
    return tuple(piece for entry in entries for piece in (Piece(f"{BLANK} "), *entry))[1:]


def _key(lines: Sequence[SetLine]) -> Iterator[list[Piece]]:
    """Only of the signs that are on the page."""
    parts = [piece for line in lines for piece in line.text]
    roles, doubts = {piece.role for piece in parts}, {piece.doubt for piece in parts}
    for is_used, sample, words in (
        (Doubt.LETTER in doubts, Piece("A", doubt=Doubt.LETTER), "a doubtful letter, unchecked"),
        (Doubt.MARK in doubts, Piece("A", doubt=Doubt.MARK), "its marks are doubtful"),
        (Role.QUERY in roles, Piece(DOUBTFUL_BREAK, Role.QUERY), "the word division is doubtful"),
        (Role.CHANGED in roles, Piece("A", Role.CHANGED), "changed or written by another hand"),
    ):
        if is_used:
            yield [sample, Piece(f" {words}", Role.EDITOR)]
