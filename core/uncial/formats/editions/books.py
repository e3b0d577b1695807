"""Which book a text is, where its file gives only a number, or nothing."""

from collections.abc import Callable, Sequence

from uncial.document.scripture import Book, book_named, book_numbered, book_of_file, books
from uncial.formats.editions.verses import Verse, name_of_book


def book_names(verses: Sequence[Verse], stem: str) -> tuple[dict[str, str], list[str]]:
    """A name for each book that has none, and remarks on those that were not certain."""
    chapters: dict[str, int] = {}
    for book, place, _ in verses:
        chapter = place.partition(":")[0]
        last = int(chapter) if ":" in place and chapter.isdecimal() else 0
        chapters[book] = max(chapters.get(book, 0), last)
    numbers = {x: last for x, last in chapters.items() if x.isdecimal()}
    own = book_of_file(stem)
    if own and own.chapters < max(chapters.values(), default=0):
        own = None
    names = {"": own.name if own and not book_named(stem) else name_of_book(stem)}
    if own and len(numbers) == 1:
        return names | dict.fromkeys(numbers, own.name), []
    if not numbers:
        return names, []
    found = _by_one_count(numbers)
    names |= {x: found[x].name if x in found else f"book {x}" for x in numbers}
    if not found:
        unknown = "its books are numbered in a way that is not known; name each file after its book"
        return names, [unknown]
    number, first = next(iter(found.items()))
    remarks = [f"book {number} is taken for {first.name}"]
    if others := [x for x in numbers if x not in found]:
        remarks.append(f"no book is known by the number {', '.join(others)}")
    return names, remarks


def _by_one_count(numbers: dict[str, int]) -> dict[str, Book]:
    """Books are counted from Genesis, from Matthew, or as in Swete's Septuagint. A count holds if
    each book has chapters enough, and the one that fits most of them exactly is taken. If none
    holds, they may have MyBible's numbers, to which its modules add their own."""
    swete = {number: book for book in books() for number in book.swete}
    counts = book_numbered, lambda n: book_numbered(n + 39), swete.get
    options = []
    for count in counts:
        found = _fitting(numbers, count)
        if len(found) == len(numbers) and found not in options:
            options.append(found)
    if not options:
        found = _fitting(numbers, {book.mybible: book for book in books() if book.mybible}.get)
        return found if 2 * len(found) > len(numbers) else {}
    exact = [sum(book.chapters == numbers[x] for x, book in found.items()) for found in options]
    return options[exact.index(max(exact))] if exact.count(max(exact)) == 1 else {}


def _fitting(numbers: dict[str, int], count: Callable[[int], Book | None]) -> dict[str, Book]:
    """The books of this count that reach the last chapter that each number has."""
    return {x: book for x in numbers if (book := count(int(x))) and book.chapters >= numbers[x]}
