"""Pairing a text that is divided into words with the edition's words."""

import math
import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein, Prefix

from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition

# Prices, in words. One run of omitted or added words is likelier than several.
RUN, WORD, SPELLED, DIVIDED, ALTERED, UNLIKE, LOST = 0.5, 0.6, 0.05, 0.1, 0.5, 1.1, 0.001
# Two spellings of one word are at least so alike, unless one is contracted or very short.
LEAST_ALIKE = 0.4
_PAIRED, _ADDED, _OMITTED = range(3)
_ARTICLE = re.compile("Ο|Η|ΟΙ|ΑΙ|Τ(?:Ο[ΥΝ]?|Ο[ΙΥ]Ϲ|Ω[ΝΙ]?|Η[ϹΝΙ]?|ΑΙ?Ϲ|Α)")
_PREPOSITION = re.compile("ΕΝ|Ε?ΙϹ|Ε[ΚΞ]|ΕΠΙ?|[ΑΥ]ΠΟ?|ΠΡΟϹ?|ΔΙΑ?|(?:ΚΑΤ|ΜΕΤ|ΠΑΡ)Α?|ΠΕΡΙ|ΥΠΕΡ|ϹΥΝ")
_ENDING = re.compile("(?:[ΑΕΗΙΟΥΩ]{0,2}(?:[ΝϹ]|ϹΙΝ?)?)")


class Link(NamedTuple):
    """Positions among the `written` words, and the edition's `words` that they stand for. With a
    `form`, they are taken for that; if they `agree`, they differ from it in spelling at most."""

    written: range
    words: range
    form: str = ""
    agrees: bool = False


class Wording:
    def __init__(self, edition: Edition, conventions: Conventions) -> None:
        self._edition, self._conventions = edition, conventions
        self.is_same = lru_cache(maxsize=100_000)(self._is_same)
        self._nearest = lru_cache(maxsize=100_000)(self._nearest_form)

    def links(
        self,
        written: Sequence[str],
        words: Sequence[int],
        overlined: Collection[int] = (),
        lacunae: Collection[int] = (),
    ) -> list[Link]:
        """Pair all the `written` words with the edition's `words`, in order.

        `overlined` are the positions of contractions. Before a position in `lacunae`, any number of
        the edition's words may be lost. `words` may skip some, which are then omitted or lost too.
        """
        if not words:
            return [Link(range(len(written)), range(0))] if written else []
        spelled = [(self._edition.spelled(x), self._edition.words[x]) for x in words]
        # For each place and last step: the cost, and the place and step before.
        never: tuple[float, int, int, int] = math.inf, 0, 0, 0
        best = [[[never] * 3 for _ in range(len(words) + 1)] for _ in range(len(written) + 1)]
        best[0][0][_PAIRED] = 0.0, 0, 0, _PAIRED

        def offer(at: int, to: int, step: int, way: tuple[float, int, int, int]) -> None:
            if way[0] < best[at][to][step][0] - 1e-9:
                best[at][to][step] = way

        for at in range(len(written) + 1):
            for to in range(len(words) + 1):
                costs = [way[0] for way in best[at][to]]
                cost = min(costs)
                here = at, to, costs.index(cost)
                if at < len(written):
                    offer(at + 1, to, _ADDED, (cost + RUN + WORD, *here))
                    offer(at + 1, to, _ADDED, (costs[_ADDED] + WORD, at, to, _ADDED))
                if to < len(words):
                    run, word = (0.0, LOST) if at in lacunae else (RUN, WORD)
                    offer(at, to + 1, _OMITTED, (cost + run + word, *here))
                    offer(at, to + 1, _OMITTED, (costs[_OMITTED] + word, at, to, _OMITTED))
                if at == len(written) or to == len(words):
                    continue
                price = self._nearest(written[at], *spelled[to], at in overlined)[0]
                offer(at + 1, to + 1, _PAIRED, (cost + price, *here))
                for own, printed in ((1, 2), (2, 1)) if price else ():
                    if at + own > len(written) or to + printed > len(words):
                        continue
                    one = "".join(written[at : at + own])
                    other = "".join(x for x, _ in spelled[to : to + printed])
                    is_whole = words[to + printed - 1] == words[to] + printed - 1
                    is_whole &= not (own > 1 and at + 1 in lacunae)
                    if is_whole and one[0] == other[0] and self._is_redivided(one, other):
                        offer(at + own, to + printed, _PAIRED, (cost + DIVIDED, *here))
        links: list[Link] = []
        at, to = len(written), len(words)
        step = min(range(3), key=lambda x: best[at][to][x][0])
        edges = [*words, words[-1] + 1]
        while at or to:
            _, last_at, last_to, last_step = best[at][to][step]
            start = edges[last_to]
            link = Link(range(last_at, at), range(start, edges[to] if at == last_at else start))
            if step == _PAIRED:
                link = self._paired(written, link.written, words[last_to:to], overlined)
                if link.words.stop < edges[to]:
                    links.append(Link(range(at, at), range(link.words.stop, edges[to])))
            links.append(link)
            at, to, step = last_at, last_to, last_step
        return _in_runs(links[::-1])

    def _paired(
        self, written: Sequence[str], own: range, words: Sequence[int], overlined: Collection[int]
    ) -> Link:
        edition, span = self._edition, range(words[0], words[-1] + 1)
        if len(own) + len(span) > 2:
            return Link(own, span, "".join(map(edition.spelled, span)), True)
        word = edition.spelled(words[0]), edition.words[words[0]]
        price, form = self._nearest(written[own[0]], *word, own[0] in overlined)
        return Link(own, span, form, price <= SPELLED)

    def agrees(self, text: str, word: int, is_overlined: bool) -> bool:
        spelled = self._edition.spelled(word)
        return text == spelled or (
            self._nearest(text, spelled, self._edition.words[word], is_overlined)[0] <= SPELLED
        )

    def _nearest_form(
        self, text: str, letters: str, printed: str, is_overlined: bool
    ) -> tuple[float, str]:
        """The price of taking the text for this word, and how the word would then be written."""
        forms = self._conventions.forms(letters, printed)
        if any(x.letters == text and (is_overlined or not x.is_numeral) for x in forms):
            return 0.0, text
        plain = [x.letters for x in forms if not x.is_contracted]
        if same := next((x for x in plain if self.is_same(text, x)), ""):
            return SPELLED, same
        short = (x.letters for x in forms if is_overlined and x.is_contracted and not x.is_numeral)
        form = max([plain[0], *short], key=lambda x: Levenshtein.normalized_similarity(text, x))
        return ALTERED + UNLIKE * Levenshtein.normalized_distance(text, form), form

    def _is_same(self, one: str, other: str) -> bool:
        """Whether they are one word, but for spelling."""
        if one == other:
            return True
        is_near = (
            len(one + other) < 7 or Levenshtein.normalized_similarity(one, other) >= LEAST_ALIKE
        )
        return is_near and bool(self._conventions.spelling(one, other))

    def _is_redivided(self, one: str, other: str) -> bool:
        """A short word that is added or omitted must not pass for a doubled or movable letter."""
        return one == other or (
            abs(len(one) - len(other)) <= 2 and self._conventions.spelling(one, other) == "crasis"
        )


def _in_runs(links: Sequence[Link]) -> list[Link]:
    """With neighbouring additions as one, and omissions likewise."""
    runs: list[Link] = []
    for link in links:
        last = runs[-1] if runs else None
        if last and not (last.form or link.form) and bool(last.written) == bool(link.written):
            written = range(last.written.start, link.written.stop)
            runs[-1] = Link(written, range(last.words.start, link.words.stop))
        else:
            runs.append(link)
    return runs


def go_together(first: tuple[str, str], second: tuple[str, str]) -> bool:
    """Whether two neighbouring changes of a word are one change of case or number, as τον λογον is
    for τους λογους. Each is the word as written and as expected."""
    leads = _is_inflected(*first) or all(map(_PREPOSITION.fullmatch, first))
    return leads and _is_inflected(*second)


def _is_inflected(one: str, other: str) -> bool:
    if _ARTICLE.fullmatch(one) and _ARTICLE.fullmatch(other):
        return True
    stem = Prefix.similarity(one, other)
    return stem > 0 and all(_ENDING.fullmatch(x[stem:]) for x in (one, other))
