"""Sutradhar's comparison of vectorisations, with one network and with a cascade of them."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import PRESETS, Method
from uncial.lab.evaluation import Split, places_within, predictions
from uncial.lab.studies import Plan
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, ticking
from uncial.reports.content import Bars, Report, Spread, Table, matrix

MOST_TRAINED, MOST_TESTED = 16, 50
VECTORISATIONS = {
    "pixels by rows": "pixels:rows",
    "pixels by columns": "pixels:columns",
    "singular vectors": "singular",
    "row correlation": "correlation:rows",
    "column correlation": "correlation:columns",
}
BEST = "Uncial's best settings"
NOTES = [
    f"Each split trains on four fifths of each letter but at most {MOST_TRAINED}, and tests up to"
    f" {MOST_TESTED} of the rest. Letters are binary, in the top left of a padded frame; each"
    " network has 32 hidden units.",
    "Sutradhar (2018) has 61.4% for pixels by columns, 65.9% for singular vectors and 76.1% for"
    " those in a cascade, on one split of 16 + 4 cleanly cut examples of each of 22 letters, with"
    " groups chosen from the test results. Here the groups are chosen within the training letters,"
    " crops keep what their neighbours leave in them, and common letters weigh more in the test.",
]


def _split(labels: Array, seed: int) -> Split:
    places = places_within(labels, np.random.default_rng(seed))
    _, kinds, counts = np.unique(labels, return_inverse=True, return_counts=True)
    trained = np.clip(counts * 4 // 5, 1, MOST_TRAINED)[kinds]
    is_tested = (places >= trained) & (places < trained + MOST_TESTED)
    return Split(np.flatnonzero(places < trained), np.flatnonzero(is_tested))


def run(letters: LetterSet, plan: Plan, progress: Progress) -> Report:
    methods = {
        (title, way): replace(PRESETS["sutradhar"], features=(feature,), cascade=way == "cascaded")
        for title, feature in VECTORISATIONS.items()
        for way in ("flat", "cascaded")
    } | {(BEST, "flat"): Method()}
    splits = {seed: _split(letters.labels, seed) for seed in plan.seeds}
    read, groups = defaultdict(list), []
    for done, (key, method) in enumerate(methods.items()):
        for seed, split in splits.items():
            letter_classifier = LetterClassifier(method, random_state=seed)
            with ticking(progress, done / len(methods), f"Trying {', '.join(key)}"):
                read[key].append(predictions(letters, split, letter_classifier))
            if method == PRESETS["sutradhar"]:
                stages = (
                    " ".join(letter_classifier.classes_[group])
                    for group in letter_classifier.classifier_.groups_
                )
                groups.append((seed, " | ".join(stages)))
    truths = [letters.labels[split.test] for split in splits.values()]
    shares = {
        key: Spread.of([(x == truth).mean() for x, truth in zip(each, truths, strict=True)], 100)
        for key, each in read.items()
    }
    ways = "flat", "cascaded"
    rows = [(x, *(shares.get((x, way), "") for way in ways)) for x in (*VECTORISATIONS, BEST)]
    series = {way: {title: shares[title, way] for title in VECTORISATIONS} for way in ways}
    parts = [
        Table("accuracy", "Accuracy", ("vectorisation", "flat, %", "cascaded, %"), rows),
        Bars("accuracy-bars", "Flat and cascaded", "accuracy, %", series),
        Table("groups", "The cascade's groups for singular vectors", ("seed", "in order"), groups),
        matrix(
            "confusion",
            "Confusions over all splits: singular vectors, cascaded",
            np.concatenate(truths),
            np.concatenate(read["singular vectors", "cascaded"]),
        ),
    ]
    return Report("Vectorisations and the cascade", NOTES[:], parts)
