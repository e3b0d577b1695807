"""Align a column's letters with the edition's words."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from uncial.alignment.locate import Chain
from uncial.collation.conventions import Conventions, Form
from uncial.collation.edition import Edition
from uncial.collation.witness import Witness
from uncial.progress import tick

# Prices, where a wrong letter costs 1. One long gap is likelier than several short ones.
GAP, GAP_LETTER, ALTERED_WORD, ODD_BREAK, NO_OVERLINE = 1.0, 0.35, 0.35, 0.3, 0.3
MOST_LETTERS_GAINED = 4
# Letters times words. More than this between two agreements is one replaced passage.
LARGEST_BLOCK = 30_000
SLACK, _MARGIN = 25, 2

# The letters in a range that start words, as far as can be told without the edition.
Divide = Callable[[range], set[int]]


class Pair(NamedTuple):
    """Some letters of a column, aligned with the edition's `words`. `form` is how the one word
    would be written here, if the `letters` are taken for it. Otherwise either side may be empty."""

    letters: range
    words: range
    form: str = ""


class _Step(NamedTuple):
    cost: float
    word: int = 0
    at: int = 0
    form: str = ""
    before: "_Step | None" = None


_NEVER = _Step(math.inf)


class Aligner:
    def __init__(
        self, witness: Witness, edition: Edition, conventions: Conventions, divide: Divide
    ) -> None:
        self._witness, self._edition, self._conventions = witness, edition, conventions
        self._divide = divide

    def pairs(self, letters: range, chain: Chain, slack: int = SLACK) -> list[Pair]:
        """Pair all these `letters` of the column with the edition's words, in order.

        The `chain` counts from the first of them, and says to within `slack` letters where they
        start and end. The edition's text before and after, even within a word, is out of sight and
        not omitted.
        """
        edition, head, tail = self._edition, chain.runs[0], chain.runs[-1]
        at, word = letters.start, edition.word_at(head.to - head.at - slack)
        pairs: list[Pair] = []
        for anchor in self._anchors(letters.start, chain):
            if anchor.letters.start >= at and anchor.words.start >= word:
                block = range(at, anchor.letters.start), range(word, anchor.words.start)
                pairs += [*self._block(*block, not pairs, False), anchor]
                at, word = anchor.letters.stop, anchor.words.stop
        last = edition.word_at(tail.to + len(letters) - tail.at + slack)
        rest = range(at, letters.stop), range(word, max(word, last + 1))
        return pairs + self._block(*rest, not pairs, True)

    def _anchors(self, offset: int, chain: Chain) -> Iterator[Pair]:
        """The words well inside the runs. Those at their ends may share in a difference."""
        edition = self._edition
        for run in chain.runs:
            first = edition.word_at(run.to + _MARGIN - 1) + 1
            for word in range(first, edition.word_at(run.to + run.length - _MARGIN)):
                form, at = (
                    edition.spelled(word),
                    offset + run.at + int(edition.starts[word]) - run.to,
                )
                if self._witness.text.startswith(form, at):
                    yield Pair(range(at, at + len(form)), range(word, word + 1), form)

    def _block(self, letters: range, words: range, opens: bool, closes: bool) -> list[Pair]:
        if not letters and (opens or closes or not words):
            return []
        if len(letters) * len(words) > LARGEST_BLOCK:
            edge = words.stop if opens else words.start
            return [Pair(letters, range(edge, edge) if opens or closes else words)]
        starts, count = self._divide(letters), len(letters)
        odd = [0.0, *(ODD_BREAK * (at not in starts) for at in letters[1:]), 0.0]
        matched, best = [_NEVER] * (count + 1), _NEVER
        apart = matched[:]
        for word in range(words.start, words.stop + 1):
            tick()
            if opens or word == words.start:
                matched[0] = _Step(0.0, word)
            # From here on `apart` holds the cheapest way to be in a gap at each letter.
            for at in range(count + 1):
                if at and apart[at - 1].cost + GAP_LETTER < apart[at].cost:
                    apart[at] = apart[at - 1]._replace(cost=apart[at - 1].cost + GAP_LETTER)
                if matched[at].cost + GAP < apart[at].cost:
                    apart[at] = _Step(matched[at].cost + GAP, before=matched[at])
            reached = [
                step if step.cost <= gap.cost else _Step(gap.cost, word, at, "", gap.before)
                for at, (step, gap) in enumerate(zip(matched, apart, strict=True))
            ]
            if word == words.stop or closes:
                best = reached[-1] if reached[-1].cost < best.cost else best
            if word == words.stop:
                break
            matched = self._after(word, letters, reached, odd, opens, closes)
            omitted = GAP_LETTER * len(self._edition.spelled(word))
            apart = [gap._replace(cost=gap.cost + omitted) for gap in apart]
        pairs = []
        while before := best.before:
            span = range(letters.start + before.at, letters.start + best.at)
            pairs.append(Pair(span, range(before.word, best.word), best.form))
            best = before
        return pairs[::-1]

    def _after(
        self,
        word: int,
        letters: range,
        reached: list[_Step],
        odd: list[float],
        opens: bool,
        closes: bool,
    ) -> list[_Step]:
        """For each letter, the cheapest way to end this word just before it."""
        text, count = self._witness.text[letters.start : letters.stop], len(letters)
        steps = [_NEVER] * (count + 1)
        for form in self._conventions.forms(self._edition.spelled(word), self._edition.words[word]):
            size = len(form.letters)
            reach = 1 if form.is_contracted else MOST_LETTERS_GAINED
            for at, step in enumerate(reached[:-1]):
                stops = range(at + max(size - reach, 1), min(at + size + reach, count) + 1)
                options = [(stop, form.letters) for stop in stops]
                if opens and not at:
                    options += [
                        (stop, form.letters[-n:])
                        for n in range(1, size)
                        for stop in range(max(n - 1, 1), min(n + 1, count) + 1)
                    ]
                if closes:
                    sizes = range(max(count - at - 1, 1), min(count - at + 2, size))
                    options += [(count, form.letters[:n]) for n in sizes]
                if opens and closes and not at:
                    options += [
                        (count, form.letters[n : n + count]) for n in range(1, size - count)
                    ]
                for stop, expected in options:
                    wrong = Levenshtein.distance(text[at:stop], expected)
                    if wrong >= max(len(expected), 2):
                        continue
                    cost = step.cost + wrong + odd[at] / 2 + odd[stop] / 2
                    if wrong:
                        # Two words that were run together are rarely one altered word.
                        cost += ALTERED_WORD + ODD_BREAK * odd[at + 1 : stop].count(0) / 2
                        if len(expected) < size:
                            # Part of a word can be matched in many ways; a known habit decides.
                            cost += ODD_BREAK * (
                                not self._conventions.spelling(text[at:stop], expected)
                            )
                    if form.is_contracted and cost < steps[stop].cost:
                        cost += self._price(form, letters[at:stop], wrong, word)
                    if cost < steps[stop].cost:
                        steps[stop] = _Step(cost, word + 1, stop, expected, step)
        return steps

    def _price(self, form: Form, letters: range, wrong: int, word: int) -> float:
        """Of taking these letters for a contraction. Its overline may have faded."""
        if self._witness.is_overlined(letters.start, letters.stop):
            return 0.0
        if form.is_numeral:
            return math.inf if wrong or len(self._edition.spelled(word)) < 4 else GAP
        return NO_OVERLINE + wrong / 2
