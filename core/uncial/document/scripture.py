"""The books of the Bible, under the names and numbers that files give them."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import uncial_resources
from uncial.document.alphabet import bare

# Matthew's number among the 66 books is one more than this.
BEFORE_NEW_TESTAMENT = 39
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_IGNTP = re.compile(r"B(\d\d)(?:K(\d+)V(\d+)|K?(\w*?)V?0?)")
_CODED = re.compile(r"(?:\w+:)?(\d? ?[^\W\d_][\w ]*?)[. ](\d+)[.:](\d+[a-z]?)(?:[!.\-–].*)?")
# In a file's name, these are a book only if they stand alone.
_EVERYDAY = {"numbers", "number", "song", "wisdom", "judges", "lament", "letter", "revel"}


class Book(NamedTuple):
    """`number` counts among the 66 books, from Genesis, `swete` in his Septuagint's files, and
    `mybible` in that program's modules."""

    name: str
    osis: str
    chapters: int
    number: int
    swete: tuple[int, ...]
    mybible: int
    other_names: tuple[str, ...]


@cache
def books() -> tuple[Book, ...]:
    lines = uncial_resources.BOOKS.read_text("utf-8").splitlines()[1:]
    rows = ((line + "\t" * 3).split("\t")[:7] for line in lines)
    return tuple(
        Book(a, b, int(c), int(d or 0), tuple(map(int, e.split())), int(f or 0), tuple(g.split()))
        for a, b, c, d, e, f, g in rows
    )


def _key(name: str) -> str:
    words = re.findall(r"[^\W_]+", bare(name).replace("ς", "σ").replace("ϲ", "σ"))
    if len(words) > 1 and words[-1] in _ROMAN:
        words.insert(0, words.pop())
    return "".join(_ROMAN.get(word, word) for word in words)


@cache
def _by_key() -> dict[str, Book]:
    """A name may be cut short, down to three signs, as long as it fits one book alone."""
    short: dict[str, list[Book]] = {}
    for book in books():
        for size in range(3, len(key := _key(book.name))):
            short.setdefault(key[:size], []).append(book)
    whole = {_key(x): book for book in books() for x in (book.name, book.osis, *book.other_names)}
    return {key: found[0] for key, found in short.items() if len(found) == 1} | whole


def book_named(name: str) -> Book | None:
    """Look up a book by its `name`, its code, or an abbreviation that fits it alone."""
    return _by_key().get(_key(name))


def in_words(name: str) -> str:
    """Spell out a `name` such as MRK as its book's; return anything else as it is."""
    return book.name if (book := book_named(name)) else name


def book_numbered(number: int) -> Book | None:
    """Look up a book by its `number` among the 66, where Genesis is 1."""
    return next((book for book in books() if book.number == number > 0), None)


def book_of_new_testament(number: int) -> Book | None:
    """Look up a book by its `number` in the New Testament, where Matthew is 1."""
    return book_numbered(BEFORE_NEW_TESTAMENT + number) if number > 0 else None


def book_of_file(stem: str) -> Book | None:
    """Find the book that a file's `stem` names, as in 48.Isaias, byz-MAR or 07-1corinthians.

    Of several words, a short one in small letters is not trusted, nor is a stem with two books.
    """
    words = re.findall(r"(?<!\d)[1-4][ _]?[^\W\d_]{2,}|[^\W\d_]+|\d+", stem)
    words = [word for word in words if not word.isdecimal()]
    found: list[Book] = []
    at = 0
    while at < len(words):
        for size in 3, 2, 1:
            name = " ".join(words[at : at + size])
            is_weak = name.lower() in _EVERYDAY or (name.islower() and len(name) < 4)
            book = book_named(name) or book_named(name.lstrip("1234"))
            if book and (len(words) == 1 or not is_weak):
                found.append(book)
                break
        at += size
    return found[0] if len(set(found)) == 1 else None


def decoded(code: str) -> tuple[str, str] | None:
    """Parse a `code` such as B02K8V11, Mark.8.11, MRK 8:11 or 41008011 into ("Mark", "8:11")."""
    code = code.strip()
    if found := _IGNTP.fullmatch(code):
        book = book_of_new_testament(int(found[1]))
        place = f"{int(found[2])}:{int(found[3])}" if found[2] else found[4].lower()
        return (book.name if book else f"book {found[1]}"), place
    if len(code) == 8 and code.isdecimal():
        book = book_numbered(int(code[:2]))
        return (book.name if book else f"book {code[:2]}"), f"{int(code[2:5])}:{int(code[5:])}"
    if found := _CODED.fullmatch(code):
        return in_words(found[1]), f"{int(found[2])}:{found[3]}"
    return None


def span(references: Iterable[str]) -> str:
    """Write the range from the first of the `references` to the last, as in Mark 8:11–8:17."""
    every = list(references)
    if not every or every[0] == every[-1]:
        return "".join(every[:1])
    book, _, place = every[-1].rpartition(" ")
    return f"{every[0]}\u2013{place if every[0].rpartition(' ')[0] == book else every[-1]}"
