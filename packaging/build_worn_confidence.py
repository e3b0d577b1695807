"""Fit worn-confidence.npz, the confidence on pages that get a second look, to the mistakes that the
shipped starter and worn.npz make together on new worn lines. It takes about two minutes."""

import numpy as np

from training.command import arguments
from training.confidence import fit_confidence
from training.facsimile import PAGES, facsimile_lines
from training.line_mix import widths_of
from training.trials import texts_of
from training.worn_lines import WornMix
from training.worn_trials import worn_trial
from uncial.learning.drawn.letterforms import GREEK
from uncial.reading.model_file import load_model
from uncial.reading.second_look import for_hard_pages

TRIALS = 240

if __name__ == "__main__":
    given, model = arguments(__doc__), load_model()
    folder, alphabet = given.data / "sinaiticus", model.alphabet
    real = facsimile_lines(folder)
    mix = WornMix(given.data, real, widths_of(real, alphabet), alphabet)
    # The corpus lacks these pages.
    lines = (line for name in PAGES for line in texts_of(folder, name, alphabet))
    text = tuple(label for line in lines for label in line if label in GREEK)
    trials = [worn_trial(mix, text, model, np.random.default_rng(at)) for at in range(TRIALS)]
    np.savez(given.out, **fit_confidence(for_hard_pages(model), trials))  # type: ignore[arg-type]
