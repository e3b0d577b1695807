"""Tuning a model's network to labelled lines, and fitting its SVD and SVM anew."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.cores import threaded_map
from uncial.document.alphabet import FILLER, POINT
from uncial.features.network import EARLY, HEAD, LAST
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler
from uncial.learning.labelled_lines import LabelledLine, fit_spacing
from uncial.learning.letter_loss import COMMON_OUTPUTS, CROP, Cropper
from uncial.learning.rehearsal import Rehearsal
from uncial.learning.training import WHITENING, Settings, fit_basis, fit_letters
from uncial.networks.network import Network
from uncial.networks.operations import CONVOLVE, Operation
from uncial.networks.training import Batches, Recipe, Trainer, replay_batches
from uncial.progress import Progress, part_of
from uncial.reading.model import Model

# Faster, the network learns the text's usual spellings from its own mistakes, and smooths variants.
RATE, HEAD_RATE, HEAD_STEPS = 0.004, 0.1, 60
# A step takes two batches, each of so many crops of the manuscript and of the rehearsal.
OWN_CROPS, REHEARSED_CROPS = 8, 2
FROZEN_PLANES = 2
# A line of the scholar's counts as so many others, up to this share of all that is learned.
CHECKED_WEIGHT, MOST_CHECKED = 4, 0.3
# How often a crop is cut from a line as it is, and how far a crop's start may be drawn past an end.
UNWORN, OVERSHOOT = 0.3, 120
# The SVM's examples: the share that is rehearsed, and the fewest letters of it.
REHEARSED_SHARE, LEAST_REHEARSED = 0.12, 1500
# A tuned model's peaks are high and narrow, so a weak one is more often dirt than a letter.
SHARPER = {"spread": 0.15, "bonus": 0.7, "ink_before": 0.03, "ink_after": 0.09}
LINES_AT_ONCE, LETTERS_ON_A_LINE = 8, 18


class TuningLines(NamedTuple):
    """Lines that the model has `read` for itself, and lines that the scholar has `checked`."""

    read: Sequence[LabelledLine]
    checked: Sequence[LabelledLine]

    @property
    def lines(self) -> list[LabelledLine]:
        return [*self.read, *self.checked]

    def odds(self) -> np.ndarray:
        """The chance of each of the `lines` to be drawn as an example."""
        read, checked = (np.array([x.known.sum() for x in lines], float) for lines in self)
        room = MOST_CHECKED / (1 - MOST_CHECKED) * read.sum() / max(checked.sum(), 1)
        odds = np.append(read, checked * np.clip(room, 1, CHECKED_WEIGHT))
        return odds / odds.sum()


def tune_network(
    model: Model, lessons: TuningLines, steps: int, seed: int, progress: Progress
) -> Network:
    """Train a copy of a `model`'s network for so many `steps` on worn copies of the `lessons`.

    Its first layers, which see only strokes, stay as they are. `seed` decides the batches, and
    `progress` is told of each step.
    """
    assert model.basis.features.network is not None
    network, is_known = _with_head(model.basis.features.network, model.labels)
    cropper, rehearsal = Cropper(network.outputs, (POINT, FILLER)), Rehearsal(model)
    lines, odds = lessons.lines, lessons.odds()

    def batches(random: np.random.Generator) -> Batches:
        for rehearsed in replay_batches(
            lambda: rehearsal.line(random), random, 2 * REHEARSED_CROPS, 1, 99
        ):
            for part in rehearsed[::2], rehearsed[1::2]:
                own = [
                    _worn_piece(lines[at], random)
                    for at in random.choice(len(lines), OWN_CROPS, p=odds)
                ]
                yield cropper.batch([cropper.crop(line, random) for line in (*own, *part)])

    sources = list(map(batches, np.random.default_rng(seed).spawn(2)))
    layers = [x.name for x in network.convolutions]
    if not is_known:
        # A head that knows nothing would pull the features apart.
        warming = Recipe(HEAD_STEPS, HEAD_RATE, normalised=False, frozen=layers[:-1])
        network = Trainer(network, warming).train(sources, part_of(progress, 0, 0))
    recipe = Recipe(steps, RATE, normalised=False, frozen=layers[:FROZEN_PLANES])
    taken = network.provenance.get("steps of tuning", 0) + steps
    network = replace(network, provenance={**network.provenance, "steps of tuning": taken})
    return Trainer(network, recipe).train(sources, progress)


def _with_head(network: Network, labels: Sequence[str]) -> tuple[Network, bool]:
    """With an output for each of the labels, and whether it had one for most of them before."""
    outputs, channels = (*COMMON_OUTPUTS, *labels), len(network.weights[f"{EARLY}.bias"])
    kernel = np.zeros((1, 1, channels, len(outputs)), np.float32)
    bias = np.zeros(len(outputs), np.float32)
    old = {name: at for at, name in enumerate(network.outputs)}
    for at, name in enumerate(outputs):
        if name in old:
            kernel[..., at] = network.weights[f"{HEAD}.kernel"][..., old[name]]
            bias[at] = network.weights[f"{HEAD}.bias"][old[name]]
    body = tuple(x for x in network.operations if x.name != HEAD)
    weights = network.weights | {f"{HEAD}.kernel": kernel, f"{HEAD}.bias": bias}
    headed = Network(
        (*body, Operation(HEAD, CONVOLVE, (LAST,))), weights, network.provenance, outputs
    )
    return headed, 2 * sum(label in old for label in labels) > len(labels)


def _worn_piece(line: LabelledLine, random: np.random.Generator) -> LabelledLine:
    """A little more than a crop. The ends of lines, where most errors are, come up more often."""
    size, length = CROP + 16, line.ink.shape[1]
    start = random.integers(-OVERSHOOT // 2, max(length - size, 0) + OVERSHOOT)
    if not line.is_complete:
        start = random.choice(line.centres[line.known]) - random.uniform(0.15, 0.85) * size
    start = int(np.clip(start, 0, max(length - size, 0)))
    piece = replace(line, ink=line.ink[:, start : start + size], centres=line.centres - start)
    inside = np.flatnonzero((piece.centres > -1) & (piece.centres < size))
    labels = tuple(line.labels[at] for at in inside)
    piece = replace(piece, centres=piece.centres[inside], labels=labels, known=line.known[inside])
    return piece if random.random() < UNWORN else distorted(piece, random)


def refit_svm(
    model: Model, network: Network, lessons: TuningLines, settings: Settings, progress: Progress
) -> Model:
    """Give a `model` this `network`, and fit its widths, SVD and SVM anew to the `lessons`.

    They learn from about `settings.letters` letters: the lines, worn copies of them and a
    rehearsal. `progress` is told how far it is.
    """
    features, lines = replace(model.basis.features, network=network), lessons.lines
    widths, _ = fit_spacing(lines, model.labels, model.widths)
    sampler = Sampler(
        dict(zip(model.labels, widths.tolist(), strict=True)), model.alphabet, features
    )
    rehearsal, random = Rehearsal(model), np.random.default_rng(settings.seed)
    count = round(settings.letters / np.mean([line.known.sum() for line in lines]))
    plain = random.permutation(len(lines))[: count // 2]
    worn = random.choice(len(lines), count - len(plain), p=lessons.odds())
    rehearsed = max(LEAST_REHEARSED, REHEARSED_SHARE * settings.letters) // LETTERS_ON_A_LINE
    plan = [*((at, False) for at in plain), *((at, True) for at in worn)]
    plan += [(None, False)] * int(rehearsed)
    plan = [plan[at] for at in random.permutation(len(plan))]
    streams = random.spawn(-(-len(plan) // LINES_AT_ONCE))

    def batch(number: int) -> Examples:
        own, chosen = streams[number], []
        for at, is_worn in plan[number * LINES_AT_ONCE :][:LINES_AT_ONCE]:
            line = rehearsal.line(own) if at is None else lines[at]
            chosen.append(distorted(line, own) if is_worn else line)
        return sampler(chosen, own)

    parts = []
    for part in threaded_map(batch, len(streams)):
        parts.append(part)
        progress(0.7 * len(parts) / len(streams), "Fitting the SVD and the SVM")
    examples = Examples.joined(parts)
    basis = replace(
        fit_basis(examples.features[:25_000], settings.rank, WHITENING), features=features
    )
    examples = examples._replace(features=basis(examples.features))
    machine = fit_letters(examples, settings, random, part_of(progress, 0.7, 1))
    decoder = replace(model.decoder, **SHARPER)
    return replace(model, basis=basis, machines=(machine,), widths=widths, decoder=decoder)
