"""Train the network that takes a second look at hard pages, worn.npz, from the shipped letter
network. It takes about half an hour on one core."""

from functools import partial

from training import worn_network
from training.command import arguments, train_to
from training.facsimile import CREDIT, HELD_OUT, facsimile_lines
from training.line_mix import widths_of
from training.worn_lines import WornMix
from uncial.document.alphabet import load_alphabet
from uncial.features.network import WEIGHTS
from uncial.networks.network import load_network
from uncial.networks.training import Recipe

STEPS, RATE = 13_000, 0.0035

if __name__ == "__main__":
    given, alphabet = arguments(__doc__, STEPS), load_alphabet()
    real = [x for x in facsimile_lines(given.data / "sinaiticus") if x.page not in HELD_OUT]
    mix = WornMix(given.data, real, widths_of(real, alphabet), alphabet)
    network = worn_network.new_network(load_network(WEIGHTS))
    batches = partial(worn_network.batches, mix, network)
    train_to(given.out, network, Recipe(given.steps, RATE, normalised=False), batches, CREDIT)
