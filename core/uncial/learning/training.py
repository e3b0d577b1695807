"""Training an SVD basis and letter SVMs from labelled lines, with no base model."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.classifiers.solver import fit_machine
from uncial.document.alphabet import FILLER, POINT, Alphabet
from uncial.errors import UncialError
from uncial.features.strip_features import StripFeatures
from uncial.learning.augment import Augmenter
from uncial.learning.examples import Examples, weighted_choice
from uncial.learning.labelled_lines import (
    LabelledLine,
    count_labels,
    fit_spacing,
    mean_shapes,
    nominal_widths,
)
from uncial.progress import Progress, part_of, silent
from uncial.reading.model import FIRST_LABEL, Basis, Model

BASIS_LETTERS = 6000
# Coefficients are divided by this power of their singular value, so that hairlines count too.
WHITENING = 0.35
ROUGH_LANDMARKS = 700
ROUGH_EXAMPLES = 20_000
EXAMPLES_PER_LANDMARK = 13
GATE_RANK, GATE_LANDMARKS, GATE_EXAMPLES = 64, 400, 40_000
GATE_OPENS = 0.2
HARD_WEIGHT = 6


@dataclass(frozen=True)
class Settings:
    """How a model is trained.

    `features` is one of `strip_features.FEATURES`, and `rank` the number of SVD coefficients.
    `kernel`, `gamma`, `degree`, `penalty` and the number of `landmarks` are the SVM's. `letters` is
    how many letters it is shown, counting distorted copies, and `composed` the share of them that
    stand in lines pieced together anew.
    """

    features: str = "gradients"
    rank: int = 144
    kernel: str = "rbf"
    gamma: float = 1.6
    degree: int = 2
    penalty: float = 0.04
    landmarks: int = 4000
    letters: int = 60_000
    composed: float = 0.3
    seed: int = 0

    @classmethod
    def suiting(cls, labelled_lines: Sequence[LabelledLine]) -> "Settings":
        """Choose settings by the number of known letters in the `labelled_lines`. Few want a wider
        kernel and more recombining, and need less work."""
        known = sum(int(labelled.known.sum()) for labelled in labelled_lines)

        def between(few: float, many: float) -> float:
            return round(float(np.interp(known, (150, 2500), (few, many))), 2)

        return cls(
            gamma=between(1.0, cls.gamma),
            landmarks=round(between(2500, cls.landmarks)),
            letters=round(between(30_000, cls.letters)),
            composed=between(0.6, cls.composed),
        )


def why_untrainable(labelled_lines: Sequence[LabelledLine]) -> str | None:
    """Say in a sentence why these `labelled_lines` cannot train a model; None if they can."""
    labels = {label for labelled in labelled_lines for _, label in labelled.examples()}
    if not labels:
        return "No letters are labelled yet."
    if len(labels) == 1:
        return f"Only {labels.pop()} is labelled; a model needs at least two different letters."
    return None


def train(
    labelled_lines: Sequence[LabelledLine],
    alphabet: Alphabet,
    settings: Settings | None = None,
    progress: Progress = silent,
) -> Model:
    """Train an SVD basis and letter SVMs, with no base model. The result has no language model.

    Args:
        labelled_lines: They need known examples of at least two letters.
        alphabet: Gives the order of the labels and their usual widths.
        settings: By default, those that suit the number of examples.
        progress: Is told how far the work is, and may raise Cancelled.

    Raises:
        UncialError: If too few letters are labelled.
    """
    if reason := why_untrainable(labelled_lines):
        raise UncialError(reason)
    settings = settings or Settings.suiting(labelled_lines)
    random = np.random.default_rng(settings.seed)
    seen = {label for labelled in labelled_lines for _, label in labelled.examples()}
    drawn = {POINT, FILLER} & set(alphabet.labels)
    labels = tuple(x for x in dict.fromkeys([*alphabet.labels, *sorted(seen)]) if x in seen | drawn)
    widths, _ = fit_spacing(labelled_lines, labels, nominal_widths(alphabet, labels))
    features = StripFeatures.named(settings.features)
    by_label = dict(zip(labels, widths.tolist(), strict=True))
    augmenter = Augmenter(labelled_lines, by_label, alphabet, features)
    counts = count_labels(labelled_lines, labels)
    first_share = min(BASIS_LETTERS, settings.letters)
    first = augmenter.windows(first_share, settings.composed, random)
    basis = replace(fit_basis(first.features, settings.rank, WHITENING), features=features)
    examples = first._replace(features=basis(first.features))
    if settings.letters > first_share:
        watch = part_of(progress, 0.1, 0.5)
        rest = augmenter.windows(
            settings.letters - first_share, settings.composed, random, basis, watch
        )
        examples = Examples.joined([examples, rest])
    return Model(
        alphabet,
        labels,
        basis,
        (fit_letters(examples, settings, random, part_of(progress, 0.5, 1)),),
        widths,
        mean_shapes(labelled_lines, labels, widths),
        counts,
        provenance={
            "settings": asdict(settings),
            "pages": sorted({x.page for x in labelled_lines}),
        },
    )


def fit_basis(features: Array, rank: int, whitening: float = 0.0) -> Basis:
    """Fit a 1D-SVD of this `rank` to `features`, (n, size). `whitening` is as for `SVD1D`."""
    # Importing scikit-learn takes a second, which teaching an existing model need not wait for.
    from uncial.features.svd import SVD1D

    svd = SVD1D(rank, whitening).fit(features)
    components = (svd.components_ * svd.gains_[:, None]).astype(np.float32)
    return Basis(svd.mean_, components, svd.singular_values_)


def fit_letters(
    examples: Examples, settings: Settings, random: np.random.Generator, progress: Progress
) -> KernelMachine:
    """Fit the SVM to `examples` of SVD coefficients, by the `settings`, reporting to `progress`.

    A rough machine first shows which windows are hard. Those are drawn at `random` as the
    landmarks, as support vectors would be, and weigh more; of the easy ones a sample is enough.
    """
    kernel = Kernel(settings.kernel, settings.gamma, settings.degree)
    features, targets = examples.features, examples.targets
    few = weighted_choice(0.3 + targets[:, FIRST_LABEL:].max(axis=1), ROUGH_EXAMPLES, random)
    rough = fit_machine(features[few], targets[few], features[few[:ROUGH_LANDMARKS]], kernel, 0.1)
    misses = ((rough(features) - targets)[:, FIRST_LABEL:] ** 2).sum(axis=1)
    landmarks = features[weighted_choice(misses, settings.landmarks, random)]
    odds = misses + 0.25 * misses.mean() + 1e-9
    wanted = max(EXAMPLES_PER_LANDMARK * settings.landmarks, 0.8 * settings.letters)
    chances = np.minimum(odds * wanted / odds.sum(), 1)
    kept = random.random(len(chances)) < chances
    weights = ((1 + HARD_WEIGHT * misses) / chances)[kept]
    machine = fit_machine(
        features[kept], targets[kept], landmarks, kernel, settings.penalty, weights, progress
    )
    if len(landmarks) < 4 * GATE_LANDMARKS:
        return machine
    return replace(machine, gate=fit_gate(features, targets, random))


def fit_gate(features: Array, targets: Array, random: np.random.Generator) -> KernelMachine:
    """Tells windows near a letter's centre from the half of all that lie between letters."""
    chosen = random.permutation(len(features))[:GATE_EXAMPLES]
    points = features[chosen, :GATE_RANK]
    # The fourth root makes each peak twice as wide.
    nearness = targets[chosen, FIRST_LABEL:].max(axis=1, keepdims=True).clip(0.0, 1) ** 0.25
    kernel = Kernel("rbf", 0.5 / float(points.var(axis=0).sum() + 1e-9))
    return fit_machine(points, nearness - GATE_OPENS, points[:GATE_LANDMARKS], kernel, 0.02)
