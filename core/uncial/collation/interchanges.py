"""What stands for what in a word that is spelled otherwise."""

from functools import lru_cache
from typing import NamedTuple

from uncial.document.alphabet import Alphabet
from uncial.document.spelling import itacisms

# Prices, where any other change of a letter costs 1.
COMMON, RARER = 0.4, 0.6


class Interchange(NamedTuple):
    """The scribe has `written` these letters for the `expected` ones. Either may be empty."""

    written: str
    expected: str
    is_itacism: bool = False

    def __str__(self) -> str:
        if self.written and self.expected:
            return f"{self.written} for {self.expected}"
        return f"adds {self.written}" if self.written else f"omits {self.expected}"


def interchanges(text: str, expected: str, alphabet: Alphabet) -> tuple[Interchange, ...]:
    """In their order. An itacism is of whole vowels: Ι for ΕΙ, and not an omitted Ε."""
    vowels = _prices(itacisms(alphabet), itacisms(alphabet, rarer=True))
    best: dict[tuple[int, int], tuple[float, tuple[Interchange, ...]]] = {(0, 0): (0.0, ())}
    for at in range(len(text) + 1):
        for to in range(len(expected) + 1):
            cost, steps = best[at, to]
            own, wanted = text[at : at + 1], expected[to : to + 1]
            options = [
                (Interchange(own, wanted), float(own != wanted)),
                (Interchange(own, ""), 1.0),
                (Interchange("", wanted), 1.0),
                *(x for x in vowels if text.startswith(x[0].written, at)),
            ]
            for step, price in options:
                end = at + len(step.written), to + len(step.expected)
                is_new = end not in best or cost + price < best[end][0]
                if is_new and expected.startswith(step.expected, to):
                    best[end] = cost + price, (*steps, step)
    return tuple(x for x in best[len(text), len(expected)][1] if x.written != x.expected)


@lru_cache
def _prices(
    common: tuple[tuple[str, ...], ...], every: tuple[tuple[str, ...], ...]
) -> list[tuple[Interchange, float]]:
    prices = {
        Interchange(one, other, True): price
        for groups, price in ((every, RARER), (common, COMMON))
        for group in groups
        for one in group
        for other in group
        if one != other
    }
    return list(prices.items())
