"""An edition chooses which letters of a reading to learn from. It never supplies one."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.alignment.locate import Index
from uncial.arrays import Array
from uncial.collation.edition import Edition, code_of
from uncial.learning.self_teaching import ReadLine

# So many lines are looked for together.
BLOCK = 24
# A block is found if its exact runs hold so many letters, and this share of it then agrees.
FEWEST_SHARED, LEAST_AGREEMENT = 20, 0.5
# A shorter run of agreeing letters may be chance.
SHORTEST_RUN = 3


class Agreement:
    """A `Chooser` of the letters that agree with the edition where the page is found in it."""

    def __init__(self, edition: Edition) -> None:
        self._edition, self._index = edition, Index(edition.letters)

    def __call__(self, lines: Sequence[ReadLine], share: float) -> list[Array]:
        blocks = np.array_split(np.arange(len(lines)), max(1, round(len(lines) / BLOCK)))
        return [x for block in blocks for x in self._of_block([lines[at] for at in block])]

    def _of_block(self, lines: Sequence[ReadLine]) -> list[Array]:
        alphabet = self._edition.alphabet
        spelled = [alphabet.spelled_out(x) for line in lines for x in line.decoded.labels]
        text = "".join(code_of(label, alphabet) for labels in spelled for label in labels)
        owners = np.repeat(np.arange(len(spelled)), list(map(len, spelled)))
        agrees = np.bincount(owners, ~self._agreeing(text), len(spelled)) == 0
        return np.split(agrees, np.cumsum([len(line.decoded.labels) for line in lines])[:-1])

    def _agreeing(self, text: str) -> Array:
        agrees = np.zeros(len(text), bool)
        for chain in self._index.chains(text)[:1]:
            first, last = chain.runs[0], chain.runs[-1]
            # The edition spells out what the scribe abbreviates.
            start, stop = first.to - 1.1 * first.at, last.to + 1.1 * (len(text) - last.at)
            passage = self._edition.letters[max(int(start), 0) : int(stop)]
            for at, _, length in Levenshtein.opcodes(text, passage).as_matching_blocks():
                agrees[at : at + length] = length >= SHORTEST_RUN
            agrees &= chain.score >= FEWEST_SHARED and agrees.mean() >= LEAST_AGREEMENT
        return agrees
