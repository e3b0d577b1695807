"""The starter's context: a letter 8-gram of the codex's New Testament and of the Septuagint."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from training.facsimile import CORPORA
from training.words import contractions
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.text import SUPPLIED, in_full, read_text, spell
from uncial.learning.corpus import language_from_corpus
from uncial.reading.language import DISCOUNT, LanguageModel

ORDER, RUNS = 8, 400_000
# The weight of the codex's own text, which has the scribes' spellings, beside that of both.
CODEX_SHARE = 0.4
# The Septuagint is an edition's text, and spells out the nomina sacra that scribes contract.
# These are the words that they nearly always contract.
_SACRED_WORDS = (
    "θεοσ θεου θεω θεον κυριοσ κυριου κυριω κυριον κυριε πνευμα πνευματοσ πνευματι ισραηλ"
    " ιερουσαλημ δαυειδ"
)


def starter_language(folder: Path, alphabet: Alphabet, size: int = RUNS) -> LanguageModel:
    """Count the corpora in a `folder` in this `alphabet`, and prune to about `size` runs.

    Its words and abbreviations are the New Testament's alone.
    """

    @cache
    def letters(word: str) -> list[str]:
        return in_full(spell(word, alphabet)[0], alphabet)

    forms = contractions()
    short = {word: forms[word][0] for word in _SACRED_WORDS.split()}
    codex, edition = (SUPPLIED.sub("", read_text(folder / x, alphabet)).split() for x in CORPORA)
    text = [x for word in (*codex, *(short.get(x, x) for x in edition)) for x in letters(word)]
    own = language_from_corpus(folder / CORPORA[0], alphabet, ORDER)
    both = _Runs(LanguageModel.from_text([text], ORDER))
    chances = CODEX_SHARE * both.chances_in(own) + (1 - CODEX_SHARE) * both.chances_in(both.model)
    return replace(own, **both.pruned(chances, text, size))


class _Runs:
    """For each run of a model: its length, and where it stands without its last letter (`before`)
    and without its first (`shorter`)."""

    def __init__(self, model: LanguageModel) -> None:
        self.model, self._runs, self._base = model, model.runs, len(model.letters) + 1
        self._lengths = np.searchsorted(self._base ** np.arange(ORDER), self._runs, "right")
        self._before = np.searchsorted(self._runs, self._runs // self._base)
        self._shorter = np.searchsorted(self._runs, self._runs % self._base ** (self._lengths - 1))

    def chances_in(self, other: LanguageModel) -> Array:
        """Of each run's last letter, by a model of a part of the same text."""
        assert other.letters == self.model.letters
        logs, back_offs = np.full(len(self._runs), np.nan), np.zeros(len(self._runs))
        known = np.searchsorted(self._runs, other.runs)
        logs[known], back_offs[known] = other.log_probabilities, other.back_offs
        for length in range(2, ORDER + 1):
            own = np.isnan(logs) & (self._lengths == length)
            logs[own] = back_offs[self._before[own]] + logs[self._shorter[own]]
        return np.exp(logs)

    def pruned(self, chances: Array, text: list[str], size: int) -> dict[str, Any]:
        """A model's arrays for the `size` runs that do most for the likelihood of the text (after
        Stolcke, 1998), and for the shorter ones that those need."""
        counts, codes = np.zeros(len(self._runs)), np.array([*map(self.model.number, text)])
        digits = codes
        for length in range(1, ORDER + 1):
            seen, times = np.unique(codes, return_counts=True)
            counts[np.searchsorted(self._runs, seen)] = times
            codes = codes[:-1] * self._base + digits[length:]
        gains = (counts - DISCOUNT) * np.abs(np.log(chances / chances[self._shorter]))
        is_kept = (gains > np.sort(gains)[-size]) | (self._lengths == 1)
        for length in range(ORDER, 1, -1):
            own = is_kept & (self._lengths == length)
            is_kept[self._before[own]] = is_kept[self._shorter[own]] = True
        own = is_kept & (self._lengths > 1)
        left, to_share = (
            np.maximum(1 - np.bincount(self._before[own], x[own], len(self._runs)), 1e-4)
            for x in (chances, chances[self._shorter])
        )
        logs = np.log([chances, left / to_share])[:, is_kept].astype(np.float16, order="C")
        return {"runs": self._runs[is_kept], "log_probabilities": logs[0], "back_offs": logs[1]}
