"""Train the network that divides Greek into words, greek-uncial.words.npz. It takes half an
hour on one core."""

from functools import partial

from training import words
from training.command import arguments, train_to
from uncial.networks.training import Recipe

STEPS = 12_000
LEARNED_FROM = "The New Testament of Codex Sinaiticus, and Swete's Septuagint."

if __name__ == "__main__":
    given = arguments(__doc__, STEPS)
    batches = partial(words.batches, words.texts_of(given.data / "sinaiticus"))
    train_to(given.out, words.new_network(), Recipe(given.steps), batches, LEARNED_FROM)
