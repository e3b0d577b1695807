"""Finding the letters of a verse, a span of verses or a chapter."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from uncial.document.scripture import book_named, decoded, in_words, span
from uncial.errors import UncialError
from uncial.search.hits import Hit, Text

LONGEST_REFERENCE = 200
_PLACE = r"\d{1,6}[a-z]?(?: ?[:.,] ?\d{1,6}[a-z]?)*"
_REFERENCE = re.compile(rf"(.*?)[ .,]*({_PLACE})(?: ?[-\u2013\u2014] ?({_PLACE}))?")
# The score of a verse whose page does not say which book it is in.
_BOOK_UNKNOWN = 0.5


class Reference(NamedTuple):
    """A passage.

    `first` and `last` are a chapter, or a chapter and a verse. The `book` may be empty.
    """

    book: str
    first: tuple[int, ...]
    last: tuple[int, ...]

    @classmethod
    def parsed(cls, text: str) -> "Reference | None":
        text = " ".join(text.split())
        if len(text) > LONGEST_REFERENCE:
            return None
        if text.isalnum() and (code := decoded(text)):
            text = " ".join(code)
        if not (found := _REFERENCE.fullmatch(text)):
            return None
        first, last = (
            tuple(map(int, re.findall(r"\d+", x or found[2]))) for x in found.groups()[1:]
        )
        # Two texts of one book are told apart by a file's name in brackets.
        book = in_words(re.sub(r" \(.*\)$", "", found[1]))
        return cls(book, first, first[: max(len(first) - len(last), 0)] + last)

    def __str__(self) -> str:
        first, last = (":".join(map(str, x)) for x in (self.first, self.last))
        return f"{self.book} {first}".strip() + (f"\u2013{last}" if last != first else "")

    def overlaps(self, other: "Reference") -> bool:
        """Return whether its chapters and verses overlap those of `other`, whatever their books."""
        return (
            self.first[: len(other.last)] <= other.last
            and other.first[: len(self.last)] <= self.last
        )


def reference_in(typed: str) -> Reference | None:
    """Parse what was `typed` as a reference, or return None. It must have a chapter and a verse, or
    a chapter of a biblical book."""
    found = Reference.parsed(typed)
    if found is None or not (len(found.first) > 1 or book_named(found.book)):
        return None
    if found.last < found.first[: len(found.last)]:
        raise UncialError(f"{found} ends before it begins.")
    return found


def find_verses(sought: Reference, text: Text, most: int) -> list[Hit]:
    """Return up to `most` hits for the `sought` passage in `text`, in reading order: one for each
    verse on each page that has some of it."""
    hits = []
    for page, start, stop in text.main_parts():
        scores, book = [0.0], ""
        for own in map(Reference.parsed, page.verses):
            book = (own and own.book) or book
            scores.append(_score(sought, own._replace(book=book)) if own else 0.0)
        if any(scores):
            numbers = text.slots["verse"][start:stop]
            edges = [0, *(np.flatnonzero(numbers[1:] != numbers[:-1]) + 1).tolist(), len(numbers)]
            hits += [
                text.hit(start + a, start + b, scores[numbers[a]])
                for a, b in pairwise(edges)
                if scores[numbers[a]]
            ]
    return hits[:most]


def _score(sought: Reference, own: Reference) -> float:
    if not sought.overlaps(own):
        return 0.0
    if sought.book and not own.book:
        return _BOOK_UNKNOWN
    return float(sought.book.casefold() in ("", own.book.casefold()))


def verse_remarks(text: Text, is_found: bool) -> list[str]:
    """Why a verse may not have been found."""
    pages = [page for page, start, stop in text.main_parts() if stop > start]
    known = [verse for page in pages for verse in page.verses]
    if not known:
        return ["No verses are known on these pages: they need an edition that has their text."]
    remarks = [] if is_found else [f"The first and last verses on these pages are {span(known)}."]
    if lacking := sum(not page.verses for page in pages):
        remarks.append(f"No verses are known on {lacking} of the {len(pages)} pages.")
    return remarks
