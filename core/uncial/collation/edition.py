"""An edition's running text as words, letters and references."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from uncial.collation.references import passages
from uncial.document.alphabet import Alphabet, bare
from uncial.document.text import composed, in_full, is_alphabetic, read_text, stretches
from uncial.errors import FileError
from uncial.files import natural_order, require_file
from uncial.progress import tick

# A whole accented Greek Bible is about 10 MB.
MOST_MEGABYTES = 50
# Text printed without spaces is cut into pieces, which then stand for its words.
LONGEST_WORD, PIECE = 40, 8
_HYPHENS = tuple("-\u00ad\u2010\u2011\u2e17¬")
_BETWEEN_WORDS = re.compile(r"[\s\u2013\u2014\u200b,;.·:!\u0387\u037e]+")
_SIGNS = re.compile(r"[^\w\u0300-\u036f'\u2019\u1fbd\u1fbf¯]|_")
_FOOTNOTE = re.compile(r"\[[a-z]\]")
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<TEI|\{\\rtf|%PDF)", re.IGNORECASE)


class Text(NamedTuple):
    """A file of the edition: its stem and what it holds."""

    name: str
    content: str


def edition_files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the .txt files in it."""
    files: list[Path] = []
    for path in paths:
        inside = [x for x in path.glob("[!.]*") if x.suffix.lower() == ".txt"]
        if path.is_dir() and not inside:
            raise FileError(path, "the folder has no .txt file")
        files += sorted(inside, key=lambda x: natural_order(x.name)) or [path]
    return list(dict.fromkeys(files))


def read_texts(paths: Sequence[Path], alphabet: Alphabet) -> list[Text]:
    files, size = edition_files(paths), 0
    for path in files:
        size += require_file(path)
        if size > MOST_MEGABYTES * 1e6:
            raise FileError(path, f"it takes the edition over the limit of {MOST_MEGABYTES} MB")
    texts = [Text(path.stem, read_text(path, alphabet)) for path in files]
    for path, text in zip(files, texts, strict=True):
        if _MARKUP.match(text.content):
            raise FileError(path, "an edition must be plain text, without mark-up")
        if next(passages(text.content, text.name, alphabet), None) is None:
            raise FileError(path, f"it has no running text in the {alphabet.name} alphabet")
    return texts


def code_of(label: str, alphabet: Alphabet) -> str:
    """One character for each label, so that letters can be handled as strings."""
    if len(label) == 1:
        return label
    return chr(0xF0000 + alphabet.labels.index(label)) if label in alphabet else "\ufffd"


def name_of(texts: Sequence[Text]) -> str:
    names = [text.name for text in texts]
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"


class Edition:
    """Word `n` is printed `words[n]` and spelled `letters[starts[n] : starts[n + 1]]`.
    `edges` are the words at which a book starts, and the number of words."""

    def __init__(self, texts: Sequence[Text], alphabet: Alphabet) -> None:
        self.name = name_of(texts)
        self.alphabet = alphabet
        self.words: list[str] = []
        self.edges: list[int] = []
        self._references: list[str] = []
        self._first_words: list[int] = []
        spelled: list[str] = []
        parts_of = lru_cache(maxsize=None)(self._parts_of)
        for text in texts:
            book, waiting = None, ""
            for passage in passages(text.content, text.name, alphabet):
                tick()
                if passage.book != book:
                    book = passage.book
                    self.edges.append(len(self.words))
                self._references.append(passage.reference)
                self._first_words.append(len(self.words) + bool(waiting))
                # In a Latin text a bracketed letter is part of its word.
                own = passage.text if "a" in alphabet.spellings else _FOOTNOTE.sub("", passage.text)
                running = waiting + own.strip()
                forms = _BETWEEN_WORDS.split(running)
                waiting = forms.pop()[:-1] if running.endswith(_HYPHENS) else ""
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
        pieces = list(stretches(form, self.alphabet, is_own))
        strangers = sum(token is None and is_alphabetic(text) for token, text in pieces)
        if 2 * strangers >= len(pieces):
            return []
        size = PIECE if len(pieces) > LONGEST_WORD else LONGEST_WORD
        parts = []
        for part in (pieces[at : at + size] for at in range(0, len(pieces), size)):
            if labels := in_full((token for token, _ in part if token), self.alphabet):
                printed = composed("".join(text for _, text in part))
                parts.append((printed, "".join(code_of(x, self.alphabet) for x in labels)))
        return parts

    def spelled(self, word: int) -> str:
        return self.letters[self.starts[word] : self.starts[word + 1]]

    def word_at(self, letter: int) -> int:
        """The word that holds this letter, or the nearest word."""
        found = int(self.starts.searchsorted(letter, side="right")) - 1
        return min(max(found, 0), len(self.words) - 1)

    def printed(self, words: range) -> str:
        return " ".join(self.words[words.start : words.stop])

    def reference(self, word: int) -> str:
        return self._references[max(bisect_right(self._first_words, word) - 1, 0)]

    def cited(self, first: int, last: int) -> str:
        """As in Mark 8:11–8:17."""
        start, end = self.reference(first), self.reference(last)
        book, _, verse = end.rpartition(" ")
        if start == end:
            return start
        return f"{start}\u2013{verse if start.rpartition(' ')[0] == book else end}"
