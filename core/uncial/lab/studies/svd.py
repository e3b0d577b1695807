"""Kajenski's comparison of the 1D-SVD and the 2D-SVD under one-versus-all SVMs.

See P. Kajenski, "Handwritten Character Recognition in Ancient Manuscripts", Stanford CS 229
project, 2012.
"""

import timeit
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.letter_classifier import make_classifier
from uncial.classifiers.method import Method
from uncial.features.frames import CENTRED_SHAPE, Frame
from uncial.features.svd import SVD1D, SVD2D
from uncial.lab.evaluation import evaluate, split_unit
from uncial.lab.studies import Plan
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, part_of, ticking
from uncial.reports.content import Curves, Part, Plate, Report, Spread, Table, matrix

TRAINED, TESTED = 800, 1000
RANKS, SIDES = (12, 16, 20, 21, 25, 26, 30, 33), (4, 5, 6, 7)
KERNELS = {"linear": "linear", "poly2": "quadratic", "rbf": "RBF"}
FEWEST_SEPARATED = 50
NOTES = [
    f"Each split draws {TRAINED} letters at random to train and {TESTED} to test, or a smaller set"
    " in that proportion. Letters are binary and centred in 67 × 76 pixels, and the SVMs are"
    " hinge-loss. Time is for projecting and classifying a thousand letters.",
    "Kajenski (2012) has 95.35–98.45% on 1,800 well-separated letters of 20 kinds from 1 Timothy 1,"
    " thresholded from the library's photographs. The well-separated letters and all letters here"
    " are harder: about two thirds as high, of every kind, and cut where the ink is thinnest.",
]
PROTOCOL = (
    "The thresholded letters follow his protocol: the photograph at its own resolution, boxes from"
    " the binary image, the twenty commonest letters, and none that is broken or touches another."
    " The full-sized ones lack the shrunken letters of line ends too, of which he says nothing."
)
FRAMES_SHOWN, IN_A_ROW = 36, 12
# In pixels of his frame: about two thirds of a letter.
LEAST_FULL_HEIGHT = 22


class Size(NamedTuple):
    """g for the 1D-SVD, or p = q for the 2D-SVD."""

    dimensions: int
    rank: int

    @property
    def inputs(self) -> int:
        return self.rank**self.dimensions

    @property
    def multiplications(self) -> int:
        """How many multiplications it takes to project one letter."""
        height, width = CENTRED_SHAPE
        return self.rank * width * (height + self.rank * (self.dimensions == 2))

    def __str__(self) -> str:
        return f"1D, g = {self.rank}" if self.dimensions == 1 else f"2D, {self.rank} × {self.rank}"


SIZES = [*(Size(1, rank) for rank in RANKS), *(Size(2, side) for side in SIDES)]
SHOWN = Size(1, 12), Size(2, 5), Size(1, 30), Size(2, 7)


class Trial(NamedTuple):
    labels: Array
    read: Array
    milliseconds: float
    support_vectors: int


Trials = dict[tuple[str, Size], list[Trial]]


def run(letters: LetterSet, plan: Plan, progress: Progress) -> Report:
    report, subsets = Report("1D-SVD against 2D-SVD", NOTES[:]), {"all": letters}
    if letters.separated is not None and letters.separated.sum() >= FEWEST_SEPARATED:
        subsets = {"well-separated": letters[letters.separated], **subsets}
        share = letters.separated.mean()
        report.notes.append(f"{share:.1%} are well separated: their box overlaps no neighbour's.")
    framed: dict[str, LetterSet] = {}
    if (cut := letters.thresholded) is not None and len(cut) >= FEWEST_SEPARATED:
        is_full = cut.images.any(axis=2).sum(axis=1) >= LEAST_FULL_HEIGHT
        framed = {"thresholded": cut, "full-sized": cut[is_full]}
        framed = {name: x for name, x in framed.items() if len(x) >= FEWEST_SEPARATED}
        subsets = framed | subsets
        report.notes.append(f"{PROTOCOL} {cut.remark}")
    for done, (name, subset) in enumerate(subsets.items()):
        trials: Trials = defaultdict(list)
        for turn, seed in enumerate(plan.seeds):
            share = 0.5 * (done + turn / plan.splits) / len(subsets)
            with ticking(progress, share, f"Comparing the SVDs on {name} letters"):
                plate, frames = _try_all(subset, seed, trials, is_framed=name in framed)
        report.parts += [*_findings(name, trials), _misread(name, frames, trials)]
    report.parts.append(plate)
    best = evaluate(letters, Method(), plan.seed, part_of(progress, 0.5, 1))
    chosen = {"well-separated": letters.separated, "all": np.ones(len(letters), bool)}
    readings = {"by shape alone, %": best.by_shape} | (
        {"with context, %": best.read} if best.has_context else {}
    )
    rows = [
        (
            name,
            len(subset),
            *(f"{100 * (x == letters.labels)[chosen[name]].mean():.2f}" for x in readings.values()),
        )
        for name, subset in subsets.items()
        if name in chosen
    ]
    caption = f"Uncial's best settings, cross-validated by {split_unit(letters)}"
    report.parts.append(Table("best", caption, ("letters", "tested", *readings), rows))
    return report


def _misread(subset: str, frames: Array, trials: Trials) -> Plate:
    trial = trials["poly2", SHOWN[2]][-1]
    order = np.argsort(trial.read == trial.labels, kind="stable")
    wrong = order[: min(int(np.sum(trial.read != trial.labels)), FRAMES_SHOWN)]
    shown = [*wrong, *order[::-1][: FRAMES_SHOWN + IN_A_ROW - len(wrong)]]
    across = min(IN_A_ROW, len(shown))
    mistakes = ", ".join(f"{trial.labels[at]} as {trial.read[at]}" for at in wrong)
    return Plate(
        f"{subset}-frames",
        f"Frames of {subset} test letters, the misread ones first ({mistakes or 'none'})",
        [""] * across,
        [list(frames[shown[at : at + across]]) for at in range(0, len(shown) - across + 1, across)],
    )


def _try_all(letters: LetterSet, seed: int, trials: Trials, is_framed: bool) -> tuple[Plate, Array]:
    """With the test letters' frames."""
    order = np.random.default_rng(seed).permutation(len(letters))[: TRAINED + TESTED]
    cut = len(order) * TRAINED // (TRAINED + TESTED)
    images, labels = letters.images[order], letters.labels[order]
    frames = images if is_framed else Frame("centred", binary=True).fit(images).frames(images)
    flat, square = SVD1D(max(RANKS)).fit(frames[:cut]), SVD2D(*[max(SIDES)] * 2).fit(frames[:cut])
    # Centred beforehand, so that only the multiplications are timed.
    centred = frames - square.mean_

    def project(size: Size, part: Array) -> Array:
        if size.dimensions == 1:
            return part.reshape(len(part), -1) @ flat.components_[: size.rank].T
        rows, columns = square.row_basis_[:, : size.rank], square.column_basis_[:, : size.rank]
        return (rows.T @ part @ columns).reshape(len(part), -1)

    for size in SIZES:
        taught, tested = project(size, centred[:cut]), project(size, centred[cut:])
        projecting = _seconds(partial(project, size, centred[cut:]))
        for kernel in KERNELS:
            svm = make_classifier(f"svm:{kernel}").fit(taught, labels[:cut])
            milliseconds = (
                1e6 * (projecting + _seconds(partial(svm.machine_, tested))) / len(tested)
            )
            count = int(svm.support_counts_.sum())
            trials[kernel, size].append(
                Trial(labels[cut:], svm.predict(tested), milliseconds, count)
            )

    def rebuilt(size: Size, image: Array) -> Array:
        coefficients = project(size, image[None])
        if size.dimensions == 1:
            return flat.inverse_transform(coefficients)[0]
        padding = (0, max(SIDES) - size.rank)
        whole = np.pad(coefficients.reshape(size.rank, size.rank), padding)
        return square.inverse_transform(whole.reshape(1, -1))[0]

    hardest = (
        cut + np.argsort(trials["poly2", SHOWN[0]][-1].read == labels[cut:], kind="stable")[:4]
    )
    return Plate(
        "reconstructions",
        f"Test letters ({', '.join(labels[hardest])}) rebuilt, misread ones first",
        ["original", *map(str, SHOWN)],
        [[frames[at], *(rebuilt(size, centred[at]) for size in SHOWN)] for at in hardest],
    ), frames[cut:]


def _seconds(action: Callable[[], object]) -> float:
    return min(timeit.repeat(action, number=1, repeat=7))


def _findings(subset: str, trials: Trials) -> list[Part]:
    def spreads(measure: Callable[[Trial], float]) -> dict[tuple[str, Size], Spread]:
        return {key: Spread.of([*map(measure, each)]) for key, each in trials.items()}

    accuracy = spreads(lambda trial: 100 * float((trial.read == trial.labels).mean()))
    time, vectors = spreads(lambda x: x.milliseconds), spreads(lambda x: x.support_vectors)

    def curves(name: str, y_label: str, values: dict[tuple[str, Size], Spread]) -> Curves:
        series = {
            f"{d}D, {title}": {
                float(x.inputs): values[kernel, x] for x in SIZES if x.dimensions == d
            }
            for d in (1, 2)
            for kernel, title in KERNELS.items()
        }
        caption = f"{name.capitalize().replace('-', ' ')}, {subset} letters"
        return Curves(f"{subset}-{name}", caption, "inputs to the SVM", y_label, series)

    rows, pairs = [], []
    for kernel, title in KERNELS.items():
        for size in SIZES:
            key = kernel, size
            rows.append(
                (title, str(size), accuracy[key], time[key], size.multiplications, vectors[key])
            )
            if size.dimensions == 2:
                gaps = {abs(time[kernel, x].mean - time[key].mean): x for x in SIZES[: len(RANKS)]}
                twin = kernel, gaps[min(gaps)]
                pairs.append(
                    (
                        title,
                        str(twin[1]),
                        time[twin],
                        accuracy[twin],
                        str(size),
                        time[key],
                        accuracy[key],
                    )
                )
    header = "kernel", "size", "accuracy, %", "time, ms", "multiplications", "support vectors"
    paired = (
        "kernel",
        "1D size",
        "1D time, ms",
        "1D accuracy, %",
        "2D size",
        "2D time, ms",
        "2D accuracy, %",
    )
    return [
        Table(subset, f"Every size and kernel, {subset} letters", header, rows),
        Table(
            f"{subset}-paired",
            f"Each 2D-SVD beside the 1D-SVD nearest in time, {subset} letters",
            paired,
            pairs,
        ),
        curves("accuracy", "accuracy, %", accuracy),
        curves("time", "ms for a thousand letters", time),
        curves("support-vectors", "support vectors of all SVMs", vectors),
        *(
            matrix(
                f"{subset}-confusion-{size.dimensions}d",
                f"Confusions over all splits: {size}, quadratic kernel, {subset} letters",
                np.concatenate([trial.labels for trial in trials["poly2", size]]),
                np.concatenate([trial.read for trial in trials["poly2", size]]),
            )
            for size in SHOWN[:2]
        ),
    ]
