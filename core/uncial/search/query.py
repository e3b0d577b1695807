"""What was typed, as the spellings that would answer it."""

from dataclasses import dataclass
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.spelling import itacisms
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


@dataclass(frozen=True)
class Query:
    text: str
    length: int
    edges: tuple[Edge, ...]

    @classmethod
    def of(cls, typed: str, alphabet: Alphabet, with_itacisms: bool = False) -> "Query":
        """Accents, case, spaces and punctuation count for nothing. Text in plain Latin letters
        that the alphabet does not have is taken as its keys."""
        if typed.isascii() and not is_written_in(typed, alphabet):
            typed = alphabet.in_script(typed)
        labels = [
            token.label if token else form for token, form in stretches(typed, alphabet, True)
        ]
        labels = [label for label in labels if codes_of(label, alphabet)]
        letters = _spelled(labels, alphabet)
        if not letters:
            raise UncialError("There are no letters to search for.")
        if len(letters) > LONGEST_QUERY:
            raise UncialError(f"A query has at most {LONGEST_QUERY} letters.")
        swaps = [
            (one, other, _RESPELLED)
            for group in itacisms(alphabet) * with_itacisms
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
        return cls("".join(labels), len(letters), tuple(sorted(edges, key=lambda x: x.stop)))


def _spelled(labels: list[str], alphabet: Alphabet) -> tuple[int, ...]:
    return tuple(letter for label in labels for letter in codes_of(label, alphabet))
