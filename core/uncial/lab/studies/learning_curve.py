"""How accuracy grows with the examples of each letter."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import PRESETS, Method
from uncial.lab.evaluation import Split, folds_of, places_within, predictions, split_unit
from uncial.lab.studies import Plan
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, ticking
from uncial.reports.content import Curves, Report, Spread, Table

EXAMPLES = 1, 2, 4, 8, 16, 32, 64, 128
MOST_TESTED = 2000
METHODS = {
    "best settings": Method(),
    "the same without added examples": Method(augment=()),
    "1D-SVD of resized pixels, hinge-loss SVM": replace(PRESETS["kajenski-1d"], frame="resized"),
}


def run(letters: LetterSet, plan: Plan, progress: Progress) -> Report:
    commonest = np.unique(letters.labels, return_counts=True)[1].max()
    sizes = [n for n in EXAMPLES if n == 1 or n <= 0.8 * commonest]
    shares, totals = defaultdict(list), defaultdict(list)
    for turn, seed in enumerate(plan.seeds):
        random, (pool, test) = np.random.default_rng(seed), folds_of(letters, seed)[0]
        test, places = (
            random.permutation(test)[:MOST_TESTED],
            places_within(letters.labels[pool], random),
        )
        for size in sizes:
            split = Split(pool[places < size], test)
            totals[size].append(len(split.train))
            share = (turn + size / 2 / sizes[-1]) / plan.splits
            for title, method in METHODS.items():
                with ticking(progress, share, f"Learning from {size} of each letter"):
                    read = predictions(letters, split, LetterClassifier(method, random_state=seed))
                shares[title, size].append((read == letters.labels[test]).mean())
    series = {x: {float(n): Spread.of(shares[x, n], 100) for n in sizes} for x in METHODS}
    rows = [(n, round(np.mean(totals[n])), *(series[x][n] for x in METHODS)) for n in sizes]
    header = "examples per letter", "in all", *(f"{title}, %" for title in METHODS)
    note = (
        f"Each split sets a fifth aside, by {split_unit(letters)}, and draws the examples from the"
        " rest. A letter that has fewer gives all it has."
    )
    parts = [
        Table("accuracy", "Accuracy", header, rows),
        Curves("curve", "Learning curve", "examples per letter", "accuracy, %", series, True),
    ]
    return Report("Accuracy against examples per letter", [note], parts)
