"""The shape of the letter network, and the lines that it learns from."""

from dataclasses import replace

import numpy as np

from training.line_mix import LineMix
from uncial.document.alphabet import FILLER, POINT
from uncial.features.network import HEAD, NO_LETTER, letter_network
from uncial.learning.drawn.allographs import ALLOGRAPHS
from uncial.learning.drawn.hand import FOREIGN
from uncial.learning.drawn.letterforms import HEBREW
from uncial.learning.drawn.line import MARKS, DrawnLine
from uncial.learning.letter_loss import COMMON_OUTPUTS, Cropper
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches

PLANES, CHANNELS, DILATIONS = (16, 40, 40, 56), 160, (1, 1, 2, 4)
# Each batch has a few new lines, and takes the rest of its crops from the latest ones.
BATCH, FRESH, KEPT = 14, 2, 1500
SHARES = {
    "drawn": 0.51,
    "real": 0.22,
    "papyri": 0.13,
    "fonts": 0.04,
    "omniglot": 0.02,
    "hebrew": 0.045,
    "foreign": 0.02,
    "coptic": 0.015,
}


def new_network(mix: LineMix) -> Network:
    others = [label for script in mix.scripts for label in script]
    outputs = [*COMMON_OUTPUTS, *dict.fromkeys([*ALLOGRAPHS, FOREIGN, *HEBREW, *others])]
    network = letter_network(PLANES, CHANNELS, DILATIONS, outputs)
    # Most places have neither a letter nor a mark.
    usual = np.where(np.isin(outputs, MARKS), -4, 4 * np.equal(outputs, NO_LETTER))
    network.weights[f"{HEAD}.bias"] += usual
    return network


def batches(mix: LineMix, network: Network, random: np.random.Generator) -> Batches:
    def make() -> DrawnLine:
        line = mix.any(SHARES, random)
        return replace(line, ink=line.ink.astype(np.float16))

    cropper = Cropper(network.outputs, (POINT, FILLER))
    for lines in replay_batches(make, random, BATCH, FRESH, KEPT):
        yield cropper.batch([cropper.crop(line, random) for line in lines])
