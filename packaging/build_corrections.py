"""Train the network that finds corrections, corrections.npz. It takes 50 minutes on one core."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from training.command import arguments, train_to
from training.corrections import fitting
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
from uncial.learning.labelled_lines import LabelledLine
from uncial.networks.training import Recipe
from uncial.reading.model_file import load_model

LEAVES, WORDS, STEPS = 120, 3000, 11_000
REAL_LEAVES, REAL_WORDS = 0.55, 0.3
LEARNED_FROM = "Drawn corrections, on drawn pages and the facsimile."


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
    given = arguments(__doc__, STEPS)
    pages = given.data / "sinaiticus"
    batches = partial(fitting.batches, maker(pages, facsimile_lines(pages)))
    train_to(given.out, fitting.new_network(), Recipe(given.steps), batches, LEARNED_FROM)
