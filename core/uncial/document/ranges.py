"""Choosing pages by their labels or positions."""

import re
import unicodedata

from uncial.errors import UncialError


def chosen_pages(names: list[str], wanted: str) -> list[int]:
    """The pages named, once each and in the order asked for; all, if none is named.

    Commas part labels, ranges of labels (`1r..3v`) and positions from 1 (`3`, `5-9`, `5-`).
    """
    labels = list(map(_key, names))
    terms = wanted.split(",")
    # A label may hold commas itself, so the longest run of terms that names something wins.
    longest = 1 + 2 * max((label.count(",") for label in labels), default=0)
    chosen: list[int] = []
    while terms:
        for length in range(min(longest, len(terms)), 0, -1):
            if found := _named(labels, _key(",".join(terms[:length]))):
                chosen += found
                break
        if not found and terms[0].strip():
            some = some_of(names)
            raise UncialError(
                f"“{terms[0].strip()}” names no page or range of pages: give labels such as "
                f"{some}, or positions from 1 to {len(labels)}."
            )
        del terms[:length]
    return list(dict.fromkeys(chosen or range(len(labels))))


def _key(label: str) -> str:
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def _named(labels: list[str], term: str) -> list[int]:
    if found := _places(labels, term):
        return found
    for dots in re.finditer(r"(?=\.\.)", term):
        starts = _places(labels, term[: dots.start()])
        ends = _places(labels, term[dots.start() + 2 :])
        if starts and ends and starts[0] <= ends[-1]:
            end = next(index for index in ends if index >= starts[0] and index + 1 not in ends)
            return list(range(starts[0], end + 1))
    if span := re.fullmatch(r"(\d{1,9})[-–](\d{0,9})", term):
        first, last = int(span[1]), int(span[2] or len(labels))
        if 1 <= first <= last <= len(labels):
            return list(range(first - 1, last))
    return []


def _places(labels: list[str], term: str) -> list[int]:
    if term in labels:
        return [index for index, label in enumerate(labels) if label == term]
    is_position = re.fullmatch(r"\d{1,9}", term) and 1 <= int(term) <= len(labels)
    return [int(term) - 1] if is_position else []


def some_of(labels: list[str]) -> str:
    distinct = list(dict.fromkeys(labels))
    return ", ".join(f"“{x[:60]}”" for x in distinct[:4]) + (" and more" if distinct[4:] else "")
