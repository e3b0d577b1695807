"""Choosing what to learn from, so that thousands of examples take no longer than hundreds."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from uncial.arrays import Array
from uncial.survey.scripts.pieces import WIDTH, Example, windows

MOST_LINES, MOST_PIECES = 1000, 6000
# Windows to learn from overlap, which makes more of few lines.
STEP = WIDTH // 4


def in_turns(examples: Sequence[Example], seed: int) -> list[Example]:
    """Shuffled, and then one of each group in turn, so that the first few show many hands."""
    shuffled = [examples[at] for at in np.random.default_rng(seed).permutation(len(examples))]
    met, turns = Counter[str](), []
    for example in shuffled:
        turns.append(met[example.group])
        met[example.group] += 1
    return [shuffled[at] for at in np.argsort(turns, kind="stable")]


def training_pieces(strips: Sequence[Sequence[Array]], seed: int) -> tuple[Array, Array]:
    """From each script's strips: pieces, and the number of the script of each."""
    random = np.random.default_rng(seed)
    chosen = []
    for own in strips:
        pieces = np.concatenate([windows(strip, STEP) for strip in own])
        chosen.append(pieces[random.permutation(len(pieces))[: -(-MOST_PIECES // len(strips))]])
    return np.concatenate(chosen), np.repeat(np.arange(len(chosen)), [len(x) for x in chosen])
