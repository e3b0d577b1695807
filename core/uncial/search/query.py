"""Turn what was typed into the spellings that would match it."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from uncial.document.abbreviations import contractions_of, has_nomina_sacra
from uncial.document.alphabet import Alphabet, itacisms
from uncial.document.text import is_written_in, stretches
from uncial.errors import UncialError
from uncial.search.slots import codes_of, cost

LONGEST_QUERY = 200
_RESPELLED, _MISREAD_SIGN = cost(0.6), cost(0.01)


class Edge(NamedTuple):
    """One way to write the query's letters from `start` up to `stop`."""

    start: int
    stop: int
    codes: tuple[int, ...]
    cost: int = 0
    is_contraction: bool = False


@dataclass(frozen=True)
class Query:
    """The letters to search for, as a graph of their spellings.

    `word_starts` are where its words start among its letters, if they must be whole.
    """

    text: str
    length: int
    edges: tuple[Edge, ...]
    word_starts: frozenset[int] = frozenset()

    @property
    def needs_words(self) -> bool:
        return bool(self.word_starts) or any(edge.is_contraction for edge in self.edges)

    @classmethod
    def of(
        cls, typed: str, alphabet: Alphabet, with_itacisms: bool = False, is_whole: bool = False
    ) -> "Query":
        """Accents, case and punctuation count for nothing, nor do spaces unless it `is_whole`.
        Text in plain Latin letters that the alphabet does not have is taken as its keys."""
        if typed.isascii() and not is_written_in(typed, alphabet):
            typed = alphabet.in_script(typed)
        words = [labels for word in typed.split() if (labels := _labels(word, alphabet))]
        labels = [label for word in words for label in word]
        letters = _spelled(labels, alphabet)
        if not letters:
            raise UncialError("There are no letters to search for.")
        if len(letters) > LONGEST_QUERY:
            raise UncialError(f"A query has at most {LONGEST_QUERY} letters.")
        swaps = [
            (one, other, _RESPELLED)
            for group in (itacisms(alphabet) if with_itacisms else ())
            for one in group
            for other in group
            if one != other
        ]
        # A model that never learned a sign takes it for the letter that it is built on.
        signs = (x.stands_for for x in alphabet.letters if len(x.stands_for) > 1)
        swaps += [(sign, sign[0], _MISREAD_SIGN) for sign in signs]
        edges = [Edge(at, at + 1, (letter,)) for at, letter in enumerate(letters)]
        for one, other, price in swaps:
            sought, written = _spelled(list(one), alphabet), _spelled(list(other), alphabet)
            edges += [
                Edge(at, at + len(sought), written, price)
                for at in range(len(letters))
                if sought and written and letters[at : at + len(sought)] == sought
            ]
        ends = [0, *accumulate(len(_spelled(word, alphabet)) for word in words)]
        for word, (start, stop) in zip(words, pairwise(ends), strict=True):
            shorts = contractions_of("".join(word)) if has_nomina_sacra(alphabet) else []
            edges += [Edge(start, stop, _spelled(list(x), alphabet), 0, True) for x in shorts]
        starts = frozenset(ends[:-1] if is_whole else ())
        edges = [x for x in edges if starts.isdisjoint(range(x.start + 1, x.stop))]
        text = (" " if is_whole else "").join(map("".join, words))
        return cls(text, len(letters), tuple(sorted(edges, key=lambda x: x.stop)), starts)


def _labels(word: str, alphabet: Alphabet) -> list[str]:
    labels = (token.label if token else form for token, form in stretches(word, alphabet, True))
    return [label for label in labels if codes_of(label, alphabet)]


def _spelled(labels: list[str], alphabet: Alphabet) -> tuple[int, ...]:
    return tuple(letter for label in labels for letter in codes_of(label, alphabet))
