"""The network that takes a second look at hard pages: the letter network, made deeper and trained
further on worn lines alone."""

from dataclasses import replace

import numpy as np

from training.letter_network import CHANNELS, DILATIONS, PLANES
from training.worn_lines import WornMix
from uncial.document.alphabet import FILLER, POINT
from uncial.features.network import HEAD, letter_network
from uncial.learning.drawn.hand import FOREIGN
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.drawn.line import DrawnLine
from uncial.learning.letter_loss import COMMON_OUTPUTS, Cropper
from uncial.networks.network import Network
from uncial.networks.training import Batches, replay_batches

MORE_DILATIONS = 1, 3
# A new layer starts small, so that it spoils little.
NEW_LAYER = 0.5
BATCH, FRESH, KEPT = 24, 4, 2500
SHARES = {
    "drawn": 0.52,
    "real": 0.17,
    "papyri": 0.2,
    "fonts": 0.05,
    "foreign": 0.04,
    "kindred": 0.02,
}


def new_network(letters: Network) -> Network:
    outputs = [*COMMON_OUTPUTS, *GREEK, POINT, FILLER, FOREIGN]
    network = letter_network(PLANES, CHANNELS, (*DILATIONS, *MORE_DILATIONS), outputs)
    weights = {
        name: letters.weights.get(name, NEW_LAYER * x) for name, x in network.weights.items()
    }
    kept = [letters.outputs.index(name) for name in outputs]
    for name in f"{HEAD}.kernel", f"{HEAD}.bias":
        weights[name] = np.ascontiguousarray(weights[name][..., kept])
    return replace(network, weights=weights)


def batches(mix: WornMix, network: Network, random: np.random.Generator) -> Batches:
    def make() -> DrawnLine:
        line = mix.any(SHARES, random)
        return replace(line, ink=line.ink.astype(np.float16))

    cropper = Cropper(network.outputs, ())
    for lines in replay_batches(make, random, BATCH, FRESH, KEPT):
        yield cropper.batch([cropper.crop(line, random) for line in lines])
