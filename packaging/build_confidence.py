"""Refit how the evidence for a letter becomes its confidence. Do so after rebuilding the starter.

usage: python packaging/build_confidence.py FOLDER

FOLDER is as for build_starter.py. Each of its pages is worn in many ways, and read by a model that
learned from the other four; pages by made-up scribes are read by the starter.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein
from sklearn.neural_network import MLPClassifier

from build_starter import PAGES, facsimile_lines
from training.trial_pages import (
    Text,
    Trial,
    drawn,
    misplaced,
    photographed,
    restyled,
    with_faint_ends,
    with_losses,
    worn,
)
from uncial.alignment import matching
from uncial.arrays import Array
from uncial.cores import keep_freed_memory
from uncial.document.text import parse_transcription, read_text
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.learning.training import train
from uncial.reading.confidence import LAYER_NAMES, WEIGHTS
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.evidence import in_passage
from uncial.reading.first_reading import read_new_page
from uncial.reading.line_image import score
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, starter_path
from uncial.reading.reader import PageReader

TRIALS_OF_A_PAGE, DRAWN_TRIALS = 160, 200
NETWORKS, HIDDEN = 5, 24
# The share of the photographed trials that are left as they are.
UNWORN = 0.2


def transcribed(folder: Path, name: str, model: Model) -> Trial:
    grey, alphabet = load_for_reading(Source(folder / f"{name}.jpg")), model.alphabet
    lines = read_new_page(grey, name, alphabet, model, DEFAULT_CONTEXT)[0].main_lines
    texts = [
        x.labels for x in parse_transcription(read_text(folder / f"{name}.txt", alphabet), alphabet)
    ]
    alike = matching.similarities([[g.label for g in line.letters] for line in lines], texts)
    pairs = matching.in_order(alike - 0.15)
    empty = [replace(lines[at], glyphs=()) for at, _ in pairs]
    return photographed(grey, empty, [texts[at] for _, at in pairs])


def faults(read: list[str], text: Text) -> Array:
    """Per letter: whether it is wrong, and whether one is missing before it and after it."""
    wrong, missing = np.zeros(len(read), bool), np.zeros(len(read) + 1, bool)
    for edit in Levenshtein.editops(read, text):
        (missing if edit.tag == "insert" else wrong)[edit.src_pos] = True
    return np.column_stack([wrong, missing[:-1], missing[1:]])


def outcomes(
    trial: Trial, grey: Array, model: Model, random: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """The measures and the faults of each line, read with context and without."""
    reader = PageReader(Sheet.from_grey(grey, WORKING_PITCH))
    lines = [misplaced(line, random) for line in trial.lines]
    scores = score([reader.image(line) for line in lines], model)
    outputs = dict(zip((line.id for line in lines), scores, strict=True))
    for context in (DEFAULT_CONTEXT, 0)[: 1 + (random.random() < 0.4)]:
        found = reader.decoded(lines, outputs, model, context).values()
        measures = in_passage([evidence for _, evidence in found], bool(context))
        for (decoded, _), rows, text in zip(found, measures, trial.texts, strict=True):
            yield rows, faults(decoded.labels, text)


def examples(folder: Path, starter: Model) -> Iterator[tuple[Array, Array]]:
    random, labelled_lines, texts = np.random.default_rng(0), facsimile_lines(folder), []
    for name in PAGES:
        model = train([x for x in labelled_lines if x.page != name], starter.alphabet)
        model, page = replace(model, language=starter.language), transcribed(folder, name, starter)
        texts += page.texts
        for _ in range(TRIALS_OF_A_PAGE):
            trial = with_losses(with_faint_ends(restyled(page, random), random), random)
            is_worn = random.random() > UNWORN
            grey = worn(trial.ink, random) if is_worn else (200 * (1 - trial.ink)).astype(np.uint8)
            yield from outcomes(trial, grey, model, random)
    for _ in range(DRAWN_TRIALS):
        trial = with_losses(drawn(texts, random), random)
        yield from outcomes(trial, worn(trial.ink, random), starter, random)


def fit(measures: Array, wanted: Array) -> list[Array]:
    """The layers of one network that gives the mean log odds of several, which is steadier on hands
    unlike any here. The standardising of the measures is folded into the first."""
    mean, spread = measures.mean(axis=0), measures.std(axis=0)
    settings = {"alpha": 0.03, "batch_size": 1024, "learning_rate_init": 0.003, "tol": 5e-4}
    networks = [
        MLPClassifier((HIDDEN,), "tanh", random_state=seed, **settings).fit(
            (measures - mean) / spread, wanted
        )
        for seed in range(NETWORKS)
    ]
    hidden = np.hstack([network.coefs_[0] for network in networks]) / spread[:, None]
    hidden_bias = np.hstack([network.intercepts_[0] for network in networks]) - mean @ hidden
    output = np.vstack([network.coefs_[1] for network in networks]) / NETWORKS
    return [hidden, hidden_bias, output, np.mean([x.intercepts_[1] for x in networks], axis=0)]


def main(folder: Path) -> None:
    keep_freed_memory()
    found = examples(folder, load_model(starter_path()))
    measures, wanted = map(np.concatenate, zip(*found, strict=True))
    print(f"{len(wanted)} letters, {wanted[:, 0].mean():.0%} of them wrong")
    np.savez(WEIGHTS, **dict(zip(LAYER_NAMES, fit(measures, wanted), strict=True)))  # type: ignore[arg-type]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
