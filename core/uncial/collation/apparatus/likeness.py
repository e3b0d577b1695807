"""Decide whether two readings are the same, apart from spelling and contraction."""

import re
from collections import defaultdict
from functools import cached_property

from uncial.collation.apparatus.testimony import Word, Words, words_at
from uncial.collation.collator import Collator
from uncial.document.alphabet import itacisms

# An overlined word of so many letters is a contraction or a numeral, even if an unknown one.
LONGEST_SIGN = 3
_ADSCRIPT = re.compile("(?<=[ΗΩ])Ι$")
_FINAL_SIGMA = re.compile("σ$")

_STEMS = "ΘΕ", "ΚΥΡΙ", "ΧΡΙϹΤ", "ΥΙ"
_NAMES = [stem + ending for stem in _STEMS for ending in ("ΟϹ", "ΟΥ", "Ω", "ΟΝ", "Ε")]


class Likeness:
    def __init__(self, collator: Collator) -> None:
        self.edition, self.wording = collator.edition, collator.wording
        self._conventions = collator.conventions

    @cached_property
    def _in_full(self) -> dict[str, set[str]]:
        """The edition's words and the chief sacred names, by each of their contractions."""
        found = defaultdict(set)
        for letters in {*map(self.edition.spelled, range(len(self.edition.words))), *_NAMES}:
            for form in self._conventions.forms(letters):
                if form.is_contracted:
                    found[form.letters].add(letters)
        return dict(found)

    def lemma(self, span: range) -> Words:
        return tuple(Word(self.edition.spelled(word)) for word in words_at(span))

    def is_same_word(self, one: Word, other: Word) -> bool:
        if one.text == other.text:
            return True
        for short, full in (one, other), (other, one):
            forms = self._conventions.forms(full.text) if short.is_overlined else ()
            if any(form.letters == short.text for form in forms):
                return True
        ones, others = self._spellings(one), self._spellings(other)
        return any(self.wording.is_same(x, y) for x in ones for y in others)

    def is_same(self, one: Words, other: Words) -> bool:
        if len(one) == len(other) and all(map(self.is_same_word, one, other)):
            return True
        return "".join(x.text for x in one) == "".join(x.text for x in other)

    def contains(self, whole: Words, part: Words) -> bool:
        return bool(self.places(whole, part))

    def places(self, whole: Words, part: Words) -> list[int]:
        starts = range(len(whole) - len(part) + 1)
        return [at for at in starts if self.is_same(whole[at : at + len(part)], part)]

    def might_be(self, own: Words, rival: Words) -> bool:
        """Whether what survives of a partly restored reading fits another one too."""
        if not any(x.pattern for x in own) or self.is_same(own, rival):
            return False
        return len(own) == len(rival) and all(
            self.is_same_word(x, y) or (x.pattern and self._fits(x.pattern, y))
            for x, y in zip(own, rival, strict=True)
        )

    def _fits(self, pattern: str, word: Word) -> bool:
        """The letters that survive may be spelled otherwise in the word."""
        groups = itacisms(self.edition.alphabet)
        either = {x: f"(?:{'|'.join(group)})" for group in groups for x in group}
        if either:
            vowels = "|".join(sorted(either, key=len, reverse=True))
            pattern = re.sub(vowels, lambda found: either[found[0]], pattern)
        return any(re.fullmatch(pattern, x) for x in self._spellings(word))

    def shown(self, reading: Words) -> str:
        """Write a `reading` in small letters without accents. A nomen sacrum is spelled out where
        that is sure."""
        return " ".join(map(self._shown, reading))

    def _shown(self, word: Word) -> str:
        full = self._in_full.get(word.text, set()) if word.is_overlined else set()
        is_plain = len(full) == 1 and len(word.text) > 1
        letters = self.edition.labels_of(next(iter(full)) if is_plain else word.text)
        text = letters.lower().replace("ϲ", "σ")
        if word.is_overlined and not is_plain and (full or len(text) <= LONGEST_SIGN):
            return "".join(f"{x}\u0305" for x in text)
        return _FINAL_SIGMA.sub("ς", text)

    def _spellings(self, word: Word) -> set[str]:
        full = self._in_full.get(word.text, ()) if word.is_overlined else ()
        return {word.text, _ADSCRIPT.sub("", word.text), *full}
