"""Sundaram and Ramakrishnan's comparison of 2DPCA with PCA, with the SVD and SVM beside them.

See S. Sundaram and A. G. Ramakrishnan, "Two Dimensional Principal Component Analysis for Online
Character Recognition".
"""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from uncial.lab.studies import Plan
from uncial.pen.drawing import Drawing
from uncial.pen.evaluation import folds, writers_of
from uncial.pen.methods import METHODS
from uncial.pen.recogniser import Recogniser, candidates, train_pen
from uncial.pen.subspaces import Subspaces1D, Subspaces2D
from uncial.progress import Progress, ticking
from uncial.reports.content import Curves, Report, Spread, Table

SIZES = 20, 80, 120
PUBLISHED = (
    "The paper has 77.4, 82.8 and 83.4% for 2DPCA against 74.4% for PCA, at 20, 80 and 120 samples"
    " of each of 156 Tamil classes. Those data are not at hand, so the figures are not comparable."
    " Its PCA measures only within a class's subspace; with the residual, the distance from the"
    " subspace counts too. No method here is told a drawing's size."
)


def run(name: str, drawings: Sequence[Drawing], plan: Plan, progress: Progress) -> Report:
    splits = [next(folds(drawings, seed)) for seed in plan.seeds]
    most = min(max(Counter(x.label for x in seen).values()) for seen, _ in splits)
    sizes = sorted({min(size, most) for size in SIZES})
    results = defaultdict(list)
    trials = list(product(zip(plan.seeds, splits, strict=True), sizes, METHODS))
    for done, ((seed, (seen, unseen)), size, method) in enumerate(trials):
        with ticking(progress, done / len(trials), f"{METHODS[method]} from {size} samples"):
            results[method, size].append(_trial(method, _sample(seen, size, seed), unseen, seed))
    spreads = {key: list(map(Spread.of, zip(*rows, strict=True))) for key, rows in results.items()}
    header = "method", "samples per class", "accuracy, %", "axes", "training, s", "recognition, ms"
    rows = [[METHODS[x], size, *spreads[x, size]] for x in METHODS for size in sizes]
    curves = {METHODS[x]: {float(n): spreads[x, n][0] for n in sizes} for x in METHODS}
    writers = len(writers_of(drawings))
    about = (
        f"{name}: {len(drawings)} drawings of {len({x.label for x in drawings})} kinds, split by"
        f" {f'writer ({writers} of them)' if writers > 1 else 'drawing'}. Figures are means ±"
        f" standard deviations of {plan.splits} splits, seed {plan.seed}."
    )
    parts = [
        Table("pen", "Accuracy, and the time to learn all and to recognise one", header, rows),
        Curves("pen-accuracy", "Accuracy", "samples per class", "accuracy, %", curves),
    ]
    return Report("2DPCA against PCA on pen strokes", [about, PUBLISHED], parts)


def _sample(drawings: Sequence[Drawing], size: int, seed: int) -> list[Drawing]:
    taken, sample = Counter[str](), []
    for at in np.random.default_rng(seed).permutation(len(drawings)).tolist():
        taken[drawings[at].label] += 1
        if taken[drawings[at].label] <= size:
            sample.append(drawings[at])
    return sample


def _trial(method: str, seen: list[Drawing], unseen: list[Drawing], seed: int) -> list[float]:
    start = time.perf_counter()
    recogniser = train_pen(seen, method, with_size=False, seed=seed)
    trained = time.perf_counter()
    found = candidates(recogniser, unseen)
    each = (time.perf_counter() - trained) / len(unseen)
    right = sum(x.label == ranked[0].label for x, ranked in zip(unseen, found, strict=True))
    return [100 * right / len(unseen), _axes(recogniser), trained - start, 1000 * each]


def _axes(recogniser: Recogniser) -> int:
    if isinstance(recogniser, Subspaces2D):
        return recogniser.axes.shape[2]
    return (
        recogniser.axes.shape[1]
        if isinstance(recogniser, Subspaces1D)
        else len(recogniser.components)
    )
