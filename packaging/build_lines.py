"""Rebuild the network that finds lines. It needs PyTorch, and about an hour on one core.

usage: python packaging/build_lines.py FOLDER STROKES

FOLDER is as for build_starter.py, and STROKES is Omniglot's strokes.npz; docs/models.md says where
they come from.
"""

import sys
from pathlib import Path

import numpy as np

from training.facsimile import facsimile_lines
from training.line_network import train
from training.scribes import Writing, drawn_hand, forms_of, printed, real_hand
from uncial.cores import keep_freed_memory
from uncial.layout.network import WEIGHTS

HANDS, REAL_SHARE, STEPS = 500, 0.3, 11_000


def writings(folder: Path, strokes: Path) -> tuple[list[Writing], list[Writing]]:
    """Hands, and print."""
    random, labelled_lines, foreign = (
        np.random.default_rng(0),
        facsimile_lines(folder),
        forms_of(strokes),
    )
    hands = [
        real_hand(random, labelled_lines)
        if random.random() < REAL_SHARE
        else drawn_hand(random, foreign)
        for _ in range(HANDS)
    ]
    return hands, [printed(random) for _ in range(HANDS // 8)]


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    keep_freed_memory()
    train(*writings(Path(sys.argv[1]), Path(sys.argv[2])), STEPS, WEIGHTS)
