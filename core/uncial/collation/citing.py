"""The words of an edition that a scholar's reference names."""

import re

from uncial.collation.edition import Edition
from uncial.document.scripture import book_named
from uncial.errors import UncialError

LONGEST = 200
_NUMBERS = r"\d+[a-z]?(?:[:.,] ?\d+[a-z]?)*"
_REFERENCE = re.compile(
    rf"(.*?)[\s.,]*(?:lines? )?({_NUMBERS})(?: ?[-\u2013\u2014] ?({_NUMBERS}))?"
)


def words_cited(edition: Edition, reference: str) -> list[range]:
    """Return the words that a `reference` names, in each text of the `edition` that has them. It
    may be a book, a chapter, a verse or a span, as in Mark 8:11-13. Raises UncialError if no text
    has it."""
    reference = " ".join(reference[:LONGEST].split())
    # A book's own name may end in a number.
    readings = [(reference, "", "")]
    if parts := _REFERENCE.fullmatch(reference):
        readings.append((parts[1], parts[2], parts[3] or ""))
    edges = set(edition.edges)
    books = dict.fromkeys(book for book, _, _ in edition.passages())
    for name, start, stop in readings:
        meant = {book for book in books if _is_called(book, name) or (start and not name)}
        first, last = _numbers(start), _numbers(stop or start)
        last = first[: max(len(first) - len(last), 0)] + last
        spans: list[range] = []
        for book, place, words in edition.passages():
            own = _numbers(place) if book in meant else None
            if own is not None and first <= own[: len(first)] and own[: len(last)] <= last:
                goes_on = spans and spans[-1].stop == words.start and words.start not in edges
                spans.append(range(spans.pop().start if goes_on else words.start, words.stop))
        if spans := [span for span in spans if span]:
            return spans
    word = min(1, len(edition.words) - 1)
    example = f" Its references are like {edition.reference(word)}." if word >= 0 else ""
    raise UncialError(f"The edition has no passage called “{reference}”.{example}")


def overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def plain_book(book: str) -> str:
    """Return the usual name of `book`, without the file's name that tells two texts of it apart."""
    name = re.sub(r" \(.*\)$", "", book)
    return known.name if (known := book_named(name)) else name.casefold()


def _is_called(book: str, name: str) -> bool:
    return bool(name) and (book.casefold() == name.casefold() or plain_book(book) == _usual(name))


def _usual(name: str) -> str:
    return name if "(" in name else plain_book(name.rstrip("."))


def _numbers(place: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d{1,9}", place)))
