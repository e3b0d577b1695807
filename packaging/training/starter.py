"""The SVD and SVM of the starter models, on the network's features."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from training.line_mix import LENGTH, LineMix, widths_of
from uncial.arrays import Array
from uncial.classifiers.machine import KernelMachine
from uncial.cores import forked_map
from uncial.document.alphabet import Alphabet
from uncial.features.strip_features import LEARNED, StripFeatures
from uncial.learning.drawn.hand import COPTIC, DrawnHand
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.examples import Examples, Sampler
from uncial.learning.labelled_lines import (
    LabelledLine,
    count_labels,
    fit_spacing,
    mean_shapes,
    nominal_widths,
)
from uncial.learning.training import WHITENING, Settings, fit_basis, fit_letters
from uncial.networks.network import Network
from uncial.progress import silent
from uncial.reading.evidence import scores_near, stops_at
from uncial.reading.model import Basis, DecoderConstants, Model

SETTINGS = Settings(LEARNED, rank=96, gamma=1.1, landmarks=1200, letters=120_000)
# Lines in other scripts teach that their letters are none of these.
SHARES = {
    "drawn": 0.55,
    "real": 0.28,
    "papyri": 0.06,
    "fonts": 0.03,
    "foreign": 0.05,
    "hebrew": 0.01,
    "omniglot": 0.02,
}
# These scores are sharper than those of gradients, and tell dirt from letters by themselves.
DECODER = DecoderConstants(
    slope=0.8,
    bonus=0.8,
    crowding=7.0,
    ink_before=0.06,
    ink_between=0.04,
    ink_after=0.1,
    room_before=0.0,
    room_after=0.0,
    context=1.1,
    faintest_peak=0.06,
    rival_share=0.1,
    spread=1.0,
    beam=8.0,
)
LINES_AT_ONCE, LETTERS_ON_A_LINE = 6, 22
LEAST_MISTAKEN_SCORE, RAREST_MISTAKE = 0.3, 0.01
# A letter lends its look-alike so many times the share of their mistakes, up to a limit.
LENT, MOST_LENT = 4, 0.16
Maker = Callable[[np.random.Generator], LabelledLine]


def _examples(make: Maker, sampler: Sampler, letters: int, basis: Basis | None) -> Examples:
    def batch(number: int) -> Examples:
        random = np.random.default_rng([number, letters])
        lines = [line for _ in range(LINES_AT_ONCE) if (line := make(random)).labels]
        found = sampler(lines, random)
        return found._replace(features=basis(found.features)) if basis else found

    return Examples.joined(forked_map(batch, letters // LINES_AT_ONCE // LETTERS_ON_A_LINE))


def _machine(make: Maker, sampler: Sampler, basis: Basis, settings: Settings) -> KernelMachine:
    examples = _examples(make, sampler, settings.letters, basis)
    return fit_letters(examples, settings, np.random.default_rng(0), silent)


def resemblances(model: Model, lines: Iterable[LabelledLine]) -> Array:
    """From how often the model takes each letter of these lines for each other."""
    taken = np.zeros((len(model.labels),) * 2, np.float32)
    for line in lines:
        outputs = model.scan(line.ink)
        scores = scores_near(outputs, stops_at(line.centres, outputs))
        for label, own in zip(line.labels, scores, strict=True):
            is_mistaken = own.max() > LEAST_MISTAKEN_SCORE
            taken[model.index[label], own.argmax() if is_mistaken else model.index[label]] += 1
    shares = taken / (taken.sum(axis=1, keepdims=True) + 20)
    shares = (shares + shares.T) / 2
    is_usual = np.isin(model.labels, list(GREEK))
    shares *= np.outer(is_usual, is_usual) * (shares > RAREST_MISTAKE)
    np.fill_diagonal(shares, 0)
    return np.minimum(LENT * shares, MOST_LENT)


def _drawn_shapes(labels: Sequence[str], widths: Mapping[str, float]) -> np.ndarray:
    """For letters that the real pages lack."""
    random = np.random.default_rng(0)
    lines = [DrawnHand(random, "b").write(LENGTH, [*labels, *"ΟΟΟΟ"]) for _ in range(60)]
    known = list(dict.fromkeys([*labels, "Ο"]))
    sizes = np.array([widths.get(label, 32.0) for label in known])
    return mean_shapes(lines, known, sizes)[: len(labels)]


def greek(
    mix: LineMix, real: Sequence[LabelledLine], network: Network, alphabet: Alphabet
) -> Model:
    make, widths = partial(mix.any, SHARES), widths_of(real, alphabet)
    features, labels = StripFeatures(LEARNED, network), alphabet.labels
    sampler = Sampler(widths, alphabet, features)
    basis = fit_basis(_examples(make, sampler, 8000, None).features, SETTINGS.rank, WHITENING)
    basis, sizes = replace(basis, features=features), np.array(list(widths.values()))
    counts, shapes = count_labels(real, labels), mean_shapes(real, labels, sizes)
    lacking = [x for x, count in zip(alphabet.letters, counts, strict=True) if not count]
    drawn = [letter.label for letter in lacking if not letter.punctuation]
    shapes[[labels.index(label) for label in drawn]] = _drawn_shapes(drawn, widths)
    provenance = {"settings": asdict(SETTINGS), "pages": sorted({line.page for line in real})}
    machines = (_machine(make, sampler, basis, SETTINGS),)
    model = Model(alphabet, labels, basis, machines, sizes, shapes, counts, provenance=provenance)
    random = np.random.default_rng(1)
    tried = ((mix.drawn, mix.real)[at % 2](random) for at in range(1500))
    return replace(model, decoder=DECODER, resemblances=resemblances(model, tried))


def coptic(mix: LineMix, base: Model, alphabet: Alphabet) -> Model:
    """The Greek starter's features, letters and constants, with the seven letters that Coptic adds.
    A Coptic letter's look-alike is the Greek one of the same shape."""
    twins = {greek: alphabet.look_alikes[greek] for greek in (*GREEK, "ϛ")}
    twins |= {label: label for label in (*COPTIC, "·")}
    drawn = dict(zip(COPTIC, _drawn_shapes(COPTIC, {}), strict=True))
    widths = {
        own: 35 * alphabet.letter(own).width if x in drawn else base.width_of(x)
        for x, own in twins.items()
    }

    def make(random: np.random.Generator) -> LabelledLine:
        kinds = mix.coptic, mix.real, mix.foreign
        line = kinds[random.choice(3, p=[0.8, 0.15, 0.05])](random)
        return replace(line, labels=tuple(twins.get(x, x) for x in line.labels))

    settings = replace(SETTINGS, letters=40_000)
    sampler = Sampler(widths, alphabet, base.basis.features)
    return replace(
        base,
        alphabet=alphabet,
        labels=tuple(widths),
        machines=(_machine(make, sampler, base.basis, settings),),
        widths=np.array(list(widths.values())),
        shapes=np.stack([drawn[x] if x in drawn else base.shapes[base.index[x]] for x in twins]),
        counts=np.array([0 if x in drawn else base.counts[base.index[x]] for x in twins]),
        language=None,
        held_out={},
        resemblances=np.zeros((0, 0), np.float32),
        provenance={**base.provenance, "settings": asdict(settings)},
    )


def hebrew(mix: LineMix, base: Model, alphabet: Alphabet) -> Model:
    """From drawn scribes alone, on the Greek starter's network and with its constants."""
    labels, random = alphabet.labels, np.random.default_rng(0)
    letters = [x.label for x in alphabet.letters if not x.punctuation]
    texts = (random.choice(letters, 25).tolist() for _ in range(200))
    clean = [DrawnHand.hebrew(random).write(LENGTH, text) for text in texts]
    sizes, _ = fit_spacing(clean, labels, nominal_widths(alphabet, labels))
    features, settings = base.basis.features, replace(SETTINGS, letters=40_000)
    sampler = Sampler(dict(zip(labels, sizes.tolist(), strict=True)), alphabet, features)
    basis = fit_basis(_examples(mix.hebrew, sampler, 6000, None).features, SETTINGS.rank, WHITENING)
    basis = replace(basis, features=features)
    return Model(
        alphabet,
        labels,
        basis,
        (_machine(mix.hebrew, sampler, basis, settings),),
        sizes,
        mean_shapes(clean, labels, sizes),
        count_labels(clean, labels),
        provenance={"settings": asdict(settings), "pages": []},
        # Narrow letters that touch offer many false ones, so each must earn more of its place.
        decoder=replace(base.decoder, bonus=0.1),
        confidence=base.confidence,
    )
