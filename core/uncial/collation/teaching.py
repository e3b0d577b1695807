"""An edition chooses which letters of a reading to learn from. It never supplies one."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.locate import Index
from uncial.arrays import Array
from uncial.collation.edition import Edition, code_of

# So many lines are looked for together.
BLOCK = 24
# A block is found if its exact runs hold so many letters, and this share of it then agrees.
FEWEST_SHARED, LEAST_AGREEMENT = 20, 0.5
# A shorter run of agreeing letters may be chance.
SHORTEST_RUN = 3


class Agreement:
    """A `Guide`: it finds the lines in the edition, a block at a time."""

    def __init__(self, edition: Edition, optional: bool = False) -> None:
        self._edition, self._index = edition, Index(edition.letters)
        self.name, self.optional = edition.name, optional

    def agreeing(self, lines: Sequence[Sequence[str]]) -> list[Array]:
        found = []
        for block in _blocks(lines):
            text, owners = self._spelled(block)
            ends = np.cumsum([len(line) for line in block])
            found += np.split(np.bincount(owners, ~self._found(text), ends[-1]) == 0, ends[:-1])
        return found

    def _spelled(self, lines: Sequence[Sequence[str]]) -> tuple[str, Array]:
        """The letters in full, and for each the number of the glyph that it comes from."""
        alphabet = self._edition.alphabet
        spelled = [alphabet.spelled_out(x) for line in lines for x in line]
        text = "".join(code_of(label, alphabet) for labels in spelled for label in labels)
        return text, np.repeat(np.arange(len(spelled)), list(map(len, spelled)))

    def _found(self, text: str) -> Array:
        """Which of the letters agree."""
        agrees = np.zeros(len(text), bool)
        for chain in self._index.chains(text)[:1]:
            first, last = chain.runs[0], chain.runs[-1]
            # The edition spells out what the scribe abbreviates.
            start, stop = first.to - 1.1 * first.at, last.to + 1.1 * (len(text) - last.at)
            span = slice(max(int(start), 0), int(stop))
            steps = Levenshtein.opcodes(text, self._edition.letters[span])
            for at, _, length in steps.as_matching_blocks():
                agrees[at : at + length] = length >= SHORTEST_RUN
            agrees &= chain.score >= FEWEST_SHARED and agrees.mean() >= LEAST_AGREEMENT
        return agrees


def _blocks(lines: Sequence[Sequence[str]]) -> list[list[Sequence[str]]]:
    blocks = np.array_split(np.arange(len(lines)), max(1, round(len(lines) / BLOCK)))
    return [[lines[at] for at in block] for block in blocks]
