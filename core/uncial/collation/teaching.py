"""Use an edition to choose which letters of a reading to learn from. It never supplies a letter."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.broken_lines import plain_lines
from uncial.alignment.identifying import SURE
from uncial.alignment.locate import Index
from uncial.arrays import Array
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Edition, code_of
from uncial.collation.identification import FragmentFinder
from uncial.collation.placing import LEAST_SHARED, LONG_LINE, MANY_LETTERS
from uncial.learning.own_labels import EditionMatch

# So many lines are looked for together.
BLOCK = 24
# A block is found if its exact runs hold so many letters, and this share of it then agrees.
FEWEST_SHARED, LEAST_AGREEMENT = 20, 0.5
# A shorter run of agreeing letters may be chance.
SHORTEST_RUN = 3
_DIFFERS, _AGREES, _SURPLUS = range(3)


class Agreement:
    """A `Guide` for self-training, which checks the lines that were read against an `edition`.

    It seeks them a block at a time, as whole lines or else as broken ones. If it is `optional`,
    pages that are not in the edition are still learned from.
    """

    def __init__(self, edition: Edition, optional: bool = False) -> None:
        self._edition, self._index = edition, Index(edition.letters)
        self._finder = FragmentFinder(edition, Conventions(edition.alphabet))
        self.name, self.optional = edition.name, optional

    def verdicts(self, lines: Sequence[Sequence[str]]) -> list[EditionMatch]:
        found: list[EditionMatch] = []
        for block in _blocks(lines):
            text, owners = self._spelled(block)
            ends, verdicts = np.cumsum([len(line) for line in block]), self._verdicts(text)
            if not (verdicts == _AGREES).any() and self._may_be_broken(text, len(block)):
                verdicts = self._as_broken([self._spelled([line])[0] for line in block])
            agrees, is_surplus = (
                np.split(np.bincount(owners, verdicts != verdict, ends[-1]) == 0, ends[:-1])
                for verdict in (_AGREES, _SURPLUS)
            )
            found += map(EditionMatch, agrees, is_surplus)
        return found

    def _spelled(self, lines: Sequence[Sequence[str]]) -> tuple[str, Array]:
        """The letters in full, and for each the number of the glyph that it comes from."""
        alphabet = self._edition.alphabet
        spelled = [alphabet.spelled_out(x) for line in lines for x in line]
        text = "".join(code_of(label, alphabet) for labels in spelled for label in labels)
        return text, np.repeat(np.arange(len(spelled)), list(map(len, spelled)))

    def _verdicts(self, text: str) -> Array:
        verdicts = np.full(len(text), _DIFFERS)
        for chain in self._index.chains(text)[:1]:
            first, last = chain.runs[0], chain.runs[-1]
            # The edition spells out what the scribe abbreviates.
            start, stop = first.to - 1.1 * first.at, last.to + 1.1 * (len(text) - last.at)
            span = slice(max(int(start), 0), int(stop))
            steps = Levenshtein.opcodes(text, self._edition.letters[span])
            runs = [x for x in steps.as_matching_blocks() if x.size >= SHORTEST_RUN]
            for run in runs:
                verdicts[run.a : run.a + run.size] = _AGREES
            for run, following in pairwise(runs):
                if following.b == run.b + run.size:
                    verdicts[run.a + run.size : following.a] = _SURPLUS
            if chain.score < FEWEST_SHARED or (verdicts == _AGREES).mean() < LEAST_AGREEMENT:
                verdicts[:] = _DIFFERS
        return verdicts

    def _may_be_broken(self, text: str, lines: int) -> bool:
        """Seeking broken lines is slow, and many long ones share some runs with their text."""
        if len(text) < max(MANY_LETTERS, LONG_LINE * lines):
            return True
        return any(x.score >= LEAST_SHARED * len(text) for x in self._index.chains(text))

    def _as_broken(self, lines: Sequence[str]) -> Array:
        """No letter is surplus, since it may be one of those that a torn edge has spoiled."""
        verdicts, letters = [np.full(len(line), _DIFFERS) for line in lines], self._edition.letters
        found = self._finder.identifier.placements(plain_lines(lines), least=SURE)
        if found and found[0].chance >= SURE:
            for own, line, tos in zip(verdicts, lines, found[0].lines, strict=True):
                shifts = [
                    to - at if to is not None and letters[to] == line[at] else None
                    for at, to in enumerate(tos)
                ]
                for shift, group in groupby(range(len(tos)), shifts.__getitem__):
                    if shift is not None and len(run := list(group)) >= SHORTEST_RUN:
                        own[run] = _AGREES
        return np.concatenate([np.zeros(0, int), *verdicts])


def _blocks(lines: Sequence[Sequence[str]]) -> list[list[Sequence[str]]]:
    blocks = np.array_split(np.arange(len(lines)), max(1, round(len(lines) / BLOCK)))
    return [[lines[at] for at in block] for block in blocks]
