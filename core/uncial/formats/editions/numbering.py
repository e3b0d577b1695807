"""Which chapter and verse each number in a running text stands for."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from uncial.formats.editions.verses import Verse

_AMBIGUOUS = "its verse numbers start again where no chapter is marked, so references repeat"
_STRAY = "numbers that cannot be verses where they stand, such as those of notes, are left out"
# Editions leave out a verse or two, but keep the others' numbers.
_LONGEST_STEP = 3


class Reference(NamedTuple):
    """What is empty stays as it was. One that `is_doubtful` may be a dictionary's number."""

    book: str = ""
    chapter: str = ""
    verse: str = ""
    is_doubtful: bool = False


class Words(NamedTuple):
    text: str
    line: int


Piece = Reference | Words


def numbered(pieces: Sequence[Piece]) -> tuple[list[Verse], list[str]]:
    """Give the words among the `pieces` their chapters and verses, and return those with any
    remarks. Text with no references is cited by its line."""
    chapters, strays = _bare_chapters(pieces), {*_strays(pieces)}
    verses, is_ambiguous = [], False
    book = chapter = verse = ""
    for at, piece in enumerate(pieces):
        if isinstance(piece, Words):
            cited = f"{chapter}:{verse}" if chapter else verse
            verses.append(Verse(book, cited or f"line {piece.line}", piece.text))
        elif at in chapters:
            chapter, verse = _plain(piece.verse), "1"
        elif at not in strays and (not piece.is_doubtful or _follows(verse, piece.verse)):
            is_ambiguous |= piece == Reference(verse="1") and verse not in ("", "0", "1")
            book = piece.book or book
            chapter, verse = _plain(piece.chapter) or chapter, _plain(piece.verse) or verse
    return verses, ([_AMBIGUOUS] if is_ambiguous else []) + ([_STRAY] if strays else [])


def _strays(pieces: Sequence[Piece]) -> Iterator[int]:
    """Bare numbers that stand between two references of one chapter, and name no verse there."""
    full = [(at, x) for at, x in enumerate(pieces) if isinstance(x, Reference) and x.chapter]
    for (start, first), (stop, last) in pairwise(full):
        is_counted = first.verse.isdecimal() and last.verse.isdecimal()
        if not (is_counted and first[:2] == last[:2]):
            continue
        verses = range(int(first.verse[:9]), int(last.verse[:9]))
        for at, own in enumerate(pieces[start + 1 : stop] if verses else (), start + 1):
            if not isinstance(own, Reference) or own.is_doubtful:
                continue
            if own.verse.isdecimal() and int(own.verse[:9]) not in verses:
                yield at


def _plain(number: str) -> str:
    return number.lstrip("0") or number[:1]


def _follows(verse: str, number: str) -> bool:
    is_counted = verse.isdecimal() and len(verse + number) < 10
    return not is_counted or number == "1" or 0 <= int(number) - int(verse) <= _LONGEST_STEP


def _bare_chapters(pieces: Sequence[Piece]) -> set[int]:
    """Printed Bibles put a chapter's number just before that of its first verse, or in its
    place."""
    marks = [(at, x) for at, x in enumerate(pieces) if isinstance(x, Reference) and x.verse]
    if any(x.chapter or x.is_doubtful for _, x in marks):
        return set()
    numbers = [x.verse for _, x in marks]
    before = [x for x, y in pairwise(marks) if y[1].verse == "1" and y[0] == x[0] + 1]
    instead = [
        mark
        for at, mark in enumerate(marks)
        if numbers[at + 1 : at + 2] == ["2"] and numbers[at + 2 : at + 3] != ["2"]
    ]
    for found in before, instead:
        chapters = [int(x.verse[:9]) for _, x in found]
        is_counted = all(b == a + 1 for a, b in pairwise(chapters))
        is_lone = len(found) == 1 and (found != marks[:1] or (found is instead and chapters == [1]))
        if found and is_counted and not is_lone:
            return {at for at, _ in found}
    return set()
