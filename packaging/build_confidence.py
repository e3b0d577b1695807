"""Fit confidence.npz, which serves the models that have none of their own: those trained from
nothing. Each page of the facsimile is worn in many ways, and read by a model that learned from the
other four, and so are lines by made-up scribes. It takes about five minutes."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from training.command import arguments
from training.confidence import confidence_layers, outcomes
from training.facsimile import PAGES, facsimile_lines
from training.trials import trials_for
from uncial.cores import allow_forks
from uncial.learning.training import Settings, train
from uncial.reading.model_file import load_model


def main(folder: Path, out: Path) -> None:
    starter, lines, found = load_model(), facsimile_lines(folder), []
    for name in PAGES:
        # The learned features have seen some of these pages.
        model = train([x for x in lines if x.page != name], starter.alphabet, Settings("gradients"))
        model = replace(model, language=starter.language)
        found += outcomes(model, trials_for(model, folder, [name], share=0.4))
    np.savez(out, **confidence_layers(found))  # type: ignore[arg-type]


if __name__ == "__main__":
    given = arguments(__doc__)
    allow_forks()
    main(given.data / "sinaiticus", given.out)
