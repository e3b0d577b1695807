"""Li's study: features and classifiers on spelled words, with and without context.

See C. Li, "Handwritten English Alphabet Recognition Using Bigram Cost", Stanford CS 229 project,
2015.
"""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import PRESETS, Method
from uncial.lab.evaluation import folds_of, split_unit
from uncial.lab.studies import Plan
from uncial.lab.studies.spelling import BETWEEN_WORDS, Spelling, spell_out, usual_words
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, ticking
from uncial.reading.relabelling import best_run
from uncial.reports.content import Curves, Report, Spread, Table

TRAINED = 3900
ALPHAS = 0.0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8
CASELESS = "cijkopsuvwxyz"
FEATURES = "pixels", "grid:threshold", "grid:share", "zoning", "loops", "pixels+loops"
CLASSIFIERS = "softmax", "bayes", "svm", "network:100"
LI = PRESETS["li"]
BIGRAMS, BEST = "best settings, bigrams", "best settings"
NOTES = [
    f"Errors are per letter, with the two cases of {' '.join(CASELESS)} counted as one. Up to 1,000"
    " different words are spelled as they are printed, with images that were never trained on, and"
    " context is counted on other words."
    f" Li's methods learn from {TRAINED:,} binary, resized images,"
    " and the best settings from three quarters of the set.",
    "Li (2015) has 13.78% error falling to 13.38% at α = 0.4, for an SVM on pixels and loops. That"
    " SVM learned all 19,240 images, at 128 × 128 pixels, seemingly including those it was tested"
    " on. Its bigrams ignored case, while these know it.",
]


def _folded(labels: Array) -> Array:
    return np.array([x.lower() if x.lower() in CASELESS else x for x in labels.tolist()])


def _read(
    letter_classifier: LetterClassifier, letters: LetterSet, spelling: Spelling, order: int
) -> dict[float, Array]:
    """The labels of all the words' letters in a row, for each α."""
    images, places = np.unique(np.concatenate(spelling.words), return_inverse=True)
    chances = np.pad(
        letter_classifier.predict_proba(letters.images[images])[places], ((0, 0), (0, 1))
    )
    labels = [*letter_classifier.classes_.tolist(), BETWEEN_WORDS]
    ends = np.cumsum([0, *map(len, spelling.words)])
    text, language = (
        np.insert(chances, ends, np.eye(len(labels))[-1], axis=0),
        spelling.language(order),
    )
    gaps = ends + np.arange(len(ends))
    return {
        alpha: np.delete(np.array(labels)[best_run(text, labels, language, alpha)], gaps)
        for alpha in ALPHAS
    }


def run(letters: LetterSet, plan: Plan, progress: Progress) -> Report:
    words = plan.words or usual_words(letters)
    methods = {
        (feature, classifier): replace(
            LI, features=tuple(feature.split("+")), classifier=classifier
        )
        for feature in FEATURES
        for classifier in CLASSIFIERS
    }
    errors: dict[tuple[object, float], list[float]] = defaultdict(list)
    taken_for: dict[str, Counter[str]] = defaultdict(Counter)
    for turn, seed in enumerate(plan.seeds):
        train, test = folds_of(letters, seed, 4)[0]
        spelling = spell_out(letters, test, words, seed)
        truth = letters.labels[np.concatenate(spelling.words)]
        few, readings = letters[np.random.default_rng(seed).permutation(train)[:TRAINED]], {}
        for done, (key, method) in enumerate(methods.items()):
            share = (turn + 0.8 * done / len(methods)) / plan.splits
            with ticking(progress, share, f"Trying {' with '.join(key)}"):
                letter_classifier = LetterClassifier(method, random_state=seed).fit(
                    few.images, few.labels
                )
                readings[" / ".join(key)] = _read(letter_classifier, letters, spelling, LI.order)
        with ticking(progress, (turn + 0.8) / plan.splits, "Trying the best settings"):
            letter_classifier = LetterClassifier(Method(), random_state=seed).fit(
                letters.images[train], letters.labels[train]
            )
            readings[BIGRAMS] = _read(letter_classifier, letters, spelling, LI.order)
            readings[BEST] = _read(letter_classifier, letters, spelling, Method.order)
        for title, by_alpha in readings.items():
            for alpha, read in by_alpha.items():
                errors[title, alpha].append(float((_folded(read) != _folded(truth)).mean()))
        for label, read in zip(
            truth.tolist(), readings["pixels+loops / svm"][LI.alpha].tolist(), strict=True
        ):
            taken_for[label][read] += 1

    def error(title: str, alpha: float) -> Spread:
        return Spread.of(errors[title, alpha], 100)

    shown = [*(f"{FEATURES[-1]} / {x}" for x in CLASSIFIERS), BIGRAMS, BEST]
    parts = [
        Table(
            "features",
            "Error by shape alone, %",
            ("features", *CLASSIFIERS),
            [(x, *(error(f"{x} / {y}", 0) for y in CLASSIFIERS)) for x in FEATURES],
        ),
        Table(
            "alpha",
            f"Error against α, %. The best settings use α = {Method.alpha}",
            ("method", *(f"α = {alpha}" for alpha in ALPHAS)),
            [(title, *(error(title, alpha) for alpha in ALPHAS)) for title in shown],
        ),
        Curves(
            "curves",
            "Error against α",
            "α",
            "error, %",
            {x: {a: error(x, a) for a in ALPHAS} for x in shown},
        ),
        Table(
            "top-five",
            f"What each letter was read as: SVM on pixels and loops, α = {LI.alpha}",
            ("letter", "tested", "1st", "2nd", "3rd", "4th", "5th"),
            [
                (label, counts.total(), *_top_five(counts))
                for label, counts in sorted(taken_for.items())
            ],
        ),
    ]
    return Report(
        "Context on spelled words", [*NOTES, f"Splits are by {split_unit(letters)}."], parts
    )


def _top_five(counts: Counter[str]) -> list[str]:
    cells = [f"{label}: {count / counts.total():.1%}" for label, count in counts.most_common(5)]
    return cells + [""] * (5 - len(cells))
