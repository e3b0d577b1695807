"""Rebuild the network that finds corrections. It needs PyTorch, and half an hour on one core.

usage: python packaging/build_corrections.py FOLDER

FOLDER is as for build_starter.py.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from training.corrections.fitting import train
from training.corrections.pages import Corrected
from training.corrections.stock import (
    Word,
    cursive_word,
    drawn_leaf,
    drawn_word,
    real_leaf,
    real_word,
)
from training.facsimile import PAGES, facsimile_lines
from uncial.cores import keep_freed_memory
from uncial.corrections.network import WEIGHTS
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.model_file import load_model

LEAVES, WORDS, STEPS = 120, 3000, 11_000
REAL_LEAVES, REAL_WORDS = 0.55, 0.3


def maker(folder: Path, lines: list[LabelledLine]) -> Callable[[np.random.Generator], Corrected]:
    random, model = np.random.default_rng(0), load_model()

    def word(letters: int) -> Word:
        is_real = random.random() < REAL_WORDS
        return real_word(random, letters, lines) if is_real else drawn_word(random, letters)

    real = [real_leaf(folder / f"{name}.jpg", model) for name in PAGES]
    drawn = [drawn_leaf(random) for _ in range(LEAVES)]
    words = (
        [word(random.choice([1, 2], p=[0.7, 0.3])) for _ in range(WORDS)],
        [word(int(random.integers(3, 10))) for _ in range(WORDS // 2)],
        [drawn_word(random, int(random.integers(2, 12)), False) for _ in range(WORDS // 10)]
        + [cursive_word(random) for _ in range(WORDS // 10)],
    )

    def make(random: np.random.Generator) -> Corrected:
        leaves = real if random.random() < REAL_LEAVES else drawn
        return Corrected(leaves[random.integers(len(leaves))], words, random)

    return make


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    keep_freed_memory()
    train(maker(Path(sys.argv[1]), facsimile_lines(Path(sys.argv[1]))), STEPS, WEIGHTS)
