"""Words spelled with a set's letter images, and a language model counted on other words."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from string import ascii_lowercase

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.alphabet import MOST_LETTERS, Alphabet, Letter, bare
from uncial.document.page import UNLABELLED
from uncial.document.text import read_text
from uncial.errors import UncialError
from uncial.learning.letter_set import LetterSet
from uncial.reading.language import DEFAULT_ORDER, LanguageModel

BETWEEN_WORDS = " "
MOST_TEST_WORDS = 1000
FEWEST_WORDS = 10
ENCODINGS = "cp1252", "cp1253"


def words_in(text: str) -> Counter[str]:
    return Counter(re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", text)))


def words_from(path: Path, letters: LetterSet) -> Counter[str]:
    labels = [x for x in dict.fromkeys(letters.labels.tolist()) if x.strip() and x != UNLABELLED]
    own = Alphabet(letters.name, tuple(map(Letter, labels[:MOST_LETTERS])), encodings=ENCODINGS)
    return words_in(read_text(path, own))


def usual_words(letters: LetterSet) -> Counter[str]:
    """English for a set of the English letters; for a manuscript, its own lines."""
    if letters.lines is not None:
        pairs = zip(letters.lines.tolist(), letters.labels.tolist(), strict=True)
        return Counter("".join(x for _, x in line) for _, line in groupby(pairs, lambda p: p[0]))
    if len(set(ascii_lowercase) & {label.lower() for label in letters.labels.tolist()}) < 20:
        raise UncialError(f"{letters.name}: the study of context needs a text in its letters.")
    rows = uncial_resources.ENGLISH_WORDS.read_text("utf-8").splitlines()
    return Counter({row.split()[0]: int(row.split()[1]) for row in rows if row[0] != "#"})


@dataclass(frozen=True)
class Spelling:
    """Words that are spelled with letter images.

    `words` hold indices of letter images. `counted` are other words, for language models.
    """

    words: list[Array]
    counted: list[list[str]]

    def language(self, order: int = DEFAULT_ORDER) -> LanguageModel:
        return LanguageModel.from_text(([*word, BETWEEN_WORDS] for word in self.counted), order)


def spell_out(letters: LetterSet, pool: Array, words: Counter[str], seed: int) -> Spelling:
    """Half of the different words are spelled with images from `pool`, and the other half are
    counted. No word is in both, whatever its case."""
    random = np.random.default_rng(seed)
    images = {x: pool[letters.labels[pool] == x] for x in np.unique(letters.labels[pool]).tolist()}
    labels = {bare(x): x for x in images} | {x: x for x in images}
    if "ϲ" in labels:
        labels |= dict.fromkeys("σς", labels["ϲ"])
    spelled = {word: [labels.get(c) or labels.get(bare(c), "") for c in word] for word in words}
    usable = sorted(word for word in words if all(spelled[word]))
    kinds = sorted({"".join(spelled[word]).lower() for word in usable})
    if len(kinds) < FEWEST_WORDS:
        raise UncialError(
            f"{letters.name}: its letters spell fewer than {FEWEST_WORDS} of the words."
        )
    tested = set(random.permutation(kinds)[: len(kinds) // 2].tolist())
    is_tested = {word: "".join(spelled[word]).lower() in tested for word in usable}
    commonest = sorted((x for x in usable if is_tested[x]), key=lambda word: -words[word])
    # Common words count for more, but a few of them must not drown the rest.
    counted = [spelled[x] for x in usable if not is_tested[x] for _ in range(words[x].bit_length())]
    return Spelling(
        [
            np.array([random.choice(images[x]) for x in spelled[w]])
            for w in commonest[:MOST_TEST_WORDS]
        ],
        [counted[at] for at in random.permutation(len(counted))],
    )
