"""A language model from a plain text."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

from uncial.document.alphabet import Alphabet
from uncial.document.page import Mark
from uncial.document.text import SUPPLIED, in_full, read_text, spell
from uncial.errors import FileError
from uncial.reading.language import DEFAULT_ORDER, LanguageModel
from uncial.reading.model_file import load_model, starter_path
from uncial.reading.words import LONGEST_WORD

FEWEST_LETTERS = 50
MOST_LETTERS = 10_000_000
MOST_WORDS = 100_000


def language_from_corpus(
    path: Path, alphabet: Alphabet, order: int = DEFAULT_ORDER
) -> LanguageModel:
    """Read the text file at `path`, and count it as `language_of` does by `alphabet` and
    `order`."""
    return language_of(read_text(path, alphabet), alphabet, path, order)


@lru_cache(maxsize=1)
def language_of(
    text: str, alphabet: Alphabet, path: Path, order: int = DEFAULT_ORDER
) -> LanguageModel:
    """Count a corpus: its letter n-grams, its words and its overlined abbreviations.

    Args:
        text: With spaces between its words. What an editor supplies is left out.
        alphabet: Letters that it lacks are left out.
        path: Is named in the FileError for a corpus that is too small or too large.
        order: The longest run of letters that is counted.
    """
    words = re.findall(r"\S+", SUPPLIED.sub("", text))
    counts = Counter(words)
    tokens = {word: spell(word, alphabet)[0] for word in counts}
    letters = {word: in_full(tokens[word], alphabet) for word in counts}
    size = sum(len(letters[word]) * count for word, count in counts.items())
    if size < FEWEST_LETTERS:
        raise FileError(path, f"a corpus needs at least {FEWEST_LETTERS} letters")
    if size > MOST_LETTERS:
        raise FileError(path, f"its {size:,} letters are over the limit of {MOST_LETTERS:,}")
    overlined: Counter[str] = Counter()
    for word, count in counts.items():
        for is_overlined, run in groupby(tokens[word], lambda token: Mark.OVERLINE in token.marks):
            if is_overlined:
                overlined["".join(token.label for token in run)] += count
    listed: Counter[tuple[str, ...]] = Counter()
    for word, count in counts.items():
        if 0 < len(letters[word]) <= LONGEST_WORD:
            listed[tuple(letters[word])] += count
    language = LanguageModel.from_text(map(letters.__getitem__, words), order)
    language = language.with_words(dict(listed.most_common(MOST_WORDS)))
    return replace(language, abbreviations=dict(sorted(overlined.items())))


def shipped_language(alphabet: Alphabet) -> LanguageModel | None:
    """Return the language model of an `alphabet`'s starter, if it has one."""
    return _language_in(starter_path(alphabet.name))


@cache
def _language_in(path: Path) -> LanguageModel | None:
    return load_model(path).language if path.is_file() else None
