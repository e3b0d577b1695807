"""Train the network that finds a corrector's signs, signs.npz. It takes 15 minutes on one core."""

from functools import partial

import numpy as np

from training.command import arguments, train_to
from training.corrections import signs
from training.corrections.stock import drawn_word
from uncial.networks.training import Recipe
from uncial.reading.model_file import load_model

STEPS, DRAWN_LINES, WORDS, REAL = 8000, 600, 1000, 0.75
LEARNED_FROM = "Drawn signs, on drawn lines and the facsimile."

if __name__ == "__main__":
    given, random, model = arguments(__doc__, STEPS), np.random.default_rng(0), load_model()
    photographs = sorted((given.data / "sinaiticus").glob("*.jpg"))
    real = [band for path in photographs for band in signs.real_bands(path, model)]
    drawn = [signs.drawn_band(random) for _ in range(DRAWN_LINES)]
    words = [drawn_word(random, int(random.choice([1, 1, 2, 3]))) for _ in range(WORDS)]

    def band(random: np.random.Generator) -> signs.Band:
        bands = real if random.random() < REAL else drawn
        return bands[random.integers(len(bands))]

    batches = partial(signs.batches, band, words)
    train_to(given.out, signs.new_network(), Recipe(given.steps), batches, LEARNED_FROM)
