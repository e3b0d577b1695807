"""Train the network that finds lines, lines.npz. It takes about an hour on one core."""

from functools import partial
from pathlib import Path

import numpy as np

from training import line_network
from training.command import arguments, train_to
from training.facsimile import facsimile_lines
from training.scribes import Writing, drawn_hand, forms_of, printed, real_hand
from uncial.networks.training import Recipe

HANDS, REAL_SHARE, STEPS = 500, 0.3, 11_000
LEARNED_FROM = "Drawn pages of made-up scribes, Omniglot's alphabets and the facsimile's letters."


def writings(data: Path) -> tuple[list[Writing], list[Writing]]:
    """Hands, and print."""
    random, labelled_lines = np.random.default_rng(0), facsimile_lines(data / "sinaiticus")
    foreign = forms_of(data / "pen" / "omniglot" / "strokes.npz")
    hands = [
        real_hand(random, labelled_lines)
        if random.random() < REAL_SHARE
        else drawn_hand(random, foreign)
        for _ in range(HANDS)
    ]
    return hands, [printed(random) for _ in range(HANDS // 8)]


if __name__ == "__main__":
    given = arguments(__doc__, STEPS)
    batches = partial(line_network.batches, *writings(given.data))
    train_to(given.out, line_network.new_network(), Recipe(given.steps), batches, LEARNED_FROM)
