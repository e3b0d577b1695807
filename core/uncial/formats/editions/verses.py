"""What every reader of an edition gives."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.scripture import in_words
from uncial.document.text import bare_sign

# Robinson's and the Unbound Bible's ways to give the text and then another reading.
_TEXT_AND_VARIANT = re.compile(r"\{VAR1:([^{}]*)\}|(?<!\S)\|\s([^|]*)\|(?:\s[^|]*)?(?<!\S)\|(?!\S)")
# MyBible's notes, footnote marks and subheadings go with their tags.
_TAG = re.compile(r"\{[^{}]*[A-Za-z0-9>][^{}]*\}|<([nfh])>.*?</\1>|</?[A-Za-z0-9][^<>]*>")
BRACES = "variants and codes in braces are left out"
_DIGITS = re.compile(r"\d+")


class NotUnderstood(Exception):
    """An edition could not be parsed. The message is the cause."""


class Verse(NamedTuple):
    """The `book` is empty if the text does not name it, and may be just a number."""

    book: str
    place: str
    text: str


@dataclass
class Parsed:
    """The verses of one file. `kind` names its format, and `remarks` say what was chosen or left
    out."""

    kind: str
    verses: list[Verse]
    remarks: list[str] = field(default_factory=list)


def joined(pieces: Iterable[Verse], joint: str = " ") -> Iterator[Verse]:
    for (book, place), own in groupby(pieces, lambda piece: piece[:2]):
        yield Verse(book, place, joint.join(piece.text for piece in own))


def name_of_book(name: str) -> str:
    """Return a book's `name` as the file has it, but spell out a code such as MRK."""
    name = unicodedata.normalize("NFKC", name).strip(" .")
    return in_words(name) if name.isascii() and (name.isupper() or name.islower()) else name


def has_letters(text: str, alphabet: Alphabet) -> bool:
    spellings = alphabet.spellings
    return any(x.isalpha() and bare_sign(x) in spellings for x in text)


def without_variants(text: str) -> str:
    """Nor parsing codes in braces, nor tags."""
    if "{" not in text and "|" not in text and "<" not in text:
        return text
    return _TAG.sub(" ", _TEXT_AND_VARIANT.sub(lambda x: f" {x[1] or x[2] or ''} ", text))


def only_words(text: str, alphabet: Alphabet) -> str:
    """Keep only the words of `text` that are in the `alphabet`, dropping numbers, codes and
    variants."""
    words = _DIGITS.sub("", without_variants(text)).split()
    return " ".join(x for x in words if has_letters(x, alphabet) or x == "o")
