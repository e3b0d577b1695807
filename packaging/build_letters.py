"""Train the letter network, letters.npz. It takes about 70 minutes on two cores."""

from functools import partial

from training import letter_network
from training.command import arguments, train_to
from training.facsimile import CREDIT, HELD_OUT, facsimile_lines
from training.line_mix import LineMix, widths_of
from uncial.document.alphabet import load_alphabet
from uncial.networks.training import Recipe

STEPS = 18_000

if __name__ == "__main__":
    given, alphabet = arguments(__doc__, STEPS), load_alphabet()
    real = [x for x in facsimile_lines(given.data / "sinaiticus") if x.page not in HELD_OUT]
    mix = LineMix(given.data, real, widths_of(real, alphabet), alphabet)
    network = letter_network.new_network(mix)
    batches = partial(letter_network.batches, mix, network)
    train_to(given.out, network, Recipe(given.steps), batches, CREDIT, sources=2)
