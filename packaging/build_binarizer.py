"""Train the automatic binarizer's network, binarizer.npz. It draws all its pages, and takes about
a quarter of an hour on one core."""

from training.binarizer import fitting
from training.command import arguments, train_to
from uncial.networks.training import Recipe

STEPS = 2500

if __name__ == "__main__":
    given = arguments(__doc__, STEPS, needs_data=False)
    train_to(given.out, fitting.new_network(), Recipe(given.steps), fitting.batches, "Drawn pages.")
