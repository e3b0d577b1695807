"""Sutradhar's comparison of vectorisations, with one network and with a cascade of them.

See S. Sutradhar, "Old English Characters Recognition Using Neural Networks", master's thesis
defence, Georgia Southern University, 2018.
"""

from collections import defaultdict
from dataclasses import replace

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import PRESETS, Method
from uncial.features.frames import Frame
from uncial.lab.evaluation import Split, places_within, predictions
from uncial.lab.studies import Plan
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, ticking
from uncial.reports.content import Bars, Plate, Report, Spread, Table, matrix

MOST_TRAINED, MOST_TESTED = 16, 4
VECTORISATIONS = {
    "pixels by rows": "pixels:rows",
    "pixels by columns": "pixels:columns",
    "singular vectors": "singular:1",
    "row correlation": "correlation:rows",
    "column correlation": "correlation:columns",
}
BEST = "Uncial's best settings"
NOTES = [
    f"Each split trains on four fifths of each letter but at most {MOST_TRAINED}, and tests up to"
    f" {MOST_TESTED} of the rest. Letters are binary and cleaned of stray ink, in the top left"
    " of a padded frame; each network has 32 hidden units.",
    "Sutradhar (2018) has 61.4% for pixels by columns, 65.9% for singular vectors and 76.1% for"
    " those in a cascade, on one split of 16 + 4 cleanly cut examples of each of 22 letters, with"
    " groups chosen from the test results. Here the groups are chosen within the training letters.",
    "His test has 88 letters, so chance alone moves each of his figures by about five points.",
]
# Of a letter's darkest ink, the share that is still ink; and of its main piece, the least that
# another must weigh, with ink near the middle counting most.
LEVEL, LEAST_PIECE = 0.5, 0.15
# A smaller image is enlarged before it is made binary.
SMALLEST_SIDE = 48


def cleaned(image: Array) -> Array:
    """Binary, and without specks or bits of neighbours, which would push it out of its corner."""
    if max(image.shape) < SMALLEST_SIDE:
        image = cv2.resize(image, None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC)
    middle = np.outer(*(np.hanning(side + 2)[1:-1] for side in image.shape))
    is_ink = image > LEVEL * image[middle >= 0.25 * middle.max()].max()
    pieces = cv2.connectedComponents(is_ink.astype(np.uint8))[1].astype(int)
    weights = np.bincount(pieces.ravel(), (is_ink * middle**4).ravel())
    return np.asarray((weights > LEAST_PIECE * weights.max())[pieces], np.float32)


def _split(labels: Array, seed: int) -> Split:
    places = places_within(labels, np.random.default_rng(seed))
    _, kinds, counts = np.unique(labels, return_inverse=True, return_counts=True)
    trained = np.clip(counts * 4 // 5, 1, MOST_TRAINED)[kinds]
    is_tested = (places >= trained) & (places < trained + MOST_TESTED)
    return Split(np.flatnonzero(places < trained), np.flatnonzero(is_tested))


def _frames_shown(letters: LetterSet, clean: LetterSet) -> Plate:
    labels, firsts = (x[:12] for x in np.unique(letters.labels, return_index=True))
    rows = [
        list(Frame("corner", True).fit(x.images).frames(x.images[firsts])) for x in (letters, clean)
    ]
    return Plate("frames", "Frames before and after cleaning", labels.tolist(), rows)


def run(letters: LetterSet, plan: Plan, progress: Progress) -> Report:
    methods = {
        (title, way): replace(PRESETS["sutradhar"], features=(feature,), cascade=way == "cascaded")
        for title, feature in VECTORISATIONS.items()
        for way in ("flat", "cascaded")
    } | {(BEST, "flat"): Method()}
    splits = {seed: _split(letters.labels, seed) for seed in plan.seeds}
    read, groups = defaultdict(list), []
    clean = replace(letters, images=np.array([cleaned(x) for x in letters.images]))
    for done, (key, method) in enumerate(methods.items()):
        for seed, split in splits.items():
            letter_classifier = LetterClassifier(method, random_state=seed)
            with ticking(progress, done / len(methods), f"Trying {', '.join(key)}"):
                read[key].append(
                    predictions(letters if key[0] == BEST else clean, split, letter_classifier)
                )
            if key == ("singular vectors", "cascaded"):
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
        _frames_shown(letters, clean),
        matrix(
            "confusion",
            "Confusions over all splits: singular vectors, cascaded",
            np.concatenate(truths),
            np.concatenate(read["singular vectors", "cascaded"]),
        ),
    ]
    return Report("Vectorisations and the cascade", NOTES[:], parts)
