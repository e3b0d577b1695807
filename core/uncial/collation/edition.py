"""An edition's running text as words, letters and references."""

import json
import re
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from uncial.document.account import counted
from uncial.document.alphabet import Alphabet, bare
from uncial.document.scripture import span
from uncial.document.text import (
    ILLEGIBLE_LETTER,
    Token,
    composed,
    in_full,
    is_alphabetic,
    stretches,
)
from uncial.document.typed import HYPHENS
from uncial.errors import FileError
from uncial.formats.editions.registry import parse_edition
from uncial.formats.editions.sources import read_editions
from uncial.formats.editions.verses import NotUnderstood, Verse
from uncial.progress import Progress, silent, tick

# Text printed without spaces is cut into pieces, which then stand for its words.
LONGEST_WORD, PIECE = 40, 8
_BETWEEN_WORDS = re.compile(r"[\s\u2013\u2014\u200b,;.·:!\u0387\u037e]+")
_SIGNS = re.compile(r"[^\w\u0300-\u036f'\u2019\u1fbd\u1fbf¯\ufffd]|_")
_FOOTNOTE = re.compile(r"\[[a-z]\]")
FIRST_WORDS = 7


class Text(NamedTuple):
    """A file of the edition, by its stem. One whose `kind` is known has its `content` as a verse
    per line: book, place and text between tabs. Version 0.2 kept a plain text as it was."""

    name: str
    content: str
    kind: str = ""
    remarks: Sequence[str] = ()


def read_texts(
    paths: Sequence[Path], alphabet: Alphabet, progress: Progress = silent
) -> list[Text]:
    """Read the files, folders and zips of an edition at `paths`, written in the `alphabet`, as a
    `Text` for each file. It reports to `progress`."""
    texts = []
    for path, parsed in read_editions(paths, alphabet, progress).items():
        rows = ("\t".join(" ".join(cell.split()) for cell in verse) for verse in parsed.verses)
        texts.append(Text(path.stem, "\n".join(rows), parsed.kind, parsed.remarks))
    return texts


def verses_of(text: Text, alphabet: Alphabet) -> list[Verse]:
    """Return the verses of `text`. The `alphabet` is needed only to parse one that version 0.2
    stored."""
    if text.kind:
        return [Verse(*line.split("\t")) for line in text.content.split("\n")]
    try:
        return parse_edition(text.content, text.name, alphabet).verses
    except NotUnderstood as error:
        raise FileError(text.name, str(error)) from error


def packed(texts: Sequence[Text]) -> bytes:
    return zlib.compress(json.dumps(texts, ensure_ascii=False).encode(errors="replace"), 3)


def unpacked(content: bytes, holder: Path) -> list[Text]:
    try:
        return [Text(*text) for text in json.loads(zlib.decompress(content))]
    except (zlib.error, ValueError, TypeError) as error:
        raise FileError(holder, "its edition is damaged; choose the edition again") from error


def summary_of(texts: Sequence[Text], alphabet: Alphabet, most_books: int = 100) -> list[str]:
    """Say what was understood of the `texts`, written in the `alphabet`: a line for the whole, one
    for each of up to `most_books` books, and any remarks."""
    books: dict[str, list[Verse]] = {}
    for verse in (verse for text in texts for verse in verses_of(text, alphabet)):
        books.setdefault(verse.book, []).append(verse)
    places = {verse[:2] for own in books.values() for verse in own if _is_verse(verse.place)}
    words = sum(len(verse.text.split()) for own in books.values() for verse in own)
    kinds = ", ".join(dict.fromkeys(text.kind or "plain text" for text in texts))
    verses = counted(len(places), "verse") if places else "no verse numbers"
    sizes = f"{counted(len(books), 'book')}, {verses}, {counted(words, 'word')}"
    lines = [f"{name_of(texts)} ({kinds}): {sizes}."]
    for book, own in islice(books.items(), most_books):
        start = " ".join(" ".join(verse.text for verse in own[:FIRST_WORDS]).split()[:FIRST_WORDS])
        lines.append(f"{span(f'{book} {x.place}'.strip() for x in (own[0], own[-1]))}: {start} …")
    if len(books) > most_books:
        lines.append(f"… and {len(books) - most_books} more.")
    remarks = dict.fromkeys(remark for text in texts for remark in text.remarks)
    return lines + [f"Note: {remark}." for remark in remarks]


def _is_verse(place: str) -> bool:
    return bool(place) and not place.startswith("line ")


def code_of(label: str, alphabet: Alphabet) -> str:
    """Return one character that stands for `label` of the `alphabet`, so that letters can be
    handled as strings."""
    if len(label) == 1:
        return label
    return chr(0xF0000 + alphabet.labels.index(label)) if label in alphabet else "\ufffd"


def name_of(texts: Sequence[Text]) -> str:
    names = [text.name for text in texts]
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"


class Edition:
    """The `texts` of an edition as one run of words, spelled in an `alphabet`.

    Word `n` is printed `words[n]` and spelled `letters[starts[n] : starts[n + 1]]`. `edges` are the
    words at which a book starts, and the number of words.
    """

    def __init__(self, texts: Sequence[Text], alphabet: Alphabet) -> None:
        self.name = name_of(texts)
        self.alphabet = alphabet
        self.words: list[str] = []
        self.edges: list[int] = []
        # A text that was printed without spaces cannot divide a page's words.
        self.has_words = True
        self._references: list[str] = []
        self._is_verse: list[bool] = []
        self._places: list[tuple[str, str, str]] = []
        self._first_words: list[int] = []
        spelled: list[str] = []
        parts_of = lru_cache(maxsize=None)(self._parts_of)
        for text in texts:
            book, waiting = None, ""
            for passage, following in pairwise([*verses_of(text, alphabet), Verse("", "", "")]):
                tick()
                if passage.book != book:
                    book = passage.book
                    self.edges.append(len(self.words))
                self._references.append(f"{book} {passage.place}".strip())
                self._is_verse.append(_is_verse(passage.place))
                self._places.append((text.name, book, passage.place))
                self._first_words.append(len(self.words) + bool(waiting))
                # In a Latin text a bracketed letter is part of its word.
                own = passage.text if "a" in alphabet.spellings else _FOOTNOTE.sub("", passage.text)
                running = waiting + own.strip()
                forms = _BETWEEN_WORDS.split(running)
                # At the end of a verse, a hyphen is a dash.
                runs_on = following[:2] == passage[:2] or following.place.startswith("line ")
                waiting = forms.pop()[:-1] if runs_on and running.endswith(HYPHENS) else ""
                for form in forms:
                    for word, letters in parts_of(form):
                        self.words.append(word)
                        spelled.append(letters)
        self.edges.append(len(self.words))
        self.letters = "".join(spelled)
        self.starts = np.cumsum([0, *map(len, spelled)])

    def _parts_of(self, form: str) -> list[tuple[str, str]]:
        """The word as printed and as spelled; nothing, if it is in another script."""
        form = _SIGNS.sub("", form)
        # Look-alikes are slips among the script's own letters, or in a word as short as "o".
        is_own = len(form) == 1 or any(x in self.alphabet.spellings for x in bare(form))
        pieces = [
            (Token(text) if text == ILLEGIBLE_LETTER else token, text)
            for token, text in stretches(form, self.alphabet, is_own)
        ]
        strangers = sum(token is None and is_alphabetic(text) for token, text in pieces)
        if 2 * strangers >= len(pieces):
            return []
        size = PIECE if len(pieces) > LONGEST_WORD else LONGEST_WORD
        self.has_words &= len(pieces) <= LONGEST_WORD
        parts = []
        for part in (pieces[at : at + size] for at in range(0, len(pieces), size)):
            if labels := in_full((token for token, _ in part if token), self.alphabet):
                printed = composed("".join(text for _, text in part))
                parts.append((printed, "".join(code_of(x, self.alphabet) for x in labels)))
        return parts

    def spelled(self, word: int) -> str:
        return self.letters[self.starts[word] : self.starts[word + 1]]

    def labels_of(self, letters: str) -> str:
        """Turn `letters` back from their `code_of` into labels."""
        labels = self.alphabet.labels
        return "".join(labels[ord(x) - 0xF0000] if ord(x) >= 0xF0000 else x for x in letters)

    def word_at(self, letter: int) -> int:
        """The word that holds this letter, or the nearest word."""
        found = int(self.starts.searchsorted(letter, side="right")) - 1
        return min(max(found, 0), len(self.words) - 1)

    def printed(self, words: range) -> str:
        return " ".join(self.words[words.start : words.stop])

    def reference(self, word: int) -> str:
        return self._references[self._passage_at(word)]

    def verse(self, word: int) -> str:
        """Return the reference of the verse that has this `word`, or "" if the text has no
        verses."""
        return self.reference(word) if self._is_verse[self._passage_at(word)] else ""

    def source(self, word: int) -> str:
        """The name of the text that it is from."""
        return self._places[self._passage_at(word)][0]

    def book_and_place(self, word: int) -> tuple[str, str]:
        return self._places[self._passage_at(word)][1:]

    def starts_passage(self, word: int) -> bool:
        """Whether it is the first of a verse, or of a line of the edition."""
        return self._first_words[self._passage_at(word)] == word

    def passages(self) -> Iterator[tuple[str, str, range]]:
        """The book, the place and the words of each."""
        spans = pairwise([*self._first_words, len(self.words)])
        return ((*x[1:], range(*span)) for x, span in zip(self._places, spans, strict=True))

    def letters_of(self, words: range) -> range:
        return range(int(self.starts[words.start]), int(self.starts[words.stop]))

    def words_of(self, letters: range) -> range:
        return range(self.word_at(letters.start), self.word_at(letters.stop - 1) + 1)

    def book_around(self, word: int) -> range:
        """The words of the book that it is in."""
        at = bisect_right(self.edges, word)
        return range(self.edges[at - 1], self.edges[at])

    def _passage_at(self, word: int) -> int:
        return max(bisect_right(self._first_words, word) - 1, 0)

    def cited(self, first: int, last: int) -> str:
        """Cite the span from the word `first` to the word `last`, as in Mark 8:11–8:17."""
        return span([self.reference(first), self.reference(last)])
