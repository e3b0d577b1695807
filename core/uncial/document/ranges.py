"""Choosing pages by their labels or positions."""

import re
import unicodedata
from collections.abc import Iterator

from uncial.errors import UncialError

_SPAN = re.compile(r"(\d{1,9})[-–](\d{0,9})")
# What catalogues put before a number, as in "fol. 1r", "f.001r" and "page 3".
_BEFORE_NUMBER = re.compile(
    r"\A\[?(?:(?:folio|feuillet|fol|ff?|bl|c|page|pag|pp?|seite|s)(?:\.|(?=\d)))?(?:0+(?=\d))?"
)
_SIDE = re.compile(r"(?<=\d)\W*([rv])(?:ecto|erso|o)?\W*\Z")


def chosen_pages(names: list[str], wanted: str) -> list[int]:
    """Return the indices of the pages that the user asks for, once each and in that order.

    Args:
        names: The labels of all the pages.
        wanted: Labels, ranges of labels (`1r..3v`) and positions from 1 (`3`, `5-9`, `5-`), with
            commas between. If it is empty, all pages are chosen.

    Raises:
        UncialError: If a term names no page.
    """
    chosen = (index for _, found in _terms(names, wanted) for index in found)
    return list(dict.fromkeys(chosen) or range(len(names)))


def remark_on_choice(names: list[str], wanted: str) -> str:
    """Say which of the `names` were taken, wherever a number in `wanted` counted as a position but
    could be a label. The remark is empty if there is no such doubt."""
    labels, remarks = _Labels(names), []
    for term, found in _terms(names, wanted):
        span, taken = _SPAN.fullmatch(term), [names[index] for index in found]
        if _key(taken[0]) == term or not (span or term.isdecimal()):
            continue
        if list(map(_short, taken)) == [str(index + 1) for index in found]:
            continue
        listed = some_of(taken) if len(taken) <= 4 else f"“{taken[0]}” to “{taken[-1]}”"
        remarks.append(f"{term} counts by position, and took {listed}.")
        ends = [labels.called(x) for x in (span.groups() if span else [term])]
        if all(ends):
            others = "..".join(names[end[0]] for end in ends)
            remarks.append(f"{others} means the {'pages' if span else 'page'} labelled so.")
    return " ".join(remarks)


def _terms(names: list[str], wanted: str) -> Iterator[tuple[str, list[int]]]:
    labels, terms = _Labels(names), wanted.split(",")
    # A label may hold commas itself, so the longest run of terms that names something wins.
    longest = 1 + 2 * max((name.count(",") for name in names), default=0)
    while terms:
        for length in range(min(longest, len(terms)), 0, -1):
            if found := labels.named(term := _key(",".join(terms[:length]))):
                yield term, found
                break
        if not found and terms[0].strip():
            raise UncialError(
                f"“{terms[0].strip()}” names no page or range of pages: give labels such as "
                f"{some_of(names)}, or positions from 1 to {len(names)}."
            )
        del terms[:length]


def _key(label: str) -> str:
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def _short(label: str) -> str:
    """Of “Fol. 001 recto”, 1r."""
    return _SIDE.sub(r"\1", _BEFORE_NUMBER.sub("", _key(label)))


class _Labels:
    def __init__(self, names: list[str]) -> None:
        self._keys = list(map(_key, names))
        # A label such as "Q76-6v (f. 222b)" answers to either of its parts.
        self._parts = [set(map(_short, re.split(r"[():;]| - ", name))) - {""} for name in names]

    def named(self, term: str) -> list[int]:
        if found := self._places(term):
            return found
        for dots in re.finditer(r"(?=\.\.)", term):
            if found := self._between(term[: dots.start()], term[dots.start() + 2 :]):
                return found
        if span := _SPAN.fullmatch(term):
            first, last = int(span[1]), int(span[2] or len(self._keys))
            return list(range(first - 1, last)) if 1 <= first <= last <= len(self._keys) else []
        first_label, _, last_label = term.replace("–", "-").partition("-")
        is_of_labels = self.called(first_label) and self.called(last_label)
        return self._between(first_label, last_label) if is_of_labels else []

    def called(self, term: str) -> list[int]:
        if term in self._keys:
            return [index for index, key in enumerate(self._keys) if key == term]
        return [index for index, parts in enumerate(self._parts) if _short(term) in parts]

    def _between(self, first: str, last: str) -> list[int]:
        starts, ends = self._places(first), self._places(last)
        if not (starts and ends and starts[0] <= ends[-1]):
            return []
        end = next(index for index in ends if index >= starts[0] and index + 1 not in ends)
        return list(range(starts[0], end + 1))

    def _places(self, term: str) -> list[int]:
        is_position = re.fullmatch(r"\d{1,9}", term) and 1 <= int(term) <= len(self._keys)
        # A bare number is a position unless a label is exactly that.
        return [int(term) - 1] if is_position and term not in self._keys else self.called(term)


def some_of(labels: list[str]) -> str:
    """Quote the first four different `labels`, for a message."""
    distinct = list(dict.fromkeys(labels))
    return ", ".join(f"“{x[:60]}”" for x in distinct[:4]) + (" and more" if distinct[4:] else "")
