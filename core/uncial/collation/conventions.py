"""Spellings, contractions and numerals by which a scribe may write a word without changing it."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from typing import NamedTuple

from uncial.collation import greek
from uncial.document.abbreviations import NOMINA_SACRA
from uncial.document.alphabet import Alphabet, itacisms
from uncial.document.text import clusters, is_alphabetic

_SUBSCRIPT = "\u0345"
_Rewrite = Callable[[str], str]


class Form(NamedTuple):
    letters: str
    is_contracted: bool = False
    is_numeral: bool = False


class Conventions:
    """The ways of writing a word in an `alphabet`. Outside Greek, only doubled letters count as
    spelling, and nothing is contracted."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._is_greek = bool(itacisms(alphabet))
        sacred, numerals = (NOMINA_SACRA, greek.NUMERALS) if self._is_greek else ((), ())
        self._sacred = [(re.compile(x), y) for x, y in sacred]
        self._numerals = [(re.compile(x), y) for x, y in numerals]
        named: dict[str, list[_Rewrite]] = {}
        for name, pattern, result in greek.SPELLINGS if self._is_greek else ():
            named.setdefault(name, []).append(partial(re.compile(pattern).sub, result))
        named["doubled letter"] = [partial(re.compile(r"(.)\1").sub, r"\1")]
        common, every = _levelling(itacisms(alphabet)), _levelling(itacisms(alphabet, rarer=True))
        rest = [rewrite for rewrites in named.values() for rewrite in rewrites]
        self._spellings = [
            ("itacism", common),
            *named.items(),
            ("itacism", every),
            ("several changes", rest + every),
            ("several changes", common + rest),
        ]
        self.forms = lru_cache(maxsize=50_000)(self._forms)
        self._levelled = lru_cache(maxsize=50_000)(self._levelled_each_way)

    def _forms(self, letters: str, printed: str = "") -> tuple[Form, ...]:
        """The word in full, and then its other ways of being written."""
        forms = [Form(letters)]
        if self._is_greek and _SUBSCRIPT in unicodedata.normalize("NFD", printed):
            parts = zip(letters, filter(is_alphabetic, clusters(printed)), strict=False)
            forms.append(
                Form("".join(x + ("Ι" if _SUBSCRIPT in part else "") for x, part in parts))
            )
        for pattern, results in self._sacred:
            if found := pattern.fullmatch(letters):
                forms += [Form(short, True) for short in found.expand(results).split()]
        forms += [Form(sign, True, True) for x, sign in self._numerals if x.fullmatch(letters)]
        return tuple(dict.fromkeys(forms))

    def ends_of(self, word: str, part: str) -> tuple[bool, bool]:
        """Whether these letters may be the start of the word, and whether its end."""
        forms = [form.letters for form in self.forms(word)]
        return any(x.startswith(part) for x in forms), any(x.endswith(part) for x in forms)

    def _levelled_each_way(self, word: str) -> tuple[str, ...]:
        return tuple(
            reduce(lambda text, rewrite: rewrite(text), rewrites, word)
            for _, rewrites in self._spellings
        )

    def spelling(self, one: str, other: str) -> str:
        """Name the habit of spelling, such as "itacism", by which `one` and `other` are the same
        word. Return "" if there is none."""
        if not (one and other):
            return ""
        ways = zip(self._spellings, self._levelled(one), self._levelled(other), strict=True)
        for (name, _), first, second in ways:
            if first == second:
                return name
        is_short = any(
            short == form.letters and not form.is_numeral
            for full, short in ((one, other), (other, one))
            for form in self.forms(full)
        )
        return "contraction" if is_short else ""


def _levelling(groups: tuple[tuple[str, ...], ...]) -> list[_Rewrite]:
    """Each group's spellings become its shortest."""
    return [partial(re.compile("|".join(group)).sub, min(group, key=len)) for group in groups]
